"""`bounds`: the paper's four lower bounds."""

from typing import Annotated

from blockshop.cli import console
from blockshop.cli.flags import AsJson, flag, job_names
from blockshop.cli.source import Source, reads_source


@reads_source
def bounds(
    source: Source,
    prefix: Annotated[str, flag("B,A", "Bound the orders that begin with these jobs.")] = "",
    as_json: AsJson = False,
) -> None:
    """Give the lower bounds LBTN1 to LBTN4, per machine and overall."""
    from blockshop.model.inside import shown
    from blockshop.reports import terminal, verdict
    from blockshop.solvers.paper.bounds import bounds as paper_bounds

    instance = source.read()
    found = paper_bounds(instance, job_names(prefix, "--prefix", instance.jobs))
    if as_json:
        console.say_json(
            {
                **{name: bound.value for name, bound in found.items()},
                "machines": instance.machines,
                "per_machine": {name: list(bound.per_machine) for name, bound in found.items()},
                "rounding": instance.rounding,
                "warnings": instance.warnings,
            }
        )
        return
    columns = [("Machine", *instance.machines, "Bound")]
    for name, bound in found.items():
        columns.append((name, *(shown(instance, time) for time in (*bound.per_machine, bound.value))))
    above = terminal.introduction(instance) + verdict.warnings(instance)
    if instance.objective not in (None, "makespan"):
        above.append(("Note", f"These bound the makespan, not the plan's objective ({instance.objective})."))
    console.say(terminal.labelled(above, console.width()) + "\n")
    console.say(terminal.table(list(zip(*columns, strict=True)), "<" + ">" * len(found)))
