"""`usf-lab compare`, `report` and `record`."""

import json
import shlex
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from ..comparison import race
from ..comparison.inputs import inputs_for, seeds_from
from ..comparison.options import DEFAULT_PRECISION, DEFAULT_TIMEOUT, USUAL_BUDGET, Options
from ..comparison.result import Comparison
from ..plugins.builtin import REFERENCE_BACKEND
from ..plugins.entrants import usual_structures
from ..plugins.lookup import resolve
from ..report import fairness, tables
from ..report.page import PAGE, write_report
from ..results.storage import FILE_NAME
from ..streams.stream import Stream
from ..streams.trace import is_text_name
from ..system.destinations import require_writable_file, require_writable_folder
from ..system.terminal import print_message, print_result, stdout_to_stderr
from . import common

POSITIVE = click.IntRange(1)
schedule_option = click.option("--schedule", metavar="NAME", help="For flows.  [default: paper]")


@click.command()
@click.argument("inputs", nargs=-1, metavar="[INPUT]...")
@click.option("--backend", "names", multiple=True, metavar="NAME", help="Race only these.")
@common.plugin_option
@click.option("--baseline", metavar="NAME", help="Take ratios to this.  [default: the fastest]")
@click.option("--out", default=race.DEFAULT_OUT, metavar="DIR", help="Where results go.")
@click.option("--size", "sizes", multiple=True, type=POSITIVE, help="Repeat it for a sweep.")
@click.option(
    "--seed",
    multiple=True,
    default=[0],
    type=click.IntRange(0),
    help="For the workloads. Can be repeated.",
)
@click.option("--seeds", type=POSITIVE, metavar="N", help="Race on N seeds, from --seed on.")
@schedule_option
@click.option(
    "--precision",
    type=float,
    metavar="PERCENT",
    help=f"Stop once every ratio is known this well.  [default: {DEFAULT_PRECISION:g}]",
)
@click.option(
    "--budget",
    type=float,
    metavar="SECONDS",
    help=f"Or after this long in all.  [default: {USUAL_BUDGET.budget:g} for each input]",
)
@click.option("--repeat", type=POSITIVE, metavar="N", help="Run N sets of processes instead.")
@click.option("--timeout", default=DEFAULT_TIMEOUT, metavar="SECONDS", help="For one run.")
@click.option("--memory", type=POSITIVE, metavar="MIB", help="[default: half the machine's]")
@common.compile_option
@common.interpreted_option
@click.option("--scheduler", metavar="ADDRESS", help="Run the trials on a Dask cluster.")
@click.option("--retry", is_flag=True, help="Run failed trials again.")
@click.option("--fresh", is_flag=True, help="Measure everything again.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def compare(
    inputs: tuple[str, ...],
    names: tuple[str, ...],
    plugins: tuple[Path, ...],
    baseline: str | None,
    out: str,
    sizes: tuple[int, ...],
    seed: tuple[int, ...],
    seeds: int | None,
    schedule: str | None,
    compiled: bool,
    interpreted: bool,
    as_json: bool,
    **given: Any,
) -> int:
    """Race backends, and write a report.

    An INPUT is a workload's name, a DIMACS file, a saved stream, a trace of calls in text, or a
    folder of such files. A graph file goes to a workload: euler-tour:graph=FILE or
    reach-graph:graph=FILE. With no INPUT, a short selection is run. The same command resumes where
    it stopped.
    """
    footing = common.footing_for(compiled, interpreted)
    options = Options(shlex.join(["usf-lab", *sys.argv[1:]]), footing=footing, **given)
    all_seeds = seeds_from(seed, seeds)
    _require_writable_results(Path(out))
    with stdout_to_stderr() if as_json else nullcontext():
        sound = common.load_plugins(plugins, compiled)
        if compiled and not sound:
            return common.BAD_INPUT
        common.note_if_interpreted()
        chosen = list(map(resolve, names)) or usual_structures()
        entries = inputs_for(inputs or race.DEMO, sizes, all_seeds, schedule)
        result = race.run_race(entries, chosen, Path(out), options, baseline)
    named = [backend.name for backend in chosen if names]
    if as_json:
        print_result(json.dumps(_as_json(result, named)))
    else:
        for listing in result.listings():
            listing.print()
    for text in fairness.warnings_on(result.rankings, named):
        print_message(f"warning: {text}")
    for file, row in tables.outputs_of(result.rows).items():
        print_message(
            f"note: what {row['backend']} printed on {row['workload']} is in {Path(out, file)}"
        )
    if result.report:
        (print_message if as_json else print_result)(f"Report: {result.report}")
    if result.failures or not result.report:
        return common.FAILED
    return 0 if sound or names else common.BAD_INPUT


def _require_writable_results(folder: Path) -> None:
    _require_writable_report(folder)
    require_writable_folder(folder / "output")
    if folder.is_dir():
        require_writable_file(folder / FILE_NAME)


def _require_writable_report(folder: Path) -> None:
    for each in (folder, folder / "tables", folder / "figures"):
        require_writable_folder(each)
    if folder.is_dir():
        require_writable_file(folder / PAGE)


def _as_json(result: Comparison, named: list[str]) -> dict[str, Any]:
    about_failure = ("workload", "backend", "status", "error")
    return {
        "rankings": [tables.ranking_record(ranking, named) for ranking in result.rankings],
        **({"overall": tables.overall_records(result.overall)} if result.overall else {}),
        "failures": [{name: row.get(name) for name in about_failure} for row in result.failures],
        "report": result.report and str(result.report),
    }


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--baseline", metavar="NAME", help="[default: that of the latest race]")
def report(folder: Path, baseline: str | None) -> None:
    """Rebuild the report in DIR, without running anything."""
    if (folder / FILE_NAME).is_file():  # if not, the report says so
        _require_writable_report(folder)
    print_result(f"Report: {write_report(folder, baseline)}")


@click.command()
@click.argument("spec", metavar="INPUT")
@click.argument("out", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--forest", is_flag=True, help="Record the forest's calls, not the backend's.")
@schedule_option
@common.plugin_option
def record(
    spec: str, out: Path, forest: bool, schedule: str | None, plugins: tuple[Path, ...]
) -> None:
    """Save the calls that an INPUT makes, or convert a saved stream or a trace.

    OUT is text if it ends in .csv, .tsv, .txt, .trace or .log, perhaps with .gz, .bz2 or .xz after
    that. Any other name gets a NumPy .npz archive.
    """
    require_writable_file(out)
    common.load_plugins(plugins)
    entry, *_ = inputs_for([spec], schedule=schedule)
    if Path(entry.label).parent == Path(spec):
        raise ValueError(f"{spec} is a folder; name one file to record")
    for read in filter(None, [entry.file, *plugins]):
        if out.is_file() and out.samefile(read):
            raise ValueError(f"{out} is the input; name another file to write")
    task: Any = entry.build()
    if isinstance(task, Stream):
        if forest and not task.forest:
            raise ValueError(f"{spec} is a stream of a backend's calls, and has no forest's")
        stream = task
    elif hasattr(task, "record"):
        stream = task.record(REFERENCE_BACKEND, forest)
    else:
        raise ValueError(f"{spec} cannot be recorded: its task has no record()")
    if is_text_name(out):
        stream.save_trace(out)
    else:
        stream.save(out)
    print_message(f"{out}: {len(stream):,} operations")
