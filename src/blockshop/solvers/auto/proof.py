"""The exact search, one round at a time."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import TYPE_CHECKING

from blockshop import _core
from blockshop.solvers.auto.rounds import Forecast
from blockshop.solvers.auto.tables import Table, by_importance, largest_table, prefix_memory
from blockshop.solvers.task import Task

if TYPE_CHECKING:
    from blockshop.solvers.auto.remote import Remote

#: The orders whose set of jobs left, after `depth` places, has a key in `[low, high)`, for each such triple.
Piece = list[tuple[int, int, int]]

#: The work of the first table, whose rounds forecast the rest.
_FIRST_TABLE = 0.004
#: The prefixes in all layers of a dive, for each unit of its table's work.
_DIVE_WIDTH = 200_000
#: A round that is forecast at less work than this is not worth sending to a cluster.
_REMOTE_FROM = 0.3


@dataclass(frozen=True)
class Round:
    """Outside `pieces`, no order takes less than `target` or than the incumbent, whichever is lower."""

    target: int
    pieces: tuple[Piece, ...]


@dataclass(frozen=True)
class State:
    """What a checkpoint keeps of a proof. The classes give the keys of a piece their meaning."""

    classes: list[list[int]]
    forecast: Forecast
    unfinished: Round | None


class Proof:
    """Raises the task's bound, round by round, until it meets the incumbent."""

    def __init__(self, task: Task, classes: _core.Classes, remote: "Remote | None") -> None:
        self._task, self._classes, self._remote = task, classes, remote
        self._prover: _core.Prover | None = None
        self._built = -1
        self._forecast: Forecast | None = None
        self._round: Round | None = None
        self._memory = task.budget.free_memory
        self._lock = threading.Lock()
        #: The highest bound from its own tables and rounds.
        self.bound = 0

    @property
    def fits(self) -> bool:
        return self._largest(self._memory) >= 0

    @property
    def trivial(self) -> bool:
        """Whether the first table tracks every job, so that it needs no prices."""
        return self._cost(self._classes.count) <= _FIRST_TABLE

    @property
    def spent(self) -> float:
        return self._forecast.spent if self._forecast else 0.0

    def next_work(self, footing: int, goal: int) -> float:
        """The forecast for the next round, with any table that it needs."""
        if self._forecast is None:
            return _FIRST_TABLE
        target, tracked = self._plan(self._forecast, footing, goal)
        now, then = self._cost(self._forecast.tracked), self._cost(tracked)
        return self._forecast.work_at(target) * now / then + (then if then > now else 0)

    def advance(self, footing: int, goal: int, prices: Sequence[float]) -> None:
        """Does one round on the way from a bound of `footing` to one of `goal`."""
        best = self._task.best
        if self._forecast is None:
            self._classes = self._classes.renumbered(by_importance(self._task, self._classes.members, prices))
            most = self._largest(self._memory)
            tracked = max(
                (count for count in range(most + 1) if self._cost(count) <= _FIRST_TABLE), default=0
            )
            root = self._table(tracked, prices).root_bound
            stride = max(1, (best.makespan - root) // 8)
            self._forecast = Forecast(tracked, root, stride=stride, spent=self._cost(tracked))
            if self.trivial:
                self._forecast.stride = best.makespan
        if best.bound >= goal:
            return
        forecast, resumed = replace(self._forecast), self._round
        target, tracked = self._plan(forecast, footing, goal)
        if resumed is not None:
            target, tracked = resumed.target, min(forecast.tracked, self._most())
        if tracked != forecast.tracked:
            forecast.switch(tracked, self._cost)
            target = target if resumed else forecast.next_target(max(footing, self.bound), goal)
        with self._lock:
            self._forecast, self._round = forecast, resumed or Round(target, ([],))

        if self._remote and forecast.work_at(target) + self._cost(tracked) > _REMOTE_FROM:
            work = self._search_remotely(self._remote, tracked, prices)
        else:
            # While a larger table fits, a round that far outruns its forecast is given up for one.
            patience = forecast.patience(target) if tracked < self._most() and not resumed else inf
            if (done := self._search(self._table(tracked, prices), patience)) is None:
                with self._lock:
                    self._round = None
                    forecast.give_up(patience)
                return
            work = done
        self._raise(min(target, best.makespan))
        with self._lock:
            self._round = None
            # A resumed round did only a part of its work here.
            forecast.record(target, max(work, forecast.work_at(target)) if resumed else work)

    def state(self) -> State | None:
        """Another thread may ask."""
        with self._lock:
            now = self._round
            if now and now.pieces and self._prover and (first := self._prover.open_pieces()):
                now = Round(now.target, (*first, *now.pieces[1:]))
            return State(self._classes.members, replace(self._forecast), now) if self._forecast else None

    def resume(self, state: State) -> None:
        self._classes = self._classes.renumbered(state.classes)
        self._forecast, self._round = state.forecast, state.unfinished
        self.bound = min(state.forecast.target, self._task.best.bound)

    def close(self) -> None:
        """Gives the table back, and keeps what is left of the round."""
        state = self.state()
        with self._lock:
            self._round, self._prover = state.unfinished if state else None, None

    def _raise(self, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self._task.best.raise_bound(bound)

    def _search(self, prover: _core.Prover, patience: float) -> float | None:
        work = 0.0
        while self._round and self._round.pieces:
            memory = prefix_memory(self._task.budget)
            if (done := prover.search(self._round.pieces[0], self._round.target, memory, patience)) is None:
                return None
            work += done
            with self._lock:
                self._round = Round(self._round.target, self._round.pieces[1:])
        return work

    def _search_remotely(self, remote: "Remote", tracked: int, prices: Sequence[float]) -> float:
        assert self._round is not None
        target, pieces = self._round.target, self._round.pieces
        if pieces == ([],):
            # The small table that is at hand here will do to cut pieces, which mean the same under any table.
            cutter = self._prover or self._table(0, prices)
            pieces = tuple(cutter.split(target, prefix_memory(self._task.budget), *remote.cut()))

        def leave(still_open: Sequence[Piece]) -> None:
            with self._lock:
                self._round = Round(target, tuple(still_open))

        leave(pieces)
        return remote.search(pieces, target, Table(self._classes.members, tracked, prices), leave)

    def _plan(self, forecast: Forecast, footing: int, goal: int) -> tuple[int, int]:
        target, most = forecast.next_target(max(footing, self.bound), goal), self._most()
        return target, min(most, forecast.better_table(target, goal, most, self._cost))

    def _table(self, tracked: int, prices: Sequence[float]) -> _core.Prover:
        task = self._task
        if self._prover is None or tracked != self._built:
            with self._lock:
                self._prover = None  # The old table goes before the new one comes.
            self._prover = Table(self._classes.members, tracked, prices).build(task, self._classes)
            self._built = tracked
            self._raise(self._prover.root_bound)
            if not (self.trivial or task.best.proved):
                # A round costs far more if the incumbent is a little too long, and the table guides well.
                width = self._cost(tracked) * _DIVE_WIDTH / task.line.n
                self._prover.dive(int(width) + 100, prefix_memory(task.budget))
        return self._prover

    def _cost(self, tracked: int) -> float:
        return _core.Prover.table_work(self._task.line, self._classes, tracked, self._task.best.makespan)

    def _most(self) -> int:
        return max(0, self._largest(self._remote.memory_each if self._remote else self._memory))

    def _largest(self, memory: int) -> int:
        return largest_table(self._task, self._classes, memory)
