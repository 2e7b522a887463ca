"""A nameless file that this process shares with its children, forked or started afresh."""

import mmap
import os
import tempfile
import weakref
from typing import Any

from .channel import CHANNEL_FD


class SharedFile:
    """A file of zeros. Once pickled, it is open in each program that this process starts."""

    def __init__(self, size: int = 0, descriptor: int | None = None) -> None:
        self._size = size
        self.descriptor = _new_file(size) if descriptor is None else descriptor
        weakref.finalize(self, os.close, self.descriptor)

    def __reduce__(self) -> tuple[Any, ...]:
        os.set_inheritable(self.descriptor, True)
        return SharedFile, (self._size, self.descriptor)

    def mapped(self) -> memoryview:
        return memoryview(mmap.mmap(self.descriptor, self._size))


def _new_file(size: int) -> int:
    import fcntl  # POSIX only, and the kit can be imported anywhere

    with tempfile.TemporaryFile() as file:
        file.truncate(size)
        return fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, CHANNEL_FD + 1)
