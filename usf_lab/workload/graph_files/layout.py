"""The layout of an edge list, found from its first rows: the separator, the header and the ends."""

import re
from dataclasses import dataclass

from ...text.rows import BLANKS, LineError, Rows, TextFile, rows_of
from ...text.separators import sample_lines, separator_of
from ...text.signatures import shortened
from .choices import Choices, Column
from .headers import (
    MOST_HEADINGS,
    is_number,
    named_columns,
    named_pairs,
    names_a_quantity,
    names_a_row,
)
from .preamble import opening_comments

SAMPLE = 1000  # rows
MOST_TITLE_ROWS = 10
MOST_LISTED = 12  # headings, in a message


@dataclass(frozen=True)
class Layout:
    separator: bytes
    line: int  # of the first row
    first_row: list[str]  # after any title
    sample: list[list[str]]  # the rows after it
    headings: list[str]  # by column: from a comment, or from the first row if it may be a header
    ends: tuple[int, int]
    is_named: bool  # the headings are usual names for the ends
    has_header: bool | None  # None if only the whole file can tell


def edge_separator(start: bytes, has_preamble: bool) -> bytes:
    """Return the separator. Tabs count as blanks where they only line the columns up."""
    separator, lines = separator_of(start), sample_lines(start)
    if separator == b"\t" and (has_preamble or _splits_better_at_blanks(lines)):
        separator = BLANKS
    by_tabs = [line.split(b"\t")[:2] for line in lines[1:]]
    have_blanks = all(len(row) == 2 and all(b" " in end.strip() for end in row) for row in by_tabs)
    if separator == BLANKS and have_blanks and _shared_labels(by_tabs):
        return b"\t"  # the labels are themselves several numbers, as points are
    return separator


def _splits_better_at_blanks(lines: list[bytes]) -> bool:
    """Say whether blanks give two labels and then only numbers, where tabs give something else."""
    if any(b"\t\t" in line for line in lines) and all(len(line.split()) == 2 for line in lines):
        return True
    rows = [line.decode(errors="replace").split() for line in lines[1:] or lines]
    if not all(len(row) > 1 and all(map(is_number, row[2:])) for row in rows):
        return False
    by_tabs = [line.split(b"\t") for line in lines]
    if not any(b" " in field.strip() for row in by_tabs[1:] or by_tabs for field in row[:2]):
        return False
    by_blanks = [line.split() for line in lines]
    are_numbers = all(is_number(word) for row in rows for word in row[:2])
    return are_numbers or _shared_labels(by_blanks) > _shared_labels(by_tabs)


def _shared_labels(rows: list[list[bytes]]) -> int:
    pairs = [row[:2] for row in rows if len(row) > 1 and row[0] != row[1]]
    return len({tail for tail, _ in pairs} & {head for _, head in pairs})


def find_layout(rows: Rows, file: TextFile, separator: bytes, choices: Choices) -> Layout:
    """Study the file's first block of rows."""
    wanted = [column for column in choices.columns if isinstance(column, str)]
    if choices.header is not False:
        rows = rows[_title_rows(rows, wanted) :]
    line, first = int(rows.lines[0]), rows.words(0)
    sample = [rows.words(row) for row in range(1, min(len(rows), SAMPLE))]
    has_header = False if choices.header is None and _is_an_edge(first, sample) else choices.header
    headings = [] if has_header is False else first
    if headings and _has_row_names(first, sample, file.start):
        headings = ["", *first]
    named = named_columns(headings)
    if named and separator == BLANKS and max(named) > 1 and _is_wider(headings, sample):
        headings, named = [], None  # some heading has a blank in it, so none has a sure column
    has_index = _has_index(headings, sample)
    is_sure = (
        has_index or named not in (None, (0, 1)) or _has_quantity(headings, sample, bool(named))
    )
    if not (named or is_sure or has_header) and (comment := _comment(file.start, separator, first)):
        headings, named = comment, named_columns(comment)
    elif has_header is None and (is_sure or (wanted and _has_all(headings, wanted))):
        has_header = True
    is_indented = len(first) > 2 and not any(row[0] for row in [first, *sample])
    if choices.columns:
        tail, head = (column_of(column, headings, line) for column in choices.columns[:2])
        if tail == head:
            raise LineError(line, f"the tail and the head are both column {tail + 1}")
    else:
        tail, head = named or ((1, 2) if has_index or is_indented else (0, 1))
        _note_other_names(headings, (tail, head), choices, file)
    return Layout(separator, line, first, sample, headings, (tail, head), bool(named), has_header)


