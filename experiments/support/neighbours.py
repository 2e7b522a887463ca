"""Other programs on the machine, to show what a race can tell on a shared host."""

import math
import multiprocessing
import os
import random
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from usf_lab.system import machine

SHORTEST_BURST, LONGEST_BURST = 0.001, 0.3  # seconds
PIECE = 1 << 20  # bytes, enough to empty a core's own caches
PIECES = 128  # enough to empty the cache that the cores share
BREATH = 100e-6  # seconds between two pieces, in which the race has the core


def busy_loop(parent: int) -> None:
    while os.getppid() == parent:
        pass


def bursts(parent: int) -> None:
    """Fill the caches and the memory bus in bursts, with pauses as long between them."""

    def length() -> float:
        return math.exp(random.uniform(math.log(SHORTEST_BURST), math.log(LONGEST_BURST)))

    memory = np.ones((PIECES, PIECE // 8))
    while os.getppid() == parent:
        end = time.monotonic() + length()
        while time.monotonic() < end:
            memory[random.randrange(PIECES)] += 1
            time.sleep(BREATH)
        time.sleep(length())


@contextmanager
def on_every_core(neighbour: Callable[[int], None]) -> Iterator[None]:
    """Run a neighbour on each core. It ends by itself, should this script be killed."""
    processes = []
    cores: Sequence[int | None] = machine.cores()
    try:
        for core in cores or [None] * (os.cpu_count() or 1):
            process = multiprocessing.get_context("fork").Process(
                target=neighbour, args=(os.getpid(),)
            )
            with machine.pinned_to(core):
                process.start()
            processes.append(process)
        yield
    finally:
        for process in processes:
            process.kill()
            process.join()
