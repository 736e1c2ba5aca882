"""The public names, their arguments, and the attributes of what they return."""

import inspect
import math
import pickle
from datetime import datetime
from importlib import import_module
from pathlib import Path

import pytest

import blockshop
import blockshop.study
from blockshop.formats import read_all

PLAN = Path(__file__).parent / "written" / "plan.json"
BEST = ("Peach", "Crème", "Vanilla", "Strawberry", "Hazel, 2 l", "=1+1")
TIMES = ("setup_start", "setup_end", "start", "end", "departure")

NAMES = {
    "blockshop": "InputError Instance Progress Result Schedule bounds buffer_worth evaluate generate lbb "
    "plot_gantt read save solve ubo write",
    "blockshop.study": "Row Study run",
    "blockshop.formats": "read_all",
}

# fmt: off
#: Each lambda has the released arguments of its namesake.
SIGNATURES = {
    blockshop.Instance: lambda processing, setups=None, *, jobs=None, machines=None, families=None,
        family_names=None, first_setups=None, buffers=0, release=None, due=None, available=None, initial=None,
        pinned=(), start=None, unit=None, name="", notes=(): None,
    blockshop.Instance.clock: lambda self, time: None,
    blockshop.Progress: lambda makespan, lower_bound, nodes, seconds: None,
    blockshop.Result: lambda status, schedule, lower_bound, nodes, seconds, method: None,
    blockshop.bounds: lambda instance, prefix=(): None,
    blockshop.buffer_worth: lambda instance, *, time_limit=30, memory_limit=None, threads=None, seed=0,
        progress=None: None,
    blockshop.evaluate: lambda instance, sequence: None,
    blockshop.generate: lambda jobs, machines, *, seed=0, processing=(1, 99), setups=(1, 99),
        families=None: None,
    blockshop.lbb: lambda instance: None,
    blockshop.plot_gantt: lambda result, ax=None: None,
    blockshop.read: lambda source, *, instance=None, setups=None, sheet=None, layout=None, header=None,
        names=None, machines=None, ignore=None, delimiter=None, decimal=None, dates=None, encoding=None,
        buffers=None, release=None, available=None, initial=None, pinned=None, start=None, unit=None: None,
    blockshop.save: lambda result, path: None,
    blockshop.solve: lambda instance, *, method="auto", time_limit=30, memory_limit=None, threads=None,
        seed=0, initial_order=None, gap=0, work_limit=None, bound="tn2", dominance=False, incumbent="neh",
        model="tnzbs1", checkpoint=None, cluster=None, progress=None: None,
    blockshop.ubo: lambda instance: None,
    blockshop.write: lambda instance, path: None,
    blockshop.study.run: lambda instances=(), methods=(), *, output, preset=(), per_class=None, max_jobs=None,
        buffers=None, time_limit=30, memory_limit=None, threads=1, seed=0, workers=None, cluster=None,
        progress=None: None,
    read_all: lambda source: None,
}
# fmt: on


@pytest.fixture(scope="module")
def plan():
    return blockshop.read(PLAN)


@pytest.fixture(scope="module")
def result(plan):
    return blockshop.solve(plan)


@pytest.mark.parametrize("name", NAMES)
def test_names(name):
    module = import_module(name)
    assert set(NAMES[name].split()) <= set(module.__all__)
    assert all(callable(getattr(module, public)) for public in NAMES[name].split())


def test_the_version_and_the_error():
    assert isinstance(blockshop.__version__, str) and issubclass(blockshop.InputError, ValueError)
    with pytest.raises(blockshop.InputError):
        blockshop.Instance([[1, -2]])


@pytest.mark.parametrize("function", SIGNATURES, ids=lambda function: function.__qualname__)
def test_arguments(function):
    released, now = (inspect.signature(each).parameters for each in (SIGNATURES[function], function))
    for place, (name, parameter) in enumerate(released.items()):
        assert (now[name].kind, now[name].default) == (parameter.kind, parameter.default), name
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            assert list(now)[place] == name
    inspect.signature(function).bind(**released)  # No added argument is required.


def test_a_row_takes_its_fields_in_order():
    fields = {"instance": "a", "method": "neh", "jobs": 2, "machines": 3, "fingerprint": "f"}
    fields |= {"status": "feasible", "makespan": 9, "lower_bound": 8, "nodes": 7, "seconds": 0.5}
    fields |= {"sequence": ("2", "1"), "message": "m", "blockshop": "0.0"}
    row = blockshop.study.Row(*fields.values())
    assert row == blockshop.study.Row(**fields) and {name: getattr(row, name) for name in fields} == fields
    bare = blockshop.study.Row(*list(fields.values())[:6])
    assert (bare.makespan, bare.lower_bound, bare.nodes, bare.seconds) == (None,) * 4
    assert (bare.sequence, bare.message) == ((), "")


