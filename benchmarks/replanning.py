"""Planning again, promise and why at 200 jobs, each timed as a whole command with its default limit."""

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from common import HERE, Settings, heading, main, row

import blockshop

_TARGET_SECONDS = 5
_RUSH_ORDERS = 2


def _plans(settings: Settings) -> list[tuple[str, blockshop.Instance]]:
    names = ["due-20x4a"] if settings.quick else ["due-200x6a", "due-200x6b", "plain-200x6a"]
    plans = [(name, blockshop.read(HERE / "plants" / f"{name}.json")) for name in names]
    plans = [(name, line.replace(objective=line.due and "tardiness,makespan")) for name, line in plans]
    name, line = plans[0]
    due = [None if date is None else date // 3 for date in line.due or ()]
    plans.append((f"{name} on 3 lines", line.replace(lines=3, due=due, release=line.release // 3)))
    return [(name, line) for name, line in plans if settings.only in name]


def _command(*words: object) -> tuple[tuple[object, ...], dict[str, Any]]:
    """Its seconds on the clock and of the processors, whether that is in time, and what it printed."""
    before = os.times()
    printed = subprocess.check_output([sys.executable, "-m", "blockshop", *map(str, words), "--json"])
    after = os.times()
    seconds, busy = after.elapsed - before.elapsed, after.children_user - before.children_user
    return (seconds, busy, "yes" if seconds <= _TARGET_SECONDS else "no"), json.loads(printed)


def _ask(name: str, line: blockshop.Instance, folder: Path, settings: Settings) -> None:
    plan, previous = folder / "plan.json", folder / "previous.json"
    old, rush = line.jobs[:-_RUSH_ORDERS], line.jobs[-1]
    first = blockshop.solve(line.take(old), time_limit=0.2 if settings.quick else 5 * settings.scale)
    blockshop.save(first, previous)
    now = first.makespan // 10
    due = line.due and [*line.due[: len(old)], *[2 * now] * _RUSH_ORDERS]
    blockshop.write(line.replace(due=due, release=[*line.release[: len(old)], *[0] * _RUSH_ORDERS]), plan)

    afresh = [plan, *(["--time-limit", 0.2] if settings.quick else [])]
    again = [*afresh, "--previous", previous, "--now", now]
    for moves in (3,) if settings.quick else (0, 3):
        timing, found = _command("solve", *again, "--max-moves", moves)
        figures = f"{found['objective']} {found['value']}, {found['makespan']}"
        row(name, f"{moves} moves", *timing, f"{figures}; {len(found['changes']['moved'])} moved")
    for label, words in {"": again, **({} if settings.quick else {", no previous": afresh})}.items():
        timing, found = _command("promise", *words, "--job", rush)
        proof = "proved" if found["proved"] else "not proved"
        row(
            name,
            f"promise{label}",
            *timing,
            f"{found['finish']}, {proof}; regardless {found['regardless']['finish']}",
        )
        timing, found = _command("why", *words, "--job", rush)
        row(name, f"why{label}", *timing, f"{len(found['remedies'])} remedies; conflict {found['conflict']}")


def wednesday(settings: Settings) -> None:
    """Two rush orders arrive a tenth into a plan that took 5 s. Each answer is due within 5 s."""
    heading("plan", "command", "seconds", "processor seconds", "in time", "answer")
    for name, line in _plans(settings)[: 1 if settings.quick else None]:
        with TemporaryDirectory() as folder:
            _ask(name, line, Path(folder), settings)


def tolerance(settings: Settings) -> None:
    """On due-200x6a, giving up 5 % of the tardiness should end the plan by 53,200."""
    heading("tolerance", "tardiness", "makespan", "remarks")
    line = blockshop.read(HERE / "plants" / ("due-20x4a.json" if settings.quick else "due-200x6a.json"))
    for given in (None, "5%"):
        seconds = 0.2 if settings.quick else 30 * settings.scale
        found = blockshop.solve(line, objective="tardiness,makespan", tolerance=given, time_limit=seconds)
        row(given, found.value, found.makespan, " ".join(found.remarks))


if __name__ == "__main__":
    main(__doc__, [wednesday, tolerance])
