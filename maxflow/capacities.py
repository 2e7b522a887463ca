"""Checking capacities of every numeric kind, and storing them without loss."""

import array
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Number = int | float | Fraction | Decimal

# A Decimal's exponent costs nothing to write, but the exact number has that many digits.
MAX_EXPONENT = 100_000


def object_array(values: Any) -> NDArray[Any]:
    return np.fromiter(values, object, len(values))


def checked_capacities(values: Any) -> NDArray[Any]:
    """A new flat array: int64 or a float type where one holds every value, else Python numbers."""
    if np.ma.is_masked(values):
        raise ValueError(f"arc {np.flatnonzero(values.mask)[0]}: its capacity is masked")
    if hasattr(values, "__array__"):
        given = np.asarray(values)
        if given.ndim != 1:
            raise ValueError(f"capacities must be a flat sequence, not of shape {given.shape}")
        if given.dtype.kind == "f":
            return _non_negative(given.astype(np.promote_types(given.dtype, np.float64)))
        if given.dtype.kind in "iub" and np.can_cast(given.dtype, np.int64):
            return _non_negative(given.astype(np.int64))
        if given.size and given.dtype.kind not in "uO":
            raise ValueError(f"capacities must be real numbers, not {given.dtype}")
        values = given.tolist()
    if isinstance(values, str | bytes | dict | set) or not hasattr(values, "__iter__"):
        raise ValueError(f"capacities must be a sequence of numbers, not {type(values).__name__}")
    items = list(values)
    # NumPy's own conversion would turn [2**53 + 1, inf] into floats.
    try:
        return _non_negative(np.array(array.array("q", items), np.int64))
    except (TypeError, OverflowError):
        pass
    if set(map(type, items)) == {float}:
        return _non_negative(np.array(items, np.float64))
    return object_array([checked_number(item, f"arc {arc}") for arc, item in enumerate(items)])


def checked_number(value: Any, owner: str) -> Number:
    """One capacity as the Python number that it equals exactly."""
    number: Number
    if type(value) is int or isinstance(value, Fraction):
        number = value
    elif isinstance(value, numbers.Integral | np.bool_):
        number = int(value)
    elif isinstance(value, Decimal):
        number = value
        if value.is_finite() and max(value.adjusted(), -_exponent(value)) > MAX_EXPONENT:
            raise ValueError(f"{owner}: the capacity's exponent is beyond ±{MAX_EXPONENT:,}")
    elif isinstance(value, float | np.floating):
        fits = not np.isfinite(value) or float(value) == value
        number = float(value) if fits else Fraction(*value.as_integer_ratio())
    elif isinstance(value, numbers.Rational):
        number = Fraction(int(value.numerator), int(value.denominator))
    else:
        raise ValueError(f"{owner}: the capacity {value!r} is not a real number")
    if number.is_nan() if isinstance(number, Decimal) else number != number:
        raise ValueError(f"{owner}: the capacity is NaN")
    if number < 0:
        raise ValueError(f"{owner}: the capacity {number} is negative")
    return math.inf if isinstance(number, Decimal) and number.is_infinite() else number


def _exponent(value: Decimal) -> int:
    return int(value.as_tuple().exponent)


def _non_negative(capacities: NDArray[Any]) -> NDArray[Any]:
    for arc in np.flatnonzero(~(capacities >= 0))[:1]:
        checked_number(capacities[arc], f"arc {arc}")
    return capacities
