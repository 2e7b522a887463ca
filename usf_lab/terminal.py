"""Tables, progress and messages. Text from users is never read as markup."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.table import Column, Table
from rich.text import Text

CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
QUIET = 5.0  # seconds between progress lines in a log


def printable(text: object) -> str:
    return CONTROL.sub("\ufffd", str(text))


def tell(message: object) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def print_table(
    headers: Sequence[str],
    rows: Iterable[Sequence[object]],
    title: str = "",
    numbers: Iterable[str] = (),
) -> None:
    """`numbers` names the columns to align right."""
    right = set(numbers)
    columns = [
        Column(Text(name), justify="right" if name in right else "left", overflow="fold")
        for name in headers
    ]
    table = Table(
        *columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    # Into a pipe, each row stays on one line.
    console = Console(width=None if sys.stdout.isatty() else 10_000)
    if title:
        console.print(Text(printable(title), style="bold"))
    console.print(table)
    console.print()


@contextmanager
def progress_bar(total: int, done: int) -> Iterator[Callable[[str], None]]:
    """A function to call after each trial. In a log, a line now and then stands in for the bar."""
    if done:
        tell(f"{done} of {total} trials are done already")
    console = Console(stderr=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    last = TextColumn("{task.description}", markup=False)
    # It is redrawn only between trials, so that it takes no time from one.
    bar = Progress(
        *columns, last, console=console, auto_refresh=False, disable=not console.is_terminal
    )
    task = bar.add_task("", total=total, completed=done)
    told_at = -QUIET

    def advance(description: str) -> None:
        nonlocal done, told_at
        done += 1
        bar.update(task, completed=done, description=printable(description), refresh=True)
        if not console.is_terminal and (done == total or time.monotonic() > told_at + QUIET):
            told_at = time.monotonic()
            tell(f"[{done}/{total}] {description}")

    with bar:
        yield advance
