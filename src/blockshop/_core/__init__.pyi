from collections.abc import Sequence

from blockshop._core import paper as paper
from blockshop.model.arrays import Ints

PATHS: tuple[str, ...]
PATH: str

class Stopped(Exception): ...

class Line:
    def __init__(
        self, processing: Ints, first: Ints, release: Ints, family: Ints, machine: Ints, blocks: Ints, setups: Ints
    ) -> None: ...
    n: int
    m: int
    def departures(self, jobs: Sequence[int]) -> list[int]: ...

class Budget:
    def __init__(self, seconds: float, memory: int, threads: int) -> None: ...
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
    def raise_bound(self, bound: int) -> None: ...
    def count(self, nodes: int) -> None: ...
    def expect(self, optimal: Sequence[int]) -> None: ...
    order: list[int]
    makespan: int
    bound: int
    proved: bool
    nodes: int
