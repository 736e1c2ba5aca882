"""The flags that say what was planned before, and how far that has come."""

from typing import TYPE_CHECKING, Annotated

from blockshop.cli import console
from blockshop.cli.delivery import read_for
from blockshop.cli.flags import flag
from blockshop.cli.source import Source, same_file
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.model.instance import Instance
    from blockshop.replan.previous import Previous

_AGAIN = "Planning again"
PreviousFile = Annotated[str | None, flag("RESULT", "The last plan: a result as JSON or a workbook.", _AGAIN)]
MaxMoves = Annotated[int | None, flag("N", "Move at most so many of its jobs.", _AGAIN)]
Now = Annotated[str | None, flag("DATE", "Take it as done up to then.", _AGAIN)]
ProgressFile = Annotated[
    str | None, flag("FILE", "Where the floor is ahead or behind. By default FILE's sheet Progress.", _AGAIN)
]


def read_as_of(
    source: Source, outputs: list[str], previous: str | None, now: str | None, progress: str | None
) -> tuple["Instance", "Previous | None"]:
    """The instance as it stands now, and its previous plan."""
    for target in outputs:
        if any(same_file(target, path) for path in (previous, progress) if path):
            raise InputError(f"cannot write {target}: it is an input of this command; choose another name")
    given = read_for(source, outputs)
    if previous is None and now is None and progress is None:
        return given, None

    from blockshop.replan.floor import standing
    from blockshop.replan.progress import progress_sheet

    sheet = progress_sheet(source.file) if progress is None else None
    if sheet and now is None:
        unused = "The sheet Progress is not used: it needs the moment at which the floor stood so (--now)."
        instance, plan, _ = standing(given.replace(warnings=[*given.warnings, unused]), previous, None, None)
    else:
        instance, plan, _ = standing(given, previous, now, sheet or progress)
    for warning in instance.warnings[len(given.warnings) :]:
        console.warn(warning)
    return instance, plan
