"""What has happened on the floor by the moment from which a plan is made again."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

Name = TypeVar("Name", str, int)
Time = TypeVar("Time", float, int)


class Begun(NamedTuple, Generic[Name, Time]):
    """An operation whose setup, at least, has begun. A time is None if it has not come yet."""

    job: Name
    machine: Name
    setup_start: Time
    setup_end: Time | None = None
    start: Time | None = None
    end: Time | None = None
    departure: Time | None = None
    #: The open time that the setup, or the work, still needs if it is under way.
    left: Time = 0


class Underway(NamedTuple, Generic[Name, Time]):
    """By name and in the instance's unit; or, within `Ticks`, by index and in ticks.

    A job that has started on some machine must be pinned, and assigned to the machines of its operations.
    """

    now: Time
    operations: tuple[Begun[Name, Time], ...] = ()
    #: Machines, each with the family that it last ran, where that was for a job that has left the plan.
    products: tuple[tuple[Name, Name], ...] = ()


def with_times(underway: Underway[Any, Any], change: Callable[[Any], Any]) -> Underway[Any, Any]:
    """A copy with each time changed."""
    operations = (
        Begun._make((*begun[:2], *(None if time is None else change(time) for time in begun[2:])))
        for begun in underway.operations
    )
    return underway._replace(now=change(underway.now), operations=tuple(operations))


def times_of(underway: Underway[str, float]) -> list[float]:
    return [underway.now, *(time for begun in underway.operations for time in begun[2:] if time is not None)]
