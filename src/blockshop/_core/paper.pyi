from collections.abc import Sequence
from enum import Enum

from blockshop._core import Budget, Incumbent, Line

class Heuristic(Enum):
    neh = 0
    mm = 1
    pf = 2
    wpf = 3
    pw = 4
    pf_neh = 5

class Bound(Enum):
    tn1 = 0
    tn2 = 1
    tn3 = 2
    tn4 = 3

def construct(line: Line, heuristic: Heuristic, budget: Budget, /) -> list[int]: ...
def search(line: Line, bound: Bound, dominance: bool, best: Incumbent, budget: Budget, /) -> None: ...
def machine_bounds(line: Line, bound: Bound, prefix: Sequence[int], budget: Budget, /) -> list[int]: ...
