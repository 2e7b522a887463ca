"""The rule that tells an edge list from other tables.

A table is plainly an edge list if it has even rows with one edge each, one separator, and two ends
that look like the same kind of thing or have headings that name them. Any other raises a doubt.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...text.rows import BLANKS, LineError, TextFile
from ...text.signatures import shortened
from .choices import Choices
from .headers import is_number, names_a_quantity, twins_at
from .table import FRACTION, TEXT, TIME, WHOLE, Table, kind_of, overlap

ALIKE = 0.2  # the overlap from which two columns may be the ends
MANY_ROWS = 10  # with fewer, a pattern may be chance
MANY_COLUMNS = 8  # more than an edge list is likely to have
WRAPPING = "()[]{}'\",;:| \t"
TRAILING_NUMBERS = re.compile(r"[\s,;:|]+[-+]?\.?\d[-+\d.eE\s,;:|]*$")


@dataclass(frozen=True)
class Doubt:
    cause: str
    probably_right: bool = False
    other_ends: tuple[int, int] | None = None  # that may be the true ones
    line: int | None = None


def weigh(table: Table, choices: Choices, file: TextFile) -> None:
    """Refuse a doubtful table, or give one note if the reading is probably right."""
    doubts = list(_doubts(table, choices))
    if not doubts:
        return
    doubt = min(doubts, key=lambda each: each.probably_right)
    ends = table.layout.ends
    tail, head = (shortened(table.rows[0][column]) for column in ends)
    message = (
        f"{doubt.cause}. The first edge {'is' if doubt.probably_right else 'would be'} read as "
        f"{tail} to {head}; if that is right, give {choices.columns_option(*ends)}"
    )
    if doubt.other_ends:
        message += f", and otherwise perhaps {choices.columns_option(*doubt.other_ends)}"
    if not doubt.probably_right:
        raise LineError(doubt.line, message) if doubt.line else ValueError(message)
    file.note(message, doubt.line)


def _doubts(table: Table, choices: Choices) -> Iterator[Doubt]:
    yield from _rows_wider_than_the_header(table, choices)
    if choices.columns:
        return
    yield from _matrix(table)
    yield from _second_separator(table)
    if not table.layout.is_named:
        yield from _uneven_rows(table, choices)
        yield from _twin_headings(table)
        yield from _ends_that_never_meet(table)
        yield from _third_label(table)
        yield from _row_numbers(table)


# Even rows, with one edge each.


def _rows_wider_than_the_header(table: Table, choices: Choices) -> Iterator[Doubt]:
    layout, width, is_even = table.layout, len(table.layout.headings), len(table.by_width) == 1
    # Between blanks the last column may be free text, unless numbers show that it has shifted.
    may_be_text = layout.separator == BLANKS and width > 2
    if not layout.has_header or all(map(is_number, layout.headings)):
        return
    if choices.columns and (is_even or may_be_text):
        return
    for line, row in table.by_width.values():
        if len(row) > width and not row[width].startswith("{"):
            lacks_number = names_a_quantity(layout.headings[-1]) and not is_number(row[width - 1])
            is_shifted = is_number(row[-1]) and (is_even or lacks_number)
            is_harmless = not layout.is_named or (may_be_text and not is_shifted)
            cause = f"the header on line {layout.line} has only {width} columns"
            others = (layout.ends[0] + 1, layout.ends[1] + 1) if is_even else None
            yield Doubt(f"{cause}: {shortened(' '.join(row))}", is_harmless, others, line)


def _uneven_rows(table: Table, choices: Choices) -> Iterator[Doubt]:
    """Doubt uneven rows, unless what the longer ones add cannot be labels."""
    tail, head = table.layout.ends
    least, kinds = min(table.by_width), {table.kind(tail), table.kind(head)}
    for width, (line, row) in sorted(table.by_width.items())[1:]:
        added = row[head + 1], row[least]
        if all(word and word[0] != "{" and kind_of(word) in kinds for word in added):
            # Lists of neighbours have one row for each vertex, and list other vertices.
            labels = {*table.column(tail), *table.column(head)}
            has_labels = max(table.by_width) > head + 2 or labels & {*table.column(head + 1)}
            are_lists = has_labels and table.distinct(tail) == len(table.rows)
            (early, one), (late, other) = sorted([(line, width), (table.by_width[least][0], least)])
            yield Doubt(
                f"it has {other} fields and line {early} has {one}, so the rows may be lists of "
                f"neighbours{'' if choices.is_declared else ' (for METIS, give format=metis)'}",
                choices.is_stated or (choices.is_declared and not are_lists),
                line=late,
            )
            return


def _matrix(table: Table) -> Iterator[Doubt]:
    layout, rows, width = table.layout, table.rows, max(table.by_width)
    names = table.column(0)
    # pandas numbers the rows and the columns of any table, so only other names show a matrix.
    is_matrix = len(names) > 1 and names == layout.headings[1:] and not is_number(names[0])
    if not layout.is_named and len(table.by_width) == 1:
        # The first row and the first column may hold the names of the vertices.
        parts = ([row[left:] for row in rows[top:]] for top in (0, 1) for left in (0, 1))
        is_matrix = is_matrix or any(_is_matrix(part, table.edges - len(rows)) for part in parts)
    has_words_above = layout.has_header and not is_number(layout.first_row[-1])
    if is_matrix:
        yield Doubt("it looks like an adjacency matrix, and needs a row for each edge instead")
    elif len(rows) in (2, 3) and width >= len(rows) + 2 and not has_words_above:
        pairs = list(zip(rows[0], rows[1], strict=False))
        are_numbers = all(kind_of(word) == WHOLE for pair in pairs for word in pair)
        if overlap(pairs) >= ALIKE or width >= MANY_COLUMNS or (are_numbers and len(rows) == 2):
            cause = "it seems to have a column for each edge, and needs a row for each instead"
            yield Doubt(cause, probably_right=not are_numbers)


def _is_matrix(part: list[list[str]], unseen_rows: int) -> bool:
    if len(part) < 2 or len(part[0]) < 3 or not all(is_number(w) for row in part for w in row):
        return False
    cells = np.array([[float(word.replace(",", ".")) for word in row] for row in part])
    (height, width), is_binary = cells.shape, np.isin(cells, (0, 1)).all()
    if height + unseen_rows != width:
        is_sparse = is_binary or 2 * np.count_nonzero(cells) < cells.size
        return bool(is_sparse and not cells[:, :2].any(axis=1).all())  # some "edge" is 0 to 0
    # A few edges with a few columns are square by chance.
    is_symmetric = height == width and (cells == cells.T).all()
    diagonal = set(cells.diagonal())
    is_matrix = is_binary or diagonal == {0} or (is_symmetric and (width > 3 or len(diagonal) == 1))
    return bool(is_matrix or width > 5)


# One separator.


def _second_separator(table: Table) -> Iterator[Doubt]:
    """Doubt labels such as `[1` and `2 5`, if the ends overlap far more once they are trimmed."""
    pairs = list(zip(*map(table.column, table.layout.ends), strict=True))
    trimmed = [
        (tail.strip(WRAPPING), TRAILING_NUMBERS.sub("", head[:200].strip(WRAPPING)))
        for tail, head in pairs
    ]
    if overlap(trimmed) > max(2 * overlap(pairs), ALIKE / 2):
        yield Doubt("its labels seem to hold a second separator, and it needs one throughout")
    if any(head.startswith(("{'", "{}")) for _, head in pairs):
        yield Doubt("some rows have a dict of attributes in place of a head")


# Two ends that are like each other, and like no other column.


def _twin_headings(table: Table) -> Iterator[Doubt]:
    """Doubt the first columns where two later headings make a pair, as `bus0` and `bus1` do."""
    headings, ends = table.layout.headings if table.layout.has_header else [], table.layout.ends
    for column in range(ends[1], min(len(headings), MANY_COLUMNS)):
        twins = twins_at(headings, column)
        if twins and not table.is_quantity(column):
            one, other = (shortened(headings[twin]) for twin in twins)
            is_odd = table.counts_rows(ends[0]) or any(map(table.is_quantity, ends))
            yield Doubt(
                f"{one} and {other} may name the ends", table.ends_meet and not is_odd, twins
            )


def _ends_that_never_meet(table: Table) -> Iterator[Doubt]:
    """Ends with no label in common are those of a bipartite graph, or the wrong columns."""
    tail, head = table.layout.ends
    kinds = {table.kind(tail), table.kind(head)}
    if FRACTION in kinds:  # measurements may equal a label by chance, so meeting proves nothing
        cause = "an end looks like a column of measurements, and not of labels"
        yield Doubt(cause, probably_right=table.ends_meet or len(kinds) > 1)
    if table.ends_meet:
        return
    for one, other in [(tail, head + 1), *pairwise(range(head, MANY_COLUMNS))]:
        is_candidate = table.kind(one) == table.kind(other) is not None
        if is_candidate and not (table.is_quantity(one) or table.is_quantity(other)):
            is_likely = _are_the_ends(table, one, other)
            if is_likely is not False:
                cause = f"columns {one + 1} and {other + 1} look more like the ends of the edges"
                yield Doubt(cause, not is_likely, (one, other))
    if len(kinds) > 1:
        cause = f"column {tail + 1} has {table.kind(tail)}, and column {head + 1} has"
        yield Doubt(f"{cause} {table.kind(head)}", probably_right=True)


def _are_the_ends(table: Table, one: int, other: int) -> bool | None:
    """Say whether these two columns are the true ends, or return None if they only may be."""
    tail, head = table.layout.ends
    do_meet, is_text = table.overlap(one, other) >= ALIKE, table.kind(one) == TEXT
    are_ours_unlike = table.style(tail) != table.style(head)
    look_better = are_ours_unlike and table.style(one) == table.style(other)
    if one == tail:  # the middle column may be a relation, as in `G1 binds G2`
        is_relation = table.distinct(head) < table.distinct(other)
        return (do_meet and is_text) or (look_better and is_relation)
    is_id = table.counts_rows(tail) or table.kind(tail) == TIME
    if one != head:  # later columns that meet may also be, say, the countries of the ends
        return do_meet and (is_id or table.kind(tail) != table.kind(head)) and (is_text or None)
    if is_id and (do_meet or look_better):
        return True
    if not do_meet:  # a single tail may be a tag, as in `e 1 2`
        return None if look_better and table.distinct(tail) == 1 else False
    if is_text or (are_ours_unlike and table.distinct(tail) in (1, len(table.rows))):
        return True
    return None if table.distinct(tail) > 1 else False  # one tail makes a star


def _third_label(table: Table) -> Iterator[Doubt]:
    """Doubt a third column of text that is like the ends, as in `New York Boston`."""
    tail, head = table.layout.ends
    third = head + 1
    if table.layout.has_header or table.kind(third) != TEXT or table.column(third)[0][0] == "{":
        return
    labels = {*table.column(tail), *table.column(head)}
    thirds = {row[third] for row in table.rows if row[third:] and row[third] not in row[:third]}
    are_labels = len(thirds & labels) > ALIKE * len(thirds)
    is_alike = table.style(tail) == table.style(head) == table.style(third)
    if are_labels or (is_alike and not table.ends_meet):
        cause = "its third column looks like the first two"
        if table.layout.separator == BLANKS:
            yield Doubt(f"{cause} (a label with a blank in it needs double quotes)")
        else:
            yield Doubt(cause, not are_labels or table.distinct(tail) < len(table.rows))


def _row_numbers(table: Table) -> Iterator[Doubt]:
    """Doubt a first column that counts the rows. It may also be the tails of a path or a tree."""
    tail, head = table.layout.ends
    is_alike = table.kind(head) == table.kind(head + 1) and not table.is_quantity(head + 1)
    has_evidence = table.layout.has_header or len(table.rows) >= MANY_ROWS
    if not (is_alike and has_evidence and table.counts_rows(tail)):
        return
    ours, theirs = table.overlap(tail, head), table.overlap(head, head + 1)
    has_loops = [
        any(row[c : c + 1] == row[c + 1 : c + 2] for row in table.rows) for c in (tail, head)
    ]
    is_wrong = theirs > ALIKE and (theirs > 2 * ours or has_loops == [True, False])
    if is_wrong or ours < 1 - 2 * ALIKE or theirs >= ours:  # the ends of a path nearly all meet
        yield Doubt(
            f"column {tail + 1} seems only to number the rows", not is_wrong, (head, head + 1)
        )
