from xml.etree import ElementTree

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from reports.samples import SHOWN, abc, hostile, over_the_weekend, result

from blockshop import Instance, evaluate, generate, plot_gantt, save
from blockshop.reports.drawing.fonts import as_typed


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


def test_closed_time_pauses_and_due_dates_lie_at_their_times():
    ax = plot_gantt(over_the_weekend(due=[69, 67.5]), Figure((18, 4)).subplots())

    def first(name):
        return next(child for child in ax.get_children() if child.get_gid() == name)

    assert tuple(first("closed").get_path().get_extents().intervalx) == (1, 65)
    assert first("paused processing").get_xydata()[:2].tolist() == [[1, 0], [65, 0]]
    assert first("late mark").get_xdata().tolist() == [67.5]
    assert [text.get_position()[0] for text in ax.texts if text.get_text() == "A"] == [65.5, 67.5]


def test_the_axis_has_the_year_where_the_plan_crosses_one():
    ax = plot_gantt(abc(start="2026-12-28", unit="days"), Figure().subplots())
    days = [label.get_text().split("\n")[1] for label in ax.get_xticklabels()]
    assert days[:4] == ["Mon 28 Dec 2026", "Wed 30 Dec", "Fri 1 Jan 2027", "Sun 3 Jan"]


def cff_font(path):
    """A font with PostScript outlines whose one character, 工, is a square."""
    pen = T2CharStringPen(1000, None)
    pen.moveTo((0, 0))
    for corner in ((0, 800), (800, 800), (800, 0)):
        pen.lineTo(corner)
    pen.closePath()
    font, names = FontBuilder(1000, isTTF=False), [".notdef", "gong"]
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord("工"): "gong"})
    font.setupCFF("Square", {}, dict.fromkeys(names, pen.getCharString()), {})
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Square", "styleName": "Regular", "psName": "Square"})
    font.setupOS2(usWeightClass=400)
    font.setupPost()
    font.save(path)
    return path


def test_a_pdf_never_embeds_postscript_outlines_as_truetype(tmp_path, monkeypatch):
    monkeypatch.setattr(fontManager, "ttflist", list(fontManager.ttflist))
    fontManager.addfont(cff_font(tmp_path / "square.otf"))
    monkeypatch.setitem(as_typed(), "fontfamily", ["sans-serif", "Square"])
    for name, as_truetype in (("工", False), ("Oven", True)):
        save(evaluate(Instance([[1]], machines=[name]), ["1"]), path := tmp_path / "chart.pdf")
        assert (b"/FontFile2" in path.read_bytes()) == as_truetype
        assert (b"Square" in path.read_bytes()) != as_truetype
