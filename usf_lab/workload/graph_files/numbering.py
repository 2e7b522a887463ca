"""From an edge list's labels to its vertices, and back."""

import re
from dataclasses import dataclass

import numpy as np

from ...core.arguments import from_vec
from ...core.arrays import NONE
from ...text.labels import LabelNumbers
from ...text.rows import Array, TextFile, whole_number
from ...text.scanner import MAX_DIGITS, whole_numbers
from ...text.signatures import shortened

FEW = 3  # words among labels that are otherwise numbers
EDGES_AT_A_TIME = 1_000_000
SHORTENED_ID = re.compile(rb"\d\.\d{1,5}E\+1\d")  # as a spreadsheet shows twelve digits or more


def values_of(labels: LabelNumbers) -> Array:
    """Return the value of each label that is a whole number, and NONE for any other."""
    return from_vec(whole_numbers(labels.text, labels.bounds[:-1], labels.bounds[1:]))


@dataclass(frozen=True, eq=False)
class Numbering:
    """Vertex v is `text[starts[v] : ends[v]]`, as first spelled. Its number is `values[v]`."""

    text: Array
    starts: Array
    ends: Array
    values: Array

    @property
    def vertices(self) -> int:
        return len(self.starts)

    def labels(self) -> list[str]:
        text = self.text.tobytes()
        spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [_decoded(text[start:end]) for start, end in spans]

    def has_initial(self, initial: bytes) -> bool:
        return bool((self.text[self.starts] == ord(initial)).any())

    def check_labels(self, special_labels: tuple[str, ...], file: TextFile) -> None:
        """Look for signs of a misreading among the labels."""
        if (self.text[self.starts.min() :] == ord("\n")).any():
            raise ValueError("a label runs over several lines; a quote may not have been closed")
        words = np.flatnonzero(self.values == NONE)
        if len(words) <= FEW + len(special_labels):
            odd = [w for w in map(self._label, words.tolist()) if w not in special_labels]
            if 0 < len(odd) <= FEW and self.vertices > 3 * len(odd):
                listed = ", ".join(map(shortened, odd))
                file.note(f"its labels are numbers but for {listed}, also read as vertices")
        if self.values.max() >= 10**11 and (found := SHORTENED_ID.search(self.text.data)):
            file.note(f"a spreadsheet may have rounded different labels to {found[0].decode()}")
        # Among other text, 01 and 1 may well be two hashes. But 1.0 is seldom meant apart from 1.
        is_compared = self.values != NONE
        if len(words):
            is_compared &= _padding(self.text, self.starts, self.ends) == 0
        compared = np.flatnonzero(is_compared)
        order = compared[self.values[compared].argsort(kind="stable")]
        for index in np.flatnonzero(np.diff(self.values[order]) == 0)[:1]:
            one, other = map(self._label, order[index : index + 2].tolist())
            file.note(f"the labels {one} and {other} are different vertices")

    def _label(self, vertex: int) -> str:
        return _decoded(self.text[self.starts[vertex] : self.ends[vertex]].tobytes())


def renumber(edges: Array, labels: LabelNumbers) -> Numbering:
    """Replace the edges' labels by vertices, in place.

    Whole numbers keep their order. Any other labels are in order of first use.
    """
    first = int(edges[0].min())  # a header's names come before
    text, bounds, values = from_vec(labels.text), from_vec(labels.bounds), values_of(labels)
    starts, ends, values = bounds[first:-1], bounds[first + 1 :], values[first:]
    values = _with_other_spellings(values, text, starts, ends)
    if (values == NONE).any():
        vertices = spellings = np.arange(len(values))
    else:
        vertices, spellings = _ranks(values, _padding(text, starts, ends))
    for start in range(0, len(edges), EDGES_AT_A_TIME):
        some = edges[start : start + EDGES_AT_A_TIME]
        some[:] = vertices[some - first]
    return Numbering(text, starts[spellings], ends[spellings], values[spellings])


def _with_other_spellings(values: Array, text: Array, starts: Array, ends: Array) -> Array:
    """Read labels such as 1.00E+00 too, if that makes whole numbers of them all."""
    completed = values.copy()
    for label in np.flatnonzero(values == NONE):
        word = _decoded(text[starts[label] : ends[label]].tobytes())
        completed[label] = NONE if may_be_a_hash(word) else whole_number(word)
        if completed[label] == NONE:
            return values
    return completed


def may_be_a_hash(word: str) -> bool:
    """Say whether a word is like 1e3. A program that means a number adds a point or a sign."""
    return word.isalnum() and not word.isdigit()


def _ranks(values: Array, padding: Array) -> tuple[Array, Array]:
    """Return each label's rank, and each rank's first label. 7.0 is 7, but 007 is another."""
    order = np.lexsort((padding, values))
    is_new = np.append(True, (np.diff(values[order]) != 0) | (np.diff(padding[order]) != 0))
    ranks = np.zeros(len(values), np.int32)
    ranks[order] = np.cumsum(is_new) - 1
    return ranks, order[is_new]


def _padding(text: Array, starts: Array, ends: Array) -> Array:
    """Return how many needless zeros each number starts with."""
    zeros, padded = np.zeros(len(starts), np.int8), np.flatnonzero(text[starts] == ord("0"))
    for count in range(1, MAX_DIGITS):
        padded = padded[starts[padded] + count < ends[padded]]
        last, following = text[starts[padded] + count - 1], text[starts[padded] + count]
        padded = padded[(last == ord("0")) & (ord("0") <= following) & (following <= ord("9"))]
        zeros[padded] = count
    return zeros


def _decoded(label: bytes) -> str:
    """Undo the doubling of quotes. Text that is not UTF-8 is most likely from Windows."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return label.decode(encoding).replace('""', '"')
        except UnicodeDecodeError:
            continue
    return label.decode("latin-1").replace('""', '"')
