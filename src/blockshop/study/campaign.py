"""A study from its plan to its tables."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

from blockshop.model.errors import InputError
from blockshop.model.inside import fingerprint_of, objective_for
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.runtime.machine import usable_cores
from blockshop.solvers.options import check_method, limit, memory_bytes, whole
from blockshop.study import dask_pool, local_pool, outputs, presets
from blockshop.study.instances import Source, gather, subset
from blockshop.study.methods import arguments, labels
from blockshop.study.store import Row, Settings, open_store
from blockshop.study.tables import Comparison, Table
from blockshop.study.trial import Trial


@dataclass(frozen=True, repr=False)
class Study:
    """What `run` returns: the rows that exist, of `planned` runs in all, and the files that it wrote."""

    rows: tuple[Row, ...]
    planned: int
    interrupted: bool
    files: tuple[Path, ...]
    _summaries: tuple[Table, ...]

    def __repr__(self) -> str:
        proved = sum(row.status == "optimal" for row in self.rows)
        ending = ", interrupted" if self.interrupted else ""
        return f"Study({len(self.rows)} of {self.planned} runs, {proved} optimal{ending})"


def run(
    instances: Source | Iterable[Source] = (),
    methods: str | Iterable[str] = (),
    *,
    output: str | os.PathLike[str],
    preset: str | Sequence[str] = (),
    objective: str | None = None,
    per_class: int | None = None,
    max_jobs: int | None = None,
    buffers: Any = None,
    time_limit: float | None = 30.0,
    memory_limit: int | str | None = None,
    threads: int = 1,
    seed: int = 0,
    workers: int | None = None,
    cluster: Any = None,
    progress: Callable[[int, int], object] | None = None,
) -> Study:
    """Runs each method on each instance, but for the runs saved in `output`, and writes the tables there.

    Ctrl-C drops the runs under way, and returns the others.

    Args:
        instances: Files, folders, "taillard:ta001-ta010", "paper:540", "paper:80", or `Instance` objects.
        methods: Such as "auto" (the default), "neh", "bnb:tn2+dominance" or "milp:flow+pf".
        output: The study's folder.
        preset: "paper", "table1", "table2", "table3", "savings" or "auto"; or several. `instances` and
            `methods`, if given, replace the preset's.
        objective: As for `solve`. By default each instance's own, and else the makespan.
        per_class: Keep only the first so many instances of each size.
        max_jobs: Keep only the instances with at most so many jobs.
        buffers: Replaces the buffers of every instance.
        time_limit: Seconds for each run; None is no limit.
        memory_limit: For all the runs on one host together. By default half of its memory.
        threads: For each run.
        seed: For each run.
        workers: Runs at a time on this machine; by default as many as the usable cores have room for.
        cluster: "local", the address of a Dask scheduler, or a `distributed.Client`.
        progress: Called with the numbers of runs done and planned, at the start and after each run.
    """
    seconds = limit(time_limit, "time limit")
    settings = Settings(
        None if seconds == inf else seconds,
        None if memory_limit is None else memory_bytes(memory_limit),
        whole(threads, "threads", 1, 1024),
        whole(seed, "seed", 0, 2**63 - 1),
    )
    workers = _count(workers, "workers", 1024) or max(1, usable_cores() // settings.threads)
    per_class, max_jobs = _count(per_class, "per class", 10**9), _count(max_jobs, "max jobs", 10**9)
    objective = None if objective is None else str(Objective.parse(objective))
    parts = presets.parts(preset, labels(methods))
    sources = [instances] if isinstance(instances, str | os.PathLike | Instance) else list(instances)
    if not sources and not preset:
        raise InputError("a study needs instances (files, folders, taillard:ta001-ta010) or a --preset")

    own = gather(sources, buffers, objective)
    offered = [own or gather([part.source], buffers, objective) for part in parts]
    chosen = [subset(named, per_class, max_jobs) for named in offered]
    trials = {
        (name, method): _trial(name, instance, method, settings, objective)
        for part, named in zip(parts, chosen, strict=True)
        for name, instance in named.items()
        for method in part.methods
    }
    subjects = {
        trial.name: (str(trial.objective), fingerprint_of(trial.instance, trial.objective))
        for trial in trials.values()
    }

    def compare(rows: Sequence[Row]) -> list[Comparison]:
        return [
            Comparison.of(
                part,
                named,
                rows,
                _selection(len(named), len(full), per_class, max_jobs)
                + _conditions(settings, {subjects[name][0] for name in named}),
            )
            for part, named, full in zip(parts, chosen, offered, strict=True)
        ]

    with open_store(Path(output), settings, subjects) as store:
        outputs.check(Path(output), compare(()))
        missing = [trial for key, trial in trials.items() if key not in store.rows]
        others = len(store.rows) + len(missing) - len(trials)

        def report() -> None:
            if progress is not None:
                progress(len(store.rows) - others, len(trials))

        def save(row: Row) -> None:
            store.add(row)
            report()

        interrupted = False
        try:
            report()
            if missing and cluster is not None:
                dask_pool.run_all(missing, cluster, workers, save)
            elif missing:
                local_pool.run_all(missing, workers, save)
        except KeyboardInterrupt:
            interrupted = True

        rows = tuple(store.rows[key] for key in trials if key in store.rows)
        comparisons = compare(rows)
        files = outputs.write(Path(output), rows, comparisons, plots=not interrupted)
    return Study(rows, len(trials), interrupted, files, tuple(one.summary() for one in comparisons))


def _count(value: object, name: str, highest: int) -> int | None:
    return None if value is None else whole(value, name, 1, highest)


def _trial(name: str, instance: Instance, method: str, settings: Settings, asked: str | None) -> Trial:
    objective = objective_for(instance, asked)
    try:
        check_method(arguments(method)["method"], instance, objective)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return Trial(name, instance, method, settings, objective)


def _selection(chosen: int, offered: int, per_class: int | None, max_jobs: int | None) -> str:
    if chosen == offered:
        return f"Instances: {chosen}."
    cuts = [f"the first {per_class} of each class"] if per_class else []
    cuts += [f"at most {max_jobs} jobs"] if max_jobs else []
    return f"Instances: {chosen} of {offered} ({', '.join(cuts)})."


def _conditions(settings: Settings, objectives: set[str]) -> str:
    """What a reader of a table must know about the runs."""
    names = "; ".join(sorted(objectives))
    goal = f" Objective: {names}." if len(objectives) == 1 else f" Objectives, each instance's own: {names}."
    seconds = "none" if settings.time_limit is None else f"{settings.time_limit:g} s a run"
    limits = f" Time limit: {seconds}. Threads a run: {settings.threads}. Seed: {settings.seed}."
    return limits if objectives == {"makespan"} else goal + limits
