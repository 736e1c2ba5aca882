"""The two MILP models as sparse arrays: TNZBS1 (Takano and Nagano 2017, equations 27-39), and flow.

x[j,s] puts job j in place s; y[i,j,s] puts i in place s-1 and j in place s. R[s,k] is when machine k is
ready for the job in place s, and C[s,k] is when that job leaves it. L[j,s] is how late job j is in
place s, or whether it is, and 0 if it has another place; the greatest lateness needs only one L.
"""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.errors import InputError
from blockshop.model.files import atomic_path, check_writable
from blockshop.model.inside import costs_of, objective_for, operations_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.model.units import Scale
from blockshop.solvers.options import Options
from blockshop.solvers.paper.milp_lateness import Lateness, lateness_of
from blockshop.solvers.paper.milp_rows import Rows
from blockshop.solvers.understanding import PAPER, require

_MOST_ENTRIES = 16_000_000


def entries(instance: Instance, model: str) -> int:
    """About how many nonzeros the model has. Refuses one that cannot be built."""
    require(instance, PAPER | {"shifts", "closed"}, "the MILP model")
    if ticks_of(instance).calendars:
        raise InputError("the MILP models have no shifts or closed periods; the method auto takes them")
    n, m = instance.num_jobs, instance.num_machines
    per_pair = (4 if model == "tnzbs1" else 2) + (0 if ticks_of(instance).setups is None else m)
    count = n * (n - 1) ** 2 * per_pair + 2 * n * n * (m + 2) + 8 * n * m
    if count > _MOST_ENTRIES:
        raise InputError(
            f"the MILP of {n:,} jobs on {m} machines has about {count:,} nonzeros, past the limit of "
            f"{_MOST_ENTRIES:,}; the method auto takes this instance"
        )
    return count


