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
#: The exit status of a script that had to leave out a part for want of data.
LACKS_DATA = 3
#: Where each file or folder of the public data comes from. The tables are extracts.
SOURCES = {
    "taillard": "Taillard (1993), in github.com/dwave-examples/flow-shop-scheduling",
    "ruiz": "Ruiz and others, in github.com/INFORMSJoC/2021.0326",
    "vallada": "Vallada, Ruiz and Minella (2008), in github.com/INFORMSJoC/2021.0326",
    "taillard_blocking.csv": "Ribas and others (2011), in github.com/PetrusGeorge/bfsp-collection; "
    "Shao and others (2019); and the records in github.com/fontanf/shopschedulingsolver",
    "taillard_blocking_sequences_shao2019.csv": "Shao and others (2019), in github.com/yunbow30944/BFSP-DIWO",
    "panwang2012_heuristic_rpi.csv": "tables 1 and 3 of Pan and Wang (2012), Omega 40(2)",
    "taillard_unlimited_buffer.csv": "the best known in github.com/TimefoldAI/timefold-solver-benchmarks",
    "ruiz_unlimited_buffer.csv": "the best known in github.com/PyJobShop/Experiments",
    "taillard_no_wait.csv": "Naderi, Ruiz and Roshanaei (2023), in github.com/PyJobShop/Experiments",
    "taillard_lines_unlimited_buffer.csv": "the best known in github.com/PyJobShop/Experiments",
    **dict.fromkeys(("taillard_lines.csv", "ruiz_no_wait.csv", "routes", "plants"), "made for this project"),
    "taillard_flow_time.csv": "github.com/GabrielDavi7/Pesquisa-Operacional-Resolu-o-de-Blocking-Flowshop "
    "for blocking; Libralesso and others (2022) and Fontan, in github.com/librallu/dogs-pfsp and "
    "github.com/fontanf/shopschedulingsolver, for unlimited buffers",
    "vallada_tardiness_unlimited_buffer.csv": "Karabulut (2016), Fernandez-Viagas and others (2018) and "
    "Fontan, in github.com/fontanf/shopschedulingsolver",
}


class MissingDataError(Exception):
    """A part needs a file of the public data that is not there."""


def main(description: str | None, parts: Sequence[Callable[[Settings], None]]) -> None:
    """Runs the parts named on the command line, or all of them. One that lacks its data is left out."""
    named = {part.__name__.replace("_", "-"): part for part in parts}
    listing = "\n".join(f"  {name:12} {part.__doc__}" for name, part in named.items())
    parser = argparse.ArgumentParser(
        description=description, epilog=listing, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help="which of those below to run; all by default"
    )
    parser.add_argument(
        "--data",
        type=Path,
        default=os.environ.get("BLOCKSHOP_DATA") or HERE.parent / "data",
        help="the folder of public data; by default BLOCKSHOP_DATA, or else data/ in the project",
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
    complete = True
    for name in settings.parts or named:
        print(f"\n## {name}: {named[name].__doc__}\n", flush=True)
        try:
            named[name](settings)
        except MissingDataError as missing:
            print(missing, file=sys.stderr)
            complete = False
    if not complete:
        sys.exit(LACKS_DATA)


def data_file(settings: Settings, name: str) -> Path:
    path: Path = settings.data / name
    if not path.exists():
        raise MissingDataError(
            f"{path} is missing. Its source: {SOURCES[Path(name).parts[0]]}. "
            "Name the folder of public data with --data or BLOCKSHOP_DATA."
        )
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


def in_child(
    setup: str, calls: Iterable[str], python: str = sys.executable, **environment: str
) -> list[dict[str, Any]]:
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
    keys = ("status", "value", "makespan", "lower_bound", "gap", "seconds")
    figures = {{key: getattr(result, key) for key in keys}}
    print(json.dumps({{**figures, "peak": megabytes(), "growth": megabytes() - before}}))
"""
    printed = subprocess.check_output([python, "-c", script], env={**os.environ, **environment}, text=True)
    return [json.loads(line) for line in printed.splitlines()]
