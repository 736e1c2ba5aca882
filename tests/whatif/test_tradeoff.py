import itertools

import pytest
from plans import OBJECTIVES, case
from plants import plant_case

from blockshop import InputError, buffer_worth, evaluate, generate, solve, tradeoff


@pytest.mark.parametrize("name", OBJECTIVES[1:])
def test_the_points_agree_with_enumeration(name):
    longest = 0
    for seed in range(70):
        instance, orders = case(seed)
        pairs = sorted({(one["makespan"], one[name]) for one in orders.values() if not one["forbidden"]})
        front = [pair for at, pair in enumerate(pairs) if all(pair[1] < other[1] for other in pairs[:at])]
        found = tradeoff(instance, objective=name)
        if not front:
            assert [bool(point.schedule.forbidden) and not point.proved for point in found.points] == [True]
            continue
        assert [(point.makespan, point.value) for point in found.points] == front, seed
        assert found.complete and all(point.proved for point in found.points), seed
        longest = max(longest, len(front))
    assert longest > 1


def test_a_large_line_gives_true_points_that_claim_no_proof():
    instance = generate(60, 5, seed=1)
    found = tradeoff(instance, time_limit=1)
    assert found.objective == "flow-time" and not found.complete
    for point in found.points:
        assert not point.proved and evaluate(instance, point.sequence).values["flow-time"] == point.value
    assert all(a.makespan < b.makespan and a.value > b.value for a, b in itertools.pairwise(found.points))


def test_ctrl_c_returns_what_is_known():
    def stop(_):
        raise KeyboardInterrupt

    found = tradeoff(generate(60, 5), time_limit=None, progress=stop)
    assert found.interrupted and not found.complete and len(found.points) == 1


def test_the_makespan_has_no_tradeoff_with_itself():
    with pytest.raises(InputError, match="another objective"):
        tradeoff(generate(4, 2), objective="makespan")


@pytest.mark.parametrize("objective", ["tardiness,makespan", "max-lateness", "makespan"])
def test_a_buffers_worth_goes_by_the_objective(objective):
    saved = 0
    for seed in range(80):
        instance, _ = case(seed)
        worth = buffer_worth(instance, objective=objective)
        for place in worth.extra if worth.base.status == "optimal" else ():
            more = [
                size + (name == place.machine)
                for name, size in zip(instance.machines, instance.buffers, strict=False)
            ]
            alone = solve(instance.replace(buffers=more), objective=objective)
            assert place.proved and place.saving == worth.base.value - alone.value, seed
            saved += place.saving > 0
    assert saved


def test_plants_agree_with_enumeration():
    for seed in range(15):
        instance, factory, plans = plant_case(seed, routes=True)
        figures = [one for one in map(factory.worth, plans) if not one["forbidden"]]
        pairs = sorted({(one["makespan"], one["flow-time"]) for one in figures})
        front = [pair for at, pair in enumerate(pairs) if all(pair[1] < other[1] for other in pairs[:at])]
        found = tradeoff(instance, objective="flow-time", threads=1)
        if front:
            assert [(point.makespan, point.value) for point in found.points] == front and found.complete, seed


def test_no_point_is_worse_than_the_order_on_show():
    plant = generate(30, 3, seed=1).replace(lines=2)
    shown = solve(plant, objective="flow-time", work_limit=0.05)
    found = tradeoff(plant, time_limit=0, initial_order=shown.sequence, initial_routes=shown.routes)
    assert any(point.value <= shown.value and point.makespan <= shown.makespan for point in found.points)
    assert not any(point.value > shown.value and point.makespan >= shown.makespan for point in found.points)
