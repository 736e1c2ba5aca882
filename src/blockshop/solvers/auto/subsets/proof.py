"""The exact searches for a plant as one engine. Each round takes several times the work of the one before."""

from collections.abc import Generator
from math import ceil, inf, log2

from blockshop._core.plant import Incumbent, Plant
from blockshop._core.subsets import JobSets, LinesProof, Proof
from blockshop.solvers.auto.engine import PlantEngine, Shared, Step
from blockshop.solvers.auto.subsets.setups import OneOfEach
from blockshop.solvers.task import PlantTask

#: Before each round, its forecast work. The round runs when the next forecast is asked for.
Rounds = Generator[float, None, None]

#: The first round's work. Each later one is so many times as wide, or on separate lines as long.
_FIRST_WORK, _GROWTH, _SPLITS_GROWTH = 0.005, 8, 4
#: A round that is cut down to fit the memory must still be this many times the one before.
_LEAST_GROWTH = 1.5
#: Sizes are in bits: the sets of jobs number 2 to that power. Up to here a proof is likely to end soon, with
#: tails for the makespan, for other objectives on separate lines, and on any other plant.
_LIKELY_WITH_TAILS, _LIKELY_ON_LINES, _LIKELY = 24, 17, 14
#: Up to so many bits more it is still tried. Past that it only has the bounds' share of the work.
_TRIED_BEYOND = 7
#: Separate lines are split up to these sizes. Each kind of line has some arrays with an entry for each set.
_MOST_BITS_TO_SPLIT, _MOST_LINES, _BYTES_PER_SET = 24, 32, 40
#: About the work of a split for each set of jobs. It falls with the square of the number of lines.
_WORK_PER_SET = 6e-7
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
        return self._affordable and self._beyond_likely <= 0 and self.spent < _PATIENCE

    def next_step(self) -> Step | None:
        work = self._forecast
        if work is None or not self._affordable:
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
        task = self.task
        if task.problem.counts_setups and not task.problem.by_makespan:
            if small := OneOfEach.of(task):
                for forecast in self._rounds_on(small.plant, small.best, timeless=True):
                    small.exchange()
                    yield forecast
                    small.exchange()
                small.exchange()
            yield from self._rounds_on(task.plant, task.best, timeless=True)
        yield from self._rounds_on(task.plant, task.best, timeless=False)

    def _rounds_on(self, plant: Plant, best: Incumbent, timeless: bool) -> Rounds:
        if (sets := JobSets.find(plant, timeless)) is None:
            return
        lines, bits = LinesProof.count_lines(plant, sets), log2(sets.sets)
        most_bits = _MOST_BITS_TO_SPLIT if self._only_makespan else _LIKELY_ON_LINES + _TRIED_BEYOND
        fits = sets.sets * _BYTES_PER_SET < self.task.budget.free_memory
        if 1 < lines <= _MOST_LINES and bits <= most_bits and fits:
            self._beyond_likely = bits - (_LIKELY_WITH_TAILS if self._only_makespan else _LIKELY_ON_LINES)
            yield from self._splits(sets, best, lines)
        else:
            yield from self._prefixes(sets, best)

    def _splits(self, sets: JobSets, best: Incumbent, lines: int) -> Rounds:
        work = max(_FIRST_WORK, sets.sets * _WORK_PER_SET / lines**2)
        yield work
        proof = LinesProof(sets, best, self.task.budget)
        while True:
            work *= _SPLITS_GROWTH
            self.spent += proof.search(min(work, self._work_allowed))
            if proof.complete:
                return
            yield work

    def _prefixes(self, sets: JobSets, best: Incumbent) -> Rounds:
        budget = self.task.budget
        proof = Proof(sets, best, budget)
        with_tails = 0 < proof.tails_bytes < _TAILS_SHARE * budget.free_memory
        with_tails = with_tails and proof.tails_work < self.shared.work_left
        likely = _LIKELY_WITH_TAILS if with_tails and self._only_makespan else _LIKELY
        self._beyond_likely = log2(sets.sets) - likely
        width = ceil(_FIRST_WORK / proof.work_per_prefix)
        work, built_for = width * proof.work_per_prefix, inf
        while True:
            # Tails are as fine as the best value is small, and leave out more.
            rebuild = with_tails and best.value < built_for / 2
            yield work + rebuild * proof.tails_work
            if rebuild:
                built_for = best.value
                self.spent += proof.build_tails()
            self.spent += (work := proof.search(width, self._work_allowed))
            if proof.complete:
                return
            wider = min(width * _GROWTH, int(budget.free_memory / proof.bytes_per_prefix))
            if wider < width * _LEAST_GROWTH:
                raise MemoryError
            width, work = wider, work * wider / width

    @property
    def _affordable(self) -> bool:
        """A forecast is rough, so a round is begun if half of it fits. The first is always tried."""
        most = max(_FIRST_WORK * _GROWTH, 2 * self.shared.work_left)
        return self._forecast is not None and self._forecast <= most

    @property
    def _work_allowed(self) -> float:
        """Only a work limit cuts a round short. The budget sees to the time."""
        return max(_FIRST_WORK, self.task.options.work_limit - self.shared.spent)

    @property
    def _only_makespan(self) -> bool:
        return self.task.options.objective.name == "makespan"
