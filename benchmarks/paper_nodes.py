"""The paper's search on one thread: nodes a second, and what dominance and each first incumbent save."""

import argparse
from statistics import mean

import blockshop
from blockshop.solvers.names import BOUNDS, HEURISTICS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=12)
    parser.add_argument("--machines", type=int, default=10)
    parser.add_argument("--instances", type=int, default=8, help="generated from seeds 0, 1, ...")
    parser.add_argument("--quick", action="store_true", help="two instances of 8 x 3, to try the script")
    given = parser.parse_args()
    if given.quick:
        given.jobs, given.machines, given.instances = 8, 3, 2
    instances = [blockshop.generate(given.jobs, given.machines, seed=seed) for seed in range(given.instances)]
    variants = {
        "tn2 from neh (the paper's)": {},
        **{bound: {"bound": bound} for bound in BOUNDS if bound != "tn2"},
        "with dominance": {"dominance": True},
        **{f"from {name}": {"incumbent": name} for name in HEURISTICS if name != "neh"},
    }

    print(f"Means over {len(instances)} instances of {given.jobs} x {given.machines}, all times in 1..99.\n")
    print("| search | nodes | seconds | million nodes a second | nodes saved | time saved |")
    print("|---|---:|---:|---:|---:|---:|")
    blockshop.solve(blockshop.generate(3, 2), method="bnb")  # Keeps imports out of the first row.
    paper = None
    for name, options in variants.items():
        runs = [
            blockshop.solve(item, method="bnb", threads=1, time_limit=None, **options) for item in instances
        ]
        if any(run.status != "optimal" for run in runs):
            raise SystemExit(f"{name}: a search was stopped")
        nodes, seconds = mean(run.nodes for run in runs), mean(run.seconds for run in runs)
        paper = paper or (nodes, seconds)
        saved = f"{100 * (1 - nodes / paper[0]):.2f} % | {100 * (1 - seconds / paper[1]):.0f} %"
        print(
            f"| {name} | {nodes:,.0f} | {seconds:.3f} | {nodes / seconds / 1e6:.1f} | {saved} |", flush=True
        )


if __name__ == "__main__":
    main()
