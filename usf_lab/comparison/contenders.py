"""The backends of a race, ready to be sent."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ..core.blocking import BlockingFlow
from ..core.contract import Implementation, bare_factory
from ..core.digests import digest
from ..core.records import Task
from ..plugins.entrants import Entrant, entrants_for
from ..plugins.footing import Footing
from ..plugins.lookup import parameters_of
from ..results.rows import Row
from ..tracking import Payload, pack


@dataclass(frozen=True)
class Contender:
    entrant: Entrant
    payload: Payload
    code: str  # a digest of all that is sent
    fields: Row

    def edited_files(self) -> list[Path]:
        files = [*self.payload.plugins, self.entrant.native]
        return [file.path for file in files if file and file.has_changed()]


def can_run(structure: Implementation, task: Task) -> bool:
    if isinstance(structure, BlockingFlow) and task.level != "flow":
        return False
    return not hasattr(task, "accepts") or bool(task.accepts(structure))


def contenders_for(backends: Iterable[Implementation], footing: Footing) -> list[Contender]:
    chosen: dict[str, Implementation] = {}
    for backend in backends:
        if backend.name in chosen and bare_factory(chosen[backend.name]) != bare_factory(backend):
            message = f"two backends are named {backend.name!r}, and only the last is raced"
            warnings.warn(message, stacklevel=2)
        chosen[backend.name] = backend
    return list(map(_contender, entrants_for(chosen.values(), footing)))


def as_json(parameters: dict[str, object]) -> dict[str, object]:
    """Keep the values that JSON can hold. Any other is named by its type, which does not vary."""
    return {
        key: value if isinstance(value, int | float | str | None) else type(value).__name__
        for key, value in parameters.items()
    }


def _contender(entrant: Entrant) -> Contender:
    payload = pack(entrant.runs, f"backend {entrant.name!r}", entrant.home)
    parameters = as_json(parameters_of(entrant.given))
    fields: Row = {"backend": entrant.name, "backend_parameters": parameters, **entrant.fields}
    return Contender(
        entrant, payload, digest(payload.digest, repr(fields)), fields | entrant.history
    )
