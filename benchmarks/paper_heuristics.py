"""Sets the heuristics beside tables 1 and 3 of Pan and Wang (2012), on Taillard's 120 instances."""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

import blockshop

COLUMNS = {"neh": "NEH", "mm": "MM", "pf": "PF", "wpf": "wPF", "pw": "PW", "pf-neh": "PF-NEH(5)"}


def rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def compare(data: Path, method: str) -> dict[str, tuple[float, float]]:
    """For each size and for their "average", our per cent above Ribas et al. (2011) and the published one."""
    above = defaultdict(list)
    for row in rows(data / "taillard_blocking.csv"):
        result = blockshop.solve(blockshop.read(f"taillard:{row['instance']}"), method=method)
        above[f"{row['n']}x{row['m']}"].append(100 * (result.makespan / int(row["ribas2011"]) - 1))
    ours = {size: mean(values) for size, values in above.items()}
    ours["average"] = mean(ours.values())
    published = rows(data / "panwang2012_heuristic_rpi.csv")
    return {row["size"]: (ours[row["size"]], float(row[COLUMNS[method]])) for row in published}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    parser.add_argument("--data", type=Path, default=default, help="the folder with the published tables")
    data = parser.parse_args().data
    for name in ("taillard_blocking.csv", "panwang2012_heuristic_rpi.csv"):
        if not (data / name).is_file():
            parser.error(f"{data} does not hold {name}")
    tables = [compare(data, method) for method in COLUMNS]
    print("Per cent above the makespans of Ribas et al. (2011): ours, and Pan and Wang's in brackets.\n")
    print("| size | " + " | ".join(COLUMNS.values()) + " |")
    print("|---|" + "---:|" * len(COLUMNS))
    for size in tables[0]:
        print(f"| {size} | " + " | ".join("{:.2f} ({:.2f})".format(*table[size]) for table in tables) + " |")


if __name__ == "__main__":
    main()
