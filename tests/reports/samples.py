"""Schedules that the tests of several outputs share."""

import random

from support import random_line

from blockshop import Instance, Result, evaluate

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