class Model:
    """A model in ticks, for the solver; or `readable`, with names and in the input's unit, for a file."""

    def __init__(self, instance: Instance, model: str, objective: Objective, readable: bool = False) -> None:
        entries(instance, model)
        n, m = instance.num_jobs, instance.num_machines
        self._instance, self._model, self._readable = instance, model, readable
        self._objective, self._lateness = objective, lateness_of(instance, objective)
        #: The solver's objective plus this is an order's value, in ticks.
        self.offset = self._lateness.offset if self._lateness else 0
        # Pair p is job i[p] followed by job j[p]. The first place has no y, which is equation 32.
        self._i, self._j = np.nonzero(~np.eye(n, dtype=bool))
        late = 0 if self._lateness is None else 1 if objective.name == "max-lateness" else n
        shapes = [(n, n), (n * (n - 1), n - 1), (n, m), (n, m), (late, late)]
        ends = np.cumsum([rows * columns for rows, columns in shapes])
        self._columns = int(ends[-1])
        parts = np.split(np.arange(self._columns), ends[:-1])
        self._x, self._y, self._R, self._C, self._L = map(np.reshape, parts, shapes)
        self._rows = Rows(readable)
        self._add_order()
        self._add_times()
        if self._lateness:
            self._add_lateness(self._lateness)

    def _amounts(self, ticks: Any, scale: Scale) -> np.ndarray:
        return np.asarray(ticks, np.float64) * (float(scale.tick) if self._readable else 1)

    def _add_order(self) -> None:
        x, y, i, j, add = self._x, self._y, self._i, self._j, self._rows.add
        n = len(x)
        jobs, later = np.arange(n), np.arange(1, n)
        add("place", [jobs], "=", 1, (x.T, 1))
        add("job", [jobs], "=", 1, (x, 1))
        pinned = np.array(ticks_of(self._instance).pinned, np.int64)
        add("pin", [pinned], "=", 1, (x[pinned, np.arange(len(pinned))], 1))
        if self._model == "tnzbs1":
            where = [i[:, np.newaxis], j[:, np.newaxis], later]
            add("link", where, ">=", -1, (y, 1), (x[j, 1:], -1), (x[i, :-1], -1))
            add("pair", [later], "=", 1, (y.T, 1))
        else:
            where = [jobs[:, np.newaxis], later]
            for name, pairs, place in (("into", j, x[:, 1:]), ("out_of", i, x[:, :-1])):
                grouped = y[np.argsort(pairs, kind="stable")].reshape(n, n - 1, n - 1)
                add(name, where, "=", 0, (grouped.transpose(0, 2, 1), 1), (place, -1))

    def _add_times(self) -> None:
        instance, x, y, R, C, add = self._instance, self._x, self._y, self._R, self._C, self._rows.add
        ticks, (n, m) = ticks_of(instance), R.shape
        time: Any = ticks.scale.values if self._readable else np.asarray
        places, family = np.arange(n), ticks.family
        if ticks.release.any():
            released = time(ticks.release + ticks.processing[:, 0])
            add("release", [places], ">=", 0, (C[:, 0], 1), (x.T, -released))
        for k in range(m):
            first = time(ticks.first[family, k])
            add("ready", [0, k], "=", time(ticks.available[k]), (R[0, k], 1), (x[:, 0], -first))
            terms = [(R[1:, k], 1), (C[:-1, k], -1)]
            if ticks.setups is not None:
                terms.append((y.T, -time(ticks.setups[family[self._i], family[self._j], k])))
            add("ready", [places[1:], k], "=", 0, *terms)

            work = (x.T, -time(ticks.processing[:, k]))
            # After a blocking machine, the rows `block` and `flow` imply this one.
            if k == 0 or instance.buffers[k - 1]:
                add("start", [places, k], ">=", 0, (C[:, k], 1), (R[:, k], -1), work)
            if k > 0:
                add("flow", [places, k], ">=", 0, (C[:, k], 1), (C[:, k - 1], -1), work)
            if k < m - 1 and instance.buffers[k] < n:
                # With b places, a job may leave once the next machine is ready for the job b places ahead.
                b = int(instance.buffers[k])
                add("block", [places[b:], k], ">=", 0, (C[b:, k], 1), (R[: n - b, k + 1], -1))

    def _add_lateness(self, lateness: Lateness) -> None:
        x, L, name, add = self._x, self._L, self._objective.name, self._rows.add
        places, due = np.arange(len(x)), self._amounts(lateness.due, lateness.scale)
        most = self._amounts(lateness.horizon, lateness.scale) - due  # How late each job can be.
        finer = 1 if self._readable else lateness.finer
        late = np.broadcast_to(L.T, (len(x), len(L))), most if name == "late-jobs" else 1
        add("late", [places], ">=", 0, late, (self._C[:, -1], -finer), (x.T, due))
        # Under equal weights it does not matter which job a place's lateness is booked to.
        if name == "late-jobs" or (name != "max-lateness" and len(set(costs_of(self._instance).weights)) > 1):
            limit = 1 if name == "late-jobs" else most[:, np.newaxis]
            add("own", [places[:, np.newaxis], places], ">=", 0, (x, limit), (L, -1))

    def _costs(self) -> np.ndarray:
        """Each variable's coefficient in the first objective."""
        ticks, costs, cost = ticks_of(self._instance), costs_of(self._instance), np.zeros(self._columns)
        if self._objective.name == "makespan":
            cost[self._C[-1, -1]] = 1
        elif self._objective.name == "setup-time":
            cost[self._x[:, 0]] = self._amounts(ticks.first[ticks.family].sum(axis=1), ticks.scale)
            if ticks.setups is not None:
                changes = ticks.setups[ticks.family[self._i], ticks.family[self._j]].sum(axis=1)
                cost[self._y.T] = self._amounts(changes, ticks.scale)
        elif self._objective.reads_weights:
            cost[self._L.T] = self._amounts(costs.weights, costs.weight_scale)
        else:
            cost[self._L] = 1
        if self._readable:
            # Not every solver reads a constant in the objective, but some job has the first place.
            cost[self._x[:, 0]] += costs.scale(self._objective, ticks.scale).value(self.offset)
        return cost

    def _upper_limits(self) -> np.ndarray:
        """A forbidden changeover is a variable that is held at 0."""
        ticks, upper = ticks_of(self._instance), np.full(self._columns, np.inf)
        upper[self._x] = upper[self._y] = 1
        if self._objective.name == "late-jobs":
            upper[self._L] = 1
        pairs = zip(ticks.family[self._i].tolist(), ticks.family[self._j].tolist(), strict=True)
        upper[self._y[[at for at, pair in enumerate(pairs) if pair in ticks.forbidden]]] = 0
        upper[self._x[np.isin(ticks.family, list(ticks.forbidden_first)), 0]] = 0
        return upper

    def _column_names(self) -> list[str]:
        n, m = self._R.shape
        jobs, pairs = range(1, n + 1), zip((self._i + 1).tolist(), (self._j + 1).tolist(), strict=True)
        return [
            *(f"x_{j}_{s}" for j in jobs for s in jobs),
            *(f"y_{i}_{j}_{s}" for i, j in pairs for s in jobs[1:]),
            *(f"{name}_{s}_{k + 1}" for name in "RC" for s in jobs for k in range(m)),
            *(["L"] if self._L.size == 1 else [f"L_{j + 1}_{s + 1}" for j, s in np.ndindex(self._L.shape)]),
        ]

    def highs(self) -> Any:
        """A silent HiGHS that holds the model."""
        import highspy

        integer = np.zeros(self._columns, np.int32)
        integer[self._x], integer[self._y] = 1, self._model == "tnzbs1"
        integer[self._L] = self._objective.name == "late-jobs"
        row_lower, row_upper, starts, columns, values = self._rows.arrays()

        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("small_matrix_value", 1e-12 if self._readable else 1e-9)
        highs.setOptionValue("large_matrix_value", 1e17)
        sizes = (self._columns, len(row_lower), len(values))
        form = (int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0)
        limits = (np.zeros(self._columns), self._upper_limits(), row_lower, row_upper)
        status = highs.passModel(*sizes, *form, self._costs(), *limits, starts, columns, values, integer)
        if status != highspy.HighsStatus.kOk:
            raise InputError("the times are too small for a MILP; give them in a smaller unit")
        if self._readable:
            named = highs.getLp()
            named.model_name_ = self._model
            named.col_names_, named.row_names_ = self._column_names(), self._rows.names
            highs.passModel(named)
        return highs

    def break_ties(self, highs: Any, value: int) -> None:
        """Sets HiGHS to find the least makespan among the orders of this value, given in ticks."""
        cost = self._costs()
        used = np.flatnonzero(cost).astype(np.int32)
        # Values are whole, so half a tick of room for the tolerances lets in no other.
        highs.addRow(-np.inf, value - self.offset + 0.5, len(used), used, cost[used])
        highs.changeColsCost(len(used), used, np.zeros(len(used)))
        highs.changeColCost(int(self._C[-1, -1]), 1)

    def point(self, order: Sequence[int]) -> np.ndarray:
        """The values of all variables in the earliest schedule of an order, in ticks."""
        jobs, values = np.array(order), np.zeros(self._columns)
        times = operations_of(Schedule(self._instance, tuple(order)))
        places, i, j = np.arange(len(jobs)), jobs[:-1], jobs[1:]
        values[self._x[jobs, places]] = 1
        values[self._y[i * (len(jobs) - 1) + j - (j > i), places[:-1]]] = 1
        values[self._R], values[self._C] = times.grid("setup_end"), times.grid("departure")
        if self._lateness:
            late = np.maximum(0, times.finish * self._lateness.finer - np.array(self._lateness.due)[jobs])
            if self._objective.name == "max-lateness":
                values[self._L] = late.max()
            else:
                values[self._L[jobs, places]] = late if self._objective.is_time else late > 0
        return values

    def order(self, values: Any) -> list[int]:
        """The order that a solution stands for."""
        places: Ints = np.asarray(values)[self._x].argmax(axis=1)
        return [int(job) for job in np.argsort(places)]


def write_model(
    instance: Instance, path: str | os.PathLike[str], model: str = "tnzbs1", objective: str | None = None
) -> list[str]:
    """Writes a model for any MILP solver, as `.lp` or `.mps`, and returns what the file could not hold."""
    import highspy

    Options(model=model)
    chosen = objective_for(instance, objective)
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"cannot write {path}: a MILP model is written as .lp or .mps")
    check_writable(path)
    highs = Model(instance, model, chosen, readable=True).highs()
    with atomic_path(path) as scratch:
        # HiGHS knows only extensions in lower case, and does not notice a full disk.
        written = scratch.with_suffix(suffix)
        try:
            written.touch()
            if highs.writeModel(str(written)) == highspy.HighsStatus.kError or not _is_whole(written):
                raise OSError("HiGHS could not write all of it")
            written.replace(scratch)
        except BaseException:
            written.unlink(missing_ok=True)
            raise
    return ["the tie-break by makespan"] if chosen.then_makespan else []


def _is_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 16))
        return file.read().lower().split()[-1:] in ([b"end"], [b"endata"])
