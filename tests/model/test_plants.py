"""Schedules with links and routes."""

import itertools
import random

import pytest
from plants import broken_rules, order_and_routes, plant_case

from blockshop import InputError, Instance, Result, evaluate
from blockshop.model.inside import chain_of, operations_of, with_machines
from blockshop.model.timetable import Wait

TIMES = ("setup_start", "setup_end", "start", "end", "departure")
MONDAY = {"start": "2027-01-04 00:00", "unit": "hours"}


@pytest.mark.parametrize("seeds", [range(at, at + 50) for at in range(0, 200, 50)], ids=str)
def test_schedules_are_those_of_a_separate_simulation(seeds):
    for seed in seeds:
        instance, factory, plans = plant_case(seed)
        for operations in random.Random(seed).sample(plans, min(3, len(plans))):
            schedule = evaluate(instance, *order_and_routes(operations))
            assert [one[2:] for one in schedule] == [tuple(map(row.get, TIMES)) for row in operations], seed
            assert schedule.values | {"forbidden": bool(schedule.forbidden)} == factory.worth(operations), (
                seed
            )
            assert not broken_rules(factory, schedule), seed


def test_a_job_without_a_route_takes_the_one_on_which_it_finishes_first():
    for seed in range(200):
        instance, factory, plans = plant_case(seed)
        schedule, done = evaluate(instance, order_and_routes(plans[-1])[0]), ()
        for name, machines in schedule.routes.items():
            job = int(name) - 1
            least = min(factory.place(done, job, route)[-1]["end"] for route in factory.routes(job))
            done = factory.place(done, job, [instance.machines.index(machine) for machine in machines])
            assert done[-1]["end"] == least, seed


def test_the_chain_of_each_job_tiles_the_time_up_to_its_finish():
    for seed in range(200):
        instance, _, plans = plant_case(seed)
        schedule = evaluate(instance, *order_and_routes(plans[-1]))
        table = operations_of(schedule)
        for place, finish in enumerate(table.finish):
            spans = chain_of(schedule, place)
            assert [0, *(span.ends for span in spans)] == [*(span.begins for span in spans), finish], seed
            for cause, at, begins, ends in spans:
                within = {
                    "processing": (table.start[at], table.end[at]),
                    "setup": (table.setup_start[at], table.setup_end[at]),
                    "transport": (table.end[at], table.end[at] + table.transport[at]),
                    "release": (0, table.ticks.release[table.job[at]]),
                    "available": (0, table.ticks.available[table.machine[at]]),
                    "opening": (0, finish * bool(table.ticks.calendars)),
                }[cause]
                assert within[0] <= begins < ends <= within[1], (seed, cause)


def test_each_operation_records_what_it_waited_for():
    links = [{"after": "M1", "longest_wait": 0}, {"after": "M2", "together": True}]
    line = Instance([[1, 5, 2], [1, 1, 1]], links=links, release=[2, 0], available=[0, 0, 0])
    assert operations_of(evaluate(line, [1, 2])).waited_for.tolist() == [
        *(Wait.RELEASE, Wait.OWN_STEP, Wait.OWN_STEP),
        *(Wait.PUT_OFF, Wait.OWN_STEP, Wait.OWN_STEP),
    ]


def test_a_skipped_machine_gets_no_operation_and_no_setup():
    line = Instance([[2, None, 3], [2, 4, 3]], [[0, 7], [7, 0]])
    schedule = evaluate(line, [1, 2])
    assert schedule.routes == {"1": ("M1", "M3"), "2": ("M1", "M2", "M3")}
    assert (len(schedule), schedule["2", "M2"].setup_end) == (5, 0)
    assert schedule.start.tolist() == [[0, None, 2], [9, 11, 15]]
    assert line.replace(name="copy").processing.tolist() == [[2, None, 3], [2, 4, 3]]
    with pytest.raises(KeyError):
        schedule["1", "M2"]


def test_a_number_of_lines_copies_every_detail():
    for seed in range(30):
        single, _, plans = plant_case(seed, routes=False)
        order = order_and_routes(plans[0])[0]
        schedule = evaluate(single.replace(lines=3), order, dict.fromkeys(order, "2"))
        assert [one[2:] for one in schedule] == [one[2:] for one in evaluate(single, order)], seed
        assert schedule.lines == {"1": (), "2": tuple(order), "3": ()}


def test_a_copy_of_a_machine_can_be_added_and_taken_back():
    line = Instance([[1, 9], [1, 9]], buffers=1, links=[{"after": "M1", "transport": 2}])
    larger = with_machines(line, {"M1": "M1", "M2": "M2", "M2 again": "M2"})
    assert evaluate(larger, [1, 2]).makespan == 13
    assert with_machines(larger, {"M1": "M1", "M2": "M2"}) == line


