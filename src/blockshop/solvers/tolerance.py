"""How much of the first objective the tie-break may give up."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from numbers import Real

from blockshop.model.durations import length
from blockshop.model.errors import InputError
from blockshop.model.inside import costs_of, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule

#: A tolerance is suggested where it shortens the plan by at least this share.
_WORTH_SAYING = 0.02


@dataclass(frozen=True)
class Tolerance:
    amount: Fraction
    relative: bool = False

    @staticmethod
    def parse(given: object) -> "Tolerance | None":
        """From a number in the objective's unit, or from text such as `60` or `5%`."""
        if given is None or isinstance(given, Tolerance):
            return given
        text = f"{given:.9f}" if isinstance(given, Real) and not isinstance(given, bool) else str(given)
        if not (match := re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(%?)\s*", text)):
            raise InputError(f"tolerance: {given!r:.40} is not an amount of 0 or more, such as 60 or 5%")
        return Tolerance(Fraction(match[1]) / (100 if match[2] else 1), bool(match[2]))

    def highest(self, best: int, instance: Instance, objective: Objective) -> int:
        """The highest value that is tolerated beside the best one, both in the objective's ticks."""
        tick = costs_of(instance).scale(objective, ticks_of(instance).scale).tick
        return best + floor(self.amount * abs(best) if self.relative else self.amount / tick)


def suggestion(best: Schedule, rival: Schedule, objective: Objective) -> str | None:
    """A remark on a plan that is a little worse by the objective, if it is much shorter."""
    if rival.forbidden or rival.makespan > best.makespan * (1 - _WORTH_SAYING):
        return None
    value, worse = (one.values[objective.name] for one in (best, rival))
    unit = best.instance.unit
    was, becomes = (length(one, unit if objective.is_time else None) for one in (value, worse))
    return (
        f"Another plan ends {length(best.makespan - rival.makespan, unit)} sooner, if the "
        f"{objective.name.replace('-', ' ')} may be {becomes} in place of {was}. "
        f"A tolerance of {ceil(100 * (worse - value) / abs(value))}% allows it."
    )
