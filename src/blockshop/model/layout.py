"""Stages, lines and routes: which machines a job may take."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from blockshop.model.arrays import Flags, Ints, frozen, is_list
from blockshop.model.errors import InputError, suggestion
from blockshop.model.limits import MAX_ROUTES
from blockshop.model.line_details import indices, label

#: A job's machines, by index, in the order of their stages.
Route = tuple[int, ...]
#: The routes within one line: the machines to choose from at each step.
Choices = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class Layout:
    stage: Ints  # [machine]
    lines: Flags  # [line][machine]; one line has every machine if none are given
    able: Flags  # [job][machine]: whether one of the job's routes has the machine

    @cached_property
    def in_series(self) -> bool:
        """Whether every job passes every machine, in their own order."""
        return bool(self.able.all() and (self.stage == np.arange(len(self.stage))).all())

    @cached_property
    def _choices(self) -> dict[bytes, tuple[Choices, ...]]:
        return {}

    def choices(self, job: int) -> tuple[Choices, ...]:
        """The job's routes, for each line that has any."""
        able = self.able[job]
        if (key := able.tobytes()) not in self._choices:
            steps = [able & (self.stage == stage) for stage in np.unique(self.stage[able])]
            found = (
                tuple(tuple(np.flatnonzero(step & line).tolist()) for step in steps) for line in self.lines
            )
            self._choices[key] = tuple(dict.fromkeys(steps for steps in found if steps and all(steps)))
        return self._choices[key]

    def only_route(self, job: int) -> Route | None:
        """None if the job has a choice."""
        first, *others = self.choices(job)
        return None if others or any(len(step) > 1 for step in first) else tuple(step[0] for step in first)


def stages_of(given: Any, machines: Sequence[str]) -> tuple[tuple[str, ...], ...] | None:
    """None if each machine is a stage, in their own order."""
    if given is None:
        return None
    if not is_list(given):
        raise InputError(f"stages: expected a list of lists of machines, found {given!r:.40}")
    stages = tuple(_machines(stage, machines, f"stages[{at}]") for at, stage in enumerate(given))
    for machine in machines:
        homes = [str(at) for at, stage in enumerate(stages, 1) if machine in stage]
        if len(homes) != 1:
            where = f"two stages, {' and '.join(homes[:2])}" if homes else "no stage"
            raise InputError(f"stages: machine {machine!r} is in {where}; each machine must be in just one")
    return None if stages == tuple(zip(machines)) else stages


def lines_of(given: Any, machines: Sequence[str]) -> dict[str, tuple[str, ...]] | None:
    if given is None:
        return None
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"lines: expected a number, or each line's name and machines, found {given!r:.40}")
    lines = {label(name, "lines"): _machines(own, machines, f"lines, {name}") for name, own in given.items()}
    for machine in machines:
        if not any(machine in own for own in lines.values()):
            raise InputError(f"lines: machine {machine!r} is in no line; add it to each line that uses it")
    return lines


def _machines(given: Any, machines: Sequence[str], place: str) -> tuple[str, ...]:
    found = indices(given if is_list(given) else [given], machines, place, "machine", distinct=True)
    if not found:
        raise InputError(f"{place}: it has no machine")
    return tuple(machines[at] for at in sorted(found))


def assigned_of(
    given: Any, jobs: Sequence[str], known: Sequence[str], key: str = "assigned"
) -> dict[str, tuple[str, ...]]:
    """For some jobs, the lines and machines among `known` that they must take."""
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{key}: expected each job's name and its line or machines, found {given!r:.40}")
    found = {}
    for job, wanted in zip(indices(list(given or ()), jobs, key, "job"), (given or {}).values(), strict=True):
        place = f"{key}, job {jobs[job]!r}"
        names = [label(name, place) for name in (wanted if is_list(wanted) else [wanted]) if name is not None]
        for name in names:
            if name not in known:
                raise InputError(f"{place}: no line or machine is named {name!r}{suggestion(name, known)}")
        found[job] = tuple(sorted(set(names)))
    return {jobs[job]: found[job] for job in sorted(found) if found[job]}


def layout_of(
    has_time: Flags,
    jobs: Sequence[str],
    machines: Sequence[str],
    stages: Sequence[Sequence[str]] | None,
    lines: Mapping[str, Sequence[str]] | None,
    assigned: Mapping[str, Sequence[str]],
) -> Layout:
    """Refuses a job that has no route, or too many."""
    number = {machine: at for at, stage in enumerate(stages or zip(machines)) for machine in stage}
    stage = np.array([number[machine] for machine in machines], np.int64)
    members = {name: np.isin(machines, own) for name, own in (lines or {"": machines}).items()}
    able, seen = has_time.copy(), {}
    if stages or lines or assigned or not able.all():
        for job, name in enumerate(jobs):
            wanted = tuple(assigned.get(name, ()))
            if (key := (has_time[job].tobytes(), wanted)) not in seen:
                seen[key] = _usable(name, has_time[job], wanted, np.array(machines, object), stage, members)
            able[job] = seen[key]
    return Layout(frozen(stage), frozen(np.array(list(members.values()))), frozen(able))


def _usable(
    job: str, has_time: Flags, wanted: Sequence[str], machines: Any, stage: Ints, lines: Mapping[str, Flags]
) -> Flags:
    """The machines on the job's routes. Of several named lines, or machines of a stage, it may take any."""
    if not has_time.any():
        raise InputError(f"job {job!r} has no time on any machine, so it has no route")
    named = np.isin(machines, [name for name in wanted if name not in lines])
    if (named & ~has_time).any():
        lacking = machines[named & ~has_time][0]
        raise InputError(f"job {job!r} must run on {lacking!r}, but has no time on that machine")
    allowed = has_time & (named | ~np.isin(stage, stage[named]))
    steps = [stage == number for number in np.unique(stage[has_time])]
    usable, routes, lacks = np.zeros_like(allowed), 0, []
    for name in [name for name in wanted if name in lines] or lines:
        counts = [int((step & allowed & lines[name]).sum()) for step in steps]
        if all(counts):
            usable |= allowed & lines[name]
            routes += prod(counts)
            continue
        step = steps[counts.index(0)]
        own = step & lines[name] & ~has_time
        if own.any():
            lacks.append(f"on line {name!r} it has no time for {_either(machines[own])}")
        else:
            lacks.append(f"line {name!r} lacks {_either(machines[step & allowed])}")
    if not routes:
        raise InputError(f"job {job!r} has no possible route: {'; '.join(lacks)}")
    if routes > MAX_ROUTES:
        raise InputError(f"job {job!r} has {routes:,} routes, past the limit of {MAX_ROUTES:,}; name lines")
    return usable


def _either(names: Sequence[str]) -> str:
    return " or ".join(map(repr, names))
