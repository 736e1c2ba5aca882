"""The options that settle how a file is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from blockshop.model.errors import InputError

JOBS_AS_ROWS, MACHINES_AS_ROWS, LONG = "jobs-as-rows", "machines-as-rows", "long"


def listed(value: object) -> list[object]:
    """A list, from a list or from text with commas."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(",")] if value.strip() else []
    return list(value) if isinstance(value, Sequence) else [value]


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


@dataclass(frozen=True)
class Options:
    sheet: str | int | None = None
    layout: str | None = None
    header: int | None = None
    names: str | None = None
    machines: str | Sequence[str] | None = None
    ignore: str | Sequence[str] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    clock: str | None = None
    missing: str | None = None
    rates: str | Mapping[str, str] | None = None
    weights: str | None = None
    setup_on: str | Sequence[str] | None = None
    setups_sheet: str | int | Sequence[str] | None = None
    setups_rows: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (
            ("layout", (JOBS_AS_ROWS, MACHINES_AS_ROWS, LONG)),
            ("decimal", (".", ",", "point", "comma")),
            ("dates", ("dmy", "mdy")),
            ("clock", ("h:mm", "mm:ss")),
            ("missing", ("zero",)),
            ("setups_rows", ("from", "to")),
        ):
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{flag(name)}: {value!r:.40} is not one of {', '.join(map(repr, choices))}")
        if self.header is not None and (not isinstance(self.header, int) or self.header < 0):
            raise InputError(f"--header: {self.header!r:.40} is not a row number; 0 means no header")
        if self.delimiter is not None and (len(self.separator or "") != 1 or self.delimiter in '"\r\n'):
            raise InputError(f"--delimiter: {self.delimiter!r:.40} is not one character, 'tab' or 'space'")

    @property
    def separator(self) -> str | None:
        return {"tab": "\t", "\\t": "\t", "space": " "}.get(self.delimiter or "", self.delimiter)

    @property
    def mark(self) -> str | None:
        """The decimal mark, if one was given."""
        return {"point": ".", "comma": ","}.get(self.decimal or "", self.decimal)

    @property
    def for_tables(self) -> list[str]:
        """The given flags that only a table can obey."""
        names = "sheet header names machines ignore delimiter missing rates weights setup_on"
        return [flag(name) for name in names.split() if getattr(self, name) is not None]

    @property
    def ignored(self) -> list[str]:
        return list(map(str, listed(self.ignore or [])))

    def ignoring(self, name: str) -> dict[str, object]:
        """The options that leave out one more column or sheet."""
        return {"ignore": [*self.ignored, name]}
