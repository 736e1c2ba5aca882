"""Opening files, and telling the reader what they mean."""

from collections.abc import Sequence

from blockshop.board.actions.again import use_file
from blockshop.board.dropping import adding, roles_of
from blockshop.board.inputs import ROLES, File, Inputs, Upload
from blockshop.board.saving import is_saved_plan
from blockshop.board.session import Session
from blockshop.board.settings import SETTINGS
from blockshop.formats.template import template_bytes
from blockshop.model.errors import InputError

#: These go to the open plan, and not to the reader.
_FOR_PLANNING_AGAIN = ("previous", "progress")


def drop(session: Session, uploads: Sequence[Upload], taken_as: str | None) -> str | None:
    """They are `taken_as` a "table" of this plan, its "previous" plan or "progress", or what they seem."""
    if taken_as in _FOR_PLANNING_AGAIN:
        use_file(session, uploads[0], taken_as)
        return None
    files, said = roles_of(uploads, session.step.inputs)
    if tables := [file for file in files if file.role not in _FOR_PLANNING_AGAIN]:
        inputs, done = adding(session.step.inputs, tables, to_this_plan=taken_as == "table")
        session.open(inputs, [*said, *done], afresh=any(is_saved_plan(file.source) for file in tables))
        said = list(session.step.reading.said)
    for role in _FOR_PLANNING_AGAIN:
        for upload in (
            file.source for file in files if file.role == role and isinstance(file.source, Upload)
        ):
            if session.step.plan is None:
                raise InputError(f"{upload} is for planning again. Drop it once today's jobs have been read.")
            use_file(session, upload, role)
            said.append(f"{upload} is taken as the {'previous plan' if role == 'previous' else role}.")
    return " ".join(said) or None


def template(session: Session, plant: bool = False) -> None:
    upload = session.store("template.xlsx", template_bytes(plant=plant))
    session.open(Inputs((File(upload, "jobs"),), is_template=True), afresh=True)


def clear(session: Session) -> None:
    session.open(Inputs(), afresh=True)


def role(session: Session, file: int, role: str) -> str | None:
    if role not in ROLES:
        raise InputError("There is no such role.")
    return _read(session, session.step.inputs.with_role(_file(session, file), role))


def remove(session: Session, file: int) -> str | None:
    return _read(session, session.step.inputs.with_role(_file(session, file), None))


def alone(session: Session) -> str | None:
    """Reads the jobs without the other tables and the answers."""
    return _read(session, Inputs(tuple(session.step.inputs.having("jobs"))))


def answer(session: Session, choice: int, question: int = 0) -> str | None:
    doubts = session.step.reading.doubts
    if not (0 <= question < len(doubts) and 0 <= choice < len(doubts[question].choices)):
        raise InputError("That question is no longer open.")
    return _read(session, session.step.inputs.answering(doubts[question].choices[choice].options))


def column(session: Session, name: str, meaning: str) -> str | None:
    return _read(
        session, session.step.inputs.forgetting("ignore", name).answering({"column": {name: meaning}})
    )


def rows(session: Session, name: str, values: str) -> str | None:
    """Keeps the rows that have one of these values in the column. Blank text keeps all."""
    inputs, kept = session.step.inputs.forgetting("where", name), [one.strip() for one in values.split(",")]
    return _read(session, inputs.answering({"where": {name: kept}}) if values.strip() else inputs)


def option(session: Session, option: str, value: str, about: str | None = None) -> str | None:
    """Blank text takes back any answer, also one from the command line, or the part `about` one column."""
    return _read(session, _with_setting(session.step.inputs, option, value, about))


def settings(session: Session, values: dict) -> str | None:  # type: ignore[type-arg]
    """Several options in one reading. The type is bare, so that a request can be checked against it."""
    inputs = session.step.inputs
    for option, value in values.items():
        inputs = _with_setting(inputs, option, str(value))
    return _read(session, inputs)


def _with_setting(inputs: Inputs, option: str, value: str, about: str | None = None) -> Inputs:
    if not (value := value.strip()):
        return inputs.forgetting(option, about)
    if option not in SETTINGS:
        raise InputError("There is no such reading option.")
    is_number = SETTINGS[option].field == "number" and value.isdecimal() and len(value) < 10
    return inputs.answering({option: int(value) if is_number else value})


def _file(session: Session, file: int) -> File:
    if not 0 <= file < len(files := session.step.inputs.files):
        raise InputError("There is no such file.")
    return files[file]


def _read(session: Session, inputs: Inputs) -> str | None:
    session.open(inputs)
    return " ".join(session.step.reading.said) or None
