"""Planning again, promise and why at 200 jobs, each timed as a whole command with its default limit."""

import json
import subprocess
import sys
import time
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


def _command(*words: object) -> tuple[float, dict[str, Any]]:
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "blockshop", *map(str, words), "--json"], capture_output=True, check=True
    )
    return time.perf_counter() - began, json.loads(done.stdout)


def wednesday(settings: Settings) -> None:
    """Two rush orders arrive a tenth into a plan that took 5 s. Each answer is due within 5 s."""
    heading("plan", "command", "seconds", "in time", "answer")
    limit = ["--time-limit", 0.3] if settings.quick else []
    for name, line in _plans(settings):
        old, rush = line.jobs[:-_RUSH_ORDERS], line.jobs[-1]
        with TemporaryDirectory() as folder:
            plan, previous = Path(folder, "plan.json"), Path(folder, "previous.json")
            first = blockshop.solve(line.take(old), time_limit=0.3 if settings.quick else 5 * settings.scale)
            blockshop.save(first, previous)
            now = first.makespan // 10
            if line.due:
                line = line.replace(due=[*line.due[: len(old)], *[2 * now] * _RUSH_ORDERS])
            blockshop.write(line.replace(release=[*line.release[: len(old)], *[0] * _RUSH_ORDERS]), plan)
            given = [plan, "--previous", previous, "--now", now, *limit]

            def show(command: str, seconds: float, answer: str, name: str = name) -> None:
                row(name, command, seconds, "yes" if seconds <= _TARGET_SECONDS else "no", answer)

            for moves in (0, 3):
                seconds, found = _command("solve", *given, "--max-moves", moves)
                figures = f"{found['objective']} {found['value']}, {found['makespan']}"
                show(f"{moves} moves", seconds, f"{figures}; {len(found['changes']['moved'])} moved")
            for label, words in (("promise", given), ("promise, no previous", [plan, *limit])):
                seconds, found = _command("promise", *words, "--job", rush)
                proof = "proved" if found["proved"] else "not proved"
                show(
                    label, seconds, f"{found['finish']}, {proof}; regardless {found['regardless']['finish']}"
                )
            for label, words in (("why", given), ("why, no previous", [plan, *limit])):
                seconds, found = _command("why", *words, "--job", rush)
                show(label, seconds, f"{len(found['remedies'])} remedies; conflict {found['conflict']}")


if __name__ == "__main__":
    main(__doc__, [wednesday])
