"""`solve` and `evaluate`: the commands that end in a schedule."""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

import blockshop
from blockshop.cli import console
from blockshop.cli.flags import AsJson, MemoryLimit, Model, Outputs, Seed, Threads, TimeLimit, flag, job_names
from blockshop.cli.source import Source, reads_source, same_file
from blockshop.model.errors import InputError
from blockshop.solvers.options import BOUNDS, HEURISTICS, METHODS

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.model.result import Result
    from blockshop.model.schedule import Schedule

_SEARCH, _PAPER = "The default method", "The paper's methods"


@reads_source
def solve(
    source: Source,
    outputs: Outputs = None,
    as_json: AsJson = False,
    method: Annotated[str, flag("NAME", f"One of {', '.join(METHODS)}.")] = "auto",
    time_limit: TimeLimit = 30,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    seed: Seed = 0,
    initial_order: Annotated[str | None, flag("B,A,C", "An order to start from.")] = None,
    gap: Annotated[float, flag("FRACTION", "Stop at this gap; 0.05 is 5 %.", _SEARCH)] = 0,
    work_limit: Annotated[
        float | None, flag("UNITS", "Stop after about this many core-seconds of work, repeatably.", _SEARCH)
    ] = None,
    checkpoint: Annotated[str | None, flag("FILE", "Save as the solve goes, and resume.", _SEARCH)] = None,
    cluster: Annotated[str | None, flag("local|ADDRESS", "Spread the work with Dask.", _SEARCH)] = None,
    bound: Annotated[str, flag("|".join(BOUNDS), "The lower bound of bnb.", _PAPER)] = "tn2",
    dominance: Annotated[
        bool, typer.Option("--dominance", help="Let bnb drop dominated prefixes.", rich_help_panel=_PAPER)
    ] = False,
    incumbent: Annotated[
        str, flag("NAME", f"The first order of bnb and milp: {', '.join(HEURISTICS)}.", _PAPER)
    ] = "neh",
    model: Model = "tnzbs1",
) -> None:
    """Find the best order, its schedule, and how good it is.

    Ctrl-C stops the search, and still prints and writes the best schedule so far.
    """
    from blockshop.reports.terminal import progress_line

    source.protect([checkpoint])
    if checkpoint and any(same_file(checkpoint, path) for path in outputs or ()):
        raise InputError(f"cannot write {checkpoint}: it is named both as an output and as the checkpoint")
    instance = _read_for(source, outputs or [])
    order = None if initial_order is None else job_names(initial_order, "--initial-order", instance.jobs)
    with console.status_line() as show:
        result = blockshop.solve(
            instance,
            method=method,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            initial_order=order,
            gap=gap,
            work_limit=work_limit,
            bound=bound,
            dominance=dominance,
            incumbent=incumbent,
            model=model,
            checkpoint=checkpoint,
            cluster=cluster,
            progress=lambda progress: show(progress_line(progress, instance)),
        )
    _deliver(result, outputs or [], as_json)


@reads_source
def evaluate(
    source: Source,
    sequence: Annotated[
        str | None,
        flag("B,A,C", "The order; by default as typed. Put a name with a comma in double quotes."),
    ] = None,
    outputs: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Give the schedule of an order that you choose."""
    from blockshop.reports.analysis import typed_schedule

    instance = _read_for(source, outputs or [])
    if sequence is None:
        schedule = typed_schedule(instance)
    else:
        schedule = blockshop.evaluate(instance, job_names(sequence, "--sequence", instance.jobs))
    _deliver(schedule, outputs or [], as_json)


def _read_for(source: Source, outputs: list[str]) -> "Instance":
    """The instance, once it is certain that every output can be written."""
    from blockshop.reports.outputs import check_output

    source.protect(outputs)
    instance = source.read()
    for path in outputs:
        check_output(path, instance)
    return instance


def _deliver(found: "Result | Schedule", outputs: list[str], as_json: bool) -> None:
    """Prints, writes and exits. Each part is tried whatever became of the others."""
    with console.patient():
        from blockshop.reports import json_result, terminal
        from blockshop.reports.outputs import write
        from blockshop.reports.report import Report
        from blockshop.reports.text import visible

        report, status = Report.of(found), 0

        def print_it() -> None:
            if as_json:
                console.say_json(json_result.as_dict(report))
            else:
                console.say(terminal.summary(report, console.width()))

        def write_it(path: str) -> None:
            write(report, path)
            (console.tell if as_json else console.say)(terminal.labelled([("Wrote", visible(path))], 10_000))

        parts = {"the summary": print_it} | {path: partial(write_it, path) for path in outputs}
        for name, part in parts.items():
            try:
                part()
            except Exception as error:  # Even a fault in a drawing library must not cost the other outputs.
                known = isinstance(error, InputError)
                console.complain(error if known else f"cannot write {name}: {type(error).__name__}: {error}")
                status = 2
    raise typer.Exit(130 if report.result and report.result.status == "interrupted" else status)
