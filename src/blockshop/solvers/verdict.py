"""What a task has come to, in the user's terms."""

from blockshop import _core
from blockshop.model.inside import costs_of, routes_by_place, ticks_of, value_in_ticks
from blockshop.model.result import Progress, Result, Status
from blockshop.model.schedule import Schedule, within_horizon
from blockshop.solvers.options import Options
from blockshop.solvers.task import AnyTask


def progress_of(task: AnyTask) -> Progress:
    """From the kernels' own figures, since building a schedule takes too long to do it often."""
    instance, bound = task.instance, _in_unit(task, task.bound)
    schedule, plan, _ = task.latest.held()
    faults, cost, makespan = task.problem.figures(task.score(plan))
    value = _in_unit(task, makespan if task.options.objective.name == "makespan" else cost)
    routes = None
    if not ticks_of(instance).layout.in_series:
        by_job = zip(schedule.sequence, routes_by_place(schedule), strict=True)
        routes = {job: tuple(instance.machines[k] for k in route) for job, route in by_job}
    return Progress(
        ticks_of(instance).scale.value(makespan),
        min(bound, value),
        _nodes(task),
        task.budget.elapsed,
        str(task.options.objective),
        value,
        schedule.sequence,
        not (faults or task.pins_forbidden),
        routes,
    )


def result_of(task: AnyTask, status: Status) -> Result:
    """`status` is the method's, which holds unless the bounds settle the matter."""
    schedule, ties = task.finish(), task.tie_break
    value = task.value_of(schedule)
    if task.latest.allowed and not schedule.forbidden and value < task.bound:
        raise _core.Contradiction(f"a bound of {task.bound} ticks passes a schedule of {value}")
    if task.options.deadline is None:
        within_horizon(schedule)
    if task.proves(schedule) and (
        not task.options.objective.then_makespan or (ties and ties.proves(schedule))
    ):
        status = "optimal"
    elif task.pins_forbidden or (task.best.proved and not task.allowed):
        status = "infeasible"
    elif task.budget.cancelled:
        status = "interrupted"
    elif schedule.forbidden and status in ("optimal", "feasible"):
        status = "time_limit"  # The method ran out of work before it had an order that a plant can run.
    elif status == "optimal":
        status = "feasible"
    first = value if task.first_value is None else min(value, task.first_value)
    makespan_bound = ties.bound if ties and ties.allowed and first == task.bound else None
    return Result(
        status,
        schedule,
        _in_unit(task, min(task.bound, value)),
        _nodes(task),
        task.budget.elapsed,
        task.options.method,
        str(task.options.objective),
        None if makespan_bound is None else ticks_of(task.instance).scale.value(makespan_bound),
        tuple(task.remarks),
        _in_unit(task, value - first),
    )


def result_without_bound(task: AnyTask, schedule: Schedule, status: Status, remark: str) -> Result:
    """Its bound is the least that the objective can be on any plan."""
    least = 0 if task.problem.by_makespan else min(0, task.problem.charges.offset)
    figures = _in_unit(task, least), _nodes(task), task.budget.elapsed
    return Result(
        status, within_horizon(schedule), *figures, "auto", str(task.options.objective), remarks=(remark,)
    )


def result_without_choice(schedule: Schedule, options: Options) -> Result:
    """For a plan in which every job is under way or pinned to its route."""
    objective = options.objective
    overrun = options.deadline is not None and value_in_ticks(schedule, "makespan") > options.deadline
    status: Status = "infeasible" if schedule.forbidden or overrun else "optimal"
    value, makespan = schedule.values[objective.name], schedule.makespan if objective.then_makespan else None
    return Result(status, within_horizon(schedule), value, 0, 0.0, options.method, str(objective), makespan)


def _in_unit(task: AnyTask, value: int) -> float:
    return costs_of(task.instance).scale(task.options.objective, ticks_of(task.instance).scale).value(value)


def _nodes(task: AnyTask) -> int:
    return task.best.nodes + (task.tie_break.best.nodes if task.tie_break else 0)
