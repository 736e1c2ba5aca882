"""One instance of a benchmark file: its size, its times, and the blocks that may follow them."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from blockshop.formats import foreign
from blockshop.formats.benchmark_lines import Lines
from blockshop.formats.doubts import naming, refusal
from blockshop.formats.options import JOBS_AS_ROWS, MACHINES_AS_ROWS
from blockshop.formats.taillard import published_name
from blockshop.model.arrays import Times
from blockshop.model.errors import Choice, Doubt, InputError
from blockshop.model.instance import Instance
from blockshop.model.limits import check_size

_COUNT = r"(?:(?:number|num|nb|no|n)\.?[ _]?(?:of[ _])?)?"
_JOBS, _MACHINES = rf"(?:{_COUNT}jobs|n)", rf"(?:{_COUNT}machines|m)"
_JOBS_FIRST, _MACHINES_FIRST = (
    re.compile(rf"\W*{first}\W+(?:and )?{second}(?:\s*[,:].*|\W*)", re.IGNORECASE)
    for first, second in ((_JOBS, _MACHINES), (_MACHINES, _JOBS))
)
_WORDED = re.compile(rf"(?:({_JOBS})|{_MACHINES}) *[:= ] *(\d{{1,9}})\b[ ,]*", re.IGNORECASE)
_LABEL = re.compile(r"([A-Za-z][A-Za-z _]{0,30}?)\s*(?:[:=]|$|\s(?=[-\d]))")
_DETAILS = {
    "due": "due ?(dates?|times?)?|deadlines?",
    "release": "(release|ready)s? ?(dates?|times?)?",
    "weights": "weights?",
}
_ROUTES_LABEL = re.compile(r"(machines?( orders?| sequences?)?|routes|routings?) *:?", re.IGNORECASE)
LAYOUTS = (
    Choice("Take a row as a job", {"layout": JOBS_AS_ROWS}),
    Choice("Take a row as a machine", {"layout": MACHINES_AS_ROWS}),
)


@dataclass(frozen=True)
class _Size:
    line: int
    jobs: int
    machines: int
    seeds: tuple[int, ...] = ()  # And bounds, as Taillard gives them.
    stacked: bool = False  # On two lines, as in the files of Ruiz and Vallada.
    sure: bool = False  # Whether words say which number is which.

    @property
    def swapped(self) -> "_Size":
        return replace(self, jobs=self.machines, machines=self.jobs, sure=True)


def worded_size(lines: list[str]) -> tuple[int, int, int] | None:
    """The jobs and machines of a header such as `Jobs: 5, Machines: 3`, and the lines that it takes."""
    for count in range(1, min(3, len(lines))):
        text, below = " ".join(lines[:count]), lines[count]
        parts = list(_WORDED.finditer(text)) if len(text) < 100 else []
        found = {bool(part[1]): int(part[2]) for part in parts}
        is_size = len(found) == len(parts) == 2 and "".join(part[0] for part in parts) == text
        if is_size and re.fullmatch(r"(?i)[\d.\s]+|(processing )?times\W*", below):
            return found[True], found[False], count
    return None


def detail_of(label: str) -> str | None:
    """The argument of `Instance` that a label such as "Due dates" stands for."""
    text = label.lower().replace("_", " ")
    return next((key for key, words in _DETAILS.items() if re.fullmatch(words, text)), None)


def _size(lines: Lines) -> _Size:
    start = lines.number
    if worded := worded_size([lines.ahead(count) for count in range(3)]):
        lines.at += worded[2]
        return _Size(start, *worded[:2], sure=True)
    above = lines.ahead(-1) if lines.at else ""
    head = [int(word) for word in lines.text.split()]
    lines.at += 1
    if stacked := len(head) == 1:
        if not re.fullmatch(r"-?\d{1,30}", lines.text):
            raise InputError(f"line {lines.number}: expected the number of machines after the number of jobs")
        head.append(int(lines.text))
        lines.at += 1
    size = _Size(start, head[0], head[1], tuple(head[2:]), stacked, bool(_JOBS_FIRST.fullmatch(above)))
    return size.swapped if _MACHINES_FIRST.fullmatch(above) else size


def _is_route(words: list[str], machines: int) -> bool:
    steps = sorted(int(word) if word.isascii() and word.isdigit() and len(word) < 9 else -1 for word in words)
    return len(steps) == machines and steps in (list(range(machines)), list(range(1, machines + 1)))


def _is_pairs(lines: Lines, machines: int) -> bool:
    words = lines.text.split()
    return len(words) == 2 * machines and _is_route(words[::2], machines)


def _oriented(lines: Lines, size: _Size, layout: str | None) -> _Size:
    """The size with jobs and machines swapped, if only then it fits what follows."""
    n, m, width = size.jobs, size.machines, len(lines.text.split())
    if size.sure or n == m or not 0 < max(n, m) <= max(lines.left, width):
        return size
    if layout is not None:
        rows, columns = (n, m) if layout == MACHINES_AS_ROWS else (m, n)
        return size.swapped if lines.run(columns, rows) == rows else size
    as_pairs = width != m and _is_pairs(lines, n) and lines.run(2 * n, m) == m
    # Setup matrices are as wide as there are jobs.
    rows = n if width == m else m
    has_setups = min(n, m) > 1 and lines.left == rows + n * m and lines.run(m, n * m, skip=rows) == n * m
    return size.swapped if as_pairs or has_setups else size


def _has_due_row(lines: Lines, size: _Size) -> bool:
    """Vallada's layout has a row of due dates above the jobs."""
    n, m = size.jobs, size.machines
    if size.seeds or not lines.run(n, 1) or lines.run(m, n + 2, skip=1) < n:
        return False
    return n != m or (n > 1 and size.stacked and lines.left == n + 1)


