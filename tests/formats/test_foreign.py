"""Files of other problems and other programs are named for what they are."""

import pytest

from blockshop import read

TAILLARD = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 2\n4 9\n6 2\n5 5\n1 2\n2 1\n1 2\n", "line 6: job 2 visits the machines in the order 2 1"),
        ("3 2\n0 1\n1 0\n0 1\n4 9\n6 2\n5 5\n", "job shop"),
        ("2 2\n4 9\n6 2\n\n1 2\n2 1\n", "job shop"),
        ("2\n2\n4 9\n6 2\n1 2\n2 1\n", "job shop"),
        (TAILLARD + "2 2 840612802 398197754 9 9\nTimes\n4 9\n6 2\nMachines\n1 2\n2 1\n", "job shop"),
        ("3 2\nTimes\n4 9\n6 2\n5 5\nMachines\n1 2\n2 1\n1 2\n", "job shop"),
        ("2 3 1.5\n2 1 1 5 2 2 4 3 6\n1 2 1 3 3 7\n", "flexible job shop"),
        ("% flow shop\nn = 2;\nd = [| 1, 2\n| 3, 4 |];\n", "MiniZinc"),
        ("nbJobs = 2;\nnbMchs = 2;\nOpDurations = [[1, 2], [3, 4]];\n", "data file of a model"),
        ("data;\nset J := 1 2;\nparam p: 1 2 :=\n1 5 6\n2 7 8;\n", "AMPL"),
        ("Sets j /1*2/;\nTable p(j,k)\n  1 2\n1 5 6\n2 7 8;\n", "GAMS"),
        ("NAME x\nROWS\n N obj\n L c1\nCOLUMNS\n x obj 1 c1 1\n", "MPS"),
        ("\\ model\nmin\n obj: +1 x\nst\n c1: +1 x >= 2\nend\n", "LP format"),
        ("<html><table><tr><td>1</td></tr></table></html>", "web page"),
        ("times = [[1, 2],\n [3, 4]]\n", "source code"),
        (
            '{"n": 2, "times": [[1, 2], [3, 4]]}',
            "if 'times' has a row per job and a time per machine, rename",
        ),
        ('{"data": {"cost": [[1]], "p_time": [[1]]}}', "'data.p_time' has a row per job"),
        ('{"jobs": [{"id": 1, "times": [1, 2]}]}', "rename or rewrite"),
        ('{"processing": [[1]], "due_dates": [4]}', "unknown key 'due_dates'"),
        ('{"duration_matrix": [[4, 9], [6, 2]], "machines_matrix": [[0, 1], [1, 0]]}', "job shop"),
        ('{"jobs": [[[0, 3], [1, 2]], [[1, 2], [0, 4]]]}', "job shop"),
    ],
)
def test_the_message_says_what_it_is(file, refusal, text, words):
    assert words in refusal(file(text, "other.dat"))


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("cp1254", ["Şişe", "Kâğıt"]),
        ("cp1254", ["Karıştırıcı"]),
        ("cp1254", ["Fırın", "Kesim"]),
        ("cp1254", ["İplik", "Örgü"]),
        ("cp1254", ["Kalıp"]),
        ("cp1252", ["Þurrkun", "Suðupottur á"]),
        ("cp1252", ["Nový", "Mlýn", "Malých"]),
        ("cp1252", ["Façade", "Größe"]),
        ("cp1250", ["Źródło", "Różne"]),
    ],
)
def test_turkish_is_told_from_its_neighbours(file, page, names):
    text = "Job;M1\n" + "".join(f"{name};1\n" for name in names)
    assert read(file(text.encode(page))).jobs == tuple(names)
