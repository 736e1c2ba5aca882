"""Schedules that the tests of several outputs share."""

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
        notes=["<img src=x> [/red]"],
    )
    return result(evaluate(instance, HOSTILE))