def test_an_instance(plan):
    assert (plan.num_jobs, plan.num_machines, plan.rounding) == (6, 3, None)
    assert blockshop.Instance([[1]], notes=["a"]).notes == ("a",)
    assert plan.clock(90) == datetime(2027, 1, 4, 7, 30)
    assert plan.replace(buffers="inf").buffers == (math.inf, math.inf)
    assert len({plan, plan.replace(), pickle.loads(pickle.dumps(plan))}) == 1


def test_a_result_minimises_the_makespan_whatever_the_due_dates(plan, result):
    assert (result.status, result.makespan, result.lower_bound, result.gap) == ("optimal", 120.5, 120.5, 0)
    assert (result.sequence, result.method, result.rounding, result.instance) == (BEST, "auto", None, plan)
    assert result.nodes >= 0 and result.seconds >= 0 and isinstance(result.schedule, blockshop.Schedule)
    assert pickle.loads(pickle.dumps(result)).sequence == BEST


def test_a_schedule(plan):
    schedule = blockshop.evaluate(plan, BEST)
    assert (schedule.instance, schedule.sequence, schedule.makespan) == (plan, BEST, 120.5)
    assert schedule.lateness == {"Peach": -16, "Vanilla": -5.5, "Strawberry": -22, "Hazel, 2 l": 16.25}
    assert len(schedule) == len(list(schedule)) == 18
    first = schedule["Peach", "Mixer"]
    assert tuple(first) == ("Peach", "Mixer", 0, 12, 12, 17, 20) and first in list(schedule)
    assert tuple(getattr(first, name) for name in ("job", "machine", *TIMES)) == tuple(first)
    assert [getattr(schedule, name)[0][0] for name in TIMES] == [0, 12, 12, 17, 20]


def test_progress(plan):
    seen = []
    blockshop.solve(plan, progress=seen.append)
    last = seen[-1]
    assert isinstance(last, blockshop.Progress) and last.nodes >= 0 and last.seconds >= 0
    assert (last.makespan, last.lower_bound, last.gap) == (120.5, 120.5, 0)
    assert blockshop.Progress(100, 75, 0, 0.0).gap == 0.25


@pytest.mark.parametrize(
    "options",
    [
        *({"method": name} for name in ("neh", "mm", "pf", "wpf", "pw", "pf-neh")),
        *({"method": "bnb", "bound": name} for name in ("tn1", "tn2", "tn3", "tn4")),
        *({"method": "milp", "model": name} for name in ("tnzbs1", "flow")),
    ],
    ids=str,
)
def test_methods(plan, options):
    result = blockshop.solve(plan, **options)
    proved = result.method in ("bnb", "milp") or result.lower_bound == result.makespan
    assert (result.status, result.method) == ("optimal" if proved else "feasible", options["method"])
    assert result.lower_bound <= 120.5 <= result.makespan


def test_the_status_of_a_time_limit():
    assert blockshop.solve(blockshop.generate(60, 10), time_limit=0).status == "time_limit"


def test_buffer_worth(plan):
    seen = set()
    worth = blockshop.buffer_worth(plan, progress=lambda machine, progress: seen.add(machine))
    assert (worth.base.makespan, list(worth.skipped), worth.interrupted) == (120.5, [], False)
    found = [(e.machine, e.places, e.saving, e.proved, e.at_least, e.at_most) for e in worth.extra]
    assert found == [("Mixer", 1, 5.75, True, 5.75, 5.75), ("Filler", 2, 0, True, 0, 0)]
    assert worth.extra[0].result.makespan == 114.75 and {None, "Mixer"} <= seen


def test_the_papers_bounds(plan):
    found = blockshop.bounds(plan)
    assert [found[name].value for name in ("tn1", "tn2", "tn3", "tn4")] == [94] * 4
    assert found["tn3"].per_machine == (89, 94, 93.25)
    assert blockshop.ubo(plan).shape == blockshop.lbb(plan).shape == (3, 6, 6)


def test_a_seed_gives_the_same_instance():
    instance = blockshop.generate(3, 2, seed=1)
    assert instance.processing.tolist() == [[95, 28], [86, 26], [75, 38]]
    assert instance.setups[1].tolist() == [[11, 7, 45], [10, 30, 34], [49, 34, 99]]


def test_read_all():
    found = read_all("taillard:ta001-ta003", buffers=1)
    assert [(each.name, each.buffers) for each in found] == [(f"ta00{k}", (1,) * 4) for k in (1, 2, 3)]


def test_write_returns_what_was_lost(plan, tmp_path):
    assert blockshop.write(plan, tmp_path / "plan.json") == []
    assert blockshop.write(plan, tmp_path / "plan.txt") != []


def test_save_and_plot(result, tmp_path):
    from matplotlib.figure import Figure

    for suffix in ("html", "png", "svg", "pdf", "xlsx", "csv", "json"):
        blockshop.save(result, tmp_path / f"plan.{suffix}")
        assert (tmp_path / f"plan.{suffix}").stat().st_size
    ax = Figure().add_subplot()
    assert blockshop.plot_gantt(result.schedule, ax=ax) is ax and ax.has_data()
