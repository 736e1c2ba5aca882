"""How `auto` shares out the time. docs/architecture.md shows how an engine joins in.

The heuristic search is the clock. Every other engine says how much of that search should come before its
next step, and the earliest goes first. Bounds share one small part of the work, and take it in turn.
"""

import logging
from contextlib import suppress
from math import inf
from typing import Any

from blockshop import _core
from blockshop.model.result import Status
from blockshop.solvers.auto.bounds.delays import MeanDelays
from blockshop.solvers.auto.bounds.families import FamilyTour, RingTails
from blockshop.solvers.auto.bounds.load import MachineLoad
from blockshop.solvers.auto.bounds.one_machine import OneMachine
from blockshop.solvers.auto.bounds.pricing import PricedTails
from blockshop.solvers.auto.engine import BOUNDS_SHARE, Engine, Shared
from blockshop.solvers.auto.late.engine import LateCore
from blockshop.solvers.auto.proof.layered import LayeredProof
from blockshop.solvers.auto.proof.two_ended import TwoEndedProof
from blockshop.solvers.auto.search.episodes import HeuristicSearch
from blockshop.solvers.auto.subsets.capacity import StageCapacity
from blockshop.solvers.auto.subsets.proof import PlantProof
from blockshop.solvers.auto.subsets.relaxed import RelaxedLine
from blockshop.solvers.auto.tours.engine import TourProof

#: Of two steps that are due together, the earlier engine's goes first. A bound waits for those above it.
ENGINES: tuple[type[Engine[Any]], ...] = (
    StageCapacity,
    MachineLoad,
    FamilyTour,
    OneMachine,
    HeuristicSearch,
    TourProof,
    LateCore,
    TwoEndedProof,
    MeanDelays,
    RingTails,
    PricedTails,
    LayeredProof,
    RelaxedLine,
    PlantProof,
)
#: Early on the bounds run this many times ahead of their share, so that a short solve has one too.
_HEAD_START = 3
_LOG = logging.getLogger(__name__)


def engines_for(shared: Shared[Any]) -> list[Engine[Any]]:
    """An engine is offered only a task of its form, with no detail that it does not name."""
    task = shared.task
    offered = (HeuristicSearch,) if task.options.search_only else ENGINES
    fitting = (kind for kind in offered if isinstance(task, kind.form) and task.rules <= kind.understands)
    kinds = [kind for kind in fitting if kind.takes(shared)]
    if any(kind.suffices for kind in kinds):
        kinds = [kind for kind in kinds if kind.suffices or kind is HeuristicSearch]
    engines = []
    for kind in kinds:
        with suppress(_core.Stopped):  # A solve with no time still takes up its checkpoint.
            engines.append(kind(shared))
    return engines


def share_out(shared: Shared[Any]) -> Status:
    """Runs the engines until the gap is closed or a limit is reached."""
    task, out_of_time = shared.task, False
    try:
        while not shared.near_enough and (turn := _next(shared)):
            _take(shared, *turn)
    except _core.Stopped:
        out_of_time = True
    finally:
        for engine in shared.engines:
            engine.close()
    if shared.near_enough:
        return "feasible"
    if shared.short_of_memory:
        return "memory_limit"
    return "time_limit" if out_of_time or task.options.work_limit == inf else "feasible"


def _next(shared: Shared) -> tuple[Engine, bool] | None:
    """The engine whose step is due first, and whether that comes from the bounds' share."""
    due: list[tuple[float, Engine, bool]] = []
    bounds_wait = shared.proving
    for engine in shared.engines:
        if engine.short_of_memory or (step := engine.next_step()) is None:
            continue
        if step.work and shared.spent >= shared.task.options.work_limit:
            continue
        if step.after is not None:
            due.append((step.after, engine, False))
        elif not bounds_wait and step.work <= shared.bounds_allowance:
            due.append(((shared.bounds_spent + step.work) / (_HEAD_START * BOUNDS_SHARE), engine, True))
            bounds_wait = True
    return min(due, key=lambda turn: turn[0])[1:] if due else None


def _take(shared: Shared, engine: Engine, as_bound: bool) -> None:
    before, best = engine.spent, shared.task.best
    try:
        engine.advance()
    except MemoryError:
        engine.close()
        engine.short_of_memory = True
    _LOG.debug(
        "%s: work %.3g, value %d, bound %d", type(engine).__name__, engine.spent, best.value, best.bound
    )
    shared.spent += engine.spent - before
    shared.bounds_spent += (engine.spent - before) * as_bound
    if not shared.near_enough:
        shared.task.budget.check()
