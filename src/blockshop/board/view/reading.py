"""How the files were read: their roles, the mapping, the open questions and the answers so far."""

from collections.abc import Iterator, Mapping
from typing import Any

from blockshop.board.inputs import ROLES
from blockshop.board.messages import worded
from blockshop.board.session import Step
from blockshop.board.settings import SETTINGS
from blockshop.board.view.figures import Json
from blockshop.model.errors import Doubt
from blockshop.reports.text import visible

#: A wider table has a column for each job or product. Its menus would only slow the page.
_MOST_COLUMNS = 300
_TABLE_ROLES = ROLES | {
    "forbidden": "Forbidden changeovers",
    "machines": "Machines",
    "settings": "Settings",
    "ignore": "Left out",
}


def part(step: Step) -> Json:
    inputs, reading = step.inputs, step.reading
    inspection = reading.inspection
    notes = [*reading.said, *reading.in_own_words(step.plan.original.notes if step.plan else ())]
    return {
        "roles": ROLES,
        "tableRoles": _TABLE_ROLES,
        "files": [{"name": visible(file.name), "role": file.role} for file in inputs.files],
        "canStandAlone": bool(inputs.having("jobs") and (len(inputs.files) > 1 or inputs.answers)),
        "tables": [_table(table) for table in inspection.tables] if inspection else [],
        "machines": (inspection.instance or inspection.mapping).machines if inspection else [],
        "where": inputs.answers.get("where", {}),
        "settings": {
            option: setting._asdict() | {"value": _listed(inputs.answers.get(option, ""))}
            for option, setting in SETTINGS.items()
        },
        "answers": list(_answers(inputs.answers)),
        "notes": [visible(note) for note in notes],
        "problems": [worded(doubt) for doubt in reading.problems],
        "doubts": [_doubt(doubt) for doubt in reading.doubts],
    }


def _table(table: Json) -> Json:
    columns = table["columns"]
    return table | {"columns": columns[:_MOST_COLUMNS], "more": max(0, len(columns) - _MOST_COLUMNS)}


def _doubt(doubt: Doubt) -> Json:
    return {
        "text": worded(doubt),
        "choices": [visible(choice.label) for choice in doubt.choices],
        "wants": [option for option in doubt.wants if option in SETTINGS],
    }


def _answers(answers: Mapping[str, Any]) -> Iterator[Json]:
    """One entry for each column that an answer is about, so that each can be taken back alone."""
    for option, value in answers.items():
        label = SETTINGS[option].label if option in SETTINGS else option.replace("_", " ").capitalize()
        if option == "ignore" and isinstance(value, list):
            entries = {name: f"{name}: left out" for name in value}
        elif option in ("column", "where") and isinstance(value, Mapping):
            only = "only rows with " * (option == "where")
            entries = {name: f"{name}: {only}{_listed(own)}" for name, own in value.items()}
        else:
            entries = {None: f"{label}: {_listed(value)}"}
        yield from (
            {"option": option, "about": name, "text": visible(text)} for name, text in entries.items()
        )


def _listed(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
