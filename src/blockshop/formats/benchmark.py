"""The plain-text layouts of published benchmarks: Taillard, Ruiz, OR-Library, VRF and bare matrices."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from blockshop.formats.options import JOBS_AS_ROWS, MACHINES_AS_ROWS
from blockshop.formats.taillard import published_name
from blockshop.model.arrays import Times
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance
from blockshop.model.limits import MAX_HORIZON, check_size

_WHOLE_NUMBERS = re.compile(r"[-+]?\d{1,30}(?:\s+[-+]?\d{1,30})*", re.ASCII)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_NAME = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
_SIGNS = re.compile(r"^\s*(?:number of jobs, number of machines|\+{5}|SSD\s*$)", re.IGNORECASE | re.MULTILINE)


def _content(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not line.startswith("#"):
            yield number, line


def recognises(text: str, suffix: str) -> bool:
    """Whether the text begins with a size header, as opposed to a table's headings or first row."""
    if _SIGNS.search(text[:20_000]):
        return True
    lines = [line for _, line in islice(_content(text[:1_000_000]), 30_000)]
    at = next((at for at, line in enumerate(lines[:8]) if _WHOLE_NUMBERS.fullmatch(line)), None)
    if at is None or any(re.search("[\t;]", line) for line in lines[:at]):
        return False
    head = [int(word) for word in lines[at].split()]
    if len(head) > 5 or (
        " " not in lines[at] and any(re.search("[,;|]", line) for line in lines[at : at + 3])
    ):
        return False
    rows = len(lines) - at - 1
    if any(len(line.split()) != len(head) for line in lines[at + 1 : at + 3]):
        return len(head) <= 2 or head[2] > 99_999 or "\t" not in lines[at]
    # The header is as wide as the rows, so it may be a row itself.
    if len(head) == 1:
        return suffix not in (".csv", ".tsv") and not at and (rows < 2 or lines[1] == "1")
    fits = sorted(head[:2]) == sorted((rows, len(head)))
    if len(head) == 2:
        return suffix not in (".csv", ".tsv") and (fits or not (at or "\t" in lines[at]))
    return (head[2] > 99_999 and max(head[:2]) < 1000) or (fits and len(head) == 5 and "\t" not in lines[at])


class _Lines:
    """A cursor over the lines that hold something."""

    def __init__(self, text: str) -> None:
        self.lines = list(_content(text))
        self.at = 0

    @property
    def text(self) -> str:
        return self.lines[self.at][1] if self.at < len(self.lines) else ""

    @property
    def number(self) -> int:
        return self.lines[min(self.at, len(self.lines) - 1)][0]

    def at_numbers(self) -> bool:
        """Whether this is a row of times, be it with a slip in it."""
        words = self.text.split()[:20]
        return bool(words) and 2 * sum(bool(_NUMBER.fullmatch(word)) for word in words) >= len(words)

    def matrix(self, rows: int, width: int, what: str) -> Times:
        block = self.lines[self.at : self.at + rows]
        self.at += rows
        if len(block) == rows:
            for kind in (np.int32, np.float64):  # Narrow first: dense setups are large.
                with suppress(ValueError, OverflowError):
                    array = np.loadtxt([line for _, line in block], kind, comments=None, ndmin=2)
                    if array.shape == (rows, width) and array.min() >= 0 and array.max() <= MAX_HORIZON:
                        return array
        for done, (number, line) in enumerate(block):
            words = line.split()
            if not any(map(_NUMBER.fullmatch, words)) and len(words) != width:
                raise InputError(f"line {number}: {what} end after {done} of {rows} rows, at {line!r:.40}")
            for place, word in enumerate(words, 1):
                where = f"line {number}, entry {place}: {word!r:.40}"
                if not _NUMBER.fullmatch(word):
                    raise InputError(f"{where} is not a number")
                if not 0 <= float(word) <= MAX_HORIZON:
                    cause = "is negative" if word[0] == "-" else f"passes the limit of {MAX_HORIZON:,}"
                    raise InputError(f"{where} {cause}")
            if len(words) != width:
                raise InputError(f"line {number}: {len(words)} numbers, expected {width} in a row of {what}")
        raise InputError(f"line {self.number}: the file is cut off; {what} have {len(block)} of {rows} rows")


def _check_size(line: int, jobs: int, machines: int, side: int = 0) -> None:
    try:
        check_size(jobs, machines, side)
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None


def _is_route(words: list[str], machines: int) -> bool:
    steps = sorted(
        int(word) if word.isascii() and word.isdigit() else -1 for word in words[::2] if len(word) < 9
    )
    return len(words) == 2 * machines and steps in (list(range(machines)), list(range(1, machines + 1)))


def _pairs(lines: _Lines, n: int, m: int) -> tuple[Times, list[int]]:
    """Rows of machine and time, and the order in which every job visits the machines."""
    first = lines.at
    table = lines.matrix(n, 2 * m, "the jobs")
    routes = table[:, ::2]
    if len(others := np.flatnonzero((routes != routes[0]).any(axis=1))):
        job = others[0]
        mine, usual = (" ".join(f"{step:g}" for step in routes[at]) for at in (job, 0))
        raise InputError(
            f"line {lines.lines[first + job][0]}: job {job + 1} visits the machines in the order {mine}, "
            f"job 1 in the order {usual}; this is a job shop, and a flow shop has one order for all jobs"
        )
    return table[:, 1::2], (routes[0] - routes[0].min()).astype(int).tolist()


