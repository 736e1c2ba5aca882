"""`buffers`: what one more place after each machine is worth."""

from blockshop.cli import console
from blockshop.cli.delivery import deliver
from blockshop.cli.flags import AsJson, MemoryLimit, ObjectiveName, Seed, Threads, TimeLimit
from blockshop.cli.source import Source, reads_source


@reads_source
def buffers(
    source: Source,
    objective: ObjectiveName = None,
    as_json: AsJson = False,
    time_limit: TimeLimit = 30,
    memory_limit: MemoryLimit = None,
    threads: Threads = None,
    seed: Seed = 0,
) -> None:
    """Show what one more buffer place after each machine would save.

    The time limit covers all the solves together. Ctrl-C prints what is known.
    """
    from blockshop.model.result import Progress
    from blockshop.reports import buffer_table
    from blockshop.reports.terminal import progress_line
    from blockshop.reports.text import shorten, visible
    from blockshop.whatif.buffer_worth import buffer_worth

    instance = source.read()
    with console.status_line() as show:

        def report(machine: str | None, progress: Progress) -> None:
            trying = "as it is" if machine is None else f"after {shorten(visible(machine), 20)}"
            show(f"{trying}: {progress_line(progress, instance)}")

        worth = buffer_worth(
            instance,
            objective=objective,
            time_limit=time_limit,
            memory_limit=memory_limit,
            threads=threads,
            seed=seed,
            progress=report,
        )
    with console.patient():
        as_dict = buffer_table.as_dict if as_json else None
        deliver(
            worth, as_dict, buffer_table.as_text, [], best=worth.base.schedule, interrupted=worth.interrupted
        )
