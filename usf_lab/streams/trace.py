"""A trace: the calls on one structure as text, a line for each, such as `union 3 7`."""

import bz2
import gzip
import lzma
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..core.contract import MAX_SIZE, Backend, Forest
from ..text.labels import LabelNumbers
from ..text.lines import TextKind
from ..text.rows import BLANKS, Array, LineError, Rows, TextFile, reading, rows_of
from ..text.separators import sample_lines, separator_of
from ..text.signatures import shortened
from .loops import UNION
from .replay import first_fault

TRACE = TextKind("a trace")
CALLS = (*Backend.methods, *Forest.methods)
KINDS = len(Backend.methods)
CODES = {name: code for code, name in enumerate(CALLS)}
CODES |= dict.fromkeys(["findroot", "find-root"], CODES["find_root"])
# A call's name opens the line, or fills a later column.
CALL = re.compile(
    rb"""^[\d\W]*\b(?:%(names)b)\b|[,;\t] *["']?(?:%(names)b)["']? *(?:[,;\t]|$)"""
    % {b"names": "|".join(CODES).encode()},
    re.IGNORECASE,
)
SIZE_COMMENT = re.compile(rb'^[ \t"]*# *elements: *(\d{1,30})\W*$', re.IGNORECASE | re.MULTILINE)
COMMENT = re.compile(rb"(?:^|(?<=[\s,;)\d]))(?:#|//|%).*", re.MULTILINE)
QUOTED_COMMENT = re.compile(rb'^"[#%].*', re.MULTILINE)
PUNCTUATION_AS_BLANKS = bytes.maketrans(b",;|()\"'", b" " * 7)
PLAIN_COLUMNS = (0, 1, 2)  # of the call, x and y
ELEMENT_NAMES = (("x", "y"), ("a", "b"), ("u", "v"), ("arg1", "arg2"))
MOST_HEADING_ROWS = 10
ROWS_AT_A_TIME = 1 << 16

SEPARATORS = {".csv": ",", ".tsv": "\t", ".txt": " ", ".trace": " ", ".log": " "}
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "": bytes,
    ".gz": lambda data: gzip.compress(data, 6, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}


@dataclass(frozen=True, eq=False)
class Trace:
    size: int
    ops: Array
    forest: bool


def is_trace(path: str | os.PathLike[str]) -> bool:
    """Say whether a call is among a file's first lines. A DIMACS comment may name one."""
    try:
        with reading(path, TRACE) as file:
            lines = sample_lines(file.start)
    except ValueError:
        return False
    return any(CALL.search(line) for line in lines if line[:1] not in b"cC")


def read_trace(path: str | os.PathLike[str]) -> Trace:
    """Read a trace, and check its calls by a replay. Raise ValueError with the line and cause."""
    with reading(path, TRACE) as file:
        declared = SIZE_COMMENT.search(file.start)
        if declared and int(declared[1]) > MAX_SIZE:
            raise ValueError(f"it declares more elements than the limit of {MAX_SIZE:,}")
        highest = (int(declared[1]) if declared else MAX_SIZE) - 1
        blocks = list(_read_calls(file, highest))
        if not blocks:
            raise ValueError(f"it has no calls; a line starts with one of {', '.join(CALLS)}")
        ops, lines = (np.concatenate(arrays) for arrays in zip(*blocks, strict=True))
        del blocks
        is_forest = ops[:, 0] >= KINDS
        for row in np.flatnonzero(is_forest != is_forest[0])[:1]:
            raise LineError(
                lines[row],
                f"{CALLS[ops[row, 0]]} cannot follow the {CALLS[ops[0, 0]]} of line {lines[0]}: "
                "a trace has the calls of either a backend or a forest",
            )
        ops[:, 0] %= KINDS
        size = highest + 1 if declared else int(ops[:, 1:].max()) + 1
        trace = Trace(size, ops, bool(is_forest[0]))
        if fault := first_fault(size, ops, trace.forest):
            row, cause = fault
            raise LineError(lines[row], f"{_as_lines(trace, row, row + 1, ' ').strip()} {cause}")
    return trace


