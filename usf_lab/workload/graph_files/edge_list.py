"""Edge lists: a row for each edge, with the labels of its ends and perhaps further columns.

Nothing in such a file says what it is, so most of this module makes sure that it is one.
"""

import re
import warnings

import numpy as np

from ...core.arrays import NONE
from ...core.contract import MAX_SIZE
from ...text.labels import LabelNumbers
from ...text.rows import BLANKS, Array, LineError, Rows, TextFile, whole_number
from ...text.separators import NAMES, sample_lines, separator_of
from ...text.signatures import shortened
from .graph import EdgeBlocks, Graph, pairs_from
from .headers import Preamble, is_header, is_number, named_columns, read_preamble, title_rows
from .numbering import renumber, values_of

SAMPLE = 200  # rows, with which the first is compared
MARKED_ROW = re.compile(rb"\n([#%]\w.*)")
COMMENT_AFTER_NUMBERS = re.compile(rb'^([\d,;.|\t ]+) #[^"\n]*$', re.MULTILINE)
SAY_WHICH = "give format=edges if it is an edge list, or format=metis if it is METIS"


def read_edge_list(
    file: TextFile, is_declared: bool, header: bool | None, columns: tuple[int, int] | None
) -> Graph:
    """Read the file. `is_declared` says that the user or the suffix calls it an edge list."""
    preamble = read_preamble(file.start)
    separator = separator_of(file.start)
    if separator == b"\t" and (preamble or _has_two_aligned_columns(file.start)):
        separator = BLANKS  # the tabs only line the columns up
    reader = _Reader(preamble or Preamble(), separator, is_declared or bool(preamble))
    for rows in file.rows(separator, prepare=reader.prepare):
        if not reader.first_line:
            rows = reader.begin(rows, header, columns)
        reader.read(rows)
    return reader.finish()


def _has_two_aligned_columns(start: bytes) -> bool:
    lines = sample_lines(start)
    return any(b"\t\t" in line for line in lines) and all(len(line.split()) == 2 for line in lines)


