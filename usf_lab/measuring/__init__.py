"""The instruments: checked replays, the time of single calls, valgrind's counts, and weighing."""
