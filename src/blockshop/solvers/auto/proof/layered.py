"""The layered search as an engine. It raises the bound, round by round, until that meets the best order."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from math import inf
from typing import Any, Protocol, runtime_checkable

from blockshop import _core
from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.auto.proof import reach
from blockshop.solvers.auto.proof.ranking import Ranking, by_importance
from blockshop.solvers.auto.proof.rounds import CostForecast, Forecast, SteepForecast
from blockshop.solvers.auto.proof.tables import Piece, Table, Tables, prefix_memory

#: The work of the first table, whose rounds forecast the rest.
_FIRST_TABLE = 0.004
#: Until their growth is known, the rounds go from the first table's bound to the best order in so many steps.
_FIRST_STRIDES = 8
#: For the makespan, the logarithm of a round's work grows by about this with each job's time in its target.
_USUAL_SLOPE = 8
#: The prefixes in all layers of a dive, for each unit of its table's work; and in each layer at least.
_DIVE_WIDTH, _NARROWEST_DIVE = 200_000, 100
#: A prefix with a cost takes this many times the work in a dive, since fewer of its rivals dominate it.
_DEARER_WITH_COSTS = 3
#: A round that is forecast at less work than this is not worth sending to a cluster.
_REMOTE_FROM = 0.3


@runtime_checkable
class Cluster(Protocol):
    """A pool to which the pieces of a proof can be sent too."""

    #: Each builds a table of its own, in this much memory, for all its threads.
    workers: int
    table_memory: int

    def cut(self, work: float) -> tuple[int, int]: ...

    def search(
        self, pieces: Sequence[Piece], target: int, table: Table, leave: Callable[[Sequence[Piece]], None]
    ) -> float: ...


@dataclass(frozen=True)
class Round:
    """Outside `pieces`, no order is below `target` or the best order's value, whichever is lower."""

    target: int
    pieces: tuple[Piece, ...]


