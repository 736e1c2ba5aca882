"""`promise` and `why`: the questions about one job."""

from collections.abc import Callable
from importlib import import_module
from typing import Annotated

from blockshop.cli import console
from blockshop.cli.delivery import deliver
from blockshop.cli.earlier import Now, PreviousFile, ProgressFile, read_as_of
from blockshop.cli.flags import AsJson, MemoryLimit, ObjectiveName, Outputs, Seed, Threads, TimeLimit, flag
from blockshop.cli.source import Source, reads_source


def _command(name: str, text: str) -> Callable[..., None]:
    """Both take the same flags. Each has a function in `replan` and a wording in `reports`, by name."""

    def ask(
        source: Source,
        job: Annotated[str, flag("NAME", "The job in question.")],
        objective: ObjectiveName = None,
        outputs: Outputs = None,
        as_json: AsJson = False,
        time_limit: TimeLimit = 3,
        memory_limit: MemoryLimit = None,
        threads: Threads = None,
        seed: Seed = 0,
        previous: PreviousFile = None,
        now: Now = None,
        progress: ProgressFile = None,
    ) -> None:
        from blockshop.reports.report import Report

        instance, plan = read_as_of(source, outputs or [], previous, now, progress)
        limits = {"time_limit": time_limit, "memory_limit": memory_limit, "threads": threads}
        function = getattr(import_module(f"blockshop.replan.{name}"), name)
        answer = function(instance, job, previous=plan, objective=objective, seed=seed, **limits)
        with console.patient():
            wording = import_module(f"blockshop.reports.{name}_text")
            deliver(
                Report.of(answer.schedule, objective),
                (lambda _: wording.as_dict(answer)) if as_json else None,
                lambda _, width: wording.as_text(answer, width),
                outputs or [],
                best=answer.schedule,
                interrupted=answer.interrupted,
            )

    ask.__name__, ask.__doc__ = name, text
    return reads_source(ask)


promise = _command(
    "promise",
    """Give the earliest finish of a job that costs no other its date.

    No other job may end after both its due date and its finish in the previous plan. Without --previous, that
    is the plan solved without the job. --output writes the plan that keeps the promise.
    """,
)
why = _command(
    "why",
    """Show what a job's finish waited for, and what would bring it forward.

    It explains the previous plan, with any new jobs put in. Without --previous, it solves the plan first.
    """,
)
