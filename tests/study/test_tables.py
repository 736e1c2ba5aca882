import csv
import io
from dataclasses import replace

import pytest

from blockshop.study import Row, render
from blockshop.study.presets import Part
from blockshop.study.tables import Column, Comparison, Table


def row(instance, method, status, makespan=None, nodes=None, seconds=None, machines=2):
    return Row(instance, method, 5, machines, "", status, makespan, 0, nodes, seconds)


ROWS = [
    *(row("a", "slow", "optimal", 100, 40, 4.0), row("a", "fast", "optimal", 100, 10, 1.0)),
    *(row("b", "slow", "time_limit", 220, 900, 10.0), row("b", "fast", "optimal", 200, 50, 6.0)),
    *(row("c", "slow", "refused", machines=3), row("c", "fast", "optimal", 50, 4, 2.0, machines=3)),
    *(row("d", "slow", "failed"), row("d", "fast", "optimal", 1, 1, 99.0)),
]
PART = Part("", "", ("slow", "fast"), "slow", {"effort": "effort", "quality": "quality"})
TABLES = Comparison.of(PART, "abcd", ROWS, "Given.").tables()


def test_time_and_nodes_are_means_over_the_instances_that_met_no_limit():
    assert TABLES["effort"].rows[:2] == [[5, 2, 2, 1, 4.0, 40, 1.0, 10], [5, 3, 1, 1, None, None, 2.0, 4]]
    assert "only 3 of these" in TABLES["effort"].note and "Refused runs (1)" in TABLES["effort"].note


def test_deviation_is_from_the_best_method():
    assert TABLES["quality"].rows[0] == [5, 2, 2, 5.0, 1, 0.0, 0]
    assert TABLES["quality"].rows[-1] == ["all", "", 3, 5.0, 2, 0.0, 0]


def test_the_summary_ranks_and_compares_on_the_same_instances():
    assert TABLES["summary"].rows == [
        ["fast", 0, 0.0, 9.0, 50.0, 75.0, 75.0, 2],
        ["slow", 2, 5.0, 14.0, 0.0, 0.0, 0.0, 0],
    ]
    assert TABLES["by-machines"].rows[0] == [2, 2, 7.0, 5.0, 1, 3.5, 0.0, 0, 50.0]


def compared(objective, slow, fast):
    """The summary of two runs, each given by the fields in which it differs from a plain one."""
    base = replace(row("a", "slow", "feasible", 100, 1, 1.0), objective=objective)
    rows = [replace(base, **slow), replace(base, method="fast", **fast)]
    table = Comparison.of(PART, "a", rows, "").summary()
    return [dict(zip((column.title for column in table.columns), cells, strict=True)) for cells in table.rows]


@pytest.mark.parametrize(
    ("best", "other", "deviation"), [(40, 50, 25), (0, 7, 100), (-20, -15, 25), (-10, 0, 100), (-10, 10, 200)]
)
def test_methods_compare_by_the_objectives_value_whatever_its_sign(best, other, deviation):
    first, second = compared("max-lateness", {"value": other, "makespan": 1}, {"value": best})
    assert (first["method"], first["deviation (%)"], second["deviation (%)"]) == ("fast", 0, deviation)


def test_the_makespan_ranks_equal_values_only_where_it_breaks_ties():
    runs = {"value": 0, "makespan": 110}, {"value": 0, "seconds": 2.0}
    first, second = compared("tardiness,makespan", *runs)
    assert (first["method"], second["deviation (%)"], second["tie-break deviation (%)"]) == ("fast", 0, 10)
    assert compared("tardiness", *runs)[0]["method"] == "slow"


def test_an_order_with_a_forbidden_changeover_is_never_the_best():
    first, second = compared("makespan", {"makespan": 50, "forbidden": 1}, {})
    assert (first["method"], first["deviation (%)"]) == ("fast", 0)
    assert (second["forbidden"], second["deviation (%)"]) == (1, None)


def test_a_proof_that_no_order_is_allowed_counts_as_solved():
    first, second = compared("makespan", {"forbidden": 1}, {"status": "infeasible", "forbidden": 1})
    assert (first["method"], first["unsolved"], second["unsolved"]) == ("fast", 0, 1)


@pytest.mark.parametrize("renderer", [render.as_csv, render.as_markdown, render.as_latex])
def test_every_table_renders_with_its_conditions_even_when_empty(renderer):
    for table in TABLES.values():
        assert "Given." in renderer(table)
    for table in Comparison.of(PART, "ab", [], "Given.").tables().values():
        assert "time" in renderer(table) or "unsolved" in renderer(table)


def test_names_stay_text():
    names = ["=1+1", "a|b\n<b>", r"$\frac$_%", "[x]"]
    table = Table("T", "5 %", [Column("name"), Column("x", ".1f")], [[name, -1.25] for name in names])
    assert list(csv.reader(io.StringIO(render.as_csv(table))))[1] == ["'=1+1", "-1.25", "5 %"]
    assert r"| a\|b\\n\<b\> | -1.2 |" in render.as_markdown(table)
    latex = render.as_latex(table)
    assert r"\$\textbackslash{}frac\$\_\% & -1.2" in latex and "{[}x{]}" in latex and r"5 \%" in latex


def test_latex_gets_only_characters_that_its_default_fonts_have():
    table = Table("T", "", [Column("name")], [["Große Čáslav e\u0301 Wałęsa 生"]])
    assert r"Gro\ss{}e \v{C}\'{a}slav \'{e} Wa\l{}(U+0119)sa (U+751F)" in render.as_latex(table)