class _Reader:
    def __init__(self, preamble: Preamble, separator: bytes, is_declared: bool) -> None:
        self._preamble, self._separator, self._is_declared = preamble, separator, is_declared
        self._edges = EdgeBlocks()
        self._labels = LabelNumbers()
        self._head_labels = LabelNumbers() if preamble.bipartite else self._labels
        self._marked_row = ""  # a comment that may be an edge, such as `#tag,user`
        self.first_line = 0

    def prepare(self, block: bytes) -> bytes:
        if b"#" not in block and b"%" not in block:
            return block
        if not self._marked_row and (marked := MARKED_ROW.search(b"\n" + block)):
            self._marked_row = marked[1].decode(errors="replace")
        return COMMENT_AFTER_NUMBERS.sub(rb"\1", block) if b" #" in block else block

    def begin(self, rows: Rows, header: bool | None, columns: tuple[int, int] | None) -> Rows:
        """Choose the columns, and return the rows less a header.

        A first row that may be either a header or an edge is kept, until `finish` can tell.
        """
        if header is not False:
            rows = rows[title_rows(rows) :]
        self.first_line, self._first_row = int(rows.lines[0]), rows.words(0)
        self._sample = [rows.words(row) for row in range(1, min(len(rows), SAMPLE))]
        named = None if header is False else named_columns(self._first_row)
        has_index = header is not False and len(self._first_row) > 2 and not self._first_row[0]
        self._columns = columns or named or ((1, 2) if has_index else (0, 1))
        is_certain = self._columns != (0, 1) and not columns
        self._has_header = True if is_certain else header
        self._has_usual_names = named is not None
        return rows[1:] if self._has_header else rows

    def read(self, rows: Rows) -> None:
        tail, head = (column + 1 for column in self._columns)
        lack = (
            f"an edge needs labels in columns {tail} and {head}, between {NAMES[self._separator]}"
        )
        hint = "" if self._is_declared else " (if the file is METIS, give format=metis)"
        rows.refuse(rows.widths < max(tail, head), lack + hint)
        fields = pairs_from(rows, *self._columns)
        rows.refuse((rows.lengths(fields).reshape(-1, 2) == 0).any(axis=1), lack)
        self._require_even_widths(rows)
        if self._preamble.bipartite:
            tails = rows.labels(fields[::2], self._labels)
            self._edges.add(np.column_stack([tails, rows.labels(fields[1::2], self._head_labels)]))
        else:
            self._edges.add(rows.labels(fields, self._labels))
        if max(self._labels.count(), self._head_labels.count()) > MAX_SIZE:
            raise LineError(rows.lines[-1], f"it is past the limit of {MAX_SIZE:,} vertices")

    def finish(self) -> Graph:
        if not self._edges.count:
            raise ValueError("it has no edges")
        edges, preamble = self._edges.take(), self._preamble
        if preamble.bipartite:
            edges[:, 1] += self._labels.count()
            vertices = self._labels.count() + self._head_labels.count()
        else:
            values = values_of(self._labels)
            if self._has_header is None:
                edges = self._without_header(edges)
            if not self._is_declared:
                self._require_no_counts(edges, values)
            self._require_no_matrix(edges, values)
            vertices = renumber(edges, self._labels, values, self._marked_row)
        if preamble.edges is not None and len(edges) < preamble.edges:
            warnings.warn(
                f"the graph's comments declare {preamble.edges:,} edges, but it has only "
                f"{len(edges):,}; the file may have been cut off",
                stacklevel=2,
            )
        name = preamble.format
        if self._has_header and max(self._columns) < len(self._first_row):
            tail, head = (shortened(self._first_row[column]) for column in self._columns)
            name += f" from column {tail} to {head}"
        return Graph(vertices, edges, preamble.directed, name)

    def _require_even_widths(self, rows: Rows) -> None:
        """Refuse rows whose columns may have shifted, or which may list several neighbours."""
        width = len(self._first_row)
        if self._has_header or self._has_usual_names:
            is_wide = rows.widths > width
            if self._separator == BLANKS and is_wide.any():  # a last column may hold blanks
                is_wide &= width == 2 and not rows.words(int(is_wide.argmax()))[2].startswith("{")
            rows.refuse(is_wide, f"the header on line {self.first_line} has only {width} columns")
        elif not self._is_declared and (is_uneven := rows.widths != width).any():
            row = int(is_uneven.argmax())
            longer = max(rows.words(row), self._first_row, key=len)
            could_be_label = _kind_of(longer[2]) in map(_kind_of, longer[:2])
            if could_be_label and not longer[2].startswith("{"):
                raise LineError(
                    rows.lines[row],
                    f"it has {rows.widths[row]} fields and line {self.first_line} has {width}, "
                    f"so the rows may be lists of neighbours; {SAY_WHICH}",
                )

    def _without_header(self, edges: Array) -> Array:
        """Drop the first row if it is a header, with its copies, as in files that were joined."""
        is_copy = (edges == edges[0]).all(axis=1)
        recurs = ((edges <= edges[0].max()).any(axis=1) & ~is_copy).any()
        has_copies = is_copy[1:].any() and not self._has_usual_names
        verdict = is_header(self._first_row, self._sample, self._columns, recurs or has_copies)
        if verdict is None:
            one, other = (shortened(self._first_row[column]) for column in self._columns)
            doubt = f"{one} and {other} may be a header or an edge; give header=on or header=off"
            if self._separator != BLANKS:  # between blanks, a header is rare
                raise LineError(self.first_line, doubt)
            warnings.warn(f"line {self.first_line} is read as an edge, but {doubt}", stacklevel=2)
        self._has_header = bool(verdict)
        return edges[~is_copy] if verdict else edges

    def _require_no_counts(self, edges: Array, values: Array) -> None:
        """Refuse a first row that counts the rest, as that of METIS or Matrix Market does."""
        counts, rest = list(map(whole_number, self._first_row)), len(edges) - 1
        if NONE in counts or not rest or values.max() > max(counts[:2]):
            return
        counts_edges = rest == counts[1] or counts[2:] == [rest]
        counts_weighted_vertices = rest == counts[0] and counts[2:3] in ([10], [11], [110], [111])
        if counts_edges or counts_weighted_vertices:
            raise LineError(
                self.first_line,
                "this row may be an edge, or the counts of the vertices and edges; give "
                "format=metis, or for an edge list header=on to skip it or header=off to keep it",
            )

    def _require_no_matrix(self, edges: Array, values: Array) -> None:
        width = len(self._first_row)
        is_square = width > 2 and len(edges) in (width - 1, width)
        if is_square and np.isin(values[edges[:, 1]], (0, 1)).all() and not self._has_usual_names:
            raise ValueError("it looks like an adjacency matrix; write a row for each edge instead")


def _kind_of(word: str) -> str:
    return "whole" if word.isdigit() else "number" if is_number(word) else "word"
