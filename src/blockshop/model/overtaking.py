"""Whether a plant could do better if jobs did not keep one common order on the machines that they share."""

import numpy as np

from blockshop.model.ticks import Ticks


def could_overtake(ticks: Ticks) -> bool:
    """False only where the common order is known to lose nothing.

    A line in series has one order by its nature, and so have separate lines. So has a plant whose first stage
    feeds such lines with no buffer or transport between: jobs then leave it in the order in which they enter
    the lines.
    """
    layout = ticks.layout
    kinds = np.unique(layout.able, axis=0, return_index=True)[1].tolist()
    lines = {steps for job in kinds for steps in layout.choices(job)}
    if _separate(lines):
        return False
    feeders = layout.stage == layout.stage[layout.able.any(axis=0)].min()
    has_room = np.array(ticks.buffers) > 0
    if ticks.links:
        has_room |= ticks.links.transport.any(axis=0)
    if (feeders & has_room).any() or not all(feeders[steps[0][0]] and steps[1:] for steps in lines):
        return True
    # After the first stage, each machine of the second begins a line of its own.
    return not _separate({((k,), *steps[2:]) for steps in lines for k in steps[1]})


def _separate(lines: set[tuple[tuple[int, ...], ...]]) -> bool:
    """Whether any two routes are the same, or share no machine."""
    routes: set[tuple[int, ...]] = set()
    for steps in lines:
        if len(steps) > 1 and any(len(step) > 1 for step in steps):
            return False
        routes |= set(zip(steps[0])) if len(steps) == 1 else {tuple(step[0] for step in steps)}
    return sum(len(route) for route in routes) == len(set().union(*routes))
