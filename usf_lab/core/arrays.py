"""Flat arrays of machine integers, the only storage that the compiled code uses."""

from array import array
from typing import Any, Final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64, u8

# In `a if test else b`, write a constant as i64(NONE): with a bare one, mypyc boxes both sides.
NONE: Final = -1

# A vec on its way in from interpreted code. mypyc 2.5 never frees one that arrives in an argument
# declared as a vec, so such an argument is declared as this, and assigned to a typed local.
Boxed = Any


def ints(count: i64, fill: i64) -> vec[i32]:
    return vec[i32]([i32(fill)] * count)


def ints_with_room(count: i64, capacity: i64) -> vec[i32]:
    """Return `count` zeros, at least one, which can be extended to `capacity` without a copy."""
    # Made from a buffer, a vec leaves its spare capacity untouched, so that takes no pages yet.
    return extend(vec[i32](array("i", [0]), capacity=capacity), ints(count - 1, 0))


def longs(count: i64, fill: i64) -> vec[i64]:
    return vec[i64]([fill] * count)


def flags(count: i64) -> vec[u8]:
    return vec[u8]([0] * count)


def ints_from(items: Any) -> vec[i32]:
    """Copy `items` into a vec. That is one memcpy for a flat NumPy array of int32."""
    return vec[i32](items)


def longs_from(items: Any) -> vec[i64]:
    return vec[i64](items)


def counting(count: i64) -> vec[i32]:
    """Return 0, 1, ... count-1."""
    items = ints(count, 0)
    for index in range(count):
        items[index] = i32(index)
    return items


def grown_ints(items: vec[i32], needed: i64) -> vec[i32]:
    """Return a zero-padded copy with room for `needed` items, and at least twice as long."""
    larger = ints(max(needed, 2 * len(items)), 0)
    for index in range(len(items)):
        larger[index] = items[index]
    return larger


def accumulate(counts: vec[i32]) -> None:
    """Turn bucket sizes into bucket ends, the middle step of a counting sort."""
    total: i32 = 0
    for index in range(len(counts)):
        total += counts[index]
        counts[index] = total
