"""A text file as rows of fields, a block at a time, so that a reader works on whole columns."""

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import chain
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ..core.arguments import from_vec, to_vec
from ..core.arrays import NONE
from .labels import LabelNumbers
from .lines import Source, TextError, TextKind, blocks_of_lines, opened
from .scanner import MAX_DIGITS, Scanner, whole_numbers
from .signatures import shortened

Array = NDArray[Any]

BLANKS = b" "  # as a separator: any run of spaces and tabs
NO_BREAK_SPACE, BYTE_ORDER_MARK = "\xa0".encode(), "\ufeff".encode()
NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")


class LineError(ValueError):
    """A fault at a line of the file that is being read. `reading` adds the file's name."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a block. Row r is on line `lines[r]`, with `widths[r]` fields from `first[r]`."""

    scanner: Scanner
    lines: Array
    first: Array
    widths: Array

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, chosen: slice | Array) -> "Rows":
        return replace(
            self, lines=self.lines[chosen], first=self.first[chosen], widths=self.widths[chosen]
        )

    def words(self, row: int) -> list[str]:
        fields = slice(int(self.first[row]), int(self.first[row] + self.widths[row]))
        text, starts, ends = (memoryview(array) for array in self._fields())
        spans = zip(starts[fields], ends[fields], strict=True)
        return [str(text[start:end], errors="replace") for start, end in spans]

    def word(self, field: int) -> str:
        start, end = self.scanner.starts[field], self.scanner.ends[field]
        return from_vec(self.scanner.text)[start:end].tobytes().decode(errors="replace")

    def lengths(self, fields: Array) -> Array:
        lengths: Array = from_vec(self.scanner.ends)[fields] - from_vec(self.scanner.starts)[fields]
        return lengths

    def without(self, words: list[str]) -> "Rows":
        """Return the rows, less any that have exactly these words."""
        text, starts, _ends = map(from_vec, self._fields())
        same = np.flatnonzero(self.widths == len(words))
        for column, word in enumerate(map(str.encode, words)):
            same = same[self.lengths(self.first[same] + column) == len(word)]
            for offset, byte in enumerate(word if len(same) else b""):
                same = same[text[starts[self.first[same] + column] + offset] == byte]
        return self[np.delete(np.arange(len(self)), same)] if len(same) else self

    def initials(self, column: int = 0) -> Array:
        """Return the first character of each row's field, in lower case if it is a letter."""
        initials = from_vec(self.scanner.text)[from_vec(self.scanner.starts)[self.first + column]]
        lowered: Array = (initials | ord(" ")).view("S1")
        return lowered

    def labels(self, fields: Array, known: LabelNumbers) -> Array:
        return from_vec(known.number(*self._spans(fields)))

    def plain_numbers(self, fields: Array) -> Array:
        """Return the value of each field that is written like 12 or 12.0, and NONE for others."""
        return from_vec(whole_numbers(*self._spans(fields)))

    def numbers(self, fields: Array, what: str, lowest: int, highest: int) -> Array:
        """Read fields as whole numbers within these bounds, however they are written."""
        values = self.plain_numbers(fields).copy()
        for index in np.flatnonzero(values == NONE).tolist():
            values[index] = whole_number(self.word(int(fields[index])))
            if values[index] == NONE:
                break
        is_outside = (values < lowest) | (values > highest)
        if is_outside.any():
            field = int(fields[is_outside.argmax()])
            raise LineError(
                self.lines[np.searchsorted(self.first, field, "right") - 1],
                f"{what} must be a whole number from {lowest} to {highest:,}, "
                f"not {shortened(self.word(field))}",
            )
        return values.astype(np.int32)

    def refuse(self, is_bad: Array, cause: str) -> None:
        """Raise LineError for the first bad row, if there is one, and quote it."""
        if is_bad.any():
            row = int(is_bad.argmax())
            raise LineError(self.lines[row], f"{cause}: {shortened(' '.join(self.words(row)))}")

    def _fields(self) -> tuple[Any, Any, Any]:
        return self.scanner.text, self.scanner.starts, self.scanner.ends

    def _spans(self, fields: Array) -> tuple[Any, Any, Any]:
        starts, ends = from_vec(self.scanner.starts), from_vec(self.scanner.ends)
        return self.scanner.text, to_vec(starts[fields]), to_vec(ends[fields])


def whole_number(word: str) -> int:
    """Return the value of a word such as 12, +12 or 1.2e1, or NONE if it is no count."""
    if NUMBER.fullmatch(word):
        number = Decimal(word)
        if 0 <= number < 10**MAX_DIGITS and number == int(number):
            return int(number)
    return NONE


def rows_of(block: bytes, separator: bytes, lines_before: int = 0) -> Rows:
    scanner = Scanner(block, ord(separator))
    first = from_vec(scanner.first)
    lines = from_vec(scanner.lines) + np.int64(lines_before + 1)
    return Rows(scanner, lines, first[:-1], np.diff(first))


class TextFile:
    """An open file. A reader may study its `start`, the first block, and then reads it once."""

    def __init__(self, file: IO[bytes], name: str, kind: TextKind) -> None:
        self.lines = 0  # read so far
        self._name, self._kind = name, kind
        self._blocks = self._plain_blocks(file)
        self.start = next(self._blocks, b"")

    def rows(
        self,
        separator: bytes = BLANKS,
        keep_empty: bool = False,
        prepare: Callable[[bytes], bytes] = bytes,
    ) -> Iterator[Rows]:
        """Yield the rows, less comments. `prepare` may edit each block, if it keeps the lines."""
        unfinished = b""
        for block in chain([self.start], self._blocks):
            text = prepare(unfinished + block)
            rows = rows_of(text, separator, self.lines)
            self.lines += rows.scanner.finished_lines
            unfinished = text[rows.scanner.finished :]
            if len(rows := rows if keep_empty else rows[rows.widths > 0]):
                yield rows
            if len(unfinished) > self._kind.max_line:
                break
        if unfinished:
            raise LineError(self.lines + 1, "a quote is opened and never closed")

    def note(self, message: str, line: int | None = None) -> None:
        """Warn of a reading that is probably right."""
        warnings.warn(f"{self._name}{f', line {line}' if line else ''}: {message}", stacklevel=2)

    def _plain_blocks(self, file: IO[bytes]) -> Iterator[bytes]:
        try:
            for block in filter(None, blocks_of_lines(file, self._kind)):
                if not block.isascii():
                    block = block.replace(NO_BREAK_SPACE, b" ").replace(BYTE_ORDER_MARK, b"")
                yield block
        except TextError as error:
            raise LineError(self.lines + 1, str(error)) from None


@contextmanager
def reading(source: Source, kind: TextKind) -> Iterator[TextFile]:
    """Open a text file. A ValueError that is raised meanwhile gets the file's name."""
    with opened(source) as (file, name):
        try:
            yield TextFile(file, name, kind)
        except ValueError as error:
            joint = "," if isinstance(error, LineError) else ":"
            raise ValueError(f"{name}{joint} {error}") from None
