"""Schedules that the tests of several outputs share."""

import random
from xml.etree import ElementTree

import openpyxl
from pypdf import PdfReader
from support import random_line

from blockshop import Instance, Result, evaluate, save
from blockshop.reports.report import Report
from blockshop.reports.terminal import summary

HOSTILE = [
    "=1+1",
    "</script><b>x",
    "[/red]",
    r"$\frac$",
    "a\x1b[2J\x00\nb",
    "<r>&</r>",
    "{{ 7*7 }}",
    "工程",
    "007",
]
SHOWN = [name.replace("\x1b", r"\x1b").replace("\x00", r"\x00").replace("\n", r"\n") for name in HOSTILE]


def abc(**more):
    """A(1,5), B(1,1), C(5,1) in that order. It takes 12, and B is blocked on M1 from 2 to 6."""
    return evaluate(Instance([[1, 5], [1, 1], [5, 1]], jobs=list("ABC"), **more), list("ABC"))


def result(schedule, lower_bound=None, status="time_limit"):
    if lower_bound is None:
        return Result("optimal", schedule, schedule.makespan, 7, 0.25, "auto")
    return Result(status, schedule, lower_bound, 7, 0.25, "auto")


def over_the_weekend(**more):
    """From Friday 13:00, in hours. M1 works on weekdays from 06:00 to 14:00, and M2 at all hours.

    A is on M1 from 0 to 66, paused from 1 to 65, and on M2 until 69. B is blocked on M1 from 67 to 69, and
    done at 70.
    """
    shifts = [{"days": "Mon-Fri", "from": "06:00", "to": "14:00", "machines": ["M1"]}]
    line = Instance([[2, 3], [1, 1]], jobs=list("AB"), start="2027-01-08 13:00", unit="hours", shifts=shifts)
    return evaluate(line.replace(**more), list("AB"))


def nut_to_plain(**more):
    """Its order changes over from nut to plain, which is forbidden."""
    return abc(families=["plain", "nut", "plain"], forbidden=[["nut", "plain"]], **more)


def random_plant(seed):
    """A random line in minutes, with short closures and perhaps unbroken machines."""
    rng, line = random.Random(seed), random_line(seed, jobs=(1, 5), features=True)
    line = line.replace(
        processing=line.processing % 9,
        setups=None if line.setups is None else line.setups % 23,
        first_setups=None if line.first_setups is None else line.first_setups % 23,
        release=line.release % 30,
        available=line.available % 10,
    )

    def closure():
        begins = rng.randrange(45)
        times = (f"2027-01-04 00:{minute:02}" for minute in (begins, begins + rng.randint(1, 12)))
        return dict(zip(("from", "to"), times, strict=True), machines=rng.sample(line.machines, 1))

    return line.replace(
        start="2027-01-04",
        unit="minutes",
        closed=[closure() for _ in range(rng.choice((0, 3, 8)))],
        unbroken=[machine for machine in line.machines if rng.random() < 0.3],
        due=[rng.randrange(-2, 100) / 2 for _ in line.jobs],
    )


def hostile():
    """Every job, machine and family has a name that some program would like to run."""
    n = len(HOSTILE)
    instance = Instance(
        [[40] * n] * n,
        [[1] * n] * n,
        jobs=HOSTILE,
        machines=HOSTILE,
        families=HOSTILE,
        due=[1] * n,
        name=r"=</title>$\frac$" + "\x07\udcff",
        warnings=["<img src=y> $\\frac$"],
        notes=["<img src=x> [/red]"],
    )
    return result(evaluate(instance, HOSTILE))


def two_lines(**more):
    """A mixer feeds two fillers, in minutes from Monday 06:00. Job b skips the mixer.

    a is mixed from 0 to 10 and filled on line A until 40. b is filled on line B from 0 to 20. c is put off
    until 25, as it may wait only 5 for line A, and is done at 50.
    """
    plant = Instance(
        [[10, 30, None], [None, 50, 20], [10, 10, None]],
        jobs=list("abc"),
        machines=["Mixer", "Filler A", "Filler B"],
        stages=[["Mixer"], ["Filler A", "Filler B"]],
        lines={"A": ["Mixer", "Filler A"], "B": ["Mixer", "Filler B"]},
        links=[{"after": ["Mixer"], "longest_wait": 5}],
        start="2027-01-04 06:00",
        unit="minutes",
    )
    return evaluate(plant.replace(**more), list("abc"))


def cooled_and_held(**more):
    """A(2,3,4) and B(2,3,4), with 5 of transport after M1. M2 is held until M3 ends. B is released at 20."""
    links = [{"after": ["M1"], "transport": 5}, {"after": ["M2"], "held_until": "end"}]
    return evaluate(
        Instance([[2, 3, 4]] * 2, jobs=list("AB"), links=links, release=[0, 20], **more), list("AB")
    )


def text_in(extension, source, folder):
    """What a reader sees of an output."""
    if extension == "txt":
        return summary(Report.of(source), 10_000)
    save(source, path := folder / f"out.{extension}")
    if extension == "xlsx":
        rows = (row for sheet in openpyxl.load_workbook(path) for row in sheet.values)
        return "\n".join(" ".join(map(str, row)) for row in rows)
    if extension == "svg":
        return " ".join("".join(node.itertext()) for node in ElementTree.parse(path).iterfind(".//{*}text"))
    if extension == "pdf":
        return " ".join(pdf_pages(path))
    return path.read_text(encoding="utf-8").split("<main>")[-1].split("<script")[0]


def pdf_pages(path):
    """The text of each page, with single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