class LayeredProof(Engine):
    saved_as = "proof"
    essential = True

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared)
        assert shared.classes is not None
        self._classes, self._tables = shared.classes, Tables(self.task)
        self._cluster = shared.pool if isinstance(shared.pool, Cluster) else None
        self._prover: _core.Prover | None = None
        self._built = -1
        self._forecast: Forecast | None = None
        plain_kind = Forecast if self.task.line.plain and not self._cluster else SteepForecast
        self._kind = plain_kind if self.task.line.only_makespan else CostForecast
        self._round: Round | None = None
        self._memory = self.task.budget.free_memory
        self._lock = threading.Lock()
        self._fits = self._tables.largest(self._classes, self._memory) >= 0
        self.short_of_memory = not self._fits and reach.always_tried(shared)

    @staticmethod
    def takes(shared: Shared) -> bool:
        return shared.classes is not None

    def expects_proof(self) -> bool:
        return self._fits and reach.within_reach(self.shared)

    def next_step(self) -> Step | None:
        if not self._fits:
            return None
        work = _FIRST_TABLE
        if self._forecast is not None:
            target, tracked = self._plan(self._forecast)
            now, then = self._cost(self._forecast.tracked), self._cost(tracked)
            work = self._forecast.work_at(target) * now / then + (then if then > now else 0)
        if not self.shared.proving:
            return Step(work)
        if work > 2 * (self.task.options.work_limit - self.shared.spent):
            return None
        return Step(work, after=reach.search_before(self.shared, self.spent + work))

    def advance(self) -> None:
        """One round on the way to the goal."""
        self._tables = Tables(self.task)
        forecast = replace(self._forecast or self._begin())
        if self.task.best.bound < self.shared.goal:
            self._search_round(forecast)
        self.spent = (self._forecast or forecast).spent

    def state(self) -> Any:
        """The classes give the keys of a piece their meaning."""
        with self._lock:
            now = self._open_round()
            if self._forecast is None:
                return None
            ranking = {"classes": self._classes.members, "turns": self._classes.turns}
            return {**ranking, "forecast": asdict(self._forecast), "unfinished": now and asdict(now)}

    def resume(self, state: Any) -> None:
        self._classes = self._classes.renumbered(state["classes"], state.get("turns", []))
        self._forecast = self._kind(**state["forecast"])
        if unfinished := state["unfinished"]:
            pieces = tuple([tuple(cut) for cut in piece] for piece in unfinished["pieces"])
            self._round = Round(unfinished["target"], pieces)
        self.spent = self.shared.spent = self._forecast.spent
        self.shared.tails_bound = min(self._forecast.target, self.task.best.bound)

    def close(self) -> None:
        """Gives the table back, and keeps what is left of the round."""
        with self._lock:
            self._round, self._prover, self._fits = self._open_round(), None, False

    def _open_round(self) -> Round | None:
        now = self._round
        if now and now.pieces and self._prover and (first := self._prover.open_pieces()):
            return Round(now.target, (*first, *now.pieces[1:]))
        return now

    def _begin(self) -> Forecast:
        best = self.task.best
        self._classes = self._classes.renumbered(
            *by_importance(self.task, self._classes.members, self._prices)
        )
        most = self._tables.largest(self._classes, self._memory)
        tracked = max(
            (count for count in range(most + 1) if self._table_work(count) <= _FIRST_TABLE), default=0
        )
        root = max(0, self._table(tracked).root_bound)
        stride = best.value if self._trivial else max(1, (best.value - root) // _FIRST_STRIDES)
        # The first round must pass the bound at hand. Far above the root, a forecast would be wild.
        near = self.shared.tails_bound - root < self.shared.job_time / 2
        slope = (
            _USUAL_SLOPE / self.shared.job_time
            if self.task.line.plain and near and not self._trivial
            else 0.0
        )
        self._forecast = self._kind(
            tracked=tracked, target=root, slope=slope, stride=stride, spent=self._table_work(tracked)
        )
        return self._forecast

    def _search_round(self, forecast: Forecast) -> None:
        shared, resumed = self.shared, self._round
        target, tracked = self._plan(forecast)
        if resumed is not None:
            target, tracked = resumed.target, min(forecast.tracked, self._most())
        if tracked != forecast.tracked:
            forecast.switch(tracked, self._cost)
            target = target if resumed else forecast.next_target(shared.tails_bound, shared.goal)
        with self._lock:
            self._forecast, self._round = forecast, resumed or Round(target, ([],))

        work: float | None
        # While a larger table fits, a round that far outruns its forecast is given up for one.
        patience = forecast.patience(target) if tracked < self._most() and not resumed else inf
        if not shared.proving:
            patience = min(patience, max(0.0, shared.bounds_allowance))
        if self._cluster and forecast.work_at(target) + self._table_work(tracked) > _REMOTE_FROM:
            work = self._search_remotely(self._cluster, tracked, forecast.work_at(target))
        else:
            work = self._search(self._table(tracked), patience)
        if work is not None:
            self._raise(min(target, self.task.best.value))
        with self._lock:
            self._round = None
            if work is None:
                forecast.give_up(patience)
            else:
                # A resumed round did only a part of its work here.
                forecast.record(target, max(work, forecast.work_at(target)) if resumed else work)

    def _raise(self, bound: int) -> None:
        self.shared.tails_bound = max(self.shared.tails_bound, bound)
        self.task.best.raise_bound(bound)

    def _search(self, prover: _core.Prover, patience: float) -> float | None:
        work = 0.0
        while self._round and self._round.pieces:
            memory = prefix_memory(self.task.budget)
            if (done := prover.search(self._round.pieces[0], self._round.target, memory, patience)) is None:
                return None
            work += done
            with self._lock:
                self._round = Round(self._round.target, self._round.pieces[1:])
        return work

    def _search_remotely(self, cluster: Cluster, tracked: int, expected: float) -> float:
        assert self._round is not None
        target, pieces = self._round.target, self._round.pieces
        if pieces == ([],):
            # The small table that is at hand here will do to cut pieces, which mean the same under any table.
            cutter = self._prover or self._table(0)
            pieces = tuple(cutter.split(target, prefix_memory(self.task.budget), *cluster.cut(expected)))

        def leave(still_open: Sequence[Piece]) -> None:
            with self._lock:
                self._round = Round(target, tuple(still_open))

        leave(pieces)
        return cluster.search(pieces, target, self._described(tracked), leave)

    def _plan(self, forecast: Forecast) -> tuple[int, int]:
        goal, most = self.shared.goal, self._most()
        target = forecast.next_target(self.shared.tails_bound, goal)
        return target, min(most, forecast.better_table(target, goal, most, self._cost))

    def _described(self, tracked: int) -> Table:
        return Table(Ranking(self._classes.members, self._classes.turns), tracked, self._prices)

    def _table(self, tracked: int) -> _core.Prover:
        task = self.task
        if self._prover is None or tracked != self._built:
            with self._lock:
                self._prover = None  # The old table goes before the new one comes.
            self._prover = self._described(tracked).build(task, self._classes)
            self._built = tracked
            self._raise(self._prover.root_bound)
            if not (self._trivial or task.best.proved) and (task.line.only_makespan or self.shared.proving):
                # A round costs far more if the best order is a little too long, and the table guides well.
                width = self._table_work(tracked) * _DIVE_WIDTH / task.line.n
                width /= 1 if task.line.plain else _DEARER_WITH_COSTS
                self._prover.dive(int(width) + _NARROWEST_DIVE, prefix_memory(task.budget))
        return self._prover

    @property
    def _trivial(self) -> bool:
        """Whether the first table tracks every job, so that one round will do."""
        return self._table_work(self._classes.count) <= _FIRST_TABLE

    @property
    def _prices(self) -> Sequence[float]:
        return self.shared.prices or self.task.mean_times().tolist()

    def _table_work(self, tracked: int) -> float:
        return self._tables.work(self._classes, tracked)

    def _cost(self, tracked: int) -> float:
        """Workers share a round, but each builds the table. So the more they are, the less a table pays."""
        return self._table_work(tracked) * (self._cluster.workers if self._cluster else 1)

    def _most(self) -> int:
        cluster = self._cluster
        return max(0, self._tables.largest(self._classes, cluster.table_memory if cluster else self._memory))
