"""The capacities in a table of edges: which column has them, and their exact values."""

import re
from typing import Any

import numpy as np

from usf_lab.core.arguments import from_vec
from usf_lab.core.arrays import NONE
from usf_lab.text.labels import LabelNumbers
from usf_lab.text.rows import Array, LineError, Rows, TextFile
from usf_lab.text.signatures import shortened
from usf_lab.workload.graph_files.choices import Choices
from usf_lab.workload.graph_files.edge_list import EdgeList
from usf_lab.workload.graph_files.layout import Layout, column_of
from usf_lab.workload.graph_files.numbering import values_of

from ..dimacs.numbers import read_number

# The headings of a capacity, with the surest first. Each is matched against a heading's words.
TELLING = (
    re.compile(r"capacity|capacities|cap"),
    re.compile(r"(.* )?(\w*capacity\w*|cap|bandwidth|max flow|upper bound|upper)( .*)?"),
    re.compile(r"(edge )?weights?"),
)
ATTRIBUTE = re.compile(r"""[{,]\s*['"]([^'"]+)['"]\s*:\s*([^,}]*)""")  # in NetworkX's dict
IN_THOUSANDS = re.compile(r"\+?[1-9]\d{0,2}([.,]\d{3})+")
DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+(e[+-]?\d+)?", re.IGNORECASE)


