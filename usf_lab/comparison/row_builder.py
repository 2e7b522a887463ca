"""Making whole rows from what the runner measured."""

import math
import uuid
from collections.abc import Mapping
from datetime import UTC, datetime

from ..core.digests import digest
from ..results.rows import FORMAT, Row
from .contenders import Contender, as_json
from .inputs import Input
from .options import Options
from .stopping import Goal


def input_fields(
    entries: list[Input], level: str, input_digest: str, options: Options, goal: Goal
) -> Row:
    """Return the fields that all the rows of one input share. The entries differ in seed."""
    entry = entries[0]
    fields: Row = {
        "format": FORMAT,
        "workload": entry.label,
        "level": level,
        "family": entry.family,
        "size": entry.size,
        "description": entry.description,
        "parameters": as_json(entry.parameters),
        "input": input_digest,
        "timeout": options.timeout,
        "memory_limit": options.memory_limit,
        "precision": goal.precision,
        "budget": goal.budget if goal.budget < math.inf else None,
        "baseline": goal.baseline,
        "command": options.command,
    }
    if options.scheduler:
        fields["on_cluster"] = True
    if len(entries) > 1:
        fields["seeds"] = list(goal.seeds)
    return fields


class RowBuilder:
    def __init__(self, shared: Row, contenders: Mapping[str, Contender], setting: str) -> None:
        """`setting` is a digest of all else that bears on a time, such as the lab's code."""
        self._shared, self._setting = shared, setting
        self._contenders = contenders
        # A stored row can be reused only under the same key.
        self.keys = {
            name: digest(shared["input"], setting, c.code) for name, c in contenders.items()
        }
        self.series_begun: set[str] = set()

    def rows_of_set(
        self, measured: Mapping[str, Row], seed: int | None, earlier: list[Row]
    ) -> list[Row]:
        """Complete the rows of one set. Each continues its backend's `earlier` series, if any."""
        set_name = uuid.uuid4().hex[:12]
        finished = datetime.now(UTC).isoformat(timespec="seconds")
        rows = []
        for name, measures in measured.items():
            series = [row for row in earlier if row["backend"] == name]
            if not series:
                self.series_begun.add(set_name)
            ours = self._shared | self._contenders[name].fields
            ours["seed"] = seed
            ours["code"], ours["setting"] = self._contenders[name].code, self._setting
            ours["key"] = self.keys[name]
            ours["series"] = series[0].get("series", "") if series else set_name
            ours["set"] = set_name
            ours["repeat"] = max((row.get("repeat", 0) + 1 for row in series), default=0)
            ours["finished"] = finished
            row = ours | measures  # our fields come first in the file,
            row.update(ours)  # and a task's measure of the same name cannot replace one
            rows.append(row)
        return rows
