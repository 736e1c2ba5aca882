"""HiGHS in a process of its own. It reads one pickled request, and prints what it finds as lines of JSON."""

import json
import os
import pickle
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from math import isfinite
from typing import Any

from blockshop.model.instance import Instance
from blockshop.solvers.paper.milp_model import Model


@dataclass(frozen=True)
class Request:
    instance: Instance
    model: str
    order: tuple[int, ...]
    threads: int
    seed: int


def optimise(request: Request, send: Callable[[str, Any], None]) -> None:
    """Runs to the end, sending each better "order", each new "bound" in ticks, and the count of "nodes"."""
    model = Model(request.instance, request.model)
    highs = model.highs()
    options = {"mip_rel_gap": 0.0, "threads": request.threads, "random_seed": request.seed % 2**31}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    start = highs.getSolution()
    start.col_value, start.value_valid = model.point(request.order), True
    highs.setSolution(start)

    sent: dict[str, float] = {}

    def report(state: Any) -> None:
        for kind, value in (("nodes", state.mip_node_count), ("bound", state.mip_dual_bound)):
            if isfinite(value) and value > sent.get(kind, 0):
                sent[kind] = value
                send(kind, value)

    highs.cbMipImprovingSolution += lambda event: send("order", model.order(event.data_out.mip_solution))
    highs.cbMipInterrupt += lambda event: report(event.data_out)
    highs.run()
    status = highs.getModelStatus().name
    if status == "kMemoryLimit":
        raise MemoryError
    if status == "kOptimal":
        send("order", model.order(highs.getSolution().col_value))
        report(highs.getInfo())


def main() -> None:
    # HiGHS may print, and that must not mix with the messages.
    messages = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    request = pickle.load(sys.stdin.buffer)

    def send(kind: str, value: Any) -> None:
        print(json.dumps([kind, value]), file=messages, flush=True)

    def end_with_parent() -> None:
        os.read(0, 1)  # Returns once the pipe closes, however the parent ended.
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        optimise(request, send)
        send("end", "feasible")
    except MemoryError:
        send("end", "memory_limit")
    except Exception as error:
        send("error", repr(error))


if __name__ == "__main__":
    main()
