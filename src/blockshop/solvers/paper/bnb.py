"""The branch and bound of Takano and Nagano (2017). One thread, so that the node count is repeatable."""

from blockshop._core import paper
from blockshop.model.result import Status
from blockshop.solvers.paper.constructive import construct
from blockshop.solvers.task import Task


def run(task: Task) -> Status:
    options = task.options
    construct(task, options.incumbent)
    paper.search(task.line, paper.Bound[options.bound], options.dominance, task.best, task.budget)
    return "optimal"
