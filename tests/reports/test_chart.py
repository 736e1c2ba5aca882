from xml.etree import ElementTree

import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from reports.samples import SHOWN, abc, hostile, result

from blockshop import evaluate, generate, plot_gantt, save


def test_draws_on_the_given_axes_in_the_input_unit():
    left, right = Figure().subplots(1, 2)
    assert plot_gantt(result(abc()), ax=right) is right
    assert not left.patches
    (blocked,) = [p.get_path() for p in right.patches if "x" in (p.get_hatch() or "") and len(p.get_path())]
    assert tuple(blocked.get_extents().intervalx) == (2, 6)
    legend = [text.get_text() for text in right.get_legend().get_texts()]
    assert legend == ["Setup", "Processing", "Blocked", "Idle", "Critical path"]
    assert "proved optimal" in right.get_title("left")


def test_makes_its_own_figure_with_clock_ticks():
    pyplot.switch_backend("agg")
    ax = plot_gantt(abc(start="2027-01-04 19:30", unit="hours"))
    labels = [label.get_text() for label in ax.get_xticklabels()]
    pyplot.close(ax.figure)
    assert labels[:3] == ["20:00\nMon 4 Jan", "22:00", "00:00\nTue 5 Jan"]
    assert ax.get_xticks()[0] == 0.5


@pytest.mark.filterwarnings("error")
def test_names_stay_text_and_nothing_is_printed(tmp_path, capfd):
    for extension in ("png", "pdf", "svg"):
        save(hostile(), tmp_path / f"chart.{extension}")
    texts = {
        "".join(node.itertext()) for node in ElementTree.parse(tmp_path / "chart.svg").iterfind(".//{*}text")
    }
    assert texts >= set(SHOWN)
    assert (tmp_path / "chart.pdf").read_bytes().startswith(b"%PDF")
    assert capfd.readouterr() == ("", "")


def test_long_names_are_listed_under_numbered_bars(tmp_path):
    names = [f"Customer order {number} for oak panels" for number in range(25)]
    save(evaluate(generate(25, 2).replace(jobs=names), names), path := tmp_path / "chart.svg")
    assert all(f"{place}  {name}" in path.read_text() for place, name in enumerate(names, 1))


def test_a_large_chart_has_no_object_per_bar():
    instance = generate(500, 20, families=5)
    ax = plot_gantt(evaluate(instance, instance.jobs), Figure().subplots())
    assert len(ax.get_children()) < 200
