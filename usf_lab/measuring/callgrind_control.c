/* The calls by which a program under callgrind starts and stops the counting. */
#include <valgrind/callgrind.h>

#pragma GCC visibility push(default)
void instrument(void) { CALLGRIND_START_INSTRUMENTATION; }
void run_freely(void) { CALLGRIND_STOP_INSTRUMENTATION; }
void start(void) { CALLGRIND_ZERO_STATS; }
void stop(void) { CALLGRIND_DUMP_STATS; }

/* Write the count so far to valgrind's log. That is far quicker than a dump. */
int log_count(void) {
    (void)VALGRIND_MONITOR_COMMAND("status internal");
    return 0;
}
#pragma GCC visibility pop
