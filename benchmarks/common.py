"""What the benchmarks share: the command line, the public data, and Markdown tables."""

import argparse
import csv
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
Settings = argparse.Namespace


def main(description: str | None, parts: Sequence[Callable[[Settings], None]]) -> None:
    """Runs the parts named on the command line, or all of them."""
    named = {part.__name__.replace("_", "-"): part for part in parts}
    listing = "\n".join(f"  {name:12} {part.__doc__}" for name, part in named.items())
    parser = argparse.ArgumentParser(
        description=description, epilog=listing, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help="which of those below to run; all by default"
    )
    parser.add_argument(
        "--data", type=Path, default=HERE.parents[1] / "shared" / "data", help="the public data"
    )
    parser.add_argument("--only", default="", help="keep the instances or sizes that match this expression")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the time limits")
    parser.add_argument(
        "--quick", action="store_true", help="a few seconds on small cases, to try the script"
    )
    parser.add_argument("--save", action="store_true", help="write the orders found to benchmarks/results")
    settings = parser.parse_args()
    for name in settings.parts:
        if name not in named:
            parser.error(f"no part is named {name}")
    for name in settings.parts or named:
        print(f"\n## {name}: {named[name].__doc__}\n", flush=True)
        named[name](settings)


def data_file(settings: Settings, name: str) -> Path:
    path: Path = settings.data / name
    if not path.exists():
        sys.exit(f"{path} is missing; name the folder of public data with --data")
    return path


def read_rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def heading(*columns: str) -> None:
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: object) -> None:
    print(
        "| " + " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |",
        flush=True,
    )


def in_child(setup: str, calls: Iterable[str], **environment: str) -> list[dict[str, Any]]:
    """Solves in a fresh process. Gives each result's figures, with the process's peak memory so far in MB."""
    script = f"""
import json, resource, sys
from blockshop import *
{setup}
def megabytes():
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    # On Linux that figure starts from the parent's.
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024e-6
before = megabytes()
for call in {list(calls)!r}:
    result = eval(call)
    figures = {{key: getattr(result, key) for key in ("status", "makespan", "lower_bound", "gap", "seconds")}}
    print(json.dumps({{**figures, "peak": megabytes(), "growth": megabytes() - before}}))
"""
    printed = subprocess.check_output(
        [sys.executable, "-c", script], env={**os.environ, **environment}, text=True
    )
    return [json.loads(line) for line in printed.splitlines()]
