"""A table that has been read as an edge list, and what its columns look like."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from ...text.rows import Array
from .headers import has_digit, is_number, names_a_quantity
from .layout import Layout
from .numbering import may_be_a_hash

WHOLE, FRACTION, TIME, TEXT = "whole numbers", "fractions", "times", "text"
TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?/\d\d?/\d{4}.*|\d\d?:\d\d.*|1[3-9]\d{8}(\d{3})?")
ENDS_MEET = 0.05  # the share of the tails, or of the heads, that must also be at the other end
COMPARED_EDGES = 1_000_000


@dataclass(frozen=True)
class Table:
    layout: Layout
    rows: list[list[str]]  # the first edges
    by_width: dict[int, tuple[int, list[str]]]  # the first edge of each width, after its line
    edges: int
    ends_meet: bool  # the tails and the heads have labels in common

    @classmethod
    def of(cls, layout: Layout, by_width: dict[int, tuple[int, list[str]]], edges: Array) -> Self:
        """Sum up a reading. `by_width` leaves out the first row, which may have been a header."""
        if layout.has_header:
            rows = [row for row in layout.sample if row != layout.first_row]
            rows = rows or [row for _, row in by_width.values()]  # they are in a later block
        else:
            rows = [layout.first_row, *layout.sample]
            by_width = by_width | {len(layout.first_row): (layout.line, layout.first_row)}
        tails, heads = edges[:COMPARED_EDGES].T
        is_tail, is_head = np.zeros((2, max(tails.max(), heads.max()) + 1), bool)
        is_tail[tails[tails != heads]] = is_head[heads[tails != heads]] = True
        ends_meet = (is_tail & is_head).sum() > ENDS_MEET * min(is_tail.sum(), is_head.sum())
        return cls(layout, rows, by_width, len(edges), bool(ends_meet))

    def column(self, column: int) -> list[str]:
        return [row[column] for row in self.rows if column < len(row) and row[column]]

    def kind(self, column: int) -> str | None:
        kinds = Counter(map(kind_of, self.column(column)))
        return kinds.most_common(1)[0][0] if kinds else None

    def style(self, column: int) -> tuple[str | None, bool, bool]:
        """Return the kind, and what tells apart text such as `P53`, `Boston` and `likes`."""
        labels = self.column(column)
        capitals = sum(label.lstrip("'")[:1].isupper() for label in labels)
        digits = sum(map(has_digit, labels))
        return self.kind(column), 2 * digits > len(labels), 2 * capitals > len(labels)

    def distinct(self, column: int) -> int:
        return len(set(self.column(column)))

    def overlap(self, one: int, other: int) -> float:
        return overlap([(row[one], row[other]) for row in self.rows if other < len(row)])

    def is_quantity(self, column: int) -> bool:
        headings = self.layout.headings[column : column + 1] if self.layout.has_header else []
        return self.kind(column) in (FRACTION, TIME) or any(map(names_a_quantity, headings))

    def counts_rows(self, column: int) -> bool:
        """Say whether the labels are such as 7, 8 and 9, or L1, L2 and L3."""
        found = [re.fullmatch(r"\D*(\d{1,18})", label) for label in self.column(column)]
        numbers = [int(match[1]) for match in found if match]
        return len(numbers) == len(found) > 2 and all(b == a + 1 for a, b in pairwise(numbers))


def kind_of(word: str) -> str:
    if TIMESTAMP.fullmatch(word):
        return TIME
    if not is_number(word) or may_be_a_hash(word):
        return TEXT
    return WHOLE if float(word.replace(",", ".")).is_integer() else FRACTION


def overlap(pairs: list[tuple[str, str]]) -> float:
    """Return the share of the labels that are both a tail and a head, leaving loops out."""
    edges = [pair for pair in pairs if pair[0] != pair[1] and all(pair)]
    tails, heads = {tail for tail, _ in edges}, {head for _, head in edges}
    return len(tails & heads) / max(len(tails | heads), 1)