def _one_route(lines: Lines, first: int, routes: Times) -> list[int]:
    """The order in which every job visits the machines. `first` is the cursor at the first job's row."""
    steps = routes.astype(int)
    if len(others := np.flatnonzero((steps != steps[0]).any(axis=1))):
        job = int(others[0])
        raise foreign.job_shop(
            f"line {lines.lines[first + job][0]}", job, steps[job].tolist(), steps[0].tolist()
        )
    return [int(step) for step in steps[0] - steps[0].min()]


def _are_routes(lines: Lines, size: _Size, skip: int = 0) -> bool:
    rows = (lines.ahead(skip + job).split() for job in range(size.jobs))
    return size.machines > 1 and all(_is_route(row, size.machines) for row in rows)


def _routes(lines: Lines, size: _Size) -> list[int] | None:
    """A block with each job's machines in order, as job shop files have it."""
    n, m = size.jobs, size.machines
    labelled = bool(_ROUTES_LABEL.fullmatch(lines.text))
    if lines.run(m, n + 1, skip=labelled) != n or not _are_routes(lines, size, skip=labelled):
        return None
    lines.at += labelled
    return _one_route(lines, lines.at, lines.matrix(n, m, "the machine orders"))


def _times(lines: Lines, size: _Size, layout: str | None) -> tuple[Times, list[int] | None, str]:
    """The times by job, the route if the file gives one, and how they stand in it."""
    n, m, width = size.jobs, size.machines, len(lines.text.split())
    if layout != MACHINES_AS_ROWS and _is_pairs(lines, m) and len(size.seeds) < 3:
        first, table = lines.at, lines.matrix(n, 2 * m, "the jobs")
        route = _one_route(lines, first, table[:, ::2])
        return table[:, 1::2], route, "a row of machine and time pairs per job"
    has_routes = (
        len(size.seeds) > 3
        or _ROUTES_LABEL.fullmatch(lines.ahead(n))
        or (lines.left == 2 * n and width == m > 1)
    )
    if layout is None and not has_routes:
        # A square with setups is Ruiz's layout.
        if n == m == width > 1 and not size.seeds and not size.stacked and lines.left < n * (m + 1):
            lines.matrix(n, m, "the times")
            cause = f"with {n} jobs and {m} machines the rows could be either"
            raise refusal(Doubt(f"line {size.line}: {cause}", choices=LAYOUTS))
        if width == n != m or (size.seeds and (width != m or n == m)):
            layout = MACHINES_AS_ROWS
    if layout == MACHINES_AS_ROWS:
        return lines.matrix(m, n, "the times").T, None, "a row per machine"
    if lines.run(m, 2 * n + 1) == 2 * n and _are_routes(lines, size):
        route = _one_route(lines, lines.at, lines.matrix(n, m, "the machine orders"))
        return lines.matrix(n, m, "the times"), route, "a row per job"
    return lines.matrix(n, m, "the times"), _routes(lines, size), "a row per job"


