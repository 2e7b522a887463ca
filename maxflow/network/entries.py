"""The capacities of a SciPy sparse array's entries, where one cell may be stored many times."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from usf_lab.core.grouping import grouped

from .capacities import checked_number


def entry_capacities(entries: Any) -> NDArray[Any]:
    """Return a capacity for each entry of a COO array. Those of one cell add up to its value."""
    values: NDArray[Any] = entries.data
    if values.dtype == bool:
        return _merge_booleans(values, _cells(entries))
    if values.dtype.kind in "if" and (values < 0).any():
        return _merge_negatives(values, _cells(entries), entries.shape[1])
    return values


def _cells(entries: Any) -> NDArray[np.int64]:
    """Number each entry's cell in row-major order."""
    cells: NDArray[np.int64] = entries.row.astype(np.int64) * entries.shape[1] + entries.col
    return cells


def _merge_booleans(values: NDArray[Any], cells: NDArray[np.int64]) -> NDArray[Any]:
    """Keep only the first True of each cell, since to SciPy True and True make True."""
    true_entries = np.flatnonzero(values)
    _, firsts = np.unique(cells[true_entries], return_index=True)
    capacities = np.zeros(len(values), bool)
    capacities[true_entries[firsts]] = True
    return capacities


def _merge_negatives(values: NDArray[Any], cells: NDArray[np.int64], width: int) -> NDArray[Any]:
    """In each cell that has a negative entry, give the first entry the sum and the others 0."""
    entries_at = grouped(np.flatnonzero(np.isin(cells, cells[values < 0])).tolist(), cells.item)
    # Widened, since a sum can outgrow the array's own type.
    is_float = values.dtype.kind == "f"
    capacities = values.astype(np.promote_types(values.dtype, np.float64) if is_float else object)
    for cell, entries in entries_at.items():
        total = sum(capacities[entries].tolist())
        checked_number(total, f"arc {entries[0]}, the entry {divmod(cell, width)}")
        capacities[entries] = 0
        capacities[entries[0]] = total
    return capacities
