"""From heats to tables, and from tables to what a script prints and saves."""

import shutil
import sys
from collections.abc import Sequence

from usf_lab.cli.common import FAILED
from usf_lab.system.terminal import print_message, print_result

from .measured import Table, Tables, load_tables, markdown, save_table
from .options import Run
from .racing import Heat


def by_input(heats: Sequence[Heat], names: Sequence[str]) -> Table:
    """Return a row for each input, which starts with its workload and its size."""
    rows = {
        heat.entry.label: {"input": heat.entry.family, "size": heat.entry.size} | heat.ratios(names)
        for heat in heats
    }
    return list(rows.values())


def publish(run: Run, tables: Tables) -> None:
    """Print the tables and save them. If the experiment has a figure, draw that too."""
    folder, plot = run.out / "numbers", run.out / "plot.svg"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    plot.unlink(missing_ok=True)
    for name, table in tables.items():
        if table:
            save_table(table, folder / f"{name}.csv")
            print_result(f"{name}:\n\n{markdown(table, in_bold=run.standing_out)}\n")
    remarks = sorted(dict.fromkeys(run.remarks), key=lambda text: text.startswith("warning"))
    for remark in remarks:
        (print_message if remark.startswith("warning") else print_result)(remark)
    if run.guests or not run.quick:
        from . import plots  # Matplotlib takes longer to load than a quick experiment takes to run

        if run.name in plots.PLOTS:
            plots.draw(run.name, load_tables(folder), plot, run.standing_out)
            print_result(f"Plot: {plot}")
    if run.has_failures:
        sys.exit(FAILED)
