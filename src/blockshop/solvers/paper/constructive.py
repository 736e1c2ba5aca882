"""The heuristics that build one order and end: NEH, MM, PF, wPF, PW and PF-NEH(5)."""

from blockshop._core import load_bound, paper
from blockshop.model.result import Status
from blockshop.solvers.task import Task


def run(task: Task) -> Status:
    return "feasible" if construct(task, task.options.method) else "time_limit"


def construct(task: Task, name: str) -> bool:
    """Offers the heuristic's order and a simple bound. False if the budget cut the heuristic short."""
    order = paper.construct(task.problem.relaxed, paper.Heuristic[name.replace("-", "_")], task.budget)
    finished = not task.budget.expired
    if finished and task.line.plain and not task.has_start:
        task.best.replace(order)  # A study must see the heuristic's own order, even if the input's is better.
    else:
        task.best.offer(order, also_equal=True)
    if task.line.plain:
        task.best.raise_bound(load_bound(task.line, task.budget))
    return finished