def _setups(lines: _Lines, n: int, m: int) -> Times | None:
    labelled = lines.text.upper() == "SSD"
    if not labelled and not (
        lines.at_numbers() and len(lines.text.split()) == n and not _at_header(lines, n, m)
    ):
        return None
    _check_size(lines.number, n, m, n)
    lines.at += labelled
    tables = []
    for machine in range(m):
        if label := re.fullmatch(r"M\s*(\d{1,9})", lines.text, re.IGNORECASE):
            if int(label[1]) - machine not in (0, 1):
                raise InputError(f"line {lines.number}: {lines.text!r} stands where M{machine} is due")
            lines.at += 1
        tables.append(lines.matrix(n, n, f"the setups of machine {machine + 1}"))
    return np.stack(tables)


def _at_header(lines: _Lines, n: int, m: int) -> bool:
    """Whether a row that is as wide as a setup matrix is the next instance's header instead."""
    return n <= 5 and lines.text.split()[:2] == [str(n), str(m)] and len(lines.lines) - lines.at != n * m


def _instance(lines: _Lines, name: str, layout: str | None) -> Instance:
    start, head = lines.number, [int(word) for word in lines.text.split()]
    lines.at += 1
    stacked = len(head) == 1
    if stacked:
        if not re.fullmatch(r"-?\d{1,30}", lines.text):
            raise InputError(f"line {lines.number}: expected the number of machines after the number of jobs")
        head.append(int(lines.text))
        lines.at += 1
    n, m = head[:2]
    _check_size(start, n, m)
    if re.match("[a-z ]+:$|processing times", lines.text, re.IGNORECASE):
        lines.at += 1
    words, route = lines.text.split(), list(range(m))
    if layout is None and _is_route(words, m) and len(head) == 2:
        (times, route), how = _pairs(lines, n, m), "a row of machine and time pairs per job"
    else:
        if layout is None and n == m == len(words) > 1 and len(head) == 2 and not stacked:
            if len(lines.lines) - lines.at < n * (m + 1):  # With setups it is Ruiz's layout.
                lines.matrix(n, m, "the times")
                raise InputError(
                    f"line {start}: with {n} jobs and {m} machines the rows could be either; "
                    f"say --layout {JOBS_AS_ROWS} or --layout {MACHINES_AS_ROWS}"
                )
        elif layout is None and (len(words) == n != m or (len(head) > 2 and (len(words) != m or n == m))):
            layout = MACHINES_AS_ROWS
        if layout == MACHINES_AS_ROWS:
            times, how = lines.matrix(m, n, "the times").T, "a row per machine"
        else:
            times, how = lines.matrix(n, m, "the times"), "a row per job"
    setups = _setups(lines, n, m)
    if setups is not None and route != sorted(route):
        setups = setups[route]
    if len(head) > 2:
        name = published_name(n, m, head[2]) or name
    note = f"Benchmark text with {how}{'' if setups is None else ', then a setup matrix per machine'}."
    return Instance(times, setups, machines=[f"M{step + 1}" for step in route], name=name, notes=[note])


def parse(text: str, stem: str, layout: str | None) -> list[Instance]:
    lines, name = _Lines(text), ""
    found: list[Instance] = []
    pending = 0  # The line of a heading whose instance has not come yet.
    after_rows = False
    while lines.text:
        if _WHOLE_NUMBERS.fullmatch(lines.text) or (lines.at_numbers() and (after_rows or pending)):
            words = lines.text.split()
            follows = lines.at + 2 < len(lines.lines) or not after_rows
            if (
                not _WHOLE_NUMBERS.fullmatch(lines.text)
                or len(words) > 5
                or not follows
                or (after_rows and len(words) in (3, 4))
            ):
                cause = "more rows than the header announces" if after_rows else "expected the size header"
                raise InputError(f"line {lines.number}: {cause}, found {lines.text!r:.40}")
            found.append(_instance(lines, name, layout))
            name, pending, after_rows = "", 0, True
            continue
        if (named := _NAME.fullmatch(lines.text)) or lines.text.lower().startswith("number of jobs"):
            name, pending = named[1] if named else name, lines.number
        lines.at += 1
        after_rows = False
    if pending or not found:
        raise InputError(f"line {lines.number}: the file ends before the numbers of jobs and machines")
    for number, instance in enumerate(found, 1):
        if not instance.name:
            # Set in place: a copy of dense setups would cost seconds.
            vars(instance)["name"] = stem if len(found) == 1 else f"{stem}-{number}"
    return found


def render(instance: Instance, setups: Times | None) -> Iterator[str]:
    """The lines of Ruiz's layout: n, m, a row per job, then a job-by-job matrix per machine."""
    yield f"{instance.num_jobs}\n{instance.num_machines}\n"
    for table in (instance.processing, *(() if setups is None else setups)):
        for row in table.tolist():
            yield "\t".join(map(str, row)) + "\n"
