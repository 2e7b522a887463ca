"""The decompression and decoding of a file into blocks of whole lines."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from .signatures import CONVERT, SAMPLE, describe_binary, looks_binary

Source = str | os.PathLike[str] | IO[bytes]

BLOCK = 1 << 20
END_OF_FILE = b"\x1a"  # Ctrl-Z

COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# With no mark, the zeros round the first two characters tell.
UNMARKED_ENCODINGS = {
    rb"([^\0]\0\0\0){2}": "utf-32-le",
    rb"(\0\0\0[^\0]){2}": "utf-32-be",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}


@dataclass(frozen=True)
class TextKind:
    """What a reader expects. A start that it `recognizes` is text, whatever bytes it holds."""

    name: str
    max_line: int = 1 << 20
    recognizes: Callable[[str], bool] = lambda start: False


class TextError(Exception):
    """The error for bytes that cannot be read, just after the lines yielded so far."""


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, start: bytes, rest: IO[bytes]) -> None:
        self._start = start
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._start[: len(buffer)] or self._rest.read(len(buffer))
        self._start = self._start[len(data) :]
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def opened(source: Source) -> Iterator[tuple[IO[bytes], str]]:
    """Open a source as a binary stream, with its name for messages. `-` is standard input."""
    if source == "-":
        yield sys.stdin.buffer, "standard input"
    elif isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            yield file, os.fspath(source)
    elif isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise ValueError(f"give a path or a file opened in binary mode, not {source!r}")
    else:
        yield source, str(getattr(source, "name", "the input"))


def blocks_of_lines(file: IO[bytes], kind: TextKind) -> Iterator[bytes]:
    """Yield blocks in an encoding that extends ASCII, in which every line ends in one newline."""
    pending = bytearray()  # an unfinished line, which grows in place and is searched only once
    held = b""
    for block in _decoded(_decompressed(file), kind):
        block = held + block
        held = b"\r" if block.endswith(b"\r") else b""  # it may be half of a CRLF
        if b"\r" in block:
            block = block.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        end = block.rfind(b"\n") + 1
        if len(pending) + (block.find(b"\n") if end else len(block)) > kind.max_line:
            raise TextError(f"the line is longer than the limit of {kind.max_line:,} bytes")
        if end:
            yield b"".join([pending, memoryview(block)[:end]])
            pending.clear()
        pending += block[end:]
    if pending or held:
        yield bytes(pending.rstrip(END_OF_FILE)) + b"\n"


def _decompressed(file: IO[bytes]) -> Iterator[bytes]:
    start = b""
    while len(start) < 6 and (more := file.read(6 - len(start))):
        start += more
    stream: Any = io.BufferedReader(_Rewound(start, file))
    for magic, decompress in COMPRESSIONS.items():
        if start.startswith(magic):
            stream = decompress(stream)
    try:
        yield stream.read(max(BLOCK, SAMPLE))
        while block := stream.read(BLOCK):
            yield block
    except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
        raise TextError(f"the file is damaged or cut off: {error}") from error


def _decoded(blocks: Iterator[bytes], kind: TextKind) -> Iterator[bytes]:
    """Convert UTF-16 and UTF-32 to UTF-8.

    A one-byte code page needs no decoding, since the readers interpret only ASCII.
    """
    first = next(blocks)
    encoding = _wide_encoding(first)
    _require_text(first[:SAMPLE], encoding, kind)
    if encoding is None:
        yield first.removeprefix(codecs.BOM_UTF8)
        yield from blocks
        return
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        yield decoder.decode(first).encode()
        for block in blocks:
            yield decoder.decode(block).encode()
        if decoder.getstate()[0] != END_OF_FILE:
            decoder.decode(b"", final=True)
    except UnicodeError as error:
        raise TextError(f"the {encoding.upper()} text is damaged or cut off") from error


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    for pattern, encoding in UNMARKED_ENCODINGS.items():
        if re.match(pattern, start):
            return encoding
    return None


def _require_text(start: bytes, encoding: str | None, kind: TextKind) -> None:
    if complaint := describe_binary(start, kind.name):
        raise TextError(complaint)
    text = start.decode(encoding or "utf-8", errors="replace")
    if looks_binary(text) and not kind.recognizes(text):
        raise TextError(f"the file is binary data, not {kind.name}; {CONVERT}")
