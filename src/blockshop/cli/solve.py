"""`solve` and `evaluate`: the commands that end in a schedule."""

from typing import TYPE_CHECKING, Annotated

import typer

from blockshop.cli import console
from blockshop.cli.delivery import deliver, read_for
from blockshop.cli.earlier import MaxMoves, Now, PreviousFile, ProgressFile, read_as_of
from blockshop.cli.flags import (
    AsJson,
    MemoryLimit,
    Model,
    ObjectiveName,
    Outputs,
    Seed,
    Threads,
    TimeLimit,
    flag,
    job_names,
    routes_of,
)
from blockshop.cli.source import Source, reads_source, same_file
from blockshop.model.errors import InputError
from blockshop.solvers.names import BOUNDS, HEURISTICS, METHODS

if TYPE_CHECKING:
    from blockshop.model.result import Result
    from blockshop.model.schedule import Schedule

_ROUTE = "JOB=LINE|A,B"
_SEARCH, _PAPER = "The default method", "The paper's methods"


@reads_source
def solve(
    source: Source,
    objective: ObjectiveName = None,
    outputs: Outputs = None,
    as_json: AsJson = False,
    method: Annotated[str, flag("NAME", f"One of {', '.join(METHODS)}.")] = "auto",
    time_limit: TimeLimit = 30,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    seed: Seed = 0,
    initial_order: Annotated[str | None, flag("B,A,C", "An order to start from.")] = None,
    initial_routes: Annotated[
        list[str] | None,
        flag(_ROUTE, "A job's route in that order. Repeatable.", None, "--initial-route", "--initial-routes"),
    ] = None,
    tolerance: Annotated[
        str | None, flag("60|5%", "How much of the objective a shorter makespan may cost.")
    ] = None,
    previous: PreviousFile = None,
    max_moves: MaxMoves = None,
    now: Now = None,
    progress: ProgressFile = None,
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
    from blockshop.replan.solve import solve as find_best
    from blockshop.reports.terminal import progress_line

    source.protect([checkpoint])
    if checkpoint and any(same_file(checkpoint, path) for path in outputs or ()):
        raise InputError(f"cannot write {checkpoint}: it is named both as an output and as the checkpoint")
    instance, plan = read_as_of(source, outputs or [], previous, now, progress)
    order = None if initial_order is None else job_names(initial_order, "--initial-order", instance.jobs)
    with console.status_line() as show:
        result = find_best(
            instance,
            objective=objective,
            method=method,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            initial_order=order,
            initial_routes=routes_of(initial_routes, "--initial-route", instance),
            tolerance=tolerance,
            previous=plan,
            max_moves=max_moves,
            gap=gap,
            work_limit=work_limit,
            bound=bound,
            dominance=dominance,
            incumbent=incumbent,
            model=model,
            checkpoint=checkpoint,
            cluster=cluster,
            progress=lambda state: show(progress_line(state, instance)),
        )
    _deliver(result, None, outputs or [], as_json)


@reads_source
def evaluate(
    source: Source,
    sequence: Annotated[
        str | None,
        flag("B,A,C", "The order; by default as typed. Put a name with a comma in double quotes."),
    ] = None,
    routes: Annotated[
        list[str] | None,
        flag(_ROUTE, "A job's line, or some of its machines. Repeatable.", None, "--route", "--routes"),
    ] = None,
    objective: ObjectiveName = None,
    outputs: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Give the schedule of an order that you choose.

    A job without a route takes the one on which it finishes first.
    """
    from blockshop.model.schedule import evaluate as schedule_of

    instance = read_for(source, outputs or [])
    order = list(dict.fromkeys([*instance.pinned, *instance.jobs]))
    if sequence is not None:
        order = job_names(sequence, "--sequence", instance.jobs)
    schedule = schedule_of(instance, order, routes_of(routes, "--route", instance))
    _deliver(schedule, objective, outputs or [], as_json)


def _deliver(found: "Result | Schedule", objective: str | None, outputs: list[str], as_json: bool) -> None:
    with console.patient():
        from blockshop.reports import json_result, terminal
        from blockshop.reports.report import Report

        report, as_dict = Report.of(found, objective), json_result.as_dict if as_json else None
        interrupted = report.result is not None and report.result.status == "interrupted"
        deliver(report, as_dict, terminal.summary, outputs, best=report.schedule, interrupted=interrupted)
