"""Bounds lateness by its cores: taking jobs out delays no other, and the bounds of separate cores add up."""

from collections.abc import Iterator

from blockshop.model.inside import indices_of, routes_by_place, ticks_of
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.auto.engine import Engine, Shared, Step
from blockshop.solvers.auto.late.cores import Core, Cores
from blockshop.solvers.options import Options
from blockshop.solvers.task import AnyTask, Task, task_for
from blockshop.solvers.understanding import PLANT

#: With fewer jobs on a line, or in a plant, the proof of the whole plan is as quick.
_FEWEST_ON_LINE, _FEWEST_IN_PLANT = 22, 12
#: With more changeovers in its tables, a part of the plan takes too long to make.
_MOST_SETUPS = 4_000_000
#: A core begins with so many jobs: a late one, and the first that compete with it for time.
_FIRST_SIZE = 4
#: The next job is chosen among so many, the first that are due after the core's release.
_CANDIDATES = 5
#: The work for a core with one job more, which mostly has an order as good as before; and with one fewer.
_TO_GROW, _TO_THIN = 0.15, 0.04
#: The work of each try to prove a core whose best order is dearer than its bound.
_PROOFS = (0.4, 1.6, 6.4, 25.6, 102.4)
#: The work of a search for a whole plan that begins as a core does. It is repeated once the core has grown by
#: this factor.
_TO_COMPLETE, _COMPLETE_AGAIN = 0.3, 1.5
#: Cores beside the first stop at this size.
_SIDE_SIZE = 8
#: The heuristic search has this much work first, so that its late jobs are telling, or there are none.
_FIRST_SEARCH = 0.05
#: Cores may take this share of a solve while their bound is at least this part of the best value, or they
#: have
#: had only this much work. Otherwise, as on an overloaded plan, they have the last figure's.
_SHARE, _NEAR, _FIRST_WORK, _SHARE_WHEN_FAR = 0.25, 0.12, 0.25, 0.03


class LateCore(Engine[AnyTask]):
    form = AnyTask
    understands = PLANT

    def __init__(self, shared: Shared[AnyTask]) -> None:
        super().__init__(shared)
        due = self.task.instance.due or ()
        self._due = {job: date for job, date in enumerate(due) if date is not None}
        self._release = self.task.instance.release.tolist()
        assert shared.minimise is not None
        self._minimise = shared.minimise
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
        return _SHARE if self._is_near or self.spent < _FIRST_WORK else _SHARE_WHEN_FAR

    @property
    def _is_near(self) -> bool:
        return self.task.best.bound >= _NEAR * self.task.best.value

    def advance(self) -> None:
        assert self._steps is not None
        if (work := next(self._steps, None)) is None:
            self._steps = None
        self._next_work, self.spent = work or 0, self._cores.spent

    def _grow(self) -> Iterator[float]:
        """Grows one core for as long as it can be proved. Yields the work of each next step."""
        self._cores = Cores(self.task.instance, self.task.options.objective, self.task.budget, self._minimise)
        core, sought, completed = self._seed(frozenset()), False, 0
        while core is not None:
            for work in _PROOFS:
                self._raise_bound(core)
                if core.proved:
                    break
                yield work
                core = self._cores.solve(core.jobs, core.order, work, core.bound)
                if not core.proved:
                    yield from self._complete(core)
            self._raise_bound(core)
            if not core.proved:
                return
            if core.bound > 0 and len(core.jobs) >= max(_SIDE_SIZE, _COMPLETE_AGAIN * completed):
                completed = len(core.jobs)
                yield from self._complete(core)
            if not sought and len(core.jobs) >= _SIDE_SIZE * (1 if core.bound > 0 else 1.5):
                sought = True
                yield from self._beside(core)
            yield _TO_GROW / 10
            core = self._larger(core, frozenset())

    def _complete(self, core: Core) -> Iterator[float]:
        """Searches for a whole plan that begins as the core does, up to its last late job."""
        task = self.task
        if not self._is_near or task.problem.from_ticks(core.value) >= task.best.value:
            return
        yield _TO_COMPLETE
        order = tuple(dict.fromkeys([*core.order, *indices_of(task.held().schedule)]))
        lateness, names = Schedule(task.instance, order[: len(core.order)]).lateness, task.instance.jobs
        late = [place for place, job in enumerate(core.order, 1) if lateness.get(names[job], 0) > 0]
        pinned = [names[job] for job in order[: max([len(task.instance.pinned), *late])]]
        plan = task.instance.replace(pinned=pinned)
        options = Options(
            objective=Objective(task.options.objective.name), work_limit=_TO_COMPLETE, search_only=True
        )
        rest = task_for(plan, options, task.budget)
        rest.start_from(Schedule(plan, order))
        rest.best.raise_bound(min(rest.best.value, rest.problem.from_ticks(core.value)))
        self._cores.spent += self._minimise(rest)
        found = rest.held().schedule
        task.start_from(Schedule(task.instance, indices_of(found), tuple(routes_by_place(found))))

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
        """Other jobs, by how far they are due from the time between these jobs' release and due dates."""
        first, last = min(self._release[job] for job in jobs), max(self._due[job] for job in jobs)
        others = {job: date for job, date in self._due.items() if job not in jobs and job not in taken}
        return sorted(
            others,
            key=lambda job: (max(0, (first - others[job]) * bool(first), others[job] - last), others[job]),
        )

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
