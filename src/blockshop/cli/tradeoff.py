"""`tradeoff`: what an objective costs in makespan."""

from typing import Annotated

from blockshop.cli import console
from blockshop.cli.delivery import deliver
from blockshop.cli.earlier import MaxMoves, Now, PreviousFile, ProgressFile, read_as_of
from blockshop.cli.flags import AsJson, MemoryLimit, Outputs, Seed, Threads, TimeLimit, flag
from blockshop.cli.source import Source, reads_source

_OBJECTIVE = (
    "tardiness, late-jobs, max-lateness, flow-time or setup-time. By default the file's, else tardiness if "
    "there are due dates, else flow-time."
)


@reads_source
def tradeoff(
    source: Source,
    objective: Annotated[str | None, flag("NAME", _OBJECTIVE)] = None,
    outputs: Outputs = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = 30,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    seed: Seed = 0,
    previous: PreviousFile = None,
    max_moves: MaxMoves = None,
    now: Now = None,
    progress: ProgressFile = None,
) -> None:
    """Show what being on time, or another objective, costs in makespan.

    It lists the orders that no other beats on both. The time limit covers them all. Ctrl-C prints and writes
    what is known.

    With --previous, it shows what each further move of a job saves.
    """
    from blockshop.reports import tradeoff_table
    from blockshop.reports.terminal import progress_line
    from blockshop.whatif.tradeoff import tradeoff as find_points

    instance, plan = read_as_of(source, outputs or [], previous, now, progress)
    with console.status_line() as show:
        found = find_points(
            instance,
            objective=objective,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            previous=plan,
            max_moves=max_moves,
            progress=lambda state: show(progress_line(state, instance)),
        )
    with console.patient():
        as_dict = tradeoff_table.as_dict if as_json else None
        best = found.points[0].schedule
        deliver(
            found, as_dict, tradeoff_table.as_text, outputs or [], best=best, interrupted=found.interrupted
        )
