import json
from collections import Counter

import pytest

from blockshop import InputError, generate
from blockshop.study import presets
from blockshop.study.instances import gather, subset
from blockshop.study.methods import arguments, labels


def test_spellings_of_one_method_share_a_label():
    assert labels(["bnb", "BNB:neh+tn2, milp", "bnb:pf-neh+dominance+tn4", "milp:mm+flow", "wpf"]) == (
        *("bnb:tn2", "milp:tnzbs1", "bnb:tn4+dominance+pf-neh", "milp:flow+mm", "wpf"),
    )
    expected = {"method": "bnb", "bound": "tn4", "dominance": True, "incumbent": "pf-neh"}
    assert arguments("bnb:tn4+dominance+pf-neh") == expected


@pytest.mark.parametrize(
    ("spelling", "message"),
    [
        ("bnbb", "did you mean 'bnb'"),
        ("bnb:flow", "takes tn1"),
        ("neh:pf", "no op"),
        ("bnb:tn1+tn2", "twice"),
    ],
)
def test_a_bad_method_is_refused(spelling, message):
    with pytest.raises(InputError, match=message):
        labels(spelling)


def test_the_generated_sets_have_their_classes_and_seeds():
    large, small = gather(["paper:540"]), gather(["paper:80"])
    classes = Counter((one.num_jobs, one.num_machines) for one in large.values())
    assert (len(classes), set(classes.values())) == (27, {20})
    assert len(small) == 80 and not set(small.values()) & set(large.values())
    assert large["random-12x7-seed1207003"] == generate(12, 7, seed=1_207_003)
    assert list(subset(small, 2, 10))[:3] == [
        *("random-10x3-seed1003501", "random-10x3-seed1003502", "random-10x5-seed1005501"),
    ]
    assert len(subset(small, 2, 10)) == 8
    with pytest.raises(InputError, match="the smallest has 10"):
        subset(small, None, 9)


def test_folders_are_read_in_natural_order_and_equal_names_are_told_apart(tmp_path):
    for time, name in enumerate(["a/i10.json", "a/i2.json", "b/i2.json", "b/.hidden", "out/results.jsonl"]):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(json.dumps({"processing": [[time + 1]]}))
    (tmp_path / "README.txt").write_text("Not an instance.")
    found = gather([tmp_path, tmp_path / "a/i10.json", "taillard:ta001-ta002"], buffers=1)
    names = [f"{tmp_path / 'a/i2.json'}: i2", "i10", f"{tmp_path / 'b/i2.json'}: i2", "ta001", "ta002"]
    assert list(found) == names
    assert found["ta001"].buffers == (1, 1, 1, 1)


def test_the_first_two_tables_share_their_runs():
    (part,) = presets.parts(["table1", "table2"], ())
    assert (part.baseline, list(part.tables)) == ("bnb:tn3", ["table1", "table2"])
    assert presets.parts("table3", ("neh", "pf"))[0].baseline == "neh"
    with pytest.raises(InputError, match="preset: 'table4'"):
        presets.parts("table4", ())
