"""The best plan within a number of moves: greedy moves, kicks that take some back, and then a proof."""

import logging
import random
from collections.abc import Collection, Iterable, Sequence
from math import inf

from blockshop._core import Budget
from blockshop._core.moves import Draft
from blockshop.replan.nearby import Nearby

_LOG = logging.getLogger(__name__)
_ANY_RANK = [2**62] * 7
#: Neighbours of one family move together, since a changeover is saved only when the last of them has gone.
_LONGEST_RUN = 3
#: With more moves than this left, the first good one will do, from among so many runs at a time.
_FEW_MOVES, _RUNS_AT_ONCE = 5, 16
#: Work is counted as if each run were tried in every place to the end. About so much of it takes a second.
_WORK_PER_SECOND = 1e8
#: The search ends after so many kicks in a row, or so many seconds' work, without a gain.
_IDLE_KICKS, _IDLE_SECONDS = 40, 1.0
#: The most work that goes to saving moves, and to taking back those of a plan that has too many.
_TIDYING_SECONDS = 2.0
#: The proof handles about so many beginnings of plans in a second. Before any kick, it gets this many.
_BEGINNINGS_PER_SECOND, _QUICK_PROOF = 5e5, 20_000
#: Up to so many jobs the proof gets all the time that is left. Beyond, it seldom ends, and gets ever less.
_PROVABLE_JOBS = 40
#: The memory of a beginning and of those that led to it: so much, and so much for each machine and each job.
_BEGINNING_BYTES, _BYTES_EACH = 400, 50


