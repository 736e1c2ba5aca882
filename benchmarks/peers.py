"""blockshop beside PyJobShop, CP-SAT and DIDPPy, on lines with blocking and setups.

    pip install ".[peers]"
    python benchmarks/peers.py                          prints the table and writes the plot
    python benchmarks/peers.py --objective tardiness    the same for weighted tardiness, without DIDPPy
    python benchmarks/peers.py --check                  tests every model against enumeration

Each solver has its own process (OR-Tools and highspy clash in one), the same cores and the same time. The
clock starts after the imports and covers building the model. Every order is checked with `evaluate`.
The peers all start from one simple order, which counts as theirs if they find no better one.
"""

import argparse
import json
import random
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module
from itertools import permutations
from pathlib import Path

from common import HERE, heading, row

import blockshop

SOLVERS = {"blockshop": None, "PyJobShop": "peers_pyjobshop", "CP-SAT": "peers_cpsat", "DIDPPy": "peers_didp"}
ENTRANTS = {"makespan": list(SOLVERS), "tardiness": ["blockshop", "PyJobShop", "CP-SAT"]}
PLOTS = {"makespan": "peers.png", "tardiness": "peers-tardiness.png"}
#: Due dates are uniform in C (1 - T - R/2) .. C (1 - T + R/2), where C is the least makespan.
TARDINESS_FACTOR, DUE_RANGE = 0.4, 0.6
#: The work that finds C. It proves small lines, and gives large ones the same due dates on any machine.
MAKESPAN_WORK = 3
SIZES = ["12x10", "20x10", "50x10", "100x10"]
#: A solver that is still busy this long after its limit is ended. The orders that it reported count.
GRACE_SECONDS = 5


@dataclass
class Outcome:
    curve: list[tuple[float, int]] = field(default_factory=list)  # Seconds and value, falling.
    value: int | None = None  # Of a checked order.
    bound: int = 0
    seconds: float | None = None  # None if it was ended.

    @property
    def proved(self) -> bool:
        return self.seconds is not None and self.value == self.bound


def instance_for(
    objective: str, n: int, m: int, seed: int, **ranges: tuple[int, int]
) -> "blockshop.Instance":
    instance = blockshop.generate(n, m, seed=seed, **ranges)
    if objective == "makespan":
        return instance
    least, rng = (
        blockshop.solve(instance, time_limit=None, work_limit=MAKESPAN_WORK).makespan,
        random.Random(seed),
    )
    first, last = (round(least * (1 - TARDINESS_FACTOR + side * DUE_RANGE / 2)) for side in (-1, 1))
    due, weights = [rng.randint(first, last) for _ in range(n)], [rng.randint(1, 9) for _ in range(n)]
    return instance.replace(due=due, weights=weights, objective=objective)


def value_of(instance: "blockshop.Instance", sequence: Sequence[str]) -> int:
    return round(blockshop.evaluate(instance, sequence).values[instance.objective or "makespan"])


def serve(name: str) -> None:
    """The child: reads a request, and prints a line of JSON for each order and for the final bound."""
    request = json.load(sys.stdin)
    line, limit, threads = request["line"], request["limit"], request["threads"]

    def say(**event: object) -> None:
        print(json.dumps({"seconds": time.perf_counter() - began, **event}), flush=True)

    if name == "blockshop":
        blockshop.solve(blockshop.generate(3, 2))  # Its imports happen on first use.
        began = time.perf_counter()
        say()
        result = blockshop.solve(
            blockshop.Instance(**line, objective=request["objective"]),
            time_limit=limit,
            threads=threads,
            progress=lambda progress: say(value=progress.value),
        )
        say(order=[int(job) - 1 for job in result.sequence], bound=result.lower_bound)
    else:
        peer, plain = import_module(SOLVERS[name]), import_module("peers_line").Line
        began = time.perf_counter()
        say()
        say(bound=peer.solve(plain(**line), began + limit, threads, lambda order: say(order=order)))


def measure(name: str, instance: "blockshop.Instance", limit: float, threads: int) -> Outcome:
    line = {"processing": instance.processing.tolist(), "setups": instance.setups.tolist()}
    if instance.due is not None:
        line |= {"due": list(map(int, instance.due)), "weights": list(map(int, instance.weights))}
    request = {"line": line, "objective": instance.objective, "limit": limit, "threads": threads}
    command, outcome = [sys.executable, __file__, "--serve", name], Outcome()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(limit + GRACE_SECONDS, child.kill)
        watchdog.daemon = True
        json.dump(request, child.stdin)
        child.stdin.close()
        if child.stdout.readline():
            watchdog.start()
        lines = child.stdout.readlines()  # Checked afterwards, to leave the cores to the solver.
        overran = watchdog.finished.is_set() or (child.wait() and watchdog.finished.wait(0.1))
        watchdog.cancel()
    if child.returncode and not overran:
        sys.exit(f'{name} failed. The peers are installed by: pip install ".[peers]"')
    for event in (json.loads(line) for line in lines if line.endswith("\n")):
        value = event.get("value")
        if "order" in event:
            value = value_of(instance, [instance.jobs[job] for job in event["order"]])
            outcome.value = value if outcome.value is None else min(value, outcome.value)
        if value is not None and (not outcome.curve or value < outcome.curve[-1][1]):
            outcome.curve.append((event["seconds"], value))
        if "bound" in event:
            outcome.bound, outcome.seconds = event["bound"], event["seconds"]
    return outcome


