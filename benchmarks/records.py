"""The makespans that `auto` reaches on large public instances, in 15 n m milliseconds, one run each."""

import csv
import io
import re
from collections import defaultdict
from statistics import mean

from common import HERE, Settings, data_file, heading, main, read_rows, row

from blockshop import Instance, Result, evaluate, read, solve
from blockshop.model.files import write_text

#: Without buffers: the best of a separate prototype (beam search, then iterated greedy), and its bounds.
PROTOTYPE = {
    "SDST50_ta041": 4801,
    "SDST100_ta051": 7120,
    "SDST100_ta071": 11480,
    "SDST125_ta081": 14276,
    "SDST100_ta091": 21640,
    "SDST50_ta101": 19402,
}
PROTOTYPE_BOUNDS = {"SDST100_ta031": 4268, "SDST50_ta041": 4006, "SDST100_ta071": 8716}


def _solve(settings: Settings, instance: Instance) -> tuple[Result, float]:
    seconds = 0.05 if settings.quick else 0.015 * instance.num_jobs * instance.num_machines * settings.scale
    result = solve(instance, time_limit=seconds)
    assert evaluate(instance, result.sequence).makespan == result.makespan
    return result, round(seconds, 3)


def _save(settings: Settings, file: str, name: str, result: Result, seconds: float, **published: str) -> None:
    """Puts the run in the results file, in place of any earlier run of that instance."""
    if settings.save:
        path = HERE / "results" / file
        rows = {one["instance"]: one for one in read_rows(path)} if path.exists() else {}
        size = {
            "n": str(result.instance.num_jobs),
            "m": str(result.instance.num_machines),
            "time_limit": str(seconds),
        }
        found = {"makespan": str(result.makespan), "lower_bound": str(result.lower_bound)}
        rows[name] = {"instance": name, **size, **found, **published, "sequence": " ".join(result.sequence)}
        text = io.StringIO()
        writer = csv.DictWriter(text, list(rows[name]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows[key] for key in sorted(rows))
        write_text(path, text.getvalue())


def _wanted(settings: Settings, names: list[str]) -> list[str]:
    return [name for name in names if re.search(settings.only, name)][: 1 if settings.quick else None]


def taillard(settings: Settings) -> None:
    """ta031 to ta120, without buffers, against the best published makespans."""
    published = {one["instance"]: one for one in read_rows(data_file(settings, "taillard_blocking.csv"))[30:]}
    classes = defaultdict(list)
    for name in _wanted(settings, list(published)):
        known = {key: published[name][key] for key in ("best_known", "lowest_printed")}
        result, seconds = _solve(settings, read(f"taillard:{name}"))
        _save(settings, "taillard.csv", name, result, seconds, **known)
        above = 100 * (result.makespan / int(known["best_known"]) - 1)
        size = f"{published[name]['n']} x {published[name]['m']}"
        classes[size, seconds].append(
            (above, result.makespan < int(known["lowest_printed"]), 100 * result.gap)
        )
    heading("size", "seconds", "% above best known", "below the lowest printed", "certified gap %")
    classes["all", ""] = [run for runs in classes.values() for run in runs]
    for (size, seconds), runs in classes.items():
        above, below, gaps = zip(*runs, strict=True)
        row(size, str(seconds), f"{mean(above):+.2f}", sum(below), f"{mean(gaps):.1f}")


def ruiz(settings: Settings) -> None:
    """Ruiz's instances of 50 jobs and more, without buffers."""
    files = {
        file.stem: file for file in sorted(data_file(settings, "ruiz").iterdir()) if file.stem[-3:] > "030"
    }
    heading("instance", "seconds", "makespan", "prototype", "% above it", "bound", "prototype's", "gap %")
    for name in _wanted(settings, list(files)):
        result, seconds = _solve(settings, read(files[name]))
        _save(settings, "ruiz.csv", name, result, seconds)
        above = f"{100 * (result.makespan / PROTOTYPE[name] - 1):+.2f}" if name in PROTOTYPE else ""
        bounds = (result.lower_bound, PROTOTYPE_BOUNDS.get(name, ""), f"{100 * result.gap:.1f}")
        row(name, str(seconds), result.makespan, PROTOTYPE.get(name, ""), above, *bounds)


def unlimited(settings: Settings) -> None:
    """The 50-job instances with unlimited buffers, against the best known makespans."""
    heading("set", "instances", "mean % above best known", "most", "proved")
    for label in ("taillard", "ruiz"):
        known = {}
        for one in read_rows(data_file(settings, f"{label}_unlimited_buffer.csv")):
            file = settings.data / "ruiz" / f"{one.get('set')}_{one['instance']}.txt"
            if one["n"] == "50" and (label == "taillard" or file.exists()):
                known[f"taillard:{one['instance']}" if label == "taillard" else str(file)] = int(
                    one["best_known"]
                )
        results = {
            name: _solve(settings, read(name, buffers="inf"))[0] for name in _wanted(settings, list(known))
        }
        above = [100 * (result.makespan / known[name] - 1) for name, result in results.items()]
        row(
            label,
            len(above),
            f"{mean(above):+.2f}",
            f"{max(above):+.2f}",
            sum(result.gap == 0 for result in results.values()),
        )


if __name__ == "__main__":
    main(__doc__, [taillard, ruiz, unlimited])
