"""HiGHS in a process of its own. It reads one pickled request, and prints what it finds as lines of JSON."""

import json
import os
import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, inf, isfinite
from typing import Any

from blockshop.model.instance import Instance
from blockshop.model.objective import Objective
from blockshop.model.schedule import Schedule
from blockshop.solvers.paper.milp_model import Model


@dataclass(frozen=True)
class Request:
    instance: Instance
    model: str
    objective: Objective
    order: tuple[int, ...]  # To start from.
    threads: int
    seed: int
    #: The first objective's proved value, in ticks, if this solve is for the makespan that breaks its ties.
    settled: int | None = None


def optimise(request: Request, send: Callable[[str, Any], None]) -> str:
    """Sends each better "order", each new "bound" in ticks, and new "nodes". Returns HiGHS's status."""
    model = Model(request.instance, request.model, request.objective)
    highs, offset = model.highs(), model.offset
    if request.settled is not None:
        model.break_ties(highs, request.settled)
        offset = 0
    options = {"mip_rel_gap": 0.0, "threads": request.threads, "random_seed": request.seed % 2**31}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if not Schedule(request.instance, request.order).forbidden:
        start = highs.getSolution()
        start.col_value, start.value_valid = model.point(request.order), True
        highs.setSolution(start)

    nodes, bound = 0, -inf

    def report(state: Any) -> None:
        nonlocal nodes, bound
        if state.mip_node_count > nodes:
            send("nodes", state.mip_node_count - nodes)
            nodes = state.mip_node_count
        if isfinite(state.mip_dual_bound) and state.mip_dual_bound > bound:
            bound = state.mip_dual_bound
            # A value is a whole number of ticks. Half a tick is left for the solver's tolerances.
            send("bound", offset + ceil(bound - 0.5))

    highs.cbMipImprovingSolution += lambda event: send("order", model.order(event.data_out.mip_solution))
    highs.cbMipInterrupt += lambda event: report(event.data_out)
    highs.run()
    status: str = highs.getModelStatus().name
    if status == "kOptimal":
        send("order", model.order(highs.getSolution().col_value))
        report(highs.getInfo())
    return status


def _end_with_parent() -> None:
    """Watches the parent's pipe, which closes however the parent ends."""
    # On Windows, a library that touches standard input as it loads waits for any read of it that is under
    # way. So the pipe gets another descriptor, and standard input is left empty.
    pipe = os.dup(0)
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def watch() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def main() -> None:
    # HiGHS may print, and that must not mix with the messages.
    messages = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    request = pickle.load(sys.stdin.buffer)
    _end_with_parent()

    def send(kind: str, value: Any) -> None:
        print(json.dumps([kind, value]), file=messages, flush=True)

    try:
        send("end", optimise(request, send))
    except MemoryError:
        send("end", "kMemoryLimit")
    except Exception as error:
        send("end", repr(error))


if __name__ == "__main__":
    main()
