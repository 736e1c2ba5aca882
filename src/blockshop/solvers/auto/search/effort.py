"""How much an episode of the search may do: a fixed amount of work, or whatever fits before the deadline."""

from blockshop import _core

#: The speed is a running mean over about this share of the episode.
_MEMORY = 0.1


class Effort:
    """A fixed amount of work, in units of roughly a second of one core. It never looks at the clock."""

    def __init__(self, work: float) -> None:
        self._work = work
        self.spent = 0.0

    @property
    def total(self) -> float:
        return self._work

    @property
    def progress(self) -> float:
        return self.spent / self._work

    def spend(self, work: float, seconds: float) -> None:
        self.spent += work


class TimedEffort(Effort):
    """The rest of the budget's time. Its work is forecast from the speed so far."""

    def __init__(self, budget: _core.Budget, speed: float) -> None:
        super().__init__(0.0)
        self._budget, self._began, self._span = budget, budget.elapsed, budget.remaining
        self._speed = speed

    @property
    def total(self) -> float:
        return self._span * self._speed

    @property
    def progress(self) -> float:
        return (self._budget.elapsed - self._began) / self._span

    def spend(self, work: float, seconds: float) -> None:
        self.spent += work
        weight = min(0.5, seconds / (_MEMORY * self._span))
        self._speed += weight * (work / max(seconds, 1e-6) - self._speed)
