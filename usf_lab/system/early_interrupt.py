"""Ctrl-C while one of our commands is still importing the packages, before it can catch anything.

This is the first module to be imported. It does nothing in any other program.
"""

import os
import signal
import sys

COMMANDS = {"usf-lab": "usf-lab", "usf_lab": "usf-lab", "maxflow": "maxflow"}  # by script or module
INTERRUPTED = 130  # the exit status


def raise_on_interrupt() -> None:
    """Let Ctrl-C raise KeyboardInterrupt again, once the command is ready for that."""
    if signal.getsignal(signal.SIGINT) is _end_quietly:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _command() -> str | None:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m" and len(sys.argv) <= len(sys.orig_argv):  # Python is still finding it
        return COMMANDS.get(sys.orig_argv[-len(sys.argv)].removeprefix("-m"))
    return COMMANDS.get(program.rpartition(os.sep)[2])


def _end_quietly(*_: object) -> None:
    # No exception, since a library that is being imported may report it as an error of its own.
    try:
        os.write(2, f"{_name}: interrupted\n".encode())
    finally:
        os._exit(INTERRUPTED)


_name = _command()  # now, since Python changes sys.argv once it has found a module
if _name and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
    signal.signal(signal.SIGINT, _end_quietly)
