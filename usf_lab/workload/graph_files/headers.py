"""What a table's headings say, and whether its first row holds headings at all."""

import re
from itertools import pairwise

from ...text.rows import NUMBER

_NOUN = "(?:node|vertex|user|page)?(?:id|name|label|index|idx)?"
# The words for a tail and for a head, with the surest first: a start and an end may be times.
DIRECTIONS = (
    ("source|src", "target|tgt|dst|dest|destination|sink"),
    ("from", "to"),
    ("tail", "head"),
    ("origin", "dest|destination"),
    ("sender", "receiver|recipient"),
    ("init", "term"),
    ("start", "end"),
)
ANY_DIRECTION = tuple("|".join(words) for words in zip(*DIRECTIONS, strict=True))
# These show a header, but not a direction.
END_NAME = re.compile(
    r"(numeric)?(node|vertex|id|user|protein|gene)(id)?[012abuv]?|(parent|child)(id)?|citing|cited"
)
LETTER_NAMES = (["u", "v"], ["i", "j"], ["v1", "v2"], ["row", "col"], ["row", "column"])
SHORT_MARKS = (("0", "1"), ("1", "2"), ("a", "b"), ("u", "v"), ("i", "j"), ("f", "t"))
MOST_HEADINGS = 1000  # that are read
MOST_BETWEEN_TWINS = 20  # columns
COMPARED_ROWS = 200  # with which a first row is compared
ROW_NAME = re.compile(r"(edge|arc|link|line|branch|row)?(id|name|no|nr|number|index|idx|key)?")
TIME = re.compile(r"time|date|year|day|^(ed)?at$")
QUANTITY = re.compile(
    r"weight|capacit|cost|rating|score|length|distance|value|amount|^(w|cap|count|flow|time)$"
)


def plain_name(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower())


def names_a_row(heading: str) -> bool:
    """Say whether this heading is one for a row's own id. pandas leaves that heading empty."""
    name = plain_name(heading)
    return bool(ROW_NAME.fullmatch(name)) or name == "unnamed0"


def names_a_quantity(heading: str) -> bool:
    return bool(QUANTITY.search(plain_name(heading)))


def named_columns(words: list[str]) -> tuple[int, int] | None:
    """Return the columns of the tail and the head, if this row has names that are usual for them.

    >>> named_columns(["id", "Target", "source_id"]), named_columns(["Oslo", "Bergen"])
    ((2, 1), None)
    """
    return next(iter(named_pairs(words)), None)


def named_pairs(words: list[str]) -> list[tuple[int, int]]:
    """Return every pair of columns whose headings could name the ends, with the likeliest first."""
    names = [plain_name(word) for word in words[:MOST_HEADINGS]]
    ends = [column for column, name in enumerate(names) if END_NAME.fullmatch(name)]
    directed = [_directed_pair(names, *marks) for marks in DIRECTIONS]
    if ends and names[ends[0]] == "id" and (len(ends) > 2 or any(directed)):  # the edge's own
        del ends[0]
    pairs = [
        (0, 1) if names[:2] in LETTER_NAMES or ends[:2] == [0, 1] else None,
        *directed[:-1],
        _leading_twins(words),
        (names.index("u"), names.index("u") + 1) if ("u", "v") in pairwise(names) else None,
        (ends[0], ends[1]) if len(ends) > 1 and directed[-1] == (0, 1) else None,
        _directed_pair(names, *ANY_DIRECTION),
        (ends[0], ends[1]) if len(ends) > 1 else None,
    ]
    return [pair for pair in pairs if pair]


def _directed_pair(names: list[str], tail_words: str, head_words: str) -> tuple[int, int] | None:
    tails, heads = (
        [column for column, name in enumerate(names) if pattern.fullmatch(name)]
        for pattern in (re.compile(f"{_NOUN}({w}){_NOUN}") for w in (tail_words, head_words))
    )
    return (tails[0], heads[0]) if tails and heads else None


def _leading_twins(words: list[str]) -> tuple[int, int] | None:
    """Find twins that come first after the row's own id. Later ones may describe the edge."""
    first = next((column for column, word in enumerate(words) if not names_a_row(word)), 0)
    return twins_at(words, first)


def twins_at(words: list[str], first: int) -> tuple[int, int] | None:
    """Find a heading that differs from this one only in a mark, as `from_bus` and `to_bus` do.

    Labels differ in short marks too, so `bus0` and `bus1` do not count at the start of a row.
    """
    names = [plain_name(word) for word in words[: first + MOST_BETWEEN_TWINS]]
    for other in range(first + 1, len(names)):
        for tail, head in ((first, other), (other, first)):
            stem = _shared_stem(names[tail], names[head], *ANY_DIRECTION)
            if stem and len(stem) > 1 and stem.isalpha() and not TIME.search(stem):
                return tail, head
    if first and len(pair := names[first : first + 2]) == 2 and not any(map(is_number, words)):
        for marks in SHORT_MARKS:
            stem = _shared_stem(pair[0], pair[1], *marks)
            if stem is not None and not TIME.search(stem) and not QUANTITY.search(stem):
                return first, first + 1
    return None


def _shared_stem(tail: str, head: str, tail_marks: str, head_marks: str) -> str | None:
    before = rf"(?:{tail_marks})(\w*) (?:{head_marks})\1"
    after = rf"(\w*)(?:{tail_marks}) \2(?:{head_marks})"
    found = re.fullmatch(f"{before}|{after}", f"{tail} {head}")
    return found and (found[1] or found[2] or "")


def is_header(
    first: list[str], sample: list[list[str]], columns: tuple[int, int], recurs: bool, repeats: bool
) -> bool | None:
    """Say whether the first row is a header, or return None if nothing tells.

    `sample` has the next rows. `recurs` says that other edges have one of the row's two labels,
    and `repeats` that a later row has both, as where two files were joined.
    """
    names = [first[column] for column in columns]
    if any(map(is_number, names)):
        return False
    if named_columns(first):
        if not recurs:
            return True
        return False if first[:2] in LETTER_NAMES else None
    if recurs or repeats or not sample:
        return False
    sample = sample[:COMPARED_ROWS]
    for column, name in enumerate(first):
        below = [row[column] for row in sample if column < len(row) and row[column]]
        if below and not has_digit(name) and all(map(has_digit, below)):
            return True
    labels = [row[column] for row in sample for column in columns]
    if all(map(is_number, labels)):
        return True
    is_alike = len(set(map(len, names + labels))) == 1 or all(map(has_digit, names + labels))
    return False if is_alike or any(map(is_number, first)) else None


def has_digit(word: str) -> bool:
    return any(map(str.isdigit, word))


def is_number(word: str) -> bool:
    return bool(NUMBER.fullmatch(word.replace(",", ".")))
