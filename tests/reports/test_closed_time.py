"""Reports under calendars, against a count of single ticks."""

from collections import Counter
from itertools import pairwise

import pytest
from reports.samples import over_the_weekend, random_plant

from blockshop.model.inside import indices_of, operations_of, ticks_of
from blockshop.reports.analysis import critical_path, paused, spans, time_split, typed_schedule
from blockshop.reports.report import Report


def states(schedule, machine):
    """What the machine does in each tick, and what it holds meanwhile."""
    instance, held, own = schedule.instance, {}, operations_of(schedule).machine == machine
    for state, (begins, ends) in spans(schedule).items():
        for begin, end in zip(begins[own], ends[own], strict=True):
            held.update(dict.fromkeys(range(begin, end), state))
    for tick in range(Report.of(schedule).span):
        now, holds = instance.clock(ticks_of(instance).scale.value(tick)), held.get(tick, "idle")
        own = [period for period in instance.closed if instance.machines[machine] in period.machines]
        yield "closed" if any(period.begins <= now < period.ends for period in own) else holds, holds


@pytest.mark.parametrize("seed", range(80))
def test_states_pauses_and_standstills_agree_with_a_count(seed):
    schedule = typed_schedule(random_plant(seed))
    rows = [list(states(schedule, k)) for k in range(schedule.instance.num_machines)]
    for k, row in enumerate(rows):
        split = Counter({state: ticks[k] for state, ticks in time_split(schedule).items()})
        assert split == Counter(state for state, _ in row)
        own = operations_of(schedule).machine == k
        assert paused(schedule)[own].sum() == sum(row.count(("closed", s)) for s in ("setup", "processing"))
    moments = [{state for state, _ in column} for column in zip(*rows, strict=True)]
    still = [at for at, now in enumerate(moments) if "closed" in now and not now & {"setup", "processing"}]
    folds = Report.of(schedule).standstills
    assert [tick for begin, end in folds for tick in range(begin, end)] == still


@pytest.mark.parametrize("seed", range(80))
def test_the_critical_path_is_unbroken_and_waits_only_for_a_cause(seed):
    schedule = typed_schedule(random_plant(seed))
    ticks, path = ticks_of(schedule.instance), critical_path(schedule)
    assert sum(step.end - step.start for step in path) == Report.of(schedule).span
    assert all(one.end == following.start for one, following in pairwise(path))
    for step in path:
        during = [state for state, _ in states(schedule, step.machine)][step.start : step.end]
        if step.kind == "opening":
            assert set(during) == {"closed"} or (step.machine in ticks.unbroken and during[-1] == "closed")
        elif step.kind in ("setup", "processing"):
            assert set(during) - {"closed"} == {step.kind}
        elif step.kind == "release":
            assert step.end == ticks.release[indices_of(schedule)[step.place]]
        else:
            assert step.end == ticks.available[step.machine]


def test_the_critical_path_crosses_a_weekend():
    def steps(**more):
        return [(step.kind, step.start, step.end) for step in critical_path(over_the_weekend(**more))]

    assert steps()[:2] == [("processing", 0, 66), ("processing", 66, 69)]
    assert steps(unbroken=["M1"])[:2] == [("opening", 0, 65), ("processing", 65, 67)]
