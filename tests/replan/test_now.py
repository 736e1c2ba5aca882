import random

import pytest
from plants import random_plant
from replan.nearby_cases import plant_with_previous

from blockshop import InputError, Instance, evaluate, solve

DAIRY = Instance(
    [[60, 30, 30]] * 4,
    [[0, 20], [40, 0]],
    jobs=list("ABCD"),
    machines=["Mixer", "Filler", "Packer"],
    families=["plain", "fruit", "fruit", "plain"],
    quantities=[600] * 4,
    start="2027-01-04 06:00",
    unit="minutes",
)
#: The mixer has A from 0 to 60, B from 80 to 140, C from 140 to 200, and D from 240 to 300.
PLAN = evaluate(DAIRY, DAIRY.jobs)


def again(now, progress=None, line=DAIRY, max_moves=0, **options):
    return solve(line, previous=PLAN, now=now, progress=progress, max_moves=max_moves, threads=1, **options)


def times(result, job, machine):
    return tuple(result.schedule[job, machine][4:6])


def test_with_nothing_changed_the_plan_is_as_it_was():
    compared = 0
    for seed in range(50, 80):
        try:
            line, rng = Instance(**random_plant(seed, jobs=(3, 7))), random.Random(seed)
            free = [job for job in line.jobs if job not in line.pinned]
            first = plan = evaluate(line, [*line.pinned, *rng.sample(free, len(free))])
        except InputError:
            continue
        moments = [time for one in plan for time in one[2:]]
        for now in sorted(rng.choice(moments) + rng.choice((0, 0, 0.5, 1)) for _ in range(2)):
            result = solve(line, previous=plan, now=now, max_moves=0, threads=1)
            assert sorted(result.schedule) == sorted(first), (seed, now)
            assert not result.changes.by_job() and not result.instance.warnings, (seed, now)
            plan, compared = result.schedule, compared + 1
    assert compared > 40


def test_the_past_stays_and_nothing_else_starts_before_now():
    for seed in range(12):
        line, previous, _ = plant_with_previous(seed)
        line, now = line.replace(pinned=()), previous.makespan // 3
        result = solve(line, previous=previous, now=now, objective="flow-time", threads=1)
        begun = {(one.job, one.machine): one for one in previous if one.start < now}
        for one in result.schedule:
            assert one[2:6] == begun[one[:2]][2:6] if one[:2] in begun else one.start >= now, seed


def test_any_progress_gives_a_plan_that_can_be_or_an_error():
    planned = 0
    for seed in range(24):
        (line, previous, _), rng = plant_with_previous(seed), random.Random(seed)
        now, operations = rng.randint(0, int(previous.makespan)), list(previous)
        said = {one[:2]: rng.choice((0, 0.5, 1)) for one in rng.sample(operations, rng.randint(1, 2))}
        progress = [(*key, share) for key, share in said.items()]
        try:
            plan = solve(
                line.replace(pinned=()), previous=previous, now=now, progress=progress, threads=1
            ).schedule
        except InputError:
            continue
        planned += 1
        free, arrival = {}, {}
        for one in plan:
            assert free.get(one.machine, 0) <= one.setup_start and list(one[2:]) == sorted(one[2:]), seed
            assert arrival.get(one.job, one[4:6]) == one[4:6] or arrival[one.job][1] <= one.start, seed
            free[one.machine], arrival[one.job] = one.departure, one[4:6]
            if (share := said.get(one[:2])) is not None:
                assert {0: one.start >= now, 0.5: one.start <= now <= one.end, 1: one.end <= now}[share], seed
    assert planned > 15


def test_a_breakdown_pauses_what_is_under_way():
    down = [{"from": "2027-01-04 07:50", "to": "2027-01-04 09:50", "machines": "Mixer"}]
    assert times(again("2027-01-04 07:50", line=DAIRY.replace(closed=down)), "B", "Mixer") == (80, 260)
    assert times(again(110, line=DAIRY.replace(available=[230, 0, 0])), "B", "Mixer") == (80, 260)


def test_a_setup_under_way_goes_on_with_what_is_left():
    down = [{"from": "2027-01-04 07:05", "to": "2027-01-04 08:05", "machines": "Mixer"}]
    assert again(70, line=DAIRY.replace(closed=down)).schedule["B", "Mixer"][2:5] == (60, 140, 140)


def test_a_machine_stays_set_up_for_a_job_that_has_left_the_list():
    result = again(200, line=DAIRY.take(["D"]))
    assert result.schedule["D", "Mixer"][2:5] == (200, 240, 240)
    assert result.changes.removed == ("A", "B", "C") and not result.instance.warnings


