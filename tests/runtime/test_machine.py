import pytest

from blockshop.runtime import machine


@pytest.mark.parametrize(("high", "usable"), [("max", 3000), ("2000", 2000), ("4000", 3000)])
def test_the_lower_of_a_groups_two_memory_limits_counts(tmp_path, monkeypatch, high, usable):
    (tmp_path / "own").write_text("0::/slice/service\n")
    (tmp_path / "slice" / "service").mkdir(parents=True)
    (tmp_path / "slice" / "service" / "memory.max").write_text("3000\n")
    (tmp_path / "slice" / "memory.high").write_text(high + "\n")
    monkeypatch.setattr(machine, "_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    assert machine.usable_memory.__wrapped__() == usable
