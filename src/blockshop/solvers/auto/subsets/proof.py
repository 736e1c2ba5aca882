"""The exact searches for a plant as one engine. Each round takes several times the work of the one before."""

from collections.abc import Generator
from functools import cached_property
from math import inf, log2

from blockshop._core.subsets import JobSets, LinesProof, Proof
from blockshop.solvers.auto.engine import PlantEngine, Shared, Step
from blockshop.solvers.task import PlantTask

#: Before each round, its forecast work. The round runs when the next forecast is asked for.
Rounds = Generator[float, None, None]

#: The first round: its prefixes of each length, and its work. Each later one is so many times as large.
_FIRST_WIDTH, _FIRST_WORK, _GROWTH = 64, 0.002, 8
#: A round that is cut down to fit the memory must still be this many times the one before.
_LEAST_GROWTH = 1.5
#: Sizes are in bits: the sets of jobs number 2 to that power. Up to here a proof is likely to end soon, with
#: tails for the makespan, on separate lines, and on any other plant.
_LIKELY_WITH_TAILS, _LIKELY_ON_LINES, _LIKELY = 24, 22, 14
#: Up to so many bits more it is still tried. Past that it only has the bounds' share of the work.
_TRIED_BEYOND = 7
#: Separate lines are split up to these sizes. Each kind of line has some arrays with an entry for each set.
_MOST_BITS_TO_SPLIT, _MOST_LINES, _BYTES_PER_SET = 26, 32, 40
#: About the least work of a split, for each set of jobs.
_WORK_PER_SET = 5e-8
#: The heuristic search's work for each unit of the proof's: while that is likely to end, and otherwise.
_SEARCH_BESIDE_LIKELY, _SEARCH_BESIDE_TRIED = 0.15, 3.0
#: A proof that has taken this much work was not likely after all.
_PATIENCE = 20.0
#: The tails may take this share of the free memory. The prefixes need the rest.
_TAILS_SHARE = 0.6


class PlantProof(PlantEngine):
    essential = True

    def __init__(self, shared: Shared[PlantTask]) -> None:
        super().__init__(shared)
        self._beyond_likely = inf  # In bits.
        self._rounds = self._all_rounds()
        self._forecast = next(self._rounds, None)

    def expects_proof(self) -> bool:
        return self._forecast is not None and self._beyond_likely <= 0 and self.spent < _PATIENCE

    def next_step(self) -> Step | None:
        work = self._forecast
        if work is None or (self.spent and work > 2 * self.shared.work_left):
            return None
        if self._beyond_likely > _TRIED_BEYOND:
            return Step(work)
        beside = _SEARCH_BESIDE_LIKELY if self.expects_proof() else _SEARCH_BESIDE_TRIED
        return Step(work, after=beside * (self.spent + work))

    def advance(self) -> None:
        try:
            self._forecast = next(self._rounds, None)
        except MemoryError:
            if self._beyond_likely <= _TRIED_BEYOND:
                raise
            self._forecast = None  # No proof was in sight, so the memory limit has cost none.

    def close(self) -> None:
        self._rounds.close()
        self._forecast = None

    def _all_rounds(self) -> Rounds:
        """Setups alone are far easier to minimise, and a plan of the least setups mostly keeps the times."""
        problem = self.task.problem
        for timeless in (True, False) if problem.counts_setups and not problem.by_makespan else (False,):
            if (sets := JobSets.find(self.task.plant, timeless)) is not None:
                yield from self._splits(sets) if self._can_split(sets) else self._prefixes(sets)

    def _can_split(self, sets: JobSets) -> bool:
        lines = LinesProof.count_lines(self.task.plant, sets)
        fits = sets.sets * _BYTES_PER_SET < self.task.budget.free_memory
        return 1 < lines <= _MOST_LINES and log2(sets.sets) <= _MOST_BITS_TO_SPLIT and fits

    def _splits(self, sets: JobSets) -> Rounds:
        task = self.task
        self._beyond_likely = log2(sets.sets) - (_LIKELY_ON_LINES if self._only_makespan else _LIKELY)
        work = max(_FIRST_WORK, sets.sets * _WORK_PER_SET)
        yield work
        proof = LinesProof(sets, task.best, task.budget)
        while True:
            self.spent += proof.search(work * _GROWTH)
            if proof.complete:
                return
            work *= _GROWTH / 2
            yield work * _GROWTH

    def _prefixes(self, sets: JobSets) -> Rounds:
        task, budget = self.task, self.task.budget
        proof = Proof(sets, task.best, budget)
        with_tails = 0 < proof.tails_bytes < _TAILS_SHARE * budget.free_memory
        with_tails = with_tails and proof.tails_work < self.shared.work_left
        likely = _LIKELY_WITH_TAILS if with_tails and self._only_makespan else _LIKELY
        self._beyond_likely = log2(sets.sets) - likely
        width, work, built_for = _FIRST_WIDTH, _FIRST_WORK, inf
        while True:
            # Tails are as fine as the best value is small, and leave out more.
            rebuild = with_tails and task.best.value < built_for / 2
            yield work + rebuild * proof.tails_work
            if rebuild:
                built_for = task.best.value
                self.spent += proof.build_tails()
            self.spent += (work := proof.search(width))
            if proof.complete:
                return
            wider = min(width * _GROWTH, int(budget.free_memory / proof.bytes_per_prefix))
            if wider < width * _LEAST_GROWTH:
                raise MemoryError
            width, work = wider, work * wider / width

    @cached_property
    def _only_makespan(self) -> bool:
        return self.task.options.objective.name == "makespan"
