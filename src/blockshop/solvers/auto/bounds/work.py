"""What the bounds' steps cost, in about the seconds of one core. Proofs have cpp/core/work.hpp."""

from typing import NamedTuple

from blockshop import _core

_NANOSECOND = 1e-9
#: Any call of a kernel, with the step of the engine around it.
_CALL = 10_000
#: Up to this many families, a tour is found exactly. It is `Tours::kMostFamilies`.
_EXACT_TOURS = 16


class Costs(NamedTuple):
    setup: float
    each_pass: float
    memory: float


def family_tour(line: _core.Line, machines: int, families: int) -> float:
    """Shortest ways on up to six machines, and Held and Karp's table on up to three."""
    ways = 4 * families**3 + line.n * (100 + 5 * line.m)
    table = 10 * _CALL + 0.7 * 2**families * families**2 if families <= _EXACT_TOURS else 0
    return float(min(machines, 6) * ways + min(machines, 3) * table) * _NANOSECOND


def mean_delays(line: _core.Line, machines: int, families: int, depth: int) -> Costs:
    contexts = (line.n + 1.0) ** (depth - 1) * (line.n + 8)
    arcs, links = contexts * (line.n + 1), (line.n + 1) * (line.n + 8) * (line.m + 3)
    if depth == 1:
        own_setups = min(1, families / line.n + 1 / 64)  # Jobs of one family share theirs, 64 at a time.
        setup = links * (0.25 + 3 * own_setups)
    else:
        setup = links * 30 + arcs * (machines + 3) * (0.33 if depth == 2 else 0.3)
    setup += contexts * depth * (depth + 1) * line.m * 2  # The arcs at the ends of the order.
    each_pass = _CALL + arcs * 0.45 + contexts * (25 if depth == 3 else 12)
    return Costs(setup * _NANOSECOND, each_pass * _NANOSECOND, _core.MeanDelays.bytes(line, depth))


def ring_tails(kinds: int, stages: int, depth: int) -> Costs:
    arcs = (kinds + 1.0) ** depth * (stages + 1) * (kinds // 8 * 8 + 32)
    each_pass = (_CALL + arcs * (0.9 if depth == 1 else 0.5)) * _NANOSECOND
    return Costs(each_pass, each_pass, _core.RingTails.bytes(kinds, stages, depth))


def priced_tails(line: _core.Line, depth: int) -> float:
    """A pass."""
    vectors = (line.n + 1.0) ** (depth - 1) * line.n**2 * ((line.n + 15) // 16)
    return (vectors * (line.m + 8) * 0.7 + line.n**2 * line.m * 4) * _NANOSECOND
