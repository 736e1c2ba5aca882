"""Each order that the project publishes takes the makespan that stands beside it."""

import csv
import re

import pytest
from support import DATA, ROOT, needs_data

import blockshop


def rows(name):
    return list(csv.DictReader((ROOT / "benchmarks" / "results" / name).read_text().splitlines()))


def check(row, source):
    makespan = blockshop.evaluate(blockshop.read(source), row["sequence"].split()).makespan
    assert int(row["lower_bound"]) <= makespan == int(row["makespan"]), row["instance"]


def test_taillard():
    published = rows("taillard.csv")
    assert [row["instance"] for row in published] == [f"ta{number:03}" for number in range(31, 121)]
    for row in published:
        check(row, f"taillard:{row['instance']}")


def test_the_manual_claims_as_many_records_as_are_published():
    records = sum(int(row["makespan"]) < int(row["lowest_printed"]) for row in rows("taillard.csv"))
    readme, results = ((ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/results.md"))
    assert re.findall(r"(\d+) below every published value", readme) == [str(records)]
    assert re.findall(r"\| all 90 \| \| \S+ \| (\d+) \|", results) == [str(records)]


@needs_data
def test_the_values_to_beat_are_the_published_ones():
    known = {
        row["instance"]: row
        for row in csv.DictReader((DATA / "taillard_blocking.csv").read_text().splitlines())
    }
    for row in rows("taillard.csv"):
        assert all(row[key] == known[row["instance"]][key] for key in ("best_known", "lowest_printed"))


@needs_data
@pytest.mark.parametrize("top", [10, 50, 100, 125])
def test_ruiz(top):
    published = [row for row in rows("ruiz.csv") if row["instance"].startswith(f"SDST{top}_")]
    assert len(published) >= 6
    for row in published:
        check(row, DATA / "ruiz" / f"{row['instance']}.txt")