def test_many_stages_do_not_multiply_the_work():
    stages = [[f"M{4 * stage + at + 1}" for at in range(4)] for stage in range(14)]
    plant = Instance([[5] * 56] * 4, stages=stages, links={"longest_wait": 0})
    assert evaluate(plant, [1, 2, 3, 4]).makespan == 70


TWO = {"processing": [[1, 2, 3, 4]], "stages": [["M1", "M2"], ["M3", "M4"]]}
LINES = {"A": ["M1", "M3"], "B": ["M2", "M4"]}
APART = [
    {"days": "Mon-Sun", "from": "06:00", "to": "10:00", "machines": "M1"},
    {"days": "Mon-Sun", "from": "14:00", "to": "20:00", "machines": "M2"},
]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"links": [{"wait": 1}]}, "unknown key 'wait'"),
        ({"links": [{"after": "M9", "transport": 1}]}, "no machine is named 'M9'"),
        ({"links": [{"transport": -1}]}, r"links\[0\], transport: -1 is not a time"),
        ({"links": [{"held_until": "start"}]}, "not 'end' or 'departure'"),
        (
            {"links": [{"transport": 5, "longest_wait": 4}]},
            "job '1' between 'M1' and 'M2', the transport takes",
        ),
        (
            {"links": [{"together": True}, {"transport": 1}]},
            "run together, as one step, so there can be no tr",
        ),
        ({"links": [{"held_until": "end"}], "buffers": 1}, "'M1' and 'M2', the first is held .* no buffer"),
        (
            {"links": [{"longest_wait": 2}], "shifts": APART, **MONDAY},
            "job '1' can never keep .* 'M1' and 'M2'",
        ),
        (
            {"links": [{"together": True}], "shifts": APART, **MONDAY},
            "'M1' and 'M2' together: they are never",
        ),
        ({"processing": [[None, None]]}, "job '1' has no time on any machine"),
        ({"processing": [[float("nan"), 1]]}, "is not a finite number"),
        ({"stages": [["M1", "M2"], ["M2"]]}, "machine 'M2' is in two stages"),
        ({"stages": [["M1"]]}, "machine 'M2' is in no stage"),
        ({"lines": {"A": ["M1"]}}, "machine 'M2' is in no line"),
        ({"lines": 0}, "not a number of lines"),
        (
            {**TWO, "lines": LINES, "processing": [[1, None, None, 4]]},
            "no possible route: on line 'A' .* 'M3'",
        ),
        ({**TWO, "lines": LINES, "assigned": {"1": ["A", "M4"]}}, "no possible route: line 'A' lacks 'M4'"),
        ({**TWO, "assigned": {"1": "M7"}}, "no line or machine is named 'M7'"),
    ],
)
def test_a_plant_that_cannot_run_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Instance(**{"processing": [[1, 2]]} | arguments)


def test_the_number_of_routes_is_limited():
    stages = [[f"M{2 * stage + 1}", f"M{2 * stage + 2}"] for stage in range(31)]
    with pytest.raises(InputError, match="job '1' has 2,147,483,648 routes, past the limit"):
        Instance([[1] * 62], stages=stages)


@pytest.mark.parametrize(
    ("routes", "words"),
    [
        ({"1": ["M1", "M2"]}, "two machines of one stage"),
        ({"1": "B"}, "is fixed to A"),
        ({"2": "A"}, "no job"),
    ],
)
def test_a_route_that_the_job_may_not_take_is_refused(routes, words):
    with pytest.raises(InputError, match=words):
        evaluate(Instance(**TWO, lines=LINES, assigned={"1": "A"}), [1], routes)


def test_a_result_says_where_overtaking_could_do_better():
    def keeps_order(**arguments):
        return Result("optimal", evaluate(Instance(**arguments), [1]), 0, 0, 0, "auto").keeps_order

    def stages(*sizes):
        names = (f"M{k}" for k in itertools.count(1))
        return {"processing": [[1] * sum(sizes)], "stages": [list(itertools.islice(names, n)) for n in sizes]}

    fed = {"A": ["M1", "M2", "M3", "M5"], "B": ["M1", "M2", "M4", "M6"]}
    assert not keeps_order(processing=[[1, 2]], buffers=1)
    assert not keeps_order(processing=[[1, 2]], lines=3)
    assert not keeps_order(**stages(3))
    assert not keeps_order(**stages(2, 2, 2), lines=fed)
    assert keeps_order(**stages(2, 2, 2), lines=fed, buffers=1)
    assert keeps_order(**stages(1, 2, 1))
