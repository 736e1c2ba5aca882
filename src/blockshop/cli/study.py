"""`study`: many methods over many instances."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from blockshop.cli import console
from blockshop.cli.flags import Seed, flag

if TYPE_CHECKING:
    from blockshop.study import Study

_SUBSET, _RUNNING = "Instances", "Running"


def study(
    instances: Annotated[
        list[str] | None,
        typer.Argument(help="Files, folders, taillard:ta001-ta010, paper:540 or paper:80."),
    ] = None,
    method: Annotated[
        list[str] | None,
        flag("NAME", "Such as auto (the default), neh, bnb:tn2+dominance or milp:flow+pf. Repeatable."),
    ] = None,
    preset: Annotated[
        list[str] | None,
        flag("NAME", "paper (all three tables), table1, table2, table3, savings or auto. Repeatable."),
    ] = None,
    objective: Annotated[
        str | None,
        flag(
            "NAME", "As for solve, such as tardiness,makespan. By default each file's own, or the makespan."
        ),
    ] = None,
    output: Annotated[str, flag("FOLDER", "For the results and tables.", None, "--output", "-o")] = "study",
    per_class: Annotated[int | None, flag("K", "Only the first K instances of each size.", _SUBSET)] = None,
    max_jobs: Annotated[int | None, flag("N", "Only instances with at most N jobs.", _SUBSET)] = None,
    buffers: Annotated[str | None, flag("0|2|inf", "Places after each machine.", _SUBSET)] = None,
    time_limit: Annotated[float, flag("SECONDS", "For each run; inf for no limit.", _RUNNING)] = 30,
    memory_limit: Annotated[
        str | None, flag("SIZE", "For all runs on a host together. By default half of it.", _RUNNING)
    ] = None,
    threads: Annotated[int, flag("N", "For each run.", _RUNNING)] = 1,
    workers: Annotated[int | None, flag("N", "Runs at a time. By default all cores work.", _RUNNING)] = None,
    cluster: Annotated[str | None, flag("local|ADDRESS", "Spread the runs with Dask.", _RUNNING)] = None,
    seed: Seed = 0,
) -> None:
    """Compare methods over sets of instances, or rerun the paper's tables.

    Each result is saved as it arrives. Give the same command again to resume.
    """
    from blockshop.study import run

    with _progress_bar() as progress:
        done = run(
            instances or (),
            method or (),
            output=output,
            preset=preset or (),
            objective=objective,
            per_class=per_class,
            max_jobs=max_jobs,
            buffers=buffers,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            workers=workers,
            cluster=cluster,
            progress=progress,
        )
    _show(done, output)
    raise typer.Exit(130 if done.interrupted else int(any(row.status == "failed" for row in done.rows)))


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if console.columns(sys.stderr) is None:
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = ("Runs", BarColumn(), MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, planned: bar.update(task, completed=done, total=planned)


def _show(done: "Study", folder: str) -> None:
    from blockshop.reports.text import count, visible
    from blockshop.study.render import as_text

    for table in done._summaries:  # noqa: SLF001  # They are for this command, not for the library.
        console.say(as_text(table, console.width()))
    for status in ("refused", "failed"):
        rows = [row for row in done.rows if row.status == status]
        for method, number in Counter(row.method for row in rows).items():
            first = next(row for row in rows if row.method == method)
            example = visible(f"{first.instance}: {first.message}")
            console.tell(f"warning: {method} {status} {count(number, 'run')}, first {example}")
    saved = sum(row.status != "failed" for row in done.rows)
    console.say(
        f"{saved} of {count(done.planned, 'run')} saved in {visible(folder)}; report.md has the tables."
    )
    if saved < done.planned:
        console.say("Give the same command again to resume.")
