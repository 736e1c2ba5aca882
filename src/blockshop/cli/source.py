"""The FILE argument with its reading options and line details, declared once for all commands."""

import os
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields
from inspect import Parameter, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from blockshop.cli.console import tell
from blockshop.cli.flags import flag, job_names
from blockshop.model.errors import InputError

if TYPE_CHECKING:
    from blockshop.model.instance import Instance

Text = str | None
Texts = list[str] | None
_LINE, _READING = "The line (these replace what the file says)", "Reading the file"


@dataclass(frozen=True)
class Source:
    """Each field but `file` is the argument of `blockshop.read` of the same name."""

    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A workbook, table, JSON or benchmark file, or taillard:ta001."),
    ]
    plant: Annotated[Text, flag("FILE", "A workbook with all but the orders.", _LINE)] = None
    setups: Annotated[Text, flag("FILE", "A table of changeovers.", _LINE, "--setups")] = None
    products: Annotated[Text, flag("FILE", "The products or routing of an order list.", _LINE)] = None
    shifts: Annotated[Texts, flag("FILE", "A table of working hours. Repeatable.", _LINE)] = None
    closed: Annotated[Texts, flag("FILE", "A table of holidays and downtime. Repeatable.", _LINE)] = None
    unbroken: Annotated[Text, flag("A,B|all|none", "Machines that cannot pause a job.", _LINE)] = None
    buffers: Annotated[Text, flag("0|2|inf|0,1,inf", "Places after each machine.", _LINE)] = None
    pinned: Annotated[Text, flag("B,A", "Jobs that go first, in this order.", _LINE, "--pin", "--pinned")] = (
        None
    )
    release: Annotated[Text, flag("0,0,30|B=30", "The earliest start of each job.", _LINE)] = None
    available: Annotated[Text, flag("0,15|M2=15", "When each machine is free.", _LINE)] = None
    initial: Annotated[Text, flag("A|A,,B|M1=A", "The family or job each machine is set up for.", _LINE)] = (
        None
    )
    start: Annotated[Text, flag("DATE", 'The clock at time 0: "2027-01-04 06:00".', _LINE)] = None
    unit: Annotated[Text, flag("NAME", "seconds, minutes, hours or days.", _LINE)] = None
    lines: Annotated[Text, flag("N|1=A,C;2=B,D", "Copies of the line, or each line's machines.", _LINE)] = (
        None
    )
    alternatives: Annotated[Text, flag("A,B;C,D", "Machines of which a job needs one.", _LINE)] = None
    no_wait: Annotated[bool, flag("", "No job waits between two machines.", _LINE, "--no-wait")] = False
    longest_wait: Annotated[Text, flag("120|M1=120", "The longest wait after a machine.", _LINE)] = None
    transport: Annotated[Text, flag("5|M2=480", "The transport or cooling after a machine.", _LINE)] = None
    held_until: Annotated[Text, flag("end|M1=departure", "A machine is held by the next step.", _LINE)] = None
    together: Annotated[Text, flag("all|M2,M3", "Machines that work on one job at once.", _LINE)] = None
    column: Annotated[Texts, flag("HEADING=MEANING", "What a column is: due, say. Repeatable.", _READING)] = (
        None
    )
    where: Annotated[Texts, flag("HEADING=A,B", "Keep only these rows. Repeatable.", _READING)] = None
    mapping: Annotated[Text, flag("FILE", "A mapping that inspect saved.", _READING, "--mapping")] = None
    instance: Annotated[Text, flag("K|NAME", "Which instance of a file with several.", _READING)] = None
    sheet: Annotated[Text, flag("NAME|K", "The sheet that holds the jobs.", _READING)] = None
    layout: Annotated[Text, flag("KIND", "jobs-as-rows, machines-as-rows or long.", _READING)] = None
    header: Annotated[int | None, flag("ROW", "The row with the headings; 0 for none.", _READING)] = None
    names: Annotated[Text, flag("COLUMN", "The column of job names, or none.", _READING)] = None
    machines: Annotated[Text, flag("A,B,C", "The columns that are machines, in line order.", _READING)] = None
    ignore: Annotated[Texts, flag("A,B", "Columns, sheets or machines to leave out.", _READING)] = None
    weights: Annotated[Text, flag("COLUMN", "The column of lateness weights.", _READING)] = None
    missing: Annotated[Text, flag("zero|skip", "A blank time is 0, or skips the machine.", _READING)] = None
    rates: Annotated[Text, flag("units/h|A=s/unit", "What the products' numbers are.", _READING)] = None
    setup_on: Annotated[Text, flag("all|A,B", "The machines that a column Setup is for.", _READING)] = None
    setups_sheet: Annotated[Text, flag("NAME|K|none", "The sheets of changeovers.", _READING)] = None
    setups_rows: Annotated[Text, flag("from|to", "What a changeover matrix's rows are.", _READING)] = None
    overlaps: Annotated[Text, flag("add|replace", "What a narrower row of shifts does.", _READING)] = None
    clock: Annotated[Text, flag("h:mm|mm:ss", "What a time such as 1:30 means.", _READING)] = None
    delimiter: Annotated[Text, flag("CHAR|tab|space", "What separates the cells.", _READING)] = None
    decimal: Annotated[Text, flag("point|comma", "The decimal mark.", _READING)] = None
    dates: Annotated[Text, flag("dmy|mdy", "Whether day or month comes first.", _READING)] = None
    encoding: Annotated[Text, flag("NAME", "The text encoding, such as cp1250.", _READING)] = None

    def arguments(self) -> dict[str, Any]:
        """The keyword arguments of `read`."""
        options = {key: value for key, value in asdict(self).items() if key != "file" and value != []}
        options["ignore"] = ",".join(self.ignore) if self.ignore else None
        for key in ("shifts", "closed"):
            options[key] = [Path(file) for file in getattr(self, key) or ()] or None
        if self.pinned is not None:
            options["pinned"] = job_names(self.pinned, "--pin")
        return options

    def read(self) -> "Instance":
        """The instance. Its warnings go to standard error."""
        from blockshop.formats import read
        from blockshop.reports.text import visible

        instance = read(self.file, **self.arguments())
        for warning in instance.warnings:
            tell(f"warning: {visible(warning)}")
        return instance

    def protect(self, targets: Iterable[str | None]) -> None:
        """Refuses to write over an input, under whatever name or link."""
        inputs = [self.file, self.plant, self.mapping, self.setups, self.products]
        inputs += [*(self.shifts or ()), *(self.closed or ())]
        for target in filter(None, targets):
            if any(same_file(target, path) for path in inputs if path):
                raise InputError(
                    f"cannot write {target}: it is an input of this command; choose another name"
                )


def same_file(one: str, other: str) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:
        return os.path.realpath(one) == os.path.realpath(other)


def reads_source(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the fields of `Source` in place of the command's first parameter."""
    own = list(signature(command).parameters.values())[1:]
    parameters = [*own, *signature(Source).parameters.values()]

    def with_source(**values: Any) -> None:
        command(Source(**{field.name: values.pop(field.name) for field in fields(Source)}), **values)

    parameters.sort(key=lambda parameter: parameter.name != "file")
    parameters = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in parameters]
    with_source.__name__, with_source.__doc__ = command.__name__, command.__doc__
    with_source.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    vars(with_source)["__signature__"] = signature(command).replace(parameters=parameters)
    return with_source
