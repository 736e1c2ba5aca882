"""What the outputs show of each job besides its name. None of it changes a schedule."""

from collections.abc import Mapping
from typing import Any

from blockshop.model.arrays import times
from blockshop.model.errors import InputError
from blockshop.model.line_details import label, one_each


def _texts(given: Any, name: str, jobs: int) -> tuple[str | None, ...]:
    return tuple(
        None if item is None or not str(item).strip() else label(str(item), f"{name}[{at}]")
        for at, item in enumerate(one_each(given, name, jobs, "job"))
    )


def products_of(given: Any, jobs: int) -> tuple[str | None, ...] | None:
    products = () if given is None else _texts(given, "products", jobs)
    return products if any(products) else None


def optional_numbers(
    given: Any, name: str, jobs: int, signed: bool = False
) -> tuple[float | None, ...] | None:
    """A number or None for each job; None if no job has one."""
    if given is None:
        return None
    items = one_each(given, name, jobs, "job")
    values = times([0 if item is None else item for item in items], name, (jobs,), ("job",), signed).tolist()
    numbers = tuple(None if item is None else value for item, value in zip(items, values, strict=True))
    return numbers if any(item is not None for item in numbers) else None


def job_notes_of(given: Any, jobs: int) -> dict[str, tuple[str, ...]]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"job_notes: expected headings, each with a text per job, found {given!r:.40}")
    return {
        label(heading, "job_notes"): tuple(
            text or "" for text in _texts(column, f"job_notes, {heading}", jobs)
        )
        for heading, column in (given or {}).items()
    }
