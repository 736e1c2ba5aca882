"""`template`, `generate` and `convert`: the commands that write an instance."""

import re
from typing import Annotated

import typer

from blockshop.cli import console
from blockshop.cli.flags import Model, Seed, flag
from blockshop.cli.source import Source, reads_source
from blockshop.model.errors import InputError


def template(
    file: Annotated[str, typer.Argument(metavar="FILE", help="The workbook to write.")] = "plan.xlsx",
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    orders: Annotated[
        bool,
        typer.Option("--orders", help="Give orders and products with rates, in place of the jobs' times."),
    ] = False,
    plant: Annotated[
        bool, typer.Option("--plant", help="As --orders, for mixers that feed several lines.")
    ] = False,
) -> None:
    """Write a workbook to fill in with your jobs, setups, machines and shifts."""
    from blockshop.formats import write_template

    write_template(file, overwrite=force, orders=orders, plant=plant)
    _say(f"Wrote {file}. Fill it in, then run: blockshop solve {file} --output plan.html")
    _say("For a work list per machine, add: --output lists.xlsx")


def generate(
    jobs: Annotated[int, flag("N", "The number of jobs.", None, "--jobs", "-n")],
    machines: Annotated[int, flag("M", "The number of machines.", None, "--machines", "-m")],
    output: Annotated[str, flag("FILE", "The extension picks the format.", None, "--output", "-o")],
    seed: Seed = 0,
    processing: Annotated[str, flag("LOW..HIGH", "The range of processing times.")] = "1..99",
    setups: Annotated[str, flag("LOW..HIGH|none", "The range of setup times.")] = "1..99",
    families: Annotated[int | None, flag("N", "Give setups by family, for this many families.")] = None,
) -> None:
    """Write a random instance, the same one for the same seed."""
    from blockshop import formats

    instance = formats.generate(
        jobs,
        machines,
        seed=seed,
        processing=_range(processing, "--processing"),
        setups=None if setups.strip().lower() in ("none", "0") else _range(setups, "--setups"),
        families=families,
    )
    _warn_of(formats.write(instance, output), output)
    _say(f"Wrote {output}")


@reads_source
def convert(
    source: Source,
    target: Annotated[
        str | None,
        typer.Argument(metavar="TARGET", help="The file to write; the extension picks the format."),
    ] = None,
    output: Annotated[str | None, flag("FILE", "Another way to give TARGET.", None, "--output", "-o")] = None,
    model: Model = "tnzbs1",
    objective: Annotated[str | None, flag("NAME", "The objective to write, in place of the file's.")] = None,
) -> None:
    """Write an instance in another format, or its MILP as .lp or .mps.

    Whatever the format cannot hold is listed on standard error.
    """
    from blockshop.formats import write
    from blockshop.model.inside import objective_for
    from blockshop.reports import terminal

    path = target or output
    if not path or (target and output):
        raise InputError("name one file to write, as in: blockshop convert plan.xlsx plan.json")
    source.protect([path])
    instance = source.read()
    if objective is not None:
        instance = instance.replace(objective=str(objective_for(instance, objective)))
    if path.lower().endswith((".lp", ".mps")):
        from blockshop.solvers.paper.milp_model import write_model

        _warn_of(write_model(instance, path, model=model, objective=objective), path)
    else:
        _warn_of(write(instance, path), path)
    console.say(terminal.labelled([*terminal.introduction(instance), ("Wrote", path)], console.width()))


def _range(text: str, option: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*(\d{1,18})\s*(?:\.\.|[-,:])\s*(\d{1,18})\s*", text)
    if not found:
        raise InputError(f"{option}: {text!r:.40} is not a range of whole numbers, such as 1..99")
    return int(found[1]), int(found[2])


def _warn_of(lost: list[str], path: str) -> None:
    from blockshop.reports.text import visible

    if lost:
        console.tell(
            visible(f"warning: {path} does not hold {'; '.join(lost)}. A .json file holds everything.")
        )


def _say(text: str) -> None:
    from blockshop.reports.text import visible

    console.say(visible(text))
