"""When the layered search is worth its time, and how much heuristic search goes beside it.

Sizes are in bits: the sets of jobs number 2 to that power, which is the number of jobs if no two are alike.
"""

from blockshop.solvers.auto.engine import Shared

#: Up to here a proof is always tried.
_ALWAYS_TRIED = 34
#: Up to each higher size, it is tried if the bound is within so many jobs' time of the best order.
_TRIED_WITHIN = {42: 2.2, 62: 1.0}
#: Up to here it is likely to end soon: on a plain line, on one with families, and on any other. Past it,
#: orders are worth more time.
_LIKELY, _LIKELY_IN_FAMILIES, _LIKELY_WITH_COSTS = 34, 29, 22
#: The search has usually found the optimum of 30 jobs after this much work for each stage. That grows with
#: the square of the jobs, and with this power of the bits, up to the largest size.
_PLENTY, _PLENTY_POWER, _PLENTY_LARGEST = 0.05, 5, 45
#: However long a proof runs, the search gets this share of its work.
_LEAST_SEARCH = 0.05


def always_tried(shared: Shared) -> bool:
    return shared.bits <= _ALWAYS_TRIED


def within_reach(shared: Shared) -> bool:
    line, value = shared.task.line, shared.task.best.value
    behind = (value - shared.tails_bound) * (line.n + line.m) / max(1, value)
    near = any(shared.bits <= bits and behind <= gap for bits, gap in _TRIED_WITHIN.items())
    return always_tried(shared) or (near and shared.task.minimises_makespan)


def search_before(shared: Shared, proof_work: float) -> float:
    """The heuristic search's work by the time that the proof has had this much."""
    line, bits = shared.task.line, shared.bits
    plenty = _PLENTY * (line.n / 30) ** 2 * (min(bits, _PLENTY_LARGEST) / 30) ** _PLENTY_POWER * (line.m + 2)
    work = max(min(proof_work / 3, plenty), _LEAST_SEARCH * proof_work)
    likely = _LIKELY_IN_FAMILIES if line.in_families else _LIKELY
    if bits > (likely if line.plain else _LIKELY_WITH_COSTS):
        return max(work, min(2 * proof_work, 10 * plenty))
    return work
