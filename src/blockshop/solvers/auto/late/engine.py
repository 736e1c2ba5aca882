"""Bounds lateness by its cores: taking jobs out delays no other, and the bounds of separate cores add up."""

from collections.abc import Generator, Iterator

from blockshop.model.inside import costs_of, indices_of, ticks_of
from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.auto.late.cores import Core, Cores
from blockshop.solvers.task import AnyTask, Task
from blockshop.solvers.understanding import PLANT

#: With fewer jobs on a line, or in a plant, the proof of the whole plan is as quick.
_FEWEST_ON_LINE, _FEWEST_IN_PLANT = 22, 12
#: With more changeovers in its tables, a part of the plan takes too long to make.
_MOST_SETUPS = 4_000_000
#: A core begins with so many jobs: a late one, and those that are due next to it.
_FIRST_SIZE = 4
#: The next job is chosen among so many, by the nearness of their due dates to those of the core.
_CANDIDATES = 5
#: The work for a core with one job more, which mostly has an order as good as before; and with one fewer.
_TO_GROW, _TO_THIN = 0.15, 0.04
#: The proof of a core that has grown dearer has this much work at first, and this many times more at each new
#: try, up to the third figure.
_FIRST_PROOF, _PROOF_GROWTH, _HOPELESS_PROOF = 0.4, 4, 100
#: Cores beside the first stop at this size.
_SIDE_SIZE = 8
#: The heuristic search has this much work first, so that its late jobs are telling, or there are none.
_FIRST_SEARCH = 0.05
#: Cores may take this share of a solve while their bound is at least this part of the best value, or they
#: have
#: had only this much work. Otherwise, as on an overloaded plan, they have the last figure's.
_SHARE, _NEAR, _FIRST_WORK, _SHARE_WHEN_FAR = 0.25, 0.3, 0.25, 0.03


class LateCore(Engine[AnyTask]):
    form = AnyTask
    understands = PLANT

    def __init__(self, shared: Shared[AnyTask]) -> None:
        super().__init__(shared)
        self._due = {
            job: date for job, date in enumerate(costs_of(self.task.instance).due) if date is not None
        }
        self._adds_up = self.task.options.objective.name != "max-lateness"
        self._steps: Iterator[float] | None = self._grow()
        self._sides: list[Core] = []
        self._next_work = 0.0

    @staticmethod
    def takes(shared: Shared[AnyTask]) -> bool:
        task = shared.task
        setups = ticks_of(task.instance).setups
        return (
            shared.minimise is not None
            and task.options.objective.reads_due_dates
            and not task.problem.by_makespan
            and len(task.jobs) >= (_FEWEST_ON_LINE if isinstance(task, Task) else _FEWEST_IN_PLANT)
            and (setups is None or setups.size <= _MOST_SETUPS)
        )

    def expects_proof(self) -> bool:
        """So that cores have had their share before the search plans for all that is left."""
        return self.next_step() is not None and self._share == _SHARE

    def next_step(self) -> Step | None:
        shared, share, spent = self.shared, self._share, self.spent + self._next_work
        if (
            self._steps is None
            or shared.closing
            or spent > max(_FIRST_WORK, share * (shared.spent + shared.work_left))
        ):
            return None
        return Step(self._next_work, after=_FIRST_SEARCH + spent * (_SHARE / share))

    @property
    def _share(self) -> float:
        best = self.task.best
        return _SHARE if best.bound >= _NEAR * best.value or self.spent < _FIRST_WORK else _SHARE_WHEN_FAR

    def advance(self) -> None:
        assert self._steps is not None
        if (work := next(self._steps, None)) is None:
            self._steps = None
        self._next_work, self.spent = work or 0, self._cores.spent

    def _grow(self) -> Iterator[float]:
        """Grows one core for as long as it can be proved. Yields the work of each next step."""
        task, minimise = self.task, self.shared.minimise
        assert minimise is not None
        self._cores = Cores(task.instance, task.options.objective, task.budget, minimise)
        core, sought = self._seed(frozenset()), False
        while core is not None:
            core = yield from self._prove(core)
            self._raise_bound(core)
            if not core.proved:
                return
            if not sought and len(core.jobs) >= _SIDE_SIZE:
                sought = True
                yield from self._beside(core)
            yield _TO_GROW / 10
            core = self._larger(core, frozenset())

    def _prove(self, core: Core) -> Generator[float, None, Core]:
        """For a core whose best order is dearer than its bound. Each try has more work than the last."""
        work = _FIRST_PROOF
        while not core.proved and work <= _HOPELESS_PROOF:
            yield work
            core = self._cores.solve(core.jobs, core.order, work, core.bound)
            self._raise_bound(core)
            work *= _PROOF_GROWTH
        return core

    def _beside(self, main: Core) -> Iterator[float]:
        """Adds small cores about the late jobs that the main one leaves out, while they gain something."""
        main = self._cores.thinned(main, main.bound, _TO_THIN)
        taken = main.jobs
        while self._adds_up and (core := self._seed(taken)):
            while len(core.jobs) < _SIDE_SIZE and (larger := self._larger(core, taken)):
                core = larger
                yield _TO_THIN
            if core.bound <= 0:
                return
            core = self._cores.thinned(core, core.bound, _TO_THIN)
            self._sides.append(core)
            taken |= core.jobs
            self._raise_bound(main)

    def _seed(self, taken: frozenset[int]) -> Core | None:
        """About the job that is latest in the best plan, of those that are not taken."""
        schedule = self.task.held().schedule
        lateness, names = schedule.lateness, self.task.instance.jobs
        free = [job for job in self._due if job not in taken]
        late = [job for job in free if lateness[names[job]] > 0 or not self._adds_up]
        if not late:
            return None
        first = (
            min(late, key=self._due.__getitem__)
            if self._adds_up
            else max(late, key=lambda job: lateness[names[job]])
        )
        jobs = [first, *self._nearest(frozenset([first]), taken)[: _FIRST_SIZE - 1]]
        return self._cores.solve(jobs, indices_of(schedule), _TO_GROW)

    def _nearest(self, jobs: frozenset[int], taken: frozenset[int]) -> list[int]:
        """Other jobs that have a due date: first those due within the span of these, and then by distance."""
        dates = [self._due[job] for job in jobs]
        first, last = min(dates), max(dates)
        others = [job for job in self._due if job not in jobs and job not in taken]
        return sorted(others, key=lambda job: max(first - self._due[job], self._due[job] - last))

    def _larger(self, core: Core, taken: frozenset[int]) -> Core | None:
        if not (candidates := self._nearest(core.jobs, taken)[:_CANDIDATES]):
            return None
        job, order = self._cores.hardest(core, candidates)
        return self._cores.solve(core.jobs | {job}, order, _TO_GROW, core.bound)

    def _raise_bound(self, core: Core) -> None:
        """Also offers the best order with the core's in front."""
        task, sides = self.task, [side for side in self._sides if side.jobs.isdisjoint(core.jobs)]
        task.best.raise_bound(task.problem.from_ticks(core.bound + sum(side.bound for side in sides)))
        order = dict.fromkeys([*core.order, *indices_of(task.held().schedule)])
        task.best.offer(task.line_order(list(order)))
