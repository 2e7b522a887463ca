"""From an edge list's labels to its vertices."""

import warnings

import numpy as np

from ...core.arguments import from_vec
from ...core.arrays import NONE
from ...text.labels import LabelNumbers
from ...text.rows import Array
from ...text.scanner import whole_numbers
from ...text.signatures import shortened

FEW = 3  # words among labels that are otherwise numbers
EDGES_AT_A_TIME = 1_000_000


def values_of(labels: LabelNumbers) -> Array:
    """Return the value of each label that is a whole number, and NONE for any other."""
    return from_vec(whole_numbers(labels.text, labels.bounds[:-1], labels.bounds[1:]))


def renumber(edges: Array, labels: LabelNumbers, values: Array, marked_row: str) -> int:
    """Replace the edges' labels by vertices, in place, and return how many there are.

    Whole numbers keep their order. Any other labels are in order of first use. `marked_row` is a
    row, if any, that was taken for a comment though no space follows its mark.
    """
    first = int(edges[0].min()) if len(edges) else len(values)  # a header's names come before
    values = values[first:]
    words = first + np.flatnonzero(values == NONE)
    if len(words):
        _check_words(labels, words, marked_row)
        if len(words) <= FEW and len(values) > 3 * len(words):
            odd = ", ".join(shortened(_label(labels, word)) for word in words.tolist())
            warnings.warn(
                f"the graph's labels are numbers but for {odd}, also read as vertices", stacklevel=2
            )
        vertices = np.arange(len(values))
    else:
        vertices = _ranks(labels, values, first)
    for start in range(0, len(edges), EDGES_AT_A_TIME):
        some = edges[start : start + EDGES_AT_A_TIME]
        some[:] = vertices[some - first]
    return int(vertices.max(initial=-1)) + 1


def _ranks(labels: LabelNumbers, values: Array, first: int) -> Array:
    """Rank labels that are all whole numbers. 7 and 7.0 are one vertex, and 007 another."""
    bounds, text = from_vec(labels.bounds)[first:], from_vec(labels.text)
    starts, ends = bounds[:-1], bounds[1:]
    points = np.append(np.flatnonzero(text == ord(".")), len(text))
    digits = np.minimum(points[np.searchsorted(points, starts)], ends) - starts
    order = np.lexsort((digits, values))
    is_same_value, is_same_spelling = np.diff(values[order]) == 0, np.diff(digits[order]) == 0
    for index in np.flatnonzero(is_same_value & ~is_same_spelling)[:1]:
        one, other = (_label(labels, first + label) for label in order[index : index + 2])
        warnings.warn(f"the labels {one} and {other} are different vertices", stacklevel=2)
    ranks = np.zeros(len(values), np.int32)
    ranks[order[1:]] = np.cumsum(~(is_same_value & is_same_spelling))
    return ranks


def _check_words(labels: LabelNumbers, words: Array, marked_row: str) -> None:
    """Look for signs of a misreading among the labels that are not numbers."""
    text, starts = from_vec(labels.text), from_vec(labels.bounds)[words]
    if marked_row and (text[starts] == ord(marked_row[0])).any():
        raise ValueError(
            f"some labels start with {marked_row[0]}, so the row {shortened(marked_row)} may be "
            "an edge or a comment; put such labels in double quotes, and a space after the mark "
            "of a comment"
        )
    if (text == ord("\n")).any():
        raise ValueError("a label runs over several lines; a quote may not have been closed")


def _label(labels: LabelNumbers, label: int) -> str:
    start, end = from_vec(labels.bounds)[label : label + 2]
    return from_vec(labels.text)[start:end].tobytes().decode(errors="replace")
