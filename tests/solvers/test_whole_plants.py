"""Solves of plants with links and routes, from end to end."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from plans import OBJECTIVES, best_of
from plants import broken_rules, plant_case

import blockshop
import blockshop.study
from blockshop import InputError

PLANTS = Path(__file__).with_name("plants")
EXPECTED = list(csv.reader((PLANTS / "expected.csv").read_text().splitlines()))[1:]


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row[0])
def test_the_small_plants_have_their_enumerated_optima(row):
    plant = blockshop.read(PLANTS / row[0])
    shortest, on_time = (
        blockshop.solve(plant, objective=name) for name in ("makespan", "tardiness,makespan")
    )
    assert (shortest.status, on_time.status) == ("optimal", "optimal")
    assert [shortest.makespan, on_time.value, on_time.makespan] == list(map(int, row[1:]))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_solve_agrees_with_the_enumeration_of_orders_and_routes(name):
    for seed in range(OBJECTIVES.index(name), 180, len(OBJECTIVES)):
        instance, factory, plans = plant_case(seed)
        best = best_of(dict(enumerate(map(factory.worth, plans))), name)
        result = blockshop.solve(instance, objective=f"{name},makespan", time_limit=None, threads=1)
        assert not broken_rules(factory, result.schedule), seed
        assert result.status == ("optimal" if best else "infeasible"), seed
        assert best is None or (result.value, result.makespan) == best[:2], seed


def test_a_solve_starts_from_the_routes_that_it_is_given():
    plant = blockshop.generate(30, 3, seed=1).replace(lines=3)
    first, seen = blockshop.solve(plant, work_limit=0.02), []
    start = {"initial_order": first.sequence, "initial_routes": first.routes}
    assert blockshop.solve(plant, time_limit=0, progress=seen.append, **start).makespan == first.makespan
    assert seen[-1].routes == first.routes


@pytest.mark.parametrize("tolerance", [None, 400])
def test_a_checkpoint_keeps_routes_and_bounds(tolerance, tmp_path):
    plant, path = blockshop.read(PLANTS / "stages.json"), tmp_path / "state"
    options = {"objective": "tardiness,makespan", "tolerance": tolerance, "checkpoint": path}
    first, again = blockshop.solve(plant, **options), blockshop.solve(plant, time_limit=0, **options)
    assert json.loads(path.read_bytes())["version"] == 3
    assert (again.schedule, again.lower_bound, again.makespan_bound) == (first.schedule, 199, first.makespan)
    with pytest.raises(InputError, match="another instance"):
        blockshop.solve(plant.replace(links=()), **options)


def test_a_stored_checkpoint_of_version_3_opens(tmp_path):
    path = shutil.copy(PLANTS / "checkpoint-v3.json", tmp_path / "state")
    result = blockshop.solve(blockshop.read(PLANTS / "stages.json"), checkpoint=path, time_limit=0)
    assert (result.status, result.makespan) == ("optimal", 712)


def test_a_study_keeps_routes_and_a_stored_one_of_version_3_resumes(tmp_path):
    plant = blockshop.read(PLANTS / "stages.json")
    (auto,) = blockshop.study.run(plant, output=tmp_path / "new", workers=1).rows
    assert (
        blockshop.evaluate(plant, auto.sequence, dict(zip(auto.sequence, auto.routes, strict=True))).makespan
        == 712
    )
    stored = (PLANTS / "results-v3.jsonl").read_bytes()
    (tmp_path / "results.jsonl").write_bytes(stored)
    (row,) = blockshop.study.run(plant, output=tmp_path).rows
    assert (len(row.routes), (tmp_path / "results.jsonl").read_bytes()) == (5, stored)
    assert json.loads(stored.splitlines()[0])["version"] == 3


@pytest.mark.parametrize("links", [(), {"longest_wait": 20}], ids=["plain", "linked"])
def test_ctrl_c_and_a_small_memory_leave_a_plan_and_a_bound(links):
    def interrupt(progress):
        if progress.lower_bound:
            raise KeyboardInterrupt

    plant = blockshop.generate(60, 4, seed=1).replace(lines=3, links=links)
    stopped = blockshop.solve(plant, time_limit=None, progress=interrupt)
    cramped = blockshop.solve(plant, memory_limit="100kB", work_limit=0.05)
    assert stopped.status == "interrupted" and cramped.status in ("feasible", "memory_limit")
    assert 0 < max(stopped.lower_bound, cramped.lower_bound) < min(stopped.makespan, cramped.makespan)
