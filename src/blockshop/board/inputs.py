"""The files of a plan, what each of them is, and the answers given to the reader."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from blockshop.formats import read
from blockshop.formats.sources import role_of
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance

#: Each role but "jobs" is the argument of `read` that takes such a file.
ROLES = {
    "jobs": "Jobs or orders",
    "setups": "Changeovers",
    "products": "Products",
    "shifts": "Shifts",
    "closed": "Closures",
    "unused": "Not used",
}
#: The arguments of `read` that the page may set, with a label and an example. None of them takes a path.
OPTIONS = {
    "unit": ("Unit of the times", "minutes"),
    "start": ("Start of the plan", "2027-01-04 06:00"),
    "sheet": ("Sheet with the jobs", "Week 12"),
    "setups_sheet": ("Sheet with the changeovers", "Cleaning"),
    "header": ("Row with the headings", "3"),
    "names": ("Column with the job names", "Order"),
    "machines": ("Columns that are machines", "Mixer, Filler, Packer"),
    "ignore": ("Columns to leave out", "Price, Comment"),
    "weights": ("Column with the lateness weights", "Priority"),
    "layout": ("What a row stands for", "jobs-as-rows, machines-as-rows or long"),
    "setups_rows": ("What a row of changeovers stands for", "from or to"),
    "setup_on": ("Machines that a setup column is for", "Filler"),
    "unbroken": ("Machines that cannot pause a job", "Oven, Kiln"),
    "missing": ("Missing times", "zero"),
    "rates": ("Numbers of the product table", "units/h"),
    "decimal": ("Decimal mark", "point or comma"),
    "dates": ("Order of day and month", "dmy or mdy"),
    "clock": ("Meaning of 1:30", "h:mm or mm:ss"),
    "delimiter": ("What separates the cells", "; or tab"),
    "encoding": ("Text encoding", "cp1250"),
    "instance": ("Instance of a file with several", "1"),
}


@dataclass(frozen=True)
class Upload(os.PathLike[str]):
    """A dropped file. The reader opens the scratch copy and quotes the name, which never reaches the disk."""

    name: str
    copy: Path

    def __fspath__(self) -> str:
        return str(self.copy)

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class File:
    source: Upload | str  # Text comes from the command line only.
    role: str

    @property
    def name(self) -> str:
        return Path(str(self.source)).name


@dataclass(frozen=True)
class Inputs:
    files: tuple[File, ...] = ()
    answers: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def given(cls, source: str, arguments: Mapping[str, Any]) -> "Inputs":
        """From the arguments of `read`."""
        used = {key: value for key, value in arguments.items() if value is not None}
        tables = [File(used.pop(role), role) for role in ROLES if role in used]
        return cls((File(source, "jobs"), *tables), used)

    def adding(self, uploads: Sequence[Upload], to_this_plan: bool) -> "Inputs":
        """A file takes the role of its namesake, else a guessed one. Other jobs begin another plan."""
        known = {file.name: file.role for file in self.files}
        new = [File(upload, known.get(upload.name) or role_of(upload)) for upload in uploads]
        other_jobs = any(file.role == "jobs" and file.name not in known for file in new)
        if other_jobs and "jobs" in known.values() and not to_this_plan:
            return Inputs(tuple(new))
        names, roles = {file.name for file in new}, {file.role for file in new} - {"jobs"}
        kept = [
            replace(file, role="unused") if file.role in roles else file
            for file in self.files
            if file.name not in names
        ]
        return replace(self, files=(*kept, *new))

    def with_role(self, file: int, role: str) -> "Inputs":
        if role not in ROLES or not 0 <= file < len(self.files):
            raise InputError("There is no such file or role.")
        files = [replace(one, role=role) if at == file else one for at, one in enumerate(self.files)]
        return replace(self, files=tuple(files))

    def answering(self, options: Mapping[str, Any]) -> "Inputs":
        """An answer of None is taken back."""
        answers = {**self.answers, **options}
        return replace(self, answers={key: value for key, value in answers.items() if value is not None})

    def with_option(self, option: str, value: str) -> "Inputs":
        """Blank text takes back any answer, also one from the command line."""
        if not (value := value.strip()):
            return self.answering({option: None})
        if option not in OPTIONS:
            raise InputError("There is no such reading option.")
        is_row = option == "header" and value.isdecimal() and len(value) < 10
        return self.answering({option: int(value) if is_row else value})

    def read(self) -> Instance:
        tables: dict[str, Any] = {}
        for file in self.files:
            if file.role in tables and file.role != "unused":
                raise InputError(
                    f"{tables[file.role]} and {file.source} are both marked “{ROLES[file.role]}”. "
                    "Say below what each file holds."
                )
            tables[file.role] = file.source
        tables.pop("unused", None)
        if "jobs" not in tables:
            raise InputError("The jobs are missing. Add their file, or say below which file holds them.")
        return read(tables.pop("jobs"), **tables, **self.answers)
