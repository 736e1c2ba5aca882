from collections.abc import Sequence
from typing import overload

import numpy as np
from numpy.typing import NDArray

from blockshop._core import paper as paper

Ints = NDArray[np.int64]

PATHS: tuple[str, ...]
PATH: str

class Contradiction(RuntimeError): ...
class Stopped(Exception): ...

#: An order's forbidden changeovers, its time past the deadline, its cost and its makespan.
_Score = tuple[int, int, int, int]

class Calendar:
    def __init__(self, opens: Ints, closes: Ints, unbroken: bool) -> None: ...

class Objective:
    @overload
    def __init__(self, ceiling: int = ...) -> None: ...
    @overload
    def __init__(
        self,
        *,
        due: Ints,
        weight: Ints,
        counts_jobs: bool,
        greatest: bool,
        base: int,
        first_tolls: Ints,
        tolls: Ints,
        not_first: Ints,
        forbidden: Ints,
        by_makespan: bool,
        most_cost: int,
        deadline: int,
        ceiling: int,
        latest: int,
        tolerated: int = 0,
    ) -> None: ...

class Line:
    def __init__(
        self,
        processing: Ints,
        first: Ints,
        release: Ints,
        family: Ints,
        machine: Ints,
        blocks: Ints,
        setups: Ints,
        calendars: tuple[Calendar | None, ...],
        objective: Objective,
    ) -> None: ...
    n: int
    m: int
    plain: bool
    in_families: bool
    families_in_use: int
    only_makespan: bool
    def score(self, order: Sequence[int]) -> _Score: ...
    def value(self, score: _Score) -> int: ...
    def finishes(self, order: Sequence[int]) -> list[int]: ...
    def departures(self, jobs: Sequence[int]) -> list[int]: ...

class Budget:
    def __init__(self, seconds: float, memory: int, threads: int) -> None: ...
    def part(self, share: float) -> Budget: ...
    def cancel(self) -> None: ...
    def check(self) -> None: ...
    cancelled: bool
    expired: bool
    elapsed: float
    remaining: float
    threads: int
    memory: int
    free_memory: int
    peak_memory: int

class Incumbent:
    def __init__(self, line: Line) -> None: ...
    def offer(self, order: Sequence[int], also_equal: bool = False) -> bool: ...
    def replace(self, order: Sequence[int]) -> None: ...
    def raise_bound(self, bound: int) -> None: ...
    def count(self, nodes: int) -> None: ...
    def expect(self, optimal: Sequence[int]) -> None: ...
    order: list[int]
    score: _Score
    value: int
    bound: int
    proved: bool
    nodes: int

def load_bound(line: Line, budget: Budget) -> int: ...
def family_tour_bound(line: Line, budget: Budget) -> int: ...

class RingTails:
    def __init__(self, line: Line, makespan: int, budget: Budget) -> None: ...
    @staticmethod
    def count_kinds(line: Line) -> int: ...
    @staticmethod
    def bytes(kinds: int, stages: int, depth: int) -> float: ...
    def run_pass(self, heat: float) -> int: ...
    def deepen(self) -> None: ...

class MeanDelays:
    def __init__(self, line: Line, depth: int, makespan: int, budget: Budget) -> None: ...
    @staticmethod
    def bytes(line: Line, depth: int) -> float: ...
    def run_pass(self, heat: float) -> int: ...
    def deepen(self) -> None: ...

class PricedTails:
    def __init__(
        self, line: Line, depth: int, prices: Sequence[float], makespan: int, budget: Budget
    ) -> None: ...
    @staticmethod
    def bytes(line: Line, depth: int) -> float: ...
    def run_pass(self) -> int: ...
    prices: list[float]
    pace: float

class Classes:
    @staticmethod
    def find(line: Line) -> Classes | None: ...
    def renumbered(self, order: Sequence[Sequence[int]], turns: Sequence[int] = ()) -> Classes: ...
    count: int
    turns: list[int]
    members: list[list[int]]

_Piece = list[tuple[int, int, int]]

class Relaxation:
    def __init__(self, line: Line, clock: Calendar | None) -> None: ...

class Prover:
    @staticmethod
    def make(
        line: Line,
        classes: Classes,
        tracked: int,
        prices: Sequence[float],
        best: Incumbent,
        budget: Budget,
        with_rows: bool = True,
        relaxed: Relaxation | None = None,
    ) -> Prover: ...
    @staticmethod
    def table_bytes(line: Line, classes: Classes, tracked: int, makespan: int, with_rows: bool) -> float: ...
    @staticmethod
    def table_work(line: Line, classes: Classes, tracked: int, makespan: int, with_rows: bool) -> float: ...
    root_bound: int
    def search(self, piece: _Piece, target: int, memory: int, most_work: float = ...) -> float | None: ...
    def dive(self, width: int, memory: int) -> float: ...
    def open_pieces(self) -> list[_Piece]: ...
    def split(self, target: int, memory: int, prefixes: int, count: int) -> list[_Piece]: ...

_Stack = list[list[int]]

class TwoEnded:
    @staticmethod
    def make(line: Line, twins: Sequence[Sequence[int]], best: Incumbent, budget: Budget) -> TwoEnded: ...
    @staticmethod
    def bytes(line: Line, makespan: int) -> float: ...
    @staticmethod
    def setup_work(line: Line) -> float: ...
    def begin(self, target: int, stacks: Sequence[_Stack]) -> None: ...
    def search(self, work: float) -> float: ...
    finished: bool
    def open_stacks(self) -> list[_Stack]: ...

class CostPlan:
    def __init__(self, line: Line, relaxed: Relaxation, rates: Sequence[int], best: Incumbent) -> None: ...
    def table_bytes(self, classes: Classes, tracked: int) -> float: ...
    def table_work(self, classes: Classes, tracked: int) -> float: ...
    def make(
        self, classes: Classes, tracked: int, prices: Sequence[float], best: Incumbent, budget: Budget
    ) -> Prover: ...

class Walk:
    last: list[int]
    best: list[int]
    last_score: _Score
    best_score: _Score
    heat: float
    energy: float

class Annealer:
    def suits(self, makespan: int) -> bool: ...
    @staticmethod
    def make(line: Line, makespan: int, budget: Budget) -> Annealer: ...
    def walk(
        self,
        order: Sequence[int],
        temperature: float,
        work: float,
        enough: int,
        seed: int,
        fixed: int = 0,
        pressure: float = 0.0,
        ramp: int = 1,
    ) -> Walk: ...

class Beam:
    def __init__(
        self, line: Line, order: Sequence[int], low: int, high: int, backwards: bool, budget: Budget
    ) -> None: ...
    def seek_flow_time(self, weights: Sequence[float]) -> None: ...
    def study(self, order: Sequence[int]) -> None: ...
    def search(self, width: int) -> list[int]: ...
    @property
    def prices(self) -> list[float]: ...
    @staticmethod
    def work(line: Line, jobs: int, width: float) -> float: ...
    @staticmethod
    def setup_work(line: Line, jobs: int) -> float: ...
    @staticmethod
    def bytes(line: Line, jobs: int, width: float) -> float: ...
