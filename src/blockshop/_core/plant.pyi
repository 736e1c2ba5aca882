from collections.abc import Sequence

from blockshop._core import Budget, Calendar, Ints, Objective, _Score

#: For each job, its machines in the order of their stages.
_Routes = Sequence[Sequence[int]]

class Plant:
    def __init__(
        self,
        processing: Ints,
        family: Ints,
        release: Ints,
        stage: Ints,
        lines: Ints,
        buffers: Ints,
        setups: Ints,
        forbidden: Ints,
        links: Ints,
        free: Ints,
        first: Ints,
        not_first: Ints,
        gone: Sequence[Sequence[int]],
        least_makespan: int,
        counts_setups: bool,
        calendars: tuple[Calendar | None, ...],
        objective: Objective,
        pinned: int = 0,
        grain: int = 1,
    ) -> None: ...
    n: int
    m: int
    pinned: int
    mirrors: bool
    def value(self, score: _Score, /) -> int: ...
    def score(self, order: Sequence[int], routes: _Routes, /) -> _Score: ...
    def finishes(self, order: Sequence[int], routes: _Routes, /) -> list[int]: ...
    def quickest_routes(self, order: Sequence[int], /) -> list[list[int]]: ...
    def joined_at(self, order: Sequence[int], routes: _Routes, cut: int, /) -> int: ...

class Incumbent:
    def __init__(self, plant: Plant, /) -> None: ...
    def offer(
        self, order: Sequence[int], routes: _Routes | None = None, also_equal: bool = False
    ) -> bool: ...
    def expect(self, order: Sequence[int], routes: _Routes, /) -> None: ...
    def replace(self, order: Sequence[int], routes: _Routes, /) -> None: ...
    def raise_bound(self, bound: int, /) -> None: ...
    def count(self, nodes: int, /) -> None: ...
    plan: tuple[list[int], list[list[int]]]
    order: list[int]
    score: _Score
    value: int
    bound: int
    proved: bool
    nodes: int

class Walk:
    last: tuple[list[int], list[list[int]]]
    best: tuple[list[int], list[list[int]]]
    last_score: _Score
    best_score: _Score
    heat: float
    energy: float

class Annealer:
    @staticmethod
    def make(plant: Plant, makespan: int, budget: Budget, /) -> Annealer: ...
    def suits(self, makespan: int, /) -> bool: ...
    def walk(
        self,
        order: Sequence[int],
        routes: _Routes,
        temperature: float,
        work: float,
        enough: int,
        seed: int,
        /,
        fixed: int = 0,
        pressure: float = 0.0,
        ramp: int = 1,
    ) -> Walk: ...

def has_plain_lines(plant: Plant, /) -> bool: ...
