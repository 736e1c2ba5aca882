"""Sets the heuristics beside tables 1 and 3 of Pan and Wang (2012), on Taillard's 120 instances."""

from collections import defaultdict
from statistics import mean

from common import Settings, data_file, heading, main, read_rows, row

import blockshop

COLUMNS = {"neh": "NEH", "mm": "MM", "pf": "PF", "wpf": "wPF", "pw": "PW", "pf-neh": "PF-NEH(5)"}


def compare(settings: Settings, method: str) -> dict[str, tuple[float, float]]:
    """For each size and for their "average", our per cent above Ribas et al. (2011) and the published one."""
    published = read_rows(data_file(settings, "panwang2012_heuristic_rpi.csv"))
    above = defaultdict(list)
    for one in read_rows(data_file(settings, "taillard_blocking.csv"))[: 10 if settings.quick else None]:
        result = blockshop.solve(blockshop.read(f"taillard:{one['instance']}"), method=method)
        above[f"{one['n']}x{one['m']}"].append(100 * (result.makespan / int(one["ribas2011"]) - 1))
    ours = {size: mean(values) for size, values in above.items()}
    if not settings.quick:
        ours["average"] = mean(ours.values())
    theirs = {one["size"]: float(one[COLUMNS[method]]) for one in published}
    return {size: (ours[size], theirs[size]) for size in ours}


def heuristics(settings: Settings) -> None:
    """Per cent above the makespans of Ribas et al. (2011): ours, and Pan and Wang's in brackets."""
    tables = [compare(settings, method) for method in COLUMNS]
    heading("size", *COLUMNS.values())
    for size in tables[0]:
        row(size, *("{:.2f} ({:.2f})".format(*table[size]) for table in tables))


if __name__ == "__main__":
    main(__doc__, [heuristics])
