"""What becomes of the open files when more are dropped. Whatever is replaced or set aside is said."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from blockshop.board.inputs import SHARED_ROLES, File, Inputs, Upload
from blockshop.board.opening import inspected
from blockshop.board.saving import is_saved_plan
from blockshop.formats.sources import role_of
from blockshop.model.errors import InputError
from blockshop.replan.previous import is_result
from blockshop.reports.text import listing

#: What a browser or a file manager adds to the name of a second file.
_COPY_MARKS = re.compile(r"( ?\(\d+\)|[ -]+copy( \d+)?)+$")


def roles_of(uploads: Sequence[Upload], inputs: Inputs) -> tuple[list[File], list[str]]:
    """Each file takes the role of its namesake, or a guessed one. What is no table at all is passed over."""
    known = {_plain(file.name): file.role for file in inputs.files if file.role != "unused"}
    files, strays = [], []
    for upload in uploads:
        guess = "previous" if is_result(upload) else role_of(upload)
        if guess is None:
            strays.append(f"{upload} holds no table, so it was passed over.")
        else:
            files.append(
                File(upload, guess if guess == "previous" else known.get(_plain(upload.name), guess))
            )
    if not files:
        raise InputError(" ".join(strays))
    return files, strays


def adding(inputs: Inputs, new: Sequence[File], to_this_plan: bool) -> tuple[Inputs, list[str]]:
    if inputs.is_template and not to_this_plan:
        inputs = Inputs()
    if saved := next((file for file in new if is_saved_plan(file.source)), None):
        return _standing_alone(inputs, saved, new)
    namesakes = {_plain(file.name): file for file in new}
    kept = [file for file in inputs.files if _plain(file.name) not in namesakes]
    said = [
        f"{namesakes[_plain(file.name)].name} replaces {file.name}."
        for file in inputs.files
        if file not in kept and namesakes[_plain(file.name)].name != file.name
    ]
    together = replace(inputs, files=(*kept, *new), is_template=False)
    if products := _products_among_jobs(together):
        together = together.with_role(products, "products")
        said.append(f"{products.name} is taken as the products of the orders.")
    for old in [file for file in together.files if file in kept and file.role not in SHARED_ROLES]:
        successor = next((file for file in new if file.role == old.role and file in together.files), None)
        if successor and not (old.role == "jobs" and to_this_plan):
            together = together.with_role(old, None if old.role == "jobs" else "unused")
            said.append(f"{successor.name} takes the place of {old.name}.")
    if said and any(file.role == "jobs" for file in new):
        staying = [file.name for file in together.files if file in kept and file.role != "unused"]
        if staying := staying + ["your answers"] * bool(together.answers):
            said.append(f"Still in use: {listing(staying)}.")
    return together, said


def _standing_alone(inputs: Inputs, saved: File, new: Sequence[File]) -> tuple[Inputs, list[str]]:
    """A saved plan holds all its tables, and one that is still open would override them."""
    aside = [file for file in inputs.files if file.role not in ("jobs", "unused")]
    names = [file.name for file in aside] + ["your earlier answers"] * bool(inputs.answers)
    said = [f"{saved.name} holds the whole plan. No longer in use: {listing(names)}."] if names else []
    return Inputs((*new, *(replace(file, role="unused") for file in aside))), said


def _products_among_jobs(inputs: Inputs) -> File | None:
    """A table of products with plain times looks like jobs, until the orders come that need it."""
    if len(jobs := inputs.having("jobs")) != 2 or inputs.having("products"):
        return None
    for file in jobs:
        if any("products" in doubt.wants for doubt in inspected(inputs.with_role(file, None)).problems):
            left = inspected(inputs.with_role(file, "products")).problems
            if all(doubt.choices or doubt.wants for doubt in left):
                return file
    return None


def _plain(name: str) -> str:
    return _COPY_MARKS.sub("", Path(name).stem.casefold()) + Path(name).suffix.casefold()
