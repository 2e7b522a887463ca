"""Edge lists: a row for each edge, with the labels of its ends and perhaps further columns.

Nothing in such a file says what it is, so each reading is put to the rule in `doubts.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import NONE
from ...core.contract import MAX_SIZE
from ...text.labels import LabelNumbers
from ...text.rows import BLANKS, Array, LineError, Rows, TextFile, whole_number
from ...text.separators import NAMES
from ...text.signatures import shortened
from .choices import Choices
from .comments import Comments
from .doubts import weigh
from .graph import EdgeBlocks, Graph, pairs_from
from .headers import is_header, is_number
from .layout import Layout, edge_separator, find_layout
from .numbering import Numbering, renumber
from .preamble import Preamble, read_preamble
from .table import Table


@dataclass(frozen=True, eq=False)
class EdgeList:
    graph: Graph
    layout: Layout  # with `has_header` settled
    numbering: Numbering | None  # None where the tails and the heads are numbered apart
    header_rows: Array  # those that `on_rows` saw, and that were no edges after all


def read_edge_list(
    file: TextFile, choices: Choices, on_rows: Callable[[Layout, Rows], None] | None = None
) -> EdgeList:
    """Read the file. `on_rows` sees each block of rows, and may take further columns from it."""
    preamble = read_preamble(file.start)
    separator = edge_separator(file.start, bool(preamble))
    comments = Comments(file, separator)
    reader = None
    for rows in file.rows(separator, prepare=comments.prepare):
        if reader is None:
            layout = find_layout(rows, file, separator, choices)
            reader = _Reader(file, layout, preamble, choices)
        rows = reader.read(rows)
        if on_rows:
            on_rows(reader.layout, rows)
    if reader is None:
        raise ValueError("it has no edges" + (", only comments" if file.start.strip() else ""))
    return reader.finish(comments)


class _Reader:
    def __init__(
        self, file: TextFile, layout: Layout, preamble: Preamble | None, choices: Choices
    ) -> None:
        self._file, self.layout, self._choices = file, layout, choices
        self._preamble, self._has_preamble = preamble or Preamble(), bool(preamble)
        self._edges = EdgeBlocks()
        self._labels = LabelNumbers()
        self._head_labels = LabelNumbers() if self._preamble.bipartite else self._labels
        self._by_width: dict[int, tuple[int, list[str]]] = {}  # leaving the first row out

    def read(self, rows: Rows) -> Rows:
        """Take the edges of a block, and return their rows.

        A first row that may be either a header or an edge is kept, until `finish` can tell.
        """
        rows = self._without_title_and_header(rows)
        tail, head = (column + 1 for column in self.layout.ends)
        separators = NAMES[self.layout.separator]
        lack = f"an edge needs labels in columns {tail} and {head}, between {separators}"
        hint = "" if self._choices.is_declared else " (if the file is METIS, give format=metis)"
        rows.refuse(rows.widths < max(tail, head), lack + hint)
        fields = pairs_from(rows, *self.layout.ends)
        if not (lengths := rows.lengths(fields)).all():
            way_out = f"{self._choices.option('columns', 'TAIL+HEAD')} names others"
            rows.refuse((lengths.reshape(-1, 2) == 0).any(axis=1), f"{lack} ({way_out})")
        self._note_widths(rows[int(rows.lines.searchsorted(self.layout.line, "right")) :])
        if self._preamble.bipartite:
            tails = rows.labels(fields[::2], self._labels)
            self._edges.add(np.column_stack([tails, rows.labels(fields[1::2], self._head_labels)]))
        else:
            self._edges.add(rows.labels(fields, self._labels))
        if max(self._labels.count(), self._head_labels.count()) > MAX_SIZE:
            raise LineError(rows.lines[-1], f"it is past the limit of {MAX_SIZE:,} vertices")
        return rows

    def _without_title_and_header(self, rows: Rows) -> Rows:
        layout = self.layout
        rows = rows[int(rows.lines.searchsorted(layout.line + bool(layout.has_header))) :]
        could_be_an_edge = self._choices.header and len(layout.first_row) == 2
        if layout.has_header and not could_be_an_edge and not is_number(layout.first_row[0]):
            return rows.without(layout.first_row)  # files that were joined repeat their header
        return rows

    def _note_widths(self, rows: Rows) -> None:
        for width in np.flatnonzero(np.bincount(rows.widths)).tolist():
            if width not in self._by_width:
                row = int((rows.widths == width).argmax())
                self._by_width[width] = int(rows.lines[row]), rows.words(row)

    def finish(self, comments: Comments) -> EdgeList:
        edges, preamble = self._edges.take(), self._preamble
        has_header, header_rows = self.layout.has_header, np.zeros(0, int)
        if has_header is None and not preamble.bipartite:
            has_header, copies = self._settle_header(edges)
            if has_header:
                header_rows, edges = copies, np.delete(edges, copies, axis=0)
        if not len(edges):
            raise ValueError("it has no edges")
        layout = replace(self.layout, has_header=bool(has_header))
        if preamble.bipartite:
            edges[:, 1] += self._labels.count()
            vertices, numbering = self._labels.count() + self._head_labels.count(), None
        else:
            numbering = renumber(edges, self._labels)
            vertices = numbering.vertices
            if not self._has_preamble:
                if self.layout.has_header is None and not has_header:
                    self._require_no_counts(edges, numbering)
                weigh(Table.of(layout, self._by_width, edges), self._choices, self._file)
            if has_header is None:
                self._file.note(f"line {layout.line} is read as an edge, but {self._either()}")
            comments.check({len(layout.first_row), *self._by_width}, layout.line, numbering)
            numbering.check_labels(self._choices.special_labels, self._file)
        if preamble.edges is not None and len(edges) < preamble.edges:
            self._file.note(
                f"its comments declare {preamble.edges:,} edges, but it has only {len(edges):,}; "
                "the file may have been cut off"
            )
        name = preamble.format
        is_headed = has_header or (layout.is_named and layout.ends != (0, 1))
        if is_headed and max(layout.ends) < len(layout.headings):
            tail, head = (shortened(layout.headings[column]) for column in layout.ends)
            name += f" from column {tail} to {head}"
        graph = Graph(vertices, edges, preamble.directed, name)
        return EdgeList(graph, layout, numbering, header_rows)

    def _settle_header(self, edges: Array) -> tuple[bool | None, Array]:
        """Say whether the first row is a header, and find its copies, as in joined files."""
        layout = self.layout
        is_copy = (edges == edges[0]).all(axis=1)
        recurs = bool(((edges <= edges[0].max()).any(axis=1) & ~is_copy).any())
        verdict = is_header(layout.first_row, layout.sample, layout.ends, recurs, is_copy.sum() > 1)
        if verdict is None and layout.separator != BLANKS:  # between blanks, a header is rare
            raise LineError(layout.line, self._either())
        return verdict, np.flatnonzero(is_copy)

    def _either(self) -> str:
        one, other = (shortened(self.layout.first_row[column]) for column in self.layout.ends)
        on, off = (self._choices.option("header", value) for value in ("on", "off"))
        return f"{one} and {other} may be a header or an edge; give {on} or {off}"

    def _require_no_counts(self, edges: Array, numbering: Numbering) -> None:
        """Refuse a first row that counts the rest, as that of METIS or Matrix Market does."""
        counts, rest = list(map(whole_number, self.layout.first_row)), edges[1:]
        if NONE in counts or len(rest) < 2 or len(rest) not in counts[:3]:
            return
        tails, heads = numbering.values[rest].max(axis=0)
        fits = max(tails, heads) <= counts[0] or len(np.unique(rest)) == counts[0]
        is_metis = len(rest) == counts[0] and counts[2:3] in ([10], [11], [110], [111])
        if (
            (len(rest) == counts[1] and fits)
            or (counts[2:] == [len(rest)] and tails <= counts[0] and heads <= counts[1])
            or (is_metis and not self._choices.is_declared and max(tails, heads) <= max(counts[:2]))
        ):
            on, off = (self._choices.option("header", value) for value in ("on", "off"))
            raise LineError(
                self.layout.line,
                f"{shortened(' '.join(self.layout.first_row))} may be an edge, or the counts of "
                f"the vertices and edges; give {on} to skip it or {off} to keep it"
                + ("" if self._choices.is_declared else ", or format=metis if it is METIS"),
            )
