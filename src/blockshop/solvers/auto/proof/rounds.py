"""The plan of a proof: which value to rule out next, and with how large a table.

A round shows that no order beats its target. Its work grows exponentially with the target, so a series of
rising targets costs little more than its last round, and gives a bound that rises and a forecast of what is
to come. A larger table costs more to build and makes rounds cheaper by about the same factor, so the forecast
also says when to build one. All of it goes by counted work, never by the clock.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, exp, inf, log
from typing import ClassVar

#: Each round is meant to take this many times the work of the one before.
_GROWTH = 4.0
#: The last round is begun once it is forecast at no more than this many times the work so far.
_LEAP = 10.0
#: The same if it lies more than three rounds' growth ahead. So far a forecast can be ten times too low.
_FAR_LEAP = 1 / 8
#: A round of less work than this says nothing of the growth.
_NOISE = 1e-4
#: A table that costs twice as much leaves a little less than half of a round's work.
_SAVING_POWER = 1.1
#: Rounds whose work differs by less than this factor lie on a plateau, where the stride doubles.
_FLAT = 1.2
#: The stride's growth while rounds are too small to measure.
_STRIDE_GROWTH = 1.3
#: A round is given up at this many times all the work so far, or its own forecast.
_PATIENCE_SPENT, _PATIENCE_FORECAST = 3, 6
#: After that, a search without tables goes this share of the way to the same target.
_RETREAT = 1 / 3
#: A round should be at least this share of the work so far, or it tells too little for its set-up.
_LEAST_ROUND = 1 / 16
#: A larger table is not considered while rounds cost less than this share of the present one.
_CHEAP_ROUND = 1 / 8
#: A table on the way costs at most this share of the final one, and at least this many of the present.
_INTERIM_SHARE, _INTERIM_GROWTH = 1 / 6, 4


def _saving(cost: float, larger: float) -> float:
    """The share of a round's work that is left when the table is exchanged for a larger one."""
    return float((cost / larger) ** _SAVING_POWER)


@dataclass(kw_only=True)
class Rounds:
    """What the rounds so far have shown, and from that the next target."""

    #: Work grows a little less than exponentially, so a far forecast is damped.
    steepness: ClassVar[float] = 0.85
    #: No round is given up at less work than this.
    least_patience: ClassVar[float] = 0.002

    target: int  # The last round's target, and its work.
    work: float = 0.0
    measured: bool = False  # False if `work` was only scaled from a round on a smaller table.
    slope: float = 0.0  # The growth of the work's logarithm per tick; 0 while unknown.
    stride: int = 1  # The step between targets while the slope is unknown.
    spent: float = 0.0

    @property
    def step(self) -> int:
        """From one target to the next."""
        return ceil(log(_GROWTH) / self.slope) if self.slope else self.stride

    def record(self, target: int, work: float) -> None:
        if self.measured and self.work > _NOISE and work > _FLAT * self.work and target > self.target:
            self.slope = log(work / self.work) / (target - self.target)
        elif self.measured and work <= _FLAT * self.work and (work > _NOISE or not self.slope):
            self.slope /= 2
            self.stride *= 2
        elif work < _NOISE:
            self.stride = ceil(self.stride * _STRIDE_GROWTH)
        self.target, self.work, self.measured = target, work, True
        self.spent += work

    def patience(self, target: int) -> float:
        """The work at which to give up. Where many prefixes tie, a round can leap from nothing to hours."""
        expected = min(self.work_at(target), _LEAP * self.spent)
        return max(self.least_patience, _PATIENCE_SPENT * self.spent, _PATIENCE_FORECAST * expected)

    def retreat(self, target: int, work: float) -> None:
        """The round at this target was given up after so much work, and a lower one is to be tried."""
        self.stride, self.slope = max(1, int((target - self.target) * _RETREAT)), 0.0
        self.spent += work

    def work_at(self, target: int) -> float:
        return max(self.work, _NOISE) * exp(min(60, self.steepness * self.slope * (target - self.target)))

    def next_target(self, bound: int, goal: int) -> int:
        """The next round's target, above the bound that is proved and at most the one that is wanted."""
        if not self.slope:
            return min(goal, max(bound, self.target) + self.stride)
        last = self.work_at(goal)
        leap = _FAR_LEAP if last > _GROWTH**3 * self.work else _LEAP if self.measured else 1
        if last <= leap * self.spent:
            return goal
        growth = max(_GROWTH, min(self.spent * _LEAST_ROUND / max(self.work, _NOISE), _GROWTH**3))
        return min(goal, max(bound + 1, self.target + ceil(log(growth) / self.slope)))


@dataclass(kw_only=True)
class Forecast(Rounds):
    """The rounds of a search that can buy a larger table."""

    least_patience = 0.02
    #: The saving of a larger table is forecast to within a factor of about two. So a round on it tells of the
    #: growth only if it has grown by at least this factor.
    clear_growth: ClassVar[float] = 8

    tracked: int  # The classes that the current table tracks.

    def record(self, target: int, work: float) -> None:
        if (
            not self.measured
            and self.slope
            and work > self.clear_growth * self.work > _NOISE
            and target > self.target
        ):
            self.slope = max(self.slope, log(work / self.work) / (target - self.target))
        super().record(target, work)

    def give_up(self, work: float) -> None:
        """The same target is to be tried with a larger table."""
        self.work, self.measured, self.slope = _GROWTH * work, True, 0.0
        self.spent += work

    def better_table(self, target: int, goal: int, most: int, cost: Callable[[int], float]) -> int:
        """How many classes to track for a round at `target`: more than now, if that pays by the `goal`."""
        now = cost(self.tracked)
        if not self.slope and self.measured and self.work > 2 * now:
            larger = range(self.tracked + 1, most + 1)
            return max(
                (count for count in larger if cost(count) <= self.work), default=min(most, self.tracked + 1)
            )
        if not self.slope or not self.measured or (target < goal and self.work < now * _CHEAP_ROUND):
            return self.tracked

        def total(tracked: int) -> float:
            return cost(tracked) * (tracked > self.tracked) + self.work_at(goal) * _saving(now, cost(tracked))

        best = min(range(self.tracked, most + 1), key=total, default=self.tracked)
        if cost(best) <= _LEAP * self.spent:
            return best
        # A far forecast is rough. A table on the way sharpens it, and is small beside the final one.
        allowed = min(_LEAP * self.spent, cost(best) * _INTERIM_SHARE)
        step = max(
            (count for count in range(self.tracked, best) if cost(count) <= allowed), default=self.tracked
        )
        return step if cost(step) > _INTERIM_GROWTH * now else self.tracked

    def switch(self, tracked: int, cost: Callable[[int], float]) -> None:
        self.work *= _saving(cost(self.tracked), cost(tracked))
        self.tracked, self.measured = tracked, False
        self.spent += cost(tracked)


class SteepForecast(Forecast):
    """With costs, or in pieces, dominance does not catch up as the layers fill."""

    steepness = 1.05


class CostForecast(SteepForecast):
    """With costs the saving of a table is too unsure to tell anything, and leads to tables too large."""

    clear_growth = inf