def column_of(column: Column, headings: list[str], line: int) -> int:
    """Return a column's position. A heading's letter case counts only where it must."""
    if isinstance(column, int):
        return column
    found = [index for index, heading in enumerate(headings) if heading == column]
    found = found or [i for i, heading in enumerate(headings) if heading.lower() == column.lower()]
    if len(found) == 1:
        return found[0]
    if found:
        raise LineError(line, f"{len(found)} columns have the heading {column!r}; give a number")
    listed = ", ".join(map(shortened, headings[:MOST_LISTED])) or "no headings"
    raise LineError(line, f"no column has the heading {column!r}; this row has {listed}")


def _has_all(headings: list[str], wanted: list[str]) -> bool:
    return {name.lower() for name in wanted} <= {heading.lower() for heading in headings}


def _title_rows(rows: Rows, wanted: list[str]) -> int:
    """Count the rows above a header of usual or wanted names. None is as wide as the header."""
    for row in range(min(len(rows), MOST_TITLE_ROWS + 1)):
        if _has_all(rows.words(row), wanted) if wanted else named_columns(rows.words(row)):
            above = [rows.words(each) for each in range(row)]
            is_title = [len(w) != rows.widths[row] and not is_number(w[0]) for w in above]
            return row if all(is_title) else 0
    return 0


def _is_an_edge(first: list[str], sample: list[list[str]]) -> bool:
    """Recognise a first row such as `source,sink,5`, whose labels only sound like headings."""
    named = named_columns(first)
    if not named or not any(map(is_number, first)):
        return False
    return not sample or any(first[column] in row for row in sample for column in named)


def _has_row_names(first: list[str], sample: list[list[str]], start: bytes) -> bool:
    """Recognise R's `write.table`, which starts each row with a name that has no heading."""
    if len(first) < 2 or any(map(is_number, first)) or {*map(len, sample)} != {len(first) + 1}:
        return False
    is_quoted = all(line.startswith(b'"') for line in sample_lines(start))
    is_numbered = all(row[0].isdigit() and not is_number(row[1]) for row in sample)
    return (
        (is_quoted or is_numbered)
        and len({row[0] for row in sample}) == len(sample)
        and all(is_number(row[1]) == is_number(row[2]) for row in sample[:1])
        and not any(first[0] in row and not is_quoted for row in sample)
    )


def _has_index(headings: list[str], sample: list[list[str]]) -> bool:
    """Recognise the header of pandas, which leaves the heading of the row numbers empty."""
    if len(headings) < 3 or headings[0] or not any(row[0] for row in sample):
        return False
    return headings[1:3] == ["0", "1"] or not any(map(is_number, headings[1:3]))


def _is_wider(headings: list[str], sample: list[list[str]]) -> bool:
    return bool(sample) and len(headings) > max(map(len, sample))


def _has_quantity(headings: list[str], sample: list[list[str]], is_named: bool) -> bool:
    """Say whether a heading stands above numbers, which settles that its row is no edge."""
    for column, heading in enumerate(headings[2:MOST_HEADINGS], 2):
        if names_a_quantity(heading) or (is_named and heading.isalpha() and len(heading) > 3):
            below = [row[column] for row in sample if column < len(row) and row[column]]
            if 2 * sum(map(is_number, below)) > len(below):
                return True
    return False


def _comment(start: bytes, separator: bytes, first: list[str]) -> list[str]:
    """Return the headings in the last comment above the rows, where NumPy puts its header."""
    last = opening_comments(start).rstrip().rpartition(b"\n")[2]
    rows = rows_of(last.lstrip(b"#% ") + b"\n", separator)
    words = rows.words(0) if len(rows) else []
    named = named_columns(words)
    if not named or len(words) != len(first) or not all(re.fullmatch(r"\w*", w) for w in words):
        return []
    # Prose may have the same words, so the ends must be the first two after any id.
    return words if all(map(names_a_row, words[: max(named) - 1])) else []


def _note_other_names(
    headings: list[str], ends: tuple[int, int], choices: Choices, file: TextFile
) -> None:
    for tail, head in named_pairs(headings):
        if max(tail, head) < min(ends) and headings[tail].lower() != "start":
            one, other, *rest = (shortened(headings[each]) for each in (*ends, tail, head))
            file.note(
                f"the ends are read from the columns {one} and {other}; if they are "
                f"{' and '.join(rest)}, give {choices.columns_option(tail, head)}"
            )
            return
