"""What a user has said about an edge list, and how a message spells an option for that user."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...core.specs import BOOLEANS

Column = int | str  # a position, from 0, or a heading


@dataclass(frozen=True)
class Choices:
    header: bool | None = None
    columns: tuple[Column, ...] = ()  # the tail and the head, and perhaps more
    is_declared: bool = False  # the user or the suffix calls the file an edge list
    is_stated: bool = False  # the user does
    special_labels: tuple[str, ...] = ()  # which may be words among numbers
    spelling: str = "{}={}"

    def option(self, name: str, value: str) -> str:
        return self.spelling.format(name, value)

    def columns_option(self, *columns: int) -> str:
        return self.option("columns", "+".join(str(column + 1) for column in columns))


def parse_header(header: str | bool | None) -> bool | None:
    word = "auto" if header is None else str(header).lower()
    if word not in ("auto", *BOOLEANS):
        raise ValueError(f"header must be auto, on or off, not {header!r}")
    return BOOLEANS.get(word)


def parse_columns(columns: str | Sequence[Column] | None, most: int = 2) -> tuple[Column, ...]:
    """Parse two or more columns, each a number from 1 or a heading.

    >>> parse_columns("2+to"), parse_columns([1, "to", 5], most=3)
    ((1, 'to'), (0, 'to', 4))
    """
    if columns is None or columns == "":
        return ()
    given = columns.split("+") if isinstance(columns, str) else columns
    words = [str(each).strip() for each in given] if isinstance(given, Sequence) else []
    parsed = tuple(int(w) - 1 if w.isdecimal() and len(w) < 7 else w for w in words)
    if not 2 <= len(parsed) == len(set(parsed) - {-1, ""}) <= most:
        raise ValueError(
            f"columns must be {'two' if most == 2 else 'two or three'} different headings or "
            f"numbers from 1, such as 2+3 or from+to, not {columns!r}"
        )
    return parsed
