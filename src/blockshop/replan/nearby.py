"""Plans near the previous one, in the kernels' terms and back."""

from collections.abc import Collection
from typing import NamedTuple

from blockshop._core.moves import Draft, Rules
from blockshop.model.inside import costs_of, indices_of, routes_by_place, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.result import Progress
from blockshop.model.schedule import Schedule
from blockshop.replan.moves import moved_jobs
from blockshop.replan.previous import Previous, kept_routes
from blockshop.solvers.options import Options
from blockshop.solvers.plant_problem import PlantProblem

_NEW = -1


class Plan(NamedTuple):
    """A schedule, and the old jobs that count as its moves."""

    schedule: Schedule
    moved: Collection[str]

    @staticmethod
    def of(schedule: Schedule, previous: Previous) -> "Plan":
        return Plan(schedule, moved_jobs(previous, schedule.sequence, schedule.routes))


def carried_over(instance: Instance, previous: Previous) -> Plan:
    """The previous order and routes, after the pinned jobs and before the new ones."""
    number, kept = {job: at for at, job in enumerate(instance.jobs)}, kept_routes(previous, instance)
    machine = {name: k for k, name in enumerate(instance.machines)}
    jobs = [job for job in dict.fromkeys([*instance.pinned, *previous.sequence, *number]) if job in number]
    routes = tuple(tuple(machine[name] for name in kept[job]) if job in kept else None for job in jobs)
    return Plan.of(Schedule(instance, tuple(number[job] for job in jobs), routes), previous)


class Nearby:
    """The kernels number the jobs as in `names`. Values up to `tolerated` ticks count as equal."""

    def __init__(
        self, instance: Instance, previous: Previous, objective: Objective, tolerated: int | None = None
    ) -> None:
        self.instance, self.objective = instance, objective
        self._problem = problem = PlantProblem(instance, Options(objective=objective))
        self._jobs = [*problem.front, *problem.jobs]
        self.names = [instance.jobs[job] for job in self._jobs]
        self.families = ticks_of(instance).family[self._jobs].tolist()
        #: So many jobs have neither a place nor a route to choose, and so many have no place to choose.
        self.settled, self.pinned = len(problem.front), len(instance.pinned)

        place, kept = {job: at for at, job in enumerate(previous.sequence)}, kept_routes(previous, instance)
        machine = {name: k for k, name in enumerate(instance.machines)}
        self.is_new = [job not in place for job in self.names]
        self.rules = Rules(
            problem.plant,
            [place.get(job, _NEW) for job in self.names],
            [[machine[name] for name in kept.get(job, ())] for job in self.names],
            objective.then_makespan or objective.name == "makespan",
            0 if tolerated is None else min(problem.from_ticks(tolerated), problem.ceiling),
        )

    def draft_of(self, plan: Plan) -> Draft:
        number, order = {job: at for at, job in enumerate(self._jobs)}, indices_of(plan.schedule)
        routes, moved = dict(zip(order, routes_by_place(plan.schedule), strict=True)), set(plan.moved)
        return self.rules.draft(
            [number[job] for job in order],
            [routes[job] for job in self._jobs],
            [job in moved for job in self.names],
        )

    def plan_of(self, draft: Draft) -> Plan:
        order, routes = draft.order, draft.routes
        schedule = Schedule(
            self.instance, tuple(self._jobs[job] for job in order), tuple(tuple(routes[job]) for job in order)
        )
        return Plan(schedule, {job for job, moved in zip(self.names, draft.moved, strict=True) if moved})

    def figures(self, draft: Draft) -> tuple[int, int]:
        """The objective's value and the makespan, each in its ticks."""
        faults, overrun, _, _, cost, _, makespan = draft.rank
        _, value, makespan = self._problem.figures((faults, overrun, cost, makespan))
        return makespan if self.objective.name == "makespan" else value, makespan

    def progress(self, draft: Draft, bound: float, seconds: float) -> Progress:
        ticks, (value, makespan) = ticks_of(self.instance), self.figures(draft)
        shown, schedule = (
            costs_of(self.instance).scale(self.objective, ticks.scale).value(value),
            self.plan_of(draft)[0],
        )
        routes = {
            job: tuple(self.instance.machines[k] for k in route)
            for job, route in zip(schedule.sequence, routes_by_place(schedule), strict=True)
        }
        return Progress(
            ticks.scale.value(makespan),
            min(bound, shown),
            0,
            seconds,
            str(self.objective),
            shown,
            schedule.sequence,
            not draft.rank[0],
            None if ticks.layout.in_series else routes,
        )