class CapacityColumn:
    """Collects one column as the table is read. Each distinct text is then parsed only once."""

    def __init__(self, file: TextFile, choices: Choices) -> None:
        self._file, self._choices = file, choices
        self._is_chosen = False
        self._column: int | None = None
        self._is_guess = self._has_dicts = False
        self._texts = LabelNumbers()
        # For each row: its text or NONE, its line, its width, and whether digits follow the text.
        self._blocks: list[tuple[Array, Array, Array, Array]] = []

    def collect(self, layout: Layout, rows: Rows) -> None:
        if not self._is_chosen:
            self._is_chosen, self._column = True, self._choose(layout)
        if (column := self._column) is None:
            return
        texts, digits_follow = np.full(len(rows), NONE, np.int32), rows.widths > column + 1
        is_there = rows.widths > column
        texts[is_there] = rows.labels(rows.first[is_there] + column, self._texts)
        digits_follow[digits_follow] = np.char.isdigit(rows[digits_follow].initials(column + 1))
        self._blocks.append((texts, rows.lines, rows.widths, digits_follow))

    def _choose(self, layout: Layout) -> int | None:
        after = max(layout.ends) + 1
        given, rows = self._choices.columns[2:], layout.sample or [layout.first_row]
        self._has_dicts = all(row[after:] and row[after].startswith("{") for row in rows)
        if self._has_dicts and not any(isinstance(each, int) and each != after for each in given):
            return after
        self._has_dicts = False
        if given:
            column = column_of(given[0], layout.headings, layout.line)
            if column in layout.ends:
                raise LineError(layout.line, f"column {column + 1} cannot be an end and a capacity")
            return column
        headings = ["" if i in layout.ends else name for i, name in enumerate(layout.headings)]
        if (telling := self._telling(headings, layout.line)) is not None:
            return telling
        # A longer row may come after the sample. If none does, the column is blank throughout.
        self._is_guess = True
        return None if self._choices.columns else after

    def _telling(self, headings: list[str], line: int) -> int | None:
        words = [re.sub(r"[\W_]+", " ", heading).strip().lower() for heading in headings]
        for pattern in TELLING:
            found = [column for column, name in enumerate(words) if pattern.fullmatch(name)]
            if len(found) > 1:
                one, other = (shortened(headings[column]) for column in found[:2])
                way_out = self._choices.option("columns", "TAIL+HEAD+CAPACITY")
                raise LineError(line, f"{one} and {other} may both be the capacity; give {way_out}")
            if found:
                return found[0]
        return None

    def capacities(self, table: EdgeList) -> Array:
        """Return the capacity of each edge."""
        if self._column is None:
            return self._all_ones(table)
        texts, lines, widths, digits_follow = (
            np.delete(np.concatenate(parts), table.header_rows)
            for parts in zip(*self._blocks, strict=True)
        )
        if self._is_guess and (texts == NONE).all():
            return self._all_ones(table)
        if self._has_dicts:
            return self._from_dicts(table, texts, lines)
        layout, column = table.layout, self._column
        self._require_no_split_number(layout, lines, widths, digits_follow)
        # Where a comma may mark the decimals, 1.000 may be a thousand and needs a closer look.
        values = np.append(values_of(self._texts), NONE)
        if layout.separator == b";" or ord(",") in from_vec(self._texts.text):
            values[:] = NONE
        unread = np.flatnonzero(values[texts] == NONE)
        distinct, first_uses = np.unique(texts[unread], return_index=True)
        order = first_uses.argsort()  # so that the first fault in the file is the one reported
        words = [self._text(text) for text in distinct[order].tolist()]
        numbers = self._parse(layout, words, lines[unread[first_uses[order]]].tolist())
        if not all(isinstance(number, int) and number < 1 << 63 for number in numbers):
            values = values.astype(object)
        values[distinct[order]] = numbers
        has_headings = layout.has_header or layout.is_named
        if self._is_guess and (has_headings or widths.max() > column + 1):
            name = "".join(layout.headings[column : column + 1]) if has_headings else ""
            way_out = self._choices.option("columns", "TAIL+HEAD+CAPACITY")
            where = f"column {column + 1}{f', {shortened(name)}' if name else ''}"
            self._file.note(f"the capacities are read from {where}; {way_out} chooses another")
        capacities: Array = values[texts]
        return capacities

    def _all_ones(self, table: EdgeList) -> Array:
        way_out = self._choices.option("columns", "TAIL+HEAD+CAPACITY")
        hint = f"; {way_out} names a column" if len(table.layout.first_row) > 2 else ""
        self._file.note(f"no column is known to hold capacities, so each capacity is 1{hint}")
        return np.ones(len(table.graph.edges), np.int64)

    def _require_no_split_number(
        self, layout: Layout, lines: Array, widths: Array, digits_follow: Array
    ) -> None:
        """Refuse a row such as `a,b,1,500`, where the others or the header have a field less."""
        if any(isinstance(column, int) for column in self._choices.columns[2:]):
            return
        assert self._column is not None
        usual = len(layout.headings) if layout.has_header else widths.min()
        for line in lines[digits_follow & (widths > max(usual, self._column + 1))][:1]:
            raise LineError(
                line,
                "this row has a field too many, so its capacity may be split in two; write it "
                "with a decimal point and no thousands separator, or give "
                + self._choices.columns_option(*layout.ends, self._column),
            )

    def _from_dicts(self, table: EdgeList, texts: Array, lines: Array) -> Array:
        layout = table.layout
        distinct, first_uses, indexes = np.unique(texts, return_index=True, return_inverse=True)
        dicts = [ATTRIBUTE.findall(self._text(text)) for text in distinct.tolist()]
        keys = list(dict.fromkeys(key for pairs in dicts for key, _ in pairs))
        wanted = next((name for name in self._choices.columns[2:] if isinstance(name, str)), None)
        found = column_of(wanted, keys, layout.line) if wanted else self._telling(keys, layout.line)
        if found is None:
            return self._all_ones(table)
        # A key that occurs twice, in a dict within the dict, gives two words and so no number.
        words = [" ".join(value for key, value in pairs if key == keys[found]) for pairs in dicts]
        capacities: Array = np.array(self._parse(layout, words, lines[first_uses].tolist()), object)
        return capacities.take(indexes)

    def _text(self, number: int) -> str:
        if number == NONE:
            return ""
        start, end = self._texts.bounds[number], self._texts.bounds[number + 1]
        return from_vec(self._texts.text)[start:end].tobytes().decode(errors="replace")

    def _parse(self, layout: Layout, words: list[str], lines: list[int]) -> list[Any]:
        """Parse the words as DIMACS does. Some word must show a decimal comma for one to count."""
        telling = [word for word in words if not IN_THOUSANDS.fullmatch(word)]
        has_commas = any(map(DECIMAL_COMMA.fullmatch, telling)) and layout.separator != b","
        has_points = any("." in word for word in telling)
        numbers = []
        for word, line in zip(words, lines, strict=True):
            try:
                may_group = has_commas or (layout.separator == b";" and not has_points)
                if "." in word and may_group and IN_THOUSANDS.fullmatch(word):
                    raise ValueError(
                        f"{shortened(word)} may have a decimal point or a thousands separator; "
                        "write it without the separator, or with a further decimal"
                    )
                numbers.append(_capacity(word, has_commas and not has_points))
            except ValueError as error:
                raise LineError(line, f"the capacity {error}{self._hint(layout, line)}") from None
        return numbers

    def _hint(self, layout: Layout, line: int) -> str:
        hint = ""
        if self._is_guess:
            hint += (
                f". If no column has capacities, give {self._choices.columns_option(*layout.ends)}"
            )
        if line == layout.line:
            hint += f". If this row is a header, give {self._choices.option('header', 'on')}"
        return hint


def _capacity(word: str, has_decimal_comma: bool) -> Any:
    if not word:
        raise ValueError("is blank; write 0 for no room, or inf for no limit")
    is_converted = has_decimal_comma and DECIMAL_COMMA.fullmatch(word)
    number = read_number((word.replace(",", ".") if is_converted else word).lower())
    if number < 0:
        raise ValueError(f"{shortened(word)} is negative")
    return number
