"""The files of a plan, what each of them is, and the answers given to the reader."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from blockshop.formats.options import merged
from blockshop.model.errors import InputError

#: Each role but "jobs" and "unused" is the argument of `read` that takes such a file.
ROLES = {
    "jobs": "Jobs or orders",
    "setups": "Changeovers",
    "products": "Products",
    "shifts": "Shifts",
    "closed": "Closures",
    "plant": "The plant",
    "mapping": "A saved mapping",
    "unused": "Not used",
}
#: The roles that several files can have at once.
SHARED_ROLES = ("closed", "unused")


@dataclass(frozen=True)
class Upload(os.PathLike[str]):
    """A dropped file. The reader opens the scratch copy and quotes the name, which never reaches the disk."""

    name: str
    copy: Path

    def __fspath__(self) -> str:
        return str(self.copy)

    def __str__(self) -> str:
        return self.name


#: What is no upload comes from the command line.
Source = str | os.PathLike[str]


@dataclass(frozen=True)
class File:
    source: Source
    role: str

    @property
    def name(self) -> str:
        return Path(str(self.source)).name


@dataclass(frozen=True)
class Inputs:
    files: tuple[File, ...] = ()
    #: The other arguments of `read`.
    answers: Mapping[str, Any] = field(default_factory=dict)
    is_template: bool = False

    @classmethod
    def given(cls, source: str, arguments: Mapping[str, Any]) -> "Inputs":
        """From the arguments of `read`."""
        used = {key: value for key, value in arguments.items() if value is not None and value is not False}
        files = [File(source, "jobs")]
        for role in ROLES:
            paths = used.pop(role, ())
            files += [File(path, role) for path in (paths if isinstance(paths, list | tuple) else [paths])]
        return cls(tuple(files), merged({}, used))

    @property
    def is_fresh(self) -> bool:
        """Whether the planner has opened nothing of their own yet."""
        return self.is_template or not self.files

    def having(self, role: str) -> list[File]:
        return [file for file in self.files if file.role == role]

    def with_role(self, file: File, role: str | None) -> "Inputs":
        """No role removes the file."""
        files = (replace(one, role=role or "") if one == file else one for one in self.files)
        return replace(self, files=tuple(one for one in files if one.role))

    def answering(self, options: Mapping[str, Any]) -> "Inputs":
        return replace(self, answers=merged(self.answers, options))

    def forgetting(self, option: str, about: str | None = None) -> "Inputs":
        """Takes back an answer, or the part of it that is `about` one column."""
        answers = dict(self.answers)
        value = answers.pop(option, None)
        if about is not None and isinstance(value, Mapping):
            answers[option] = {key: meaning for key, meaning in value.items() if key != about}
        elif about is not None and isinstance(value, list):
            answers[option] = [name for name in value if name != about]
        return replace(self, answers={key: value for key, value in answers.items() if value not in ({}, [])})

    def without_column(self, name: str) -> "Inputs":
        return self.forgetting("column", name).forgetting("where", name).forgetting("ignore", name)

    def arguments(self) -> dict[str, Any]:
        """Those of `read`."""
        tables: dict[str, Any] = {}
        for role, label in ROLES.items():
            sources = [file.source for file in self.having(role)]
            if len(sources) > 1 and role not in SHARED_ROLES:
                raise InputError(
                    f"{sources[0]} and {sources[1]} are both marked “{label}”. "
                    "Say below what each file holds."
                )
            if sources and role != "unused":
                tables["source" if role == "jobs" else role] = sources if len(sources) > 1 else sources[0]
        if "source" not in tables:
            raise InputError("The jobs are missing. Add their file, or say below which file holds them.")
        return {**tables, **self.answers}