def _read_calls(file: TextFile, highest: int) -> Iterator[tuple[Array, Array]]:
    """Yield rows (code, x, y) and their lines."""
    separator = separator_of(file.start)
    table = _table_columns(file.start, separator)
    call, x, y = table or PLAIN_COLUMNS
    blocks = file.rows(separator, prepare=bytes.lower) if table else file.rows(prepare=_as_words)
    for index, rows in enumerate(blocks):
        if index == 0:
            rows = rows[_heading_rows(rows, call) :]
        codes = _codes(rows, call)
        takes_two = codes % KINDS == UNION
        has_x, has_y = _has_field(rows, x), _has_field(rows, y)
        is_wrong = ~has_x | (has_y != takes_two) | ((rows.widths > 3) & (not table))
        rows.refuse(is_wrong & takes_two, "this call takes two elements")
        rows.refuse(is_wrong, "this call takes one element")
        ops = np.zeros((len(rows), 3), np.int32)
        ops[:, 0] = codes
        ops[:, 1] = rows.numbers(rows.first + x, "an element", 0, highest)
        ops[takes_two, 2] = rows.numbers(rows.first[takes_two] + y, "an element", 0, highest)
        yield ops, rows.lines


def _table_columns(start: bytes, separator: bytes) -> tuple[int, int, int] | None:
    """Return the columns of the call, x and y, if a header has others or another order."""
    lines = sample_lines(start)[: MOST_HEADING_ROWS + 1]
    rows = rows_of(b"\n".join([*lines, b""]).lower(), separator)
    words = [rows.words(row) for row in range(len(rows))]
    first = next((row for row, line in enumerate(words) if CODES.keys() & line), 0)
    if not first or len(header := words[first - 1]) < 3 or header[0].startswith("//"):
        return None
    call = next(column for column, word in enumerate(words[first]) if word in CODES)
    named = [(header.index(x), header.index(y)) for x, y in ELEMENT_NAMES if {x, y} <= {*header}]
    columns = (call, *(named[0] if named else (call + 1, call + 2)))
    # Between blanks, a longer row above the calls is more likely a title than a header.
    has_others = len(header) > 3 and separator != BLANKS
    return columns if has_others or columns != PLAIN_COLUMNS else None


def _has_field(rows: Rows, column: int) -> Array:
    has_field: Array = rows.widths > column
    has_field[has_field] = rows.lengths(rows.first[has_field] + column) > 0
    return has_field


def _as_words(block: bytes) -> bytes:
    if any(mark in block for mark in (b"#", b"%", b"//")):
        block = COMMENT.sub(b"", QUOTED_COMMENT.sub(b"", block))
    return block.lower().translate(PUNCTUATION_AS_BLANKS)


def _heading_rows(rows: Rows, column: int) -> int:
    """Count the rows of a title and a header. One shaped like a call may be a mistyped call."""
    for row in range(min(len(rows), MOST_HEADING_ROWS + 1)):
        words = rows.words(row)
        is_shaped_so = len(words) > 1 and all(word[:1].isdigit() for word in words[1:])
        if is_shaped_so or CODES.keys() & words[column : column + 1]:
            return row
    return 0


def _codes(rows: Rows, column: int) -> Array:
    rows.refuse(rows.widths <= column, f"column {column + 1} has no call")
    fields = rows.first + column
    _, first_uses, names = np.unique(
        rows.labels(fields, LabelNumbers()), return_index=True, return_inverse=True
    )
    codes = []
    for row in first_uses:
        name = rows.word(int(fields[row]))
        if name not in CODES:
            known = ", ".join(CALLS)
            raise LineError(rows.lines[row], f"{shortened(name)} is no call; the calls are {known}")
        codes.append(CODES[name])
    found: Array = np.array(codes)[names]
    return found


def is_text_name(path: str | os.PathLike[str]) -> bool:
    return _split_compression(Path(path).name)[0].suffix in SEPARATORS


def _split_compression(name: str) -> tuple[Path, str]:
    path = Path(name.lower())
    return (Path(path.stem), path.suffix) if path.suffix in COMPRESSORS else (path, "")


def encode_trace(trace: Trace, name: str) -> Iterator[bytes]:
    """Yield the bytes of a file, with the separator and the compression that its name asks for."""
    stem, compression = _split_compression(name)
    separator, compress = SEPARATORS.get(stem.suffix, " "), COMPRESSORS[compression]
    ops = trace.ops
    highest = max(ops[:, 1].max(), ops[ops[:, 0] == UNION, 2].max(initial=0))
    opening = "" if trace.size == highest + 1 else f"# elements: {trace.size}\n"
    if separator != " ":
        opening += separator.join(["call", "x", "y\n"])
    for start in range(0, len(ops), ROWS_AT_A_TIME):
        lines = _as_lines(trace, start, start + ROWS_AT_A_TIME, separator)
        yield compress((lines if start else opening + lines).encode())


def _as_lines(trace: Trace, start: int, end: int, separator: str) -> str:
    names = Forest.methods if trace.forest else Backend.methods
    empty_column = separator.strip(" ")
    return "".join(
        f"{names[kind]}{separator}{x}{f'{separator}{y}' if kind == UNION else empty_column}\n"
        for kind, x, y in trace.ops[start:end].tolist()
    )
