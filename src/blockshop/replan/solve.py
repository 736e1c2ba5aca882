"""The public `solve`: a plain solve, or planning again."""

from inspect import Parameter, signature
from typing import Any

from blockshop.model.instance import Instance
from blockshop.model.result import Result
from blockshop.solvers.solve import solve as solve_afresh


def solve(
    instance: Instance,
    *,
    previous: Any = None,
    max_moves: int | None = None,
    now: Any = None,
    progress: Any = None,
    **options: Any,
) -> Result:
    """previous: A result or schedule, or the path of its JSON or workbook. The new plan starts from it, moves
        a job only to gain something, and says what has changed.
    max_moves: At most so many of the previous plan's jobs may move. New jobs go anywhere.
    now: A date, or a time from the plan's start. The previous plan is taken as done up to then.
    progress: In place of a function: a path, a frame or rows that say how far the floor has come by `now`.
    """
    if unknown := sorted(options.keys() - _PLAIN.parameters.keys()):
        raise TypeError(f"solve() got an unexpected keyword argument {unknown[0]!r}")
    if previous is None and max_moves is None and now is None and (progress is None or callable(progress)):
        return solve_afresh(instance, progress=progress, **options)
    # Imported only here, as they bring in the readers of files.
    from blockshop.replan.again import plan_again
    from blockshop.replan.floor import standing

    instance, previous, watcher = standing(instance, previous, now, progress, max_moves)
    return plan_again(instance, previous, max_moves, watcher, options)


# Help and editors show the keywords of a plain solve, and then these.
_PLAIN = signature(solve_afresh)
_OWN = {name: one for name, one in signature(solve).parameters.items() if one.kind != Parameter.VAR_KEYWORD}
vars(solve)["__signature__"] = _PLAIN.replace(parameters=list({**_PLAIN.parameters, **_OWN}.values()))
solve.__doc__ = f"{solve_afresh.__doc__}{solve.__doc__}"
