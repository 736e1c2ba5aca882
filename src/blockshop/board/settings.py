"""The arguments of `read` that the page may set for all tables at once. None of them takes a path."""

from typing import NamedTuple


class Setting(NamedTuple):
    label: str
    #: The type of its field, or for a menu the label of each value.
    field: str | dict[str, str] = "text"
    example: str = ""


def _menu(*values: str) -> dict[str, str]:
    return {value: value for value in values}


SETTINGS = {
    "start": Setting("Start of the plan", "datetime-local"),
    "unit": Setting("Unit of the times", _menu("seconds", "minutes", "hours", "days")),
    "missing": Setting("A blank time", {"zero": "takes no time", "skip": "skips the step"}),
    "lines": Setting("Copies of the whole line", "number"),
    "sheet": Setting("Sheet with the jobs", example="Week 12"),
    "header": Setting("Row with the headings", "number"),
    "layout": Setting(
        "A row is", {"jobs-as-rows": "a job", "machines-as-rows": "a machine", "long": "one step of a job"}
    ),
    "machines": Setting("Machines, in line order", example="Mixer, Filler, Packer"),
    "unbroken": Setting("Machines that cannot pause a job", example="Oven, Kiln"),
    "setups_sheet": Setting("Sheet with the changeovers", example="Cleaning"),
    "setups_rows": Setting(
        "A row of changeovers is", {"from": "the product before", "to": "the product after"}
    ),
    "decimal": Setting("Decimal mark", _menu("point", "comma")),
    "dates": Setting("01/02/2027 is", {"dmy": "1 February", "mdy": "2 January"}),
    "clock": Setting("1:30 is", {"h:mm": "hours and minutes", "mm:ss": "minutes and seconds"}),
    "delimiter": Setting(
        "Cells are separated by", {",": "commas", ";": "semicolons", "tab": "tabs", "space": "spaces"}
    ),
    "encoding": Setting("Text encoding", example="cp1250"),
    "instance": Setting("Instance of a file with several", example="1"),
}
