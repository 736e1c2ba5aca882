"""The options that settle how a file is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from blockshop.model.errors import InputError, flag

JOBS_AS_ROWS, MACHINES_AS_ROWS, LONG = "jobs-as-rows", "machines-as-rows", "long"
_CHOICES = {
    "layout": (JOBS_AS_ROWS, MACHINES_AS_ROWS, LONG),
    "decimal": (".", ",", "point", "comma"),
    "dates": ("dmy", "mdy"),
    "clock": ("h:mm", "mm:ss"),
    "missing": ("zero", "skip"),
    "setups_rows": ("from", "to"),
    "overlaps": ("add", "replace"),
}


def listed(value: object, separator: str = ",") -> list[Any]:
    """A list, from a list or from text with commas."""
    if isinstance(value, str):
        return [part.strip() for part in value.split(separator)] if value.strip() else []
    return list(value) if isinstance(value, Sequence) else [] if value is None else [value]


def _by_heading(option: str, given: object) -> dict[str, Any]:
    """What `column` or `where` says, from a mapping or from texts such as "Need By=due"."""
    if isinstance(given, Mapping):
        pairs = [(str(heading), value) for heading, value in given.items()]
    else:
        cut = str.rpartition if option == "column" else str.partition
        parts = [cut(str(item), "=") for item in ([given] if isinstance(given, str) else listed(given))]
        if wrong := ["".join(part) for part in parts if not (part[0] and part[1])]:
            form = "HEADING=MEANING" if option == "column" else "HEADING=A,B"
            raise InputError(f"{option}: {wrong[0]!r:.40} is not like {form}")
        pairs = [(heading.strip(), value) for heading, _, value in parts]
    if option == "column":
        return {heading: str(value).strip() for heading, value in pairs}
    found: dict[str, Any] = {}
    for heading, values in pairs:
        found[heading] = [*found.get(heading, ()), *(map(str, listed(values) or [""]))]
    return found


def merged(options: Mapping[str, Any], more: Mapping[str, Any]) -> dict[str, Any]:
    """Arguments of `read` with more of them. What they say of columns adds up; the rest is replaced."""
    found = {**options, **more}
    for key in found.keys() & {"column", "where"}:
        found[key] = _by_heading(key, options.get(key)) | _by_heading(key, more.get(key))
    if "ignore" in found:
        names = [*listed(options.get("ignore")), *listed(more.get("ignore"))]
        found["ignore"] = list(dict.fromkeys(map(str, names)))
    return found


@dataclass(frozen=True)
class Options:
    """Made from what `merged` gives."""

    column: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, list[str]] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    sheet: str | int | None = None
    layout: str | None = None
    header: int | None = None
    names: str | None = None
    machines: str | Sequence[str] | None = None
    alternatives: str | Sequence[str | Sequence[str]] | None = None
    lines: str | Mapping[str, Sequence[str]] | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    encoding: str | None = None
    clock: str | None = None
    missing: str | None = None
    overlaps: str | None = None
    rates: str | Mapping[str, str] | None = None
    weights: str | None = None
    setup_on: str | Sequence[str] | None = None
    setups_sheet: str | int | Sequence[str] | None = None
    setups_rows: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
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
        names = "sheet header names machines delimiter missing rates weights setup_on"
        return [flag(name) for name in names.split() if getattr(self, name) is not None]

    def adding(self, **more: Any) -> dict[str, Any]:
        """The options of an answer. They repeat the earlier ones that they would otherwise replace."""
        return merged({key: getattr(self, key) for key in more}, more)
