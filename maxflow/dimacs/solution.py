"""Reading a solution file: `s VALUE`, then `f TAIL HEAD FLOW` for the arcs."""

from dataclasses import dataclass, field
from decimal import Decimal

from ..errors import DimacsError
from .numbers import read_number, shortened
from .reader import whole_number
from .text import Source, TextError, blocks_of_lines, opened, words_of


@dataclass
class Solution:
    """What the file claims, in its own numbering."""

    value: int | Decimal | None = None
    ends: list[tuple[int, int]] = field(default_factory=list)
    flows: list[int | Decimal] = field(default_factory=list)


def read_solution(path: Source) -> Solution:
    solution = Solution()
    line = 1
    with opened(path) as (file, name):
        try:
            for block in blocks_of_lines(file):
                for text in block.split(b"\n")[:-1]:
                    if words := words_of(text):
                        _read_line(words, solution)
                    line += 1
        except (TextError, ValueError) as error:
            raise DimacsError(f"{name}, line {line}: {error}") from None
    if solution.value is None:
        raise DimacsError(f"{name}, line {max(line - 1, 1)}: the file has no line 's VALUE'")
    return solution


def _read_line(words: list[str], solution: Solution) -> None:
    if words[0] == "s" and len(words) == 2:
        if solution.value is not None:
            raise ValueError("a second 's' line")
        solution.value = _amount(words[1])
    elif words[0] == "f" and len(words) == 4:
        tail, head = (whole_number(word, "the vertex") for word in words[1:3])
        solution.ends.append((tail, head))
        solution.flows.append(_amount(words[3]))
    else:
        found = shortened(" ".join(words))
        raise ValueError(f"a solution's line must be 's VALUE' or 'f TAIL HEAD FLOW', not {found}")


def _amount(word: str) -> int | Decimal:
    amount = read_number(word)
    if isinstance(amount, float):
        raise ValueError("a flow must be finite")
    return amount
