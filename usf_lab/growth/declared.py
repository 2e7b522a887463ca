"""Reading a declared cost, such as `O(log² n) amortized`, and setting a measured one beside it."""

import math
import re
from collections import deque
from collections.abc import Callable, Sequence

from .shapes import exponent_of

SLACK = 0.15  # by which a measured exponent may pass the declared one
SLACK_IN_TIME = 0.3  # cache misses steepen a time
ON_AVERAGE = r"amorti[sz]ed|expected|(?:on )?average|w\.?h\.?p\.?|with high probability"
REMARKS = rf"(?:{ON_AVERAGE}|(?:at |in the )?worst(?:[ -]case)?|time|steps|[\s,()])*"
DECLARATION = re.compile(rf"{REMARKS}(?:o|θ|theta) ?(?P<formula>\(.*)")
SPELLINGS = {
    r"[{\[]": "(",
    r"[}\]]": ")",
    r"\\": "",
    "√": "sqrt",
    "²": "^2",
    "³": "^3",
    r"\*\*": "^",
    "·|×|cdot": "*",
    r"log_?\d+(?=[ (]*[a-z]|\^)|log₂|lg|ln": "log",
    r"α|log\^?\*": "alpha",
}
TOKEN = re.compile(r"\d*\.?\d+|alpha|sqrt|log|\S")
# The inverse of Ackermann's function, and log*, do not move between sizes that can be measured.
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "log": lambda x: math.log2(max(x, 2)),
    "sqrt": math.sqrt,
    "alpha": lambda _: 1.0,
}


def value_of(declaration: str, n: int) -> float | None:
    """Return a declared cost at size n, or None if the declaration cannot be read.

    >>> value_of("O(√n log² n) amortized", 16), value_of("O(log n + runs)", 16)
    (64.0, None)
    """
    found = DECLARATION.fullmatch(declaration.strip().lower())
    if found is None:
        return None
    formula, remarks = _split_after_bracket(found["formula"])
    if not re.fullmatch(REMARKS, remarks):
        return None
    for spelling, plain in SPELLINGS.items():
        formula = re.sub(spelling, plain, formula)
    try:
        return _Formula(formula, n).value()
    except (ValueError, IndexError, ArithmeticError, RecursionError):
        return None


def exceeds(
    declarations: Sequence[str],
    sizes: Sequence[int],
    shape: str,
    exponent: float | None,
    is_time: bool,
    is_worst: bool,
) -> bool | None:
    """Say whether a measured cost grows faster than the worst of the methods' declared costs.

    A pattern mixes all the methods, so the answer is None unless each has a usable declaration.
    """
    if is_worst and any(re.search(ON_AVERAGE, text.lower()) for text in declarations):
        return None  # such a bound says nothing of one call
    bounds = []
    for text in declarations:
        values = [value for n in sizes if (value := value_of(text, n)) is not None]
        if not values or len(values) < len(sizes):
            return None
        bounds.append(values)
    if exponent is not None:
        declared = max(exponent_of(values, sizes) for values in bounds)
        return exponent > declared + (SLACK_IN_TIME if is_time else SLACK)
    is_constant = all(values[-1] <= values[0] for values in bounds)
    return is_constant and shape == "logarithmic" and not is_time


def _split_after_bracket(text: str) -> tuple[str, str]:
    depth = 0
    for index, letter in enumerate(text):
        depth += {"(": 1, ")": -1}.get(letter, 0)
        if depth == 0:
            return text[: index + 1], text[index + 1 :]
    return text, ""


class _Formula:
    """A formula in n as papers write one, evaluated by recursive descent."""

    def __init__(self, text: str, n: int) -> None:
        self._tokens = deque(TOKEN.findall(text))
        self._n = n

    def value(self) -> float:
        value = self._atom()
        if self._tokens:
            raise ValueError("something follows the formula")
        return value

    def _sum(self) -> float:
        total = self._product()
        while self._take("+"):
            total += self._product()
        return total

    def _product(self) -> float:
        product = self._power()
        while self._tokens[0] not in ("+", ")"):
            if self._take("/"):
                product /= self._power()
            else:
                self._take("*")
                product *= self._power()
        return product

    def _power(self) -> float:
        base = self._atom()
        return math.pow(base, self._exponent())

    def _exponent(self) -> float:
        if not self._take("^"):
            return 1
        match list(self._tokens)[:3]:
            case [above, "/", below] if above.isdigit() and below.isdigit():
                if above == "1":  # nobody writes n^1, so n^1/2 is a root
                    return self._quotient()
                if int(below) < 10 and math.gcd(int(above), int(below)) == 1:
                    raise ValueError("n^2/3 may be a root or a third")
        return self._atom()

    def _quotient(self) -> float:
        above = self._atom()
        self._take("/")
        return above / self._atom()

    def _argument(self) -> float:
        """Read what a function applies to. With no brackets, that may be 2n or n^2."""
        if self._tokens[0] == "(":
            return self._atom()
        has_factor = self._tokens[0][-1].isdigit() and self._tokens[1] == "n"
        factor = self._atom() if has_factor else 1
        return factor * self._power()

    def _atom(self) -> float:
        token = self._tokens.popleft()
        if token in FUNCTIONS:
            exponent = self._exponent()
            return math.pow(FUNCTIONS[token](self._argument()), exponent)
        if token == "(":
            inside = self._sum()
            self._take(")")
            return inside
        return self._n if token == "n" else float(token)

    def _take(self, token: str) -> bool:
        is_next = bool(self._tokens) and self._tokens[0] == token
        if is_next:
            self._tokens.popleft()
        return is_next
