"""What the page may ask for. A request's JSON holds the arguments of one of these functions.

An action changes the session, or raises `InputError`. It may return a sentence for the planner.
"""

from collections.abc import Callable, Mapping
from inspect import Parameter, signature
from typing import Any

from blockshop.board.actions import again, files, jobs, line
from blockshop.board.actions.files import drop as drop
from blockshop.board.session import Session

_ALL: tuple[Callable[..., str | None], ...] = (
    *(files.template, files.clear, files.role, files.remove, files.alone),
    *(files.answer, files.column, files.rows, files.option, files.settings),
    *(jobs.goal, jobs.solve, jobs.tradeoff, jobs.pick, jobs.move, jobs.pin, jobs.fix, jobs.sidestep),
    *(line.clock, line.buffer, line.link, line.copy, line.downtime, line.shift, line.revert),
    *(again.keep, again.forget, again.terms, again.moves, again.why, again.remedy, again.promise, again.take),
    *(Session.stop, Session.undo, Session.redo),
)
ACTIONS = {action.__name__: action for action in _ALL}


def fits(name: str, arguments: Mapping[str, Any]) -> bool:
    """Whether there is such an action, and these are its arguments, each of its type."""
    if name not in ACTIONS:
        return False
    _, *wanted = signature(ACTIONS[name]).parameters.values()
    return set(arguments) <= {one.name for one in wanted} and all(
        isinstance(arguments[one.name], one.annotation)
        if one.name in arguments
        else one.default is not Parameter.empty
        for one in wanted
    )
