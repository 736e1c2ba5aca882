"""The figures of a study. A class is all the instances with the same numbers of jobs and machines."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from math import inf
from statistics import fmean

from blockshop.model.objective import Objective
from blockshop.study.presets import Part
from blockshop.study.store import Row, is_plain, is_proved

Cell = str | float | None
#: The runs of one instance, by method.
Runs = dict[str, Row]


@dataclass(frozen=True)
class Column:
    """`style` formats the numbers for a reader; CSV keeps them in full. `method` heads a group of columns."""

    title: str
    style: str = ""
    method: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    columns: list[Column]
    rows: list[list[Cell]]


def _mean(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None


def _finished(group: Sequence[Runs]) -> list[Runs]:
    """The instances on which no method met a limit: only there are times and nodes complete."""
    return [runs for runs in group if not any(row.status.endswith("_limit") for row in runs.values())]


def _seconds(group: Sequence[Runs], method: str) -> float | None:
    return _mean(runs[method].seconds for runs in group)


def _nodes(group: Sequence[Runs], method: str) -> float | None:
    return _mean(runs[method].nodes for runs in group)


def _unsolved(group: Sequence[Runs], method: str) -> int:
    return sum(not is_proved(runs[method]) for runs in group)


def _forbidden(group: Sequence[Runs], method: str) -> int:
    return sum(runs[method].forbidden > 0 for runs in group)


def _values(runs: Runs) -> dict[str, float]:
    """By method. An order with a forbidden changeover cannot be run, so its value does not compare."""
    return {name: row.value for name, row in runs.items() if row.value is not None and not row.forbidden}


def _excess(values: dict[str, float], method: str) -> float | None:
    """Over the least, in percent of its size. Where the least is 0, any other value is 100 % off."""
    if method not in values:
        return None
    own, best = values[method], min(values.values())
    return 100 * (own - best) / abs(best or own or 1)


def _deviation(group: Sequence[Runs], method: str) -> float | None:
    return _mean(_excess(_values(runs), method) for runs in group)


def _tie_break(group: Sequence[Runs], method: str) -> float | None:
    """Where the makespan breaks ties, its deviation among the runs that reached the best value."""

    def makespans(runs: Runs) -> dict[str, float]:
        values = _values(runs)
        tied = [runs[name] for name, value in values.items() if value == min(values.values())]
        return {row.method: row.makespan or 0 for row in tied if Objective.parse(row.objective).then_makespan}

    return _mean(_excess(makespans(runs), method) for runs in group)


Measure = Callable[[Sequence[Runs], str], float | None]
_SECONDS, _NODES = ("time (s)", ".4f", _seconds), ("nodes", ",.0f", _nodes)
_QUALITY = (("deviation (%)", ".3f", _deviation), ("unsolved", "d", _unsolved))
_FINISHED_NOTE = "Finished: the instances on which no method met a limit."
_TIME_NOTE = "A run that met the limit counts with the time that it took."


@dataclass(frozen=True)
class Comparison:
    """One part's results. An instance counts only once all its runs are there, so that the means compare."""

    part: Part
    instances: list[Runs]
    conditions: str

    @classmethod
    def of(cls, part: Part, names: Collection[str], rows: Sequence[Row], conditions: str) -> "Comparison":
        found: dict[str, Runs] = {name: {} for name in names}
        for row in rows:
            if row.instance in found and row.method in part.methods and row.status != "failed":
                found[row.instance][row.method] = row
        whole = [runs for runs in found.values() if len(runs) == len(part.methods)]
        if len(whole) < len(names):
            conditions += f" Incomplete: only {len(whole)} of these instances have all their runs."
        if refused := sum(row.status == "refused" for runs in whole for row in runs.values()):
            conditions += f" Refused runs ({refused}) count as unsolved and are in no mean."
        if forbidden := sum(_forbidden(whole, method) for method in part.methods):
            conditions += f" Orders with a forbidden changeover ({forbidden}) are in no deviation."
        return cls(part, whole, conditions)

    @property
    def _quality_note(self) -> str:
        plain = all(is_plain(row) for runs in self.instances for row in runs.values())
        best = "makespan" if plain else "value"
        return f"Deviation is from the best {best} of these methods; unsolved is not proved optimal."

    def stem(self, name: str) -> str:
        return f"{self.part.name}-{name}" if self.part.name else name

    def tables(self) -> dict[str, Table]:
        """All tables, by the stem of their files."""
        found = {stem: self._by_class(kind) for stem, kind in self.part.tables.items()}
        found[self.stem("summary")] = self.summary()
        return found | {self.stem(f"by-{key}"): self._trend(key) for key in ("machines", "jobs")}

    def summary(self) -> Table:
        """The methods from best to worst: by the columns from `unsolved` to the time, in their order."""
        everything, finished, base = self.instances, _finished(self.instances), self.part.baseline
        methods = self.part.methods
        quality: list[tuple[Column, Measure]] = [(Column("unsolved", "d"), _unsolved)]
        if any(_forbidden(everything, method) for method in methods):
            quality.append((Column("forbidden", "d"), _forbidden))
        quality.append((Column("deviation (%)", ".3f"), _deviation))
        if any(_tie_break(everything, method) is not None for method in methods):
            quality.append((Column("tie-break deviation (%)", ".3f"), _tie_break))

        def rank(method: str) -> list[float]:
            figures = [*(measure(everything, method) for _, measure in quality), _seconds(everything, method)]
            return [inf if figure is None else figure for figure in figures]

        columns = [Column("method"), *(column for column, _ in quality), Column("total time (s)", ".3f")]
        alone = len(columns)  # The others compare methods.
        columns.append(Column("time saved (%)", ".1f"))
        columns += [Column("time saved, finished (%)", ".1f"), Column("nodes saved, finished (%)", ".1f")]
        columns.append(Column("fewest nodes, finished", "d"))
        rows: list[list[Cell]] = [
            [
                method,
                *(measure(everything, method) for _, measure in quality),
                sum(runs[method].seconds or 0.0 for runs in everything),
                self._saved(_seconds, everything, method),
                self._saved(_seconds, finished, method),
                self._saved(_nodes, finished, method),
                sum(
                    runs[method].nodes == min(row.nodes or inf for row in runs.values()) for runs in finished
                ),
            ]
            for method in sorted(methods, key=rank)
        ]
        note = f"Savings are against {base}. {_FINISHED_NOTE} There are {len(finished)}."
        if len(methods) == 1:
            return self._table("Summary", self._quality_note, columns[:alone], [row[:alone] for row in rows])
        return self._table("Methods ranked by unsolved, deviation and time", note, columns, rows)

    def _saved(self, measure: Measure, group: Sequence[Runs], method: str) -> float | None:
        """How much less than the baseline a method takes, in percent, on the instances that both took."""
        base = self.part.baseline
        both = [runs for runs in group if "refused" not in (runs[method].status, runs[base].status)]
        own, other = measure(both, method), measure(both, base)
        return 100 * (1 - own / other) if own is not None and other else None

    def _groups(self, *keys: str) -> list[tuple[list[Cell], list[Runs]]]:
        groups: dict[tuple[int, ...], list[Runs]] = {}
        for runs in self.instances:
            row = runs[self.part.baseline]
            groups.setdefault(tuple(getattr(row, key) for key in keys), []).append(runs)
        return [([*size, len(group)], group) for size, group in sorted(groups.items())]

    def _by_class(self, kind: str) -> Table:
        title, note, measures = {
            "effort": (
                "Mean time and nodes",
                f"Means over the finished. {_FINISHED_NOTE}",
                (_SECONDS, _NODES),
            ),
            "quality": ("Mean relative deviation and unsolved instances", self._quality_note, _QUALITY),
            "both": (
                "Mean time, mean relative deviation and unsolved instances",
                f"{self._quality_note} {_TIME_NOTE}",
                (_SECONDS, *_QUALITY),
            ),
        }[kind]
        columns = [Column("n", "d"), Column("m", "d"), Column("instances", "d")]
        columns += [Column("finished", "d")] if kind == "effort" else []
        columns += [
            Column(name, style, method) for method in self.part.methods for name, style, _ in measures
        ]
        groups = self._groups("jobs", "machines")
        groups.append((["all", "", len(self.instances)], self.instances))
        rows = []
        for row, group in groups:
            if kind == "effort":
                group = _finished(group)
                row.append(len(group))
            rows.append(
                row + [measure(group, method) for method in self.part.methods for *_, measure in measures]
            )
        return self._table(title, note, columns, rows)

    def _trend(self, key: str) -> Table:
        saving = ("time saved (%)", ".1f", lambda group, method: self._saved(_seconds, group, method))
        cells: list[tuple[Column, Measure]] = [
            (Column(name, style, method), measure)
            for method in self.part.methods
            for name, style, measure in (_SECONDS, *_QUALITY, saving)
            if method != self.part.baseline or name != saving[0]
        ]
        return self._table(
            f"Means by number of {key}",
            f"{self._quality_note} {_TIME_NOTE} Savings are against {self.part.baseline}.",
            [Column(key, "d"), Column("instances", "d"), *(column for column, _ in cells)],
            [
                row + [measure(group, column.method) for column, measure in cells]
                for row, group in self._groups(key)
            ],
        )

    def _table(self, title: str, note: str, columns: list[Column], rows: list[list[Cell]]) -> Table:
        return Table(title, f"{self.conditions} {note}", columns, rows)
