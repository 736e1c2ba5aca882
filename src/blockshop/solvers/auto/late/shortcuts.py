"""A plan relaxed so that taking jobs out of it delays no other."""

import numpy as np

from blockshop.model.arrays import Ints
from blockshop.model.inside import costs_of, in_unit, ticks_of
from blockshop.model.instance import Instance
from blockshop.model.ticks import Ticks

#: All detours are found if that takes no more steps than this. Otherwise they are bounded by their two ends.
_MOST_STEPS = 2 * 10**8


def with_shortcuts(instance: Instance) -> Instance:
    """No changeover is forbidden, and each takes no longer than the way through other jobs would."""
    ticks, costs = ticks_of(instance), costs_of(instance)
    setups, first = _shortest_changeovers(ticks, by_job=instance.families is None)
    # Work that is put off can end a tick into a shift, and a part of the plan may have a longer tick.
    tick_matters = ticks.calendars and ticks.links and ticks.scale.tick * ticks.grain != 1
    return instance.replace(
        setups=None if setups is None else in_unit(instance, setups).transpose(2, 0, 1),
        first_setups=in_unit(instance, first).T,
        initial=None,
        forbidden=(),
        links=(*instance.links, {"longest_wait": None}) if tick_matters else instance.links,
        # As they are rounded for the whole plan.
        due=[None if date is None else costs.due_scale.value(date) for date in costs.due],
        weights=[costs.weight_scale.value(weight) for weight in costs.weights],
    )


def _shortest_changeovers(ticks: Ticks, by_job: bool) -> tuple[Ints | None, Ints]:
    families, m = ticks.first.shape
    never = ticks.longest_work + 1
    through = np.full((families, m), never)  # [family][machine]: its shortest job
    np.minimum.at(through, ticks.family, np.where(ticks.layout.able, ticks.processing, never))
    if ticks.setups is None:
        return None, np.minimum(ticks.first, (ticks.first + through).min(axis=0))
    # The last row is the start.
    table = np.concatenate([ticks.setups, ticks.first[np.newaxis]])
    own = np.arange(families)
    if by_job:
        table[own, own] = never
    if families**3 * m <= _MOST_STEPS:
        for via in own:
            np.minimum(table, table[:, via, np.newaxis] + through[via] + table[via], out=table)
    else:
        ways_out, ways_in = (table + through).min(axis=1), table[:-1].min(axis=0)
        np.minimum(table, ways_out[:, np.newaxis] + ways_in, out=table)
    if by_job:
        table[own, own] = 0
    return table[:-1], table[-1]
