import json
from dataclasses import replace
from pathlib import Path

import pytest

from blockshop import InputError, Instance
from blockshop.study import run
from blockshop.study.store import FILE_NAME, Settings, open_store

SAMPLE = Path(__file__).with_name("results-v1.jsonl").read_bytes()
SAMPLE_2 = Path(__file__).with_name("results-v2.jsonl").read_bytes()
THREE = Instance([[1, 5], [1, 1], [5, 1]], name="three")
DUE = THREE.replace(name="due", due=[20, 20, 5], objective="tardiness,makespan")
SETTINGS = Settings(30.0, None, 1, 0)


def test_a_version_1_study_resumes_without_a_new_run(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(SAMPLE)
    (row,) = run(THREE, "bnb", output=tmp_path).rows
    assert (row.makespan, row.seconds, row.sequence) == (8, 0.001, ("1", "3", "2"))
    assert (tmp_path / FILE_NAME).read_bytes() == SAMPLE


def test_a_version_2_study_resumes_without_a_new_run(tmp_path):
    (tmp_path / FILE_NAME).write_bytes(SAMPLE_2)
    (row,) = run(DUE, output=tmp_path).rows
    assert (row.objective, row.value, row.makespan, row.seconds) == ("tardiness,makespan", 1, 12, 0.001)
    assert (tmp_path / FILE_NAME).read_bytes() == SAMPLE_2


def test_a_file_stays_at_version_1_until_a_row_needs_more(tmp_path):
    def lines():
        return [json.loads(line) for line in (tmp_path / FILE_NAME).read_text().splitlines()]

    (tmp_path / FILE_NAME).write_bytes(SAMPLE)
    (row,) = run(THREE, output=tmp_path).rows
    header, released, added = lines()
    assert (header["version"], added.keys(), row.objective, row.value) == (1, released.keys(), "makespan", 8)
    run([THREE, DUE], output=tmp_path)
    assert lines()[:3] == [{**header, "version": 2}, released, added] and lines()[3]["value"] == 1


def test_a_file_cut_at_any_byte_keeps_its_whole_rows_and_takes_more(tmp_path):
    path = tmp_path / FILE_NAME
    content = SAMPLE + SAMPLE.splitlines(keepends=True)[1].replace(b"three", b"other")
    path.write_bytes(content)
    with open_store(tmp_path, SETTINGS, {}) as store:
        rows = dict(store.rows)
    for cut in [*range(0, len(content), 7), len(SAMPLE) - 1, len(SAMPLE), len(content) - 1]:
        path.write_bytes(content[:cut])
        with open_store(tmp_path, SETTINGS, {}) as store:
            assert len(store.rows) == (cut >= len(SAMPLE))
            for key in [key for key in rows if key not in store.rows]:
                store.add(rows[key])
        assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("content", "settings", "subjects", "message"),
    [
        (SAMPLE, replace(SETTINGS, time_limit=None), {}, "time limit 30.0, not unset"),
        (SAMPLE, replace(SETTINGS, seed=1), {}, "seed 0, not 1"),
        (SAMPLE, SETTINGS, {"three": ("makespan", "other")}, "'three' has changed"),
        (SAMPLE, SETTINGS, {"three": ("flow-time", "other")}, "with the objective makespan, not flow-time"),
        (SAMPLE_2.replace(b'"tardiness,', b'"speed,'), SETTINGS, {}, "line 3 is damaged"),
        (SAMPLE.replace(b'"version": 1', b'"version": 4'), SETTINGS, {}, "version 4 is newer"),
        (SAMPLE.replace(b'"nodes": 3', b'"nodes": "3"'), SETTINGS, {}, "line 2 is damaged"),
        (SAMPLE + b"\0\0\n", SETTINGS, {}, "line 3 is damaged"),
        (b"someone's notes", SETTINGS, {}, "not the results"),
    ],
)
def test_a_folder_that_does_not_fit_is_refused_and_kept(tmp_path, content, settings, subjects, message):
    (tmp_path / FILE_NAME).write_bytes(content)
    with pytest.raises(InputError, match=message), open_store(tmp_path, settings, subjects):
        pass
    assert (tmp_path / FILE_NAME).read_bytes() == content


def test_a_second_study_on_one_folder_is_refused(tmp_path):
    with open_store(tmp_path, SETTINGS, {}), pytest.raises(InputError, match="another study is running"):
        run("taillard:ta001", "neh", output=tmp_path)
