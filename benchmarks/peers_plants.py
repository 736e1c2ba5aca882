"""blockshop beside PyJobShop on CP-SAT, for the makespan of plants with links and with routes.

    pip install ".[peers]"

Both have all the cores and 10 s. PyJobShop has its own process, its clock starts after the imports, and it
starts from the jobs in the order given, each on its quickest route. In a stage of two machines it lets jobs
overtake, which blockshop does not. So its plan is also timed in its order and on its routes, with no job
overtaking.
"""

import json
import math
import re
import subprocess
import sys

import numpy as np
from common import HERE, Settings, heading, main, row

from blockshop import Instance, evaluate, solve
from blockshop.runtime.machine import usable_cores

JOBS, SECONDS = (20, 50, 100), 10
LONGEST_WAIT = 20
#: What follows each machine in turn under mixed blocking: a buffer, or how long the machine stays taken.
MIXED = ("start", "end", "buffer", "departure")


def _plant(times: np.ndarray, stages: list[list[int]], after: list[str], **more: object) -> dict[str, object]:
    """In the peer's terms. `times` is by job and stage, and `lines` lists machines."""
    return {"times": times.tolist(), "stages": stages, "after": after, "lines": None, "wait": None, **more}


def _instance(plant: dict) -> Instance:
    stages = [[f"M{k}" for k in stage] for stage in plant["stages"]]
    links = [
        {"after": stage, "held_until": after}
        for stage, after in zip(stages, plant["after"], strict=False)
        if after in ("end", "departure")
    ]
    if plant["wait"] is not None:
        links.append({"longest_wait": plant["wait"]})
    sizes = [len(stage) for stage in stages]
    buffers = np.repeat([math.inf if after == "buffer" else 0 for after in (*plant["after"], "")], sizes)
    lines = plant["lines"] and {str(at): [f"M{k}" for k in line] for at, line in enumerate(plant["lines"])}
    return Instance(
        np.repeat(plant["times"], sizes, axis=1),
        machines=[name for stage in stages for name in stage],
        buffers=buffers[:-1].tolist(),
        stages=stages,
        lines=lines,
        links=links,
    )


def _peer(plant: dict, instance: Instance, seconds: float) -> dict:
    first = evaluate(instance, instance.jobs)
    start = [
        [
            (int(machine[1:]), first[job, machine].start, first[job, machine].departure)
            for machine in first.routes[job]
        ]
        for job in instance.jobs
    ]
    request = json.dumps({**plant, "start": start, "seconds": seconds, "threads": usable_cores()})
    command = [sys.executable, HERE / "peers_plant_model.py"]
    done = subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit('PyJobShop failed. The peers are installed by: pip install ".[peers]"')
    return json.loads(done.stdout)


def _compare(settings: Settings, machines: int, make) -> None:
    heading("Jobs", "blockshop", "Its bound", "PyJobShop", "Its bound", "Its plan without overtaking")
    for jobs in (5,) if settings.quick else (one for one in JOBS if re.search(settings.only, str(one))):
        plant = make(np.random.default_rng(jobs).integers(1, 100, (jobs, machines)))
        instance, seconds = _instance(plant), SECONDS * settings.scale
        ours, peer = solve(instance, time_limit=seconds), _peer(plant, instance, seconds)
        routes = {
            job: [f"M{k}" for k in route] for job, route in zip(instance.jobs, peer["routes"], strict=True)
        }
        in_turn = evaluate(instance, [instance.jobs[job] for job in peer["order"]], routes).makespan
        if peer["bound"] > ours.makespan or ours.lower_bound > in_turn:
            sys.exit(f"a bound passes a plan: {peer}, and blockshop's {ours.lower_bound} to {ours.makespan}")
        row(jobs, ours.makespan, ours.lower_bound, peer["makespan"], peer["bound"], in_turn)


def longest_wait(settings: Settings) -> None:
    """Ten blocking machines, with a longest wait of 20 after each."""
    _compare(
        settings, 10, lambda times: _plant(times, [[k] for k in range(10)], ["start"] * 9, wait=LONGEST_WAIT)
    )


def mixed(settings: Settings) -> None:
    """Ten machines, with a buffer or each kind of blocking in turn."""
    _compare(settings, 10, lambda times: _plant(times, [[k] for k in range(10)], [*MIXED * 3][:9]))


def lines(settings: Settings) -> None:
    """Three separate lines of five blocking machines."""
    stages = np.arange(15).reshape(5, 3)
    _compare(
        settings, 5, lambda times: _plant(times, stages.tolist(), ["start"] * 4, lines=stages.T.tolist())
    )


def stage(settings: Settings) -> None:
    """Five blocking stages. The third takes twice as long, and has two machines."""
    stages = [[0], [1], [2, 3], [4], [5]]
    _compare(settings, 5, lambda times: _plant(times * [1, 1, 2, 1, 1], stages, ["start"] * 4))


if __name__ == "__main__":
    main(__doc__, [longest_wait, mixed, lines, stage])