def test_a_last_job_of_unknown_family_is_named():
    stored = {"sequence": PLAN.sequence, "schedule": [one._asdict() for one in PLAN]}
    (warning,) = solve(DAIRY.take(["D"]), previous=stored, now=200).instance.warnings
    assert "Mixer (C)" in warning


def test_after_the_end_nothing_is_left_to_plan():
    assert list(again("2027-02-01", max_moves=None).schedule) == list(PLAN)


def test_the_floor_is_behind():
    result = again(170, [("B", "Mixer", "25%")])
    assert times(result, "B", "Mixer") == (80, 215) and times(result, "B", "Filler") == (215, 245)
    assert times(result, "C", "Mixer") == (215, 275) and times(result, "A", "Packer") == (90, 120)


def test_a_job_that_cannot_leave_holds_up_the_machine_before():
    result = again(170, [{"Order": "A", "Machine": "Filler", "Quantity done": 200}])
    assert times(result, "A", "Filler") == (60, 190) and times(result, "B", "Filler") == (210, 240)
    assert times(result, "C", "Mixer") == (210, 270)


def test_the_floor_is_ahead():
    result = again(100, [("B", "Filler", True), ("C", "Mixer", 300)])
    assert times(result, "B", "Mixer") == (80, 100) and times(result, "C", "Mixer") == (100, 130)
    assert times(result, "A", "Packer") == (90, 120) and not result.changes.moved


def test_the_floor_has_gone_out_of_order():
    progress = [("B", None, "no"), ("C", "Mixer", "50%")]
    result = again(100, progress, max_moves=1)
    assert result.sequence[:2] == ("A", "C") and times(result, "C", "Mixer") == (100, 130)
    with pytest.raises(InputError, match="0 is too few"):
        again(100, progress)


def test_the_floor_has_begun_a_new_job_or_taken_another_machine():
    line = Instance([[10, 20, 20]] * 3, jobs=list("ABC"), stages=[["M1"], ["M2", "M3"]])
    previous = evaluate(line.take(["A", "B"]), ["A", "B"], {"A": "M2", "B": "M2"})
    result = solve(line, previous=previous, now=25, progress=[("B", "M3", 0.25), ("C", "M1", 0.5)])
    assert result.routes["B"] == ("M1", "M3") and times(result, "B", "M3") == (25, 40)
    assert times(result, "C", "M1") == (25, 30) and result.changes.moved == ("B",)


def test_a_batch_that_spoils_is_named_and_the_rest_is_planned():
    line = DAIRY.replace(links=[{"after": "Mixer", "longest_wait": 30}], available=[0, 300, 0])
    result = again(130, line=line)
    (warning,) = result.instance.warnings
    assert warning.startswith(
        "B can no longer keep its longest wait of 30 min after Mixer: it waits 2 h 40 min"
    )
    assert result.schedule["C", "Filler"].start - result.schedule["C", "Mixer"].end <= 30


@pytest.mark.parametrize(
    ("progress", "message"),
    [
        (
            [("B", "Mixer", "no"), ("B", "Packer", "yes")],
            "row 3: 'B' is done on Packer, but row 2 says that 'B' is not",
        ),
        ([("B", "Mixer", "50%"), ("C", "Mixer", "50%")], "cannot both be under way on Mixer"),
        ([("B", "Mixer", "yes"), ("B", "Mixer", "no")], "row 3: row 2 says otherwise"),
        ([("E", "Mixer", "yes")], r"row 2, column A \(order\): the plan has no order 'E'"),
        ([("B", "Mixr", "yes")], "did you mean 'Mixer'"),
        ([("B", "Mixer", "soon")], "'soon' is not yes, no"),
        ([("B", "Mixer", -1)], "is not yes, no"),
        ([("B", "Mixer", "150%")], "more than 100"),
        ([("B", None, "50%")], "needs a machine"),
        ([{"Thing": "B"}], "needs the headings"),
        (5, "expected a function, a path"),
    ],
)
def test_progress_that_cannot_be(progress, message):
    with pytest.raises(InputError, match=message):
        again(100, progress)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"previous": PLAN, "now": "2027-01-03 06:00"}, "before the plan's start"),
        ({"previous": PLAN, "now": "Wednesday"}, "is not a time"),
        ({"previous": PLAN, "now": "01/02/2027"}, "day or the month"),
        ({"previous": PLAN, "progress": []}, "--now"),
        ({"previous": PLAN, "max_moves": -1}, "whole number"),
        ({"now": 5}, "--previous"),
        ({"max_moves": 1}, "--previous"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        solve(DAIRY, **options)
