"""What a task has come to, in the user's terms."""

from blockshop.model.inside import costs_of, indices_of, ticks_of
from blockshop.model.result import Progress, Result, Status
from blockshop.model.schedule import within_horizon
from blockshop.solvers.task import Task


def progress_of(task: Task) -> Progress:
    """From the kernels' own figures, since building a schedule takes too long to do it often."""
    bound, latest = _in_unit(task, task.bound), task.latest
    order = indices_of(latest.schedule(free := latest.best.order))
    faults, value, makespan = latest.measure(free)
    return Progress(
        ticks_of(task.instance).scale.value(makespan),
        min(bound, _in_unit(task, value)),
        _nodes(task),
        task.budget.elapsed,
        str(task.options.objective),
        _in_unit(task, value),
        tuple(task.instance.jobs[job] for job in order),
        not faults,
    )


def result_of(task: Task, status: Status) -> Result:
    """`status` is the method's, which holds unless the bounds settle the matter."""
    schedule, ties = task.finish(), task.tie_break
    if task.options.deadline is None:
        within_horizon(schedule)
    value_proved = task.proves(schedule)
    if value_proved and (not task.options.objective.then_makespan or (ties and ties.proves(schedule))):
        status = "optimal"
    elif task.pins_forbidden or (task.best.proved and not task.allowed):
        status = "infeasible"
    elif task.budget.cancelled:
        status = "interrupted"
    elif schedule.forbidden and status in ("optimal", "feasible"):
        status = "time_limit"  # The method ran out of work before it had an order that a plant can run.
    elif status == "optimal":
        status = "feasible"
    return Result(
        status,
        schedule,
        _in_unit(task, min(task.bound, task.value_of(schedule))),
        _nodes(task),
        task.budget.elapsed,
        task.options.method,
        str(task.options.objective),
        ticks_of(task.instance).scale.value(ties.bound) if ties and value_proved else None,
    )


def _in_unit(task: Task, value: int) -> float:
    return costs_of(task.instance).scale(task.options.objective, ticks_of(task.instance).scale).value(value)


def _nodes(task: Task) -> int:
    return task.best.nodes + (task.tie_break.best.nodes if task.tie_break else 0)