def compare(instance: "blockshop.Instance", limit: float, threads: int) -> dict[str, Outcome]:
    outcomes = {
        name: measure(name, instance, limit, threads) for name in ENTRANTS[instance.objective or "makespan"]
    }
    best = min(outcome.value for outcome in outcomes.values() if outcome.value is not None)
    for name, outcome in outcomes.items():
        if outcome.bound > best:
            sys.exit(f"{name} claims the bound {outcome.bound} on {instance.name}, but an order has {best}")
    return outcomes


def check(objective: str, threads: int) -> None:
    for seed, (n, m, setups) in enumerate([(6, 4, (1, 99)), (5, 1, (1, 99)), (6, 3, (0, 9))]):
        instance = instance_for(objective, n, m, seed, setups=setups)
        best = min(value_of(instance, order) for order in permutations(instance.jobs))
        for name, outcome in compare(instance, 60, threads).items():
            if not outcome.value == outcome.bound == best:
                sys.exit(f"{name} gives {outcome} on {instance.name}, whose optimum is {best}")
        print(f"{instance.name}: all prove {best}")


def cell(outcome: Outcome) -> str:
    proof = f"{outcome.seconds:.3g} s" if outcome.proved else "-"
    bound = "-" if outcome.seconds is None else outcome.bound
    return f"{'-' if outcome.value is None else outcome.value} / {bound} / {proof}"


def plot(results: dict[str, dict[str, Outcome]], objective: str, limit: float, path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    figure = Figure(figsize=(9, 3 * ((len(results) + 1) // 2) + 0.4), dpi=110, layout="constrained")
    for at, (size, outcomes) in enumerate(results.items(), 1):
        ax = figure.add_subplot((len(results) + 1) // 2, min(2, len(results)), at)
        for (name, outcome), style in zip(outcomes.items(), ("-", ":", "-.", "--"), strict=False):
            points = outcome.curve + [(max(t, outcome.seconds or limit), v) for t, v in outcome.curve[-1:]]
            (curve,) = ax.step(
                [t for t, _ in points], [v for _, v in points], style, where="post", label=name
            )
            if outcome.proved:
                ax.plot(*points[-1], "o", color=curve.get_color())
        ax.set(xscale="log", title=size, xlabel="Seconds (a dot is a proof)", ylabel=objective.capitalize())
        ax.set_xlim(left=min(0.01, ax.get_xlim()[0]))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(NullFormatter())
        ax.grid(alpha=0.3)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)


def main() -> None:
    from blockshop.runtime.machine import usable_cores

    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--objective", choices=ENTRANTS, default="makespan")
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each run (10)")
    parser.add_argument("--threads", type=int, default=usable_cores())
    parser.add_argument("--sizes", nargs="+", default=SIZES, metavar="NxM")
    parser.add_argument("--seed", type=int, default=1, help="of the instances (1)")
    parser.add_argument("--plot", type=Path, help="where to write it; by default in docs/images")
    parser.add_argument(
        "--quick", action="store_true", help="5 x 3, and a plot only if asked, to try the script"
    )
    parser.add_argument("--check", action="store_true", help="test the models against enumeration")
    parser.add_argument("--serve", choices=SOLVERS, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.serve:
        return serve(args.serve)
    if args.check:
        return check(args.objective, args.threads)

    conditions = f"{args.time_limit:g} s, {args.threads} threads, seed {args.seed}"
    print(f"{args.objective.capitalize()} / bound / time to proof; {conditions}.\n")
    heading("n x m", *ENTRANTS[args.objective])
    results = {}
    for n, m in (map(int, size.split("x")) for size in (["5x3"] if args.quick else args.sizes)):
        outcomes = compare(instance_for(args.objective, n, m, args.seed), args.time_limit, args.threads)
        results[f"{n} x {m}"] = outcomes
        row(f"{n} x {m}", *map(cell, outcomes.values()))
    if args.plot or not args.quick:
        path = args.plot or HERE.parent / "docs" / "images" / PLOTS[args.objective]
        plot(results, args.objective, args.time_limit, path)


if __name__ == "__main__":
    main()
