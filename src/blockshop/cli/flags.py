"""Flags that several commands share, and lists of job names."""

import csv
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Any

import typer

from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.model.instance import Instance


def flag(metavar: str, text: str, section: str | None = None, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=section)


Outputs = Annotated[
    list[str] | None,
    flag("FILE", "Write an html, png, svg, pdf, xlsx, csv or json file. Repeatable.", None, "--output", "-o"),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the summary.")]
TimeLimit = Annotated[float, flag("SECONDS", "Stop searching after this long; inf for no limit.")]
MemoryLimit = Annotated[str | None, flag("SIZE", "Such as 4GB. By default half of the memory.")]
Threads = Annotated[int | None, flag("N", "By default all usable cores.")]
Seed = Annotated[int, flag("N", "Seeds the random numbers.")]
Model = Annotated[str, flag("tnzbs1|flow", "The MILP model.", "The paper's methods")]
ObjectiveName = Annotated[
    str | None,
    flag(
        "NAME[,makespan]",
        "makespan, tardiness, late-jobs, max-lateness, flow-time or setup-time. tardiness,makespan is on "
        "time first, then short. By default the file's, else makespan.",
    ),
]


def job_names(text: str, option: str, known: Collection[str] = ()) -> list[str]:
    """Names between commas, quoted as in CSV if they hold one. Spaces alone do too, between known names."""
    known = set(known)
    if text in known:
        return [text]
    try:
        rows = list(csv.reader(text.strip().splitlines(keepends=True), skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"{option}: {error}") from None
    names = [name if name in known else name.strip() for row in rows for name in row]
    if len(names) == 1 and names[0] not in known and known.issuperset(names[0].split()):
        return names[0].split()
    return names


def routes_of(given: list[str] | None, option: str, instance: "Instance") -> dict[str, list[str]] | None:
    """From texts such as `4107=Mixer 2,Filler`, in which a job's name may hold an equals sign too."""
    routes: dict[str, list[str]] = {}
    for text in given or ():
        cuts = [at for at, letter in enumerate(text) if letter == "="]
        if not cuts:
            raise InputError(
                f"{option}: {text!r:.40} is not a job and its line or machines, such as 7=Mixer,Filler"
            )
        cut = next((at for at in cuts if text[:at].strip() in instance.jobs), cuts[0])
        names = job_names(text[cut + 1 :], option, (*instance.machines, *(instance.lines or ())))
        routes.setdefault(text[:cut].strip(), []).extend(names)
    return routes or None
