"""blockshop beside PyJobShop, CP-SAT and DIDPPy, on lines with blocking and setups.

    pip install ".[peers]"
    python benchmarks/peers.py            prints the table and writes the plot
    python benchmarks/peers.py --check    tests every model against enumeration

Each solver has its own process (OR-Tools and highspy clash in one), the same cores and the same time. The
clock starts after the imports and covers building the model. Every order is checked with `evaluate`.
The peers all start from one greedy order, which counts as theirs if they find no better one.
"""

import argparse
import json
import subprocess
import sys
import threading
import time
from dataclasses import dataclass, field
from importlib import import_module
from itertools import permutations
from pathlib import Path

import blockshop

SOLVERS = {"blockshop": None, "PyJobShop": "peers_pyjobshop", "CP-SAT": "peers_cpsat", "DIDPPy": "peers_didp"}
SIZES = ["12x10", "20x10", "50x10", "100x10"]
#: A solver that is still busy this long after its limit is ended. The orders that it reported count.
GRACE_SECONDS = 5


@dataclass
class Outcome:
    curve: list[tuple[float, int]] = field(default_factory=list)  # Seconds and makespan, falling.
    makespan: int | None = None  # Of a checked order.
    bound: int = 0
    seconds: float | None = None  # None if it was ended.


def serve(name: str) -> None:
    """The child: reads a request, and prints a line of JSON for each order and for the final bound."""
    request = json.load(sys.stdin)
    limit, threads = request["limit"], request["threads"]

    def say(**event: object) -> None:
        print(json.dumps({"seconds": time.perf_counter() - began, **event}), flush=True)

    if name == "blockshop":
        blockshop.solve(blockshop.generate(3, 2))  # Its imports happen on first use.
        began = time.perf_counter()
        say()
        result = blockshop.solve(
            blockshop.Instance(request["processing"], request["setups"]),
            time_limit=limit,
            threads=threads,
            progress=lambda progress: say(makespan=progress.makespan),
        )
        say(order=[int(job) - 1 for job in result.sequence], bound=result.lower_bound)
    else:
        peer, line = import_module(SOLVERS[name]), import_module("peers_line").Line
        began = time.perf_counter()
        say()
        problem = line(request["processing"], request["setups"])
        say(bound=peer.solve(problem, began + limit, threads, lambda order: say(order=order)))


def measure(name: str, instance: "blockshop.Instance", limit: float, threads: int) -> Outcome:
    request = {"processing": instance.processing.tolist(), "setups": instance.setups.tolist()}
    command, outcome = [sys.executable, __file__, "--serve", name], Outcome()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(limit + GRACE_SECONDS, child.kill)
        watchdog.daemon = True
        json.dump({**request, "limit": limit, "threads": threads}, child.stdin)
        child.stdin.close()
        if child.stdout.readline():
            watchdog.start()
        lines = child.stdout.readlines()  # Checked afterwards, to leave the cores to the solver.
        overran = watchdog.finished.is_set() or (child.wait() and watchdog.finished.wait(0.1))
        watchdog.cancel()
    if child.returncode and not overran:
        sys.exit(f'{name} failed. The peers are installed by: pip install ".[peers]"')
    for event in (json.loads(line) for line in lines if line.endswith("\n")):
        makespan = event.get("makespan")
        if "order" in event:
            makespan = blockshop.evaluate(instance, [instance.jobs[job] for job in event["order"]]).makespan
            outcome.makespan = min(makespan, outcome.makespan or makespan)
        if makespan is not None and (not outcome.curve or makespan < outcome.curve[-1][1]):
            outcome.curve.append((event["seconds"], makespan))
        if "bound" in event:
            outcome.bound, outcome.seconds = event["bound"], event["seconds"]
    return outcome


def compare(instance: "blockshop.Instance", limit: float, threads: int) -> dict[str, Outcome]:
    outcomes = {name: measure(name, instance, limit, threads) for name in SOLVERS}
    best = min(outcome.makespan for outcome in outcomes.values() if outcome.makespan is not None)
    for name, outcome in outcomes.items():
        if outcome.bound > best:
            sys.exit(f"{name} claims the bound {outcome.bound} on {instance.name}, but an order takes {best}")
    return outcomes


def check(threads: int) -> None:
    for seed, (n, m, setups) in enumerate([(6, 4, (1, 99)), (5, 1, (1, 99)), (6, 3, (0, 9))]):
        instance = blockshop.generate(n, m, seed=seed, setups=setups)
        best = min(blockshop.evaluate(instance, order).makespan for order in permutations(instance.jobs))
        for name, outcome in compare(instance, 60, threads).items():
            if not outcome.makespan == outcome.bound == best:
                sys.exit(f"{name} gives {outcome} on {instance.name}, whose optimum is {best}")
        print(f"{instance.name}: all prove {best}")


def cell(outcome: Outcome) -> str:
    proof = f"{outcome.seconds:.3g} s" if outcome.makespan == outcome.bound else "-"
    return f"{outcome.makespan or '-'} / {outcome.bound or '-'} / {proof}"


def plot(results: dict[str, dict[str, Outcome]], limit: float, path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import NullFormatter

    figure = Figure(figsize=(9, 3 * ((len(results) + 1) // 2) + 0.4), dpi=110, layout="constrained")
    for at, (size, outcomes) in enumerate(results.items(), 1):
        ax = figure.add_subplot((len(results) + 1) // 2, min(2, len(results)), at)
        for (name, outcome), style in zip(outcomes.items(), ("-", ":", "-.", "--"), strict=True):
            points = outcome.curve + [(max(t, outcome.seconds or limit), v) for t, v in outcome.curve[-1:]]
            (curve,) = ax.step(
                [t for t, _ in points], [v for _, v in points], style, where="post", label=name
            )
            if outcome.makespan == outcome.bound:
                ax.plot(*points[-1], "o", color=curve.get_color())
        ax.set(xscale="log", title=size, xlabel="Seconds (a dot is a proof)", ylabel="Makespan")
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
    parser.add_argument("--time-limit", type=float, default=10, help="seconds for each run (10)")
    parser.add_argument("--threads", type=int, default=usable_cores())
    parser.add_argument("--sizes", nargs="+", default=SIZES, metavar="NxM")
    parser.add_argument("--seed", type=int, default=1, help="of the instances (1)")
    parser.add_argument("--plot", type=Path, default=Path(__file__).parents[1] / "docs/images/peers.png")
    parser.add_argument("--check", action="store_true", help="test the models against enumeration")
    parser.add_argument("--serve", choices=SOLVERS, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.serve:
        return serve(args.serve)
    if args.check:
        return check(args.threads)

    print(
        f"Makespan / bound / time to proof; {args.time_limit:g} s, {args.threads} threads, seed {args.seed}."
    )
    print(f"\n| n x m | {' | '.join(SOLVERS)} |\n|---|{'---|' * len(SOLVERS)}")
    results = {}
    for n, m in (map(int, size.split("x")) for size in args.sizes):
        outcomes = compare(blockshop.generate(n, m, seed=args.seed), args.time_limit, args.threads)
        results[f"{n} x {m}"] = outcomes
        print(f"| {n} x {m} | {' | '.join(map(cell, outcomes.values()))} |", flush=True)
    plot(results, args.time_limit, args.plot)


if __name__ == "__main__":
    main()
