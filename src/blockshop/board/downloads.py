"""The files that the page hands out. They are made in a scratch folder, and never beside the original."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from blockshop.board.plan import Plan
from blockshop.formats import write
from blockshop.model.inside import indices_of
from blockshop.model.instance import Instance
from blockshop.model.schedule import Schedule
from blockshop.reports import save

PLAN = "changed.xlsx"
KINDS = (PLAN, "schedule.html", "schedule.xlsx", "schedule.pdf", "schedule.csv")


def make(kind: str, plan: Plan, scratch: Path) -> tuple[bytes, list[str]]:
    """The file of one of the `KINDS`, and what it could not hold."""
    with TemporaryDirectory(dir=scratch) as folder:
        path, lost = Path(folder, kind), list[str]()
        if kind == PLAN:
            lost = write(_typed_as(plan.schedule), path)
            lost += ["the fact that times were rounded"] if plan.instance.rounding else []
        else:
            save(plan.result or plan.schedule, path)
        return path.read_bytes(), lost


def _typed_as(schedule: Schedule) -> Instance:
    """The instance with its jobs listed in the schedule's order, so that the moves are saved too."""
    line, order = schedule.instance, list(indices_of(schedule))
    columns = {
        key: [column[job] for job in order]
        for key in ("jobs", "families", "release", "due", "weights")
        if (column := getattr(line, key)) is not None
    }
    tables = {"processing": line.processing[order]}
    if line.families is None and line.setups is not None:
        tables["setups"] = line.setups[np.ix_(range(line.num_machines), order, order)]
    if line.families is None and line.first_setups is not None:
        tables["first_setups"] = line.first_setups[:, order]
    return line.replace(**columns, **tables)