class Search:
    """`best` is always within the limit, so another thread may read it, and a limit may end the search."""

    def __init__(
        self, nearby: Nearby, start: Draft, budget: Budget, seed: int, work_limit: float = inf
    ) -> None:
        self.best, self.proved = start, False
        self._nearby, self._rules, self._budget = nearby, nearby.rules, budget
        self._random, self._size = random.Random(seed), len(nearby.names)
        self._work, self._gained_at, self._most_work = 0.0, 0.0, work_limit * _WORK_PER_SECOND

    def place_new_jobs(self) -> None:
        self._offer(self._settled(self.best))

    def within(self, limit: int, rival: Draft) -> None:
        """Finds the best plan of at most so many moves. `rival` is a good one that may have more."""
        if shed := self._shed(rival, limit):
            self._offer(shed)
        self._offer(self._descended(self.best, limit))
        if not self._prove(limit):
            self._kick(limit)

    def fewest_moves(self, rival: Draft) -> None:
        """Finds a plan that is as good as `rival`, and has few moves."""
        start = grown = self.best
        self._offer(self._taken_back(rival))
        if self.best.moves <= start.moves:
            return
        # Moves that undo each other cannot be taken back one by one, so the plan is also built up anew.
        self._most_work = min(self._most_work, self._work + _TIDYING_SECONDS * _WORK_PER_SECOND)
        while (fewer := self._shed(self.best, self.best.moves * 2 // 3)) and self._offer(fewer):
            pass
        while grown.moves + 1 < self.best.moves:
            before, grown = grown, self._descended(grown, min(grown.moves + _FEW_MOVES, self.best.moves - 1))
            if self._offer(grown) or grown.moves <= before.moves:
                break
        if self.best.moves > start.moves and not self._prove(self.best.moves - 1):
            self._kick(self.best.moves)

    def prove(self, limit: int) -> None:
        """Tries every plan, unless there are too many for the time or the memory that is left."""
        share = min(1, _PROVABLE_JOBS / (self._size - self._nearby.settled)) ** 3
        seconds = share * min(self._budget.remaining, (self._most_work - self._work) / _WORK_PER_SECOND)
        if not self.proved and seconds * _BEGINNINGS_PER_SECOND > _QUICK_PROOF:
            self._prove(limit, seconds * _BEGINNINGS_PER_SECOND, share)

    def _prove(self, limit: int, beginnings: float = _QUICK_PROOF, share: float = 1) -> bool:
        size = _BEGINNING_BYTES + _BYTES_EACH * (self._nearby.instance.num_machines + self._size)
        widest = int(min(beginnings / (self._size - self._nearby.settled), self._budget.free_memory / size))
        if found := self._rules.best_of_all(self.best, limit, widest, self._budget.part(share)):
            self._offer(found)
            self.proved = True
        _LOG.debug("%d moves, up to %d plans wide: %s", limit, widest, "proved" if found else "no proof")
        return found is not None

    def _offer(self, draft: Draft) -> bool:
        if is_better := draft.rank < self.best.rank:
            self.best, self._gained_at = draft, self._work
            _LOG.debug("%d moves: value and makespan %s in ticks", draft.moves, self._nearby.figures(draft))
        return is_better

    @property
    def _is_over(self) -> bool:
        return self._budget.expired or self._work >= self._most_work

    def _kick(self, limit: int) -> None:
        idle = 0
        while idle < _IDLE_KICKS and self._work < self._gained_at + _IDLE_SECONDS * _WORK_PER_SECOND:
            draft, loose = self.best, self._loose(self.best)
            if self._is_over or not (loose or limit):
                return
            kicked = self._random.sample(loose, min(len(loose), self._random.randint(1, _LONGEST_RUN)))
            for job in kicked:
                draft = self._displaced(draft, job)
            longest = self._random.randint(1, _LONGEST_RUN)
            idle = 0 if self._offer(self._descended(draft, limit, longest, kicked)) else idle + 1

    def _displaced(self, draft: Draft, job: int) -> Draft:
        """With an old job back in its place, or a new one in any."""
        if not self._nearby.is_new[job]:
            return self._shift(draft, self._singly(draft, [job]), _ANY_RANK, back=True) or draft
        if job < self._nearby.pinned:
            return draft
        order = [other for other in draft.order if other != job]
        order.insert(self._random.randint(self._nearby.pinned, len(order)), job)
        return self._rules.draft(order, draft.routes, draft.moved)

    def _descended(self, draft: Draft, limit: int, longest: int = 1, barred: Collection[int] = ()) -> Draft:
        """Makes the move that gains most, again and again. The first is of no job that is `barred`."""
        while not self._is_over:
            runs = self._runs(draft, limit - draft.moves, longest, barred)
            is_few = limit - draft.moves <= _FEW_MOVES
            self._random.shuffle(runs)
            size = len(runs) + 1 if is_few else _RUNS_AT_ONCE
            tried = (self._shift(draft, runs[at : at + size], draft.rank) for at in range(0, len(runs), size))
            found, barred = next(filter(None, tried), None), ()
            better = found if found and not is_few else self._settled(found or draft)
            if better is draft:
                break
            draft = better
        return draft

    def _runs(self, draft: Draft, left: int, longest: int, barred: Collection[int]) -> list[tuple[int, int]]:
        """The runs that would take at least one more move, and at most those that are left."""
        nearby, order, moved, runs = self._nearby, draft.order, draft.moved, []
        for place in range(nearby.settled, self._size):
            moves, neighbours = 0, order[place : place + (longest if place >= nearby.pinned else 1)]
            for length, job in enumerate(neighbours, 1):
                moves += not (moved[job] or nearby.is_new[job])
                if moves > left or job in barred or nearby.families[job] != nearby.families[order[place]]:
                    break
                if moves or length > 1:
                    runs.append((place, length))
        return runs

    def _settled(self, draft: Draft) -> Draft:
        """With no move that gains nothing, and each new or moved job in its best place."""
        while True:
            before = draft = self._taken_back(draft)
            for job in self._loose(draft):
                draft = self._shift(draft, self._singly(draft, [job]), draft.rank) or draft
            if draft is before:
                return draft

    def _taken_back(self, draft: Draft) -> Draft:
        while True:
            before = draft
            for job in self._moved(draft):
                draft = self._shift(draft, self._singly(draft, [job]), draft.rank, back=True) or draft
            if draft is before:
                return draft

    def _shed(self, draft: Draft, limit: int) -> Draft | None:
        """Takes back the move that is worth least until few enough are left. None if that fails."""
        draft = self._taken_back(draft)
        if (draft.moves**2 - limit**2) / 2 * self._size * _FEW_MOVES > _TIDYING_SECONDS * _WORK_PER_SECOND:
            return None
        while draft.moves > limit:
            fewer = self._shift(draft, self._singly(draft, self._moved(draft)), _ANY_RANK, back=True)
            if fewer is None:
                return None
            draft = fewer
        return self._descended(draft, limit)

    def _moved(self, draft: Draft) -> list[int]:
        return [job for job, moved in enumerate(draft.moved) if moved]

    def _loose(self, draft: Draft) -> list[int]:
        new = [job for job, is_new in enumerate(self._nearby.is_new) if is_new]
        return [job for job in (*new, *self._moved(draft)) if job >= self._nearby.settled]

    def _singly(self, draft: Draft, jobs: Iterable[int]) -> list[tuple[int, int]]:
        order = draft.order
        return [(order.index(job), 1) for job in jobs]

    def _shift(
        self, draft: Draft, runs: Sequence[tuple[int, int]], bar: Sequence[int], back: bool = False
    ) -> Draft | None:
        if self._is_over:
            return None
        # A job goes back to one of a few places, and not to any.
        self._work += len(runs) * self._size * (_FEW_MOVES if back else self._size)
        return self._rules.best_shift(draft, runs, back, bar, self._budget)