def _setups(lines: Lines, n: int, m: int) -> Times | None:
    labelled = lines.text.upper() == "SSD"
    if not labelled and (not lines.run(n, 1) or _at_header(lines, n, m)):
        return None
    with naming(f"line {lines.number}"):
        check_size(n, m, n)
    lines.at += labelled
    tables = []
    for machine in range(m):
        if label := re.fullmatch(r"M\s*(\d{1,9})", lines.text, re.IGNORECASE):
            if int(label[1]) - machine not in (0, 1):
                raise InputError(f"line {lines.number}: {lines.text!r} stands where M{machine} is due")
            lines.at += 1
        tables.append(lines.matrix(n, n, f"the setups of machine {machine + 1}"))
    return np.stack(tables)


def _at_header(lines: Lines, n: int, m: int) -> bool:
    """Whether a row that is as wide as a setup matrix is the next instance's header instead."""
    return n <= 5 and lines.text.split()[:2] == [str(n), str(m)] and lines.left != n * m


def job_details(lines: Lines, n: int) -> dict[str, Any]:
    """The labelled blocks of due dates, release times and weights that stand here."""
    found: dict[str, Any] = {}
    while label := _LABEL.match(lines.text):
        start, block = lines.number, {}
        if lines.text.lower() == "reldue":
            lines.at += 1
            release, due, _, weights = lines.matrix(n, 4, "the Reldue block", signed=True).T.tolist()
            block["release"] = [0 if time == -1 else time for time in release]
            block["due"] = [None if time == -1 else time for time in due]
            if set(weights) - {-1, 1}:
                block["weights"] = [1 if weight == -1 else weight for weight in weights]
        elif key := detail_of(label[1]):
            lines.drop(label.end())
            block[key] = lines.vector(n, f"the {label[1].lower()}", signed=key == "due").tolist()
        else:
            break
        if twice := block.keys() & found:
            raise InputError(f"line {start}: {min(twice)!r} is given a second time")
        found |= block
    return found


def read_block(lines: Lines, name: str, layout: str | None) -> Instance:
    """The instance whose size header is at the cursor."""
    size = _size(lines)
    if re.match("[a-z ]+:$|(processing )?times", lines.text, re.IGNORECASE) and not detail_of(
        lines.text.strip(" :")
    ):
        lines.at += 1
    size = _oriented(lines, size, layout)
    n, m = size.jobs, size.machines
    with naming(f"line {size.line}"):
        check_size(n, m)
    details = job_details(lines, n)
    if due_row := not details and _has_due_row(lines, size):
        details["due"] = lines.vector(n, "the due dates", signed=True).tolist()
    times, route, how = _times(lines, size, JOBS_AS_ROWS if due_row else layout)
    details |= job_details(lines, n)
    setups = _setups(lines, n, m)
    details |= job_details(lines, n)
    warnings = []
    if m > n and not (size.sure or layout or route or details or setups is not None):
        cause = f"The header gives more machines than jobs, {m} and {n}, unless it has the machines first"
        warnings.append(
            Doubt(cause, choices=LAYOUTS[:1] if how.endswith("machine") else LAYOUTS[1:]).remark()
        )
    if setups is not None and route and route != sorted(route):
        setups = setups[route]
    if size.seeds:
        name = published_name(n, m, size.seeds[0]) or name
    extras = ", then a setup matrix per machine" * (setups is not None) + ", and due dates" * (
        "due" in details
    )
    machines = [f"M{step + 1}" for step in route or range(m)]
    with naming(f"line {size.line}"):
        notes = [f"Benchmark text with {how}{extras}."]
        return Instance(
            times, setups, machines=machines, name=name, notes=notes, warnings=warnings, **details
        )
