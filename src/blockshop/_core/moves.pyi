from collections.abc import Sequence

from blockshop._core import Budget
from blockshop._core.plant import Plant

class Draft:
    order: list[int]
    routes: list[list[int]]
    moved: list[int]
    moves: int
    #: Faults, overrun, cost beyond the tolerated, the makespan if it breaks ties, cost, moves and makespan.
    rank: list[int]

class Rules:
    def __init__(
        self,
        plant: Plant,
        old_place: Sequence[int],
        old_route: Sequence[Sequence[int]],
        breaks_ties: bool,
        tolerated_cost: int,
        /,
    ) -> None: ...
    def draft(
        self, order: Sequence[int], routes: Sequence[Sequence[int]], moved: Sequence[int], /
    ) -> Draft: ...
    def best_shift(
        self, draft: Draft, runs: Sequence[tuple[int, int]], back: bool, bar: Sequence[int], budget: Budget, /
    ) -> Draft | None: ...
    def best_of_all(self, known: Draft, most_moves: int, widest: int, budget: Budget, /) -> Draft | None: ...
