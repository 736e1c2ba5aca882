"""Text in which each row of times has a label, as in `M1: 7 2 8`."""

import re

import numpy as np

from blockshop.formats.benchmark_block import LAYOUTS, detail_of, job_details
from blockshop.formats.benchmark_lines import Lines
from blockshop.formats.guessing.headings import is_job_like, is_machine_like
from blockshop.formats.options import MACHINES_AS_ROWS
from blockshop.model.errors import Doubt, InputError
from blockshop.model.instance import Instance

#: The colon of `A 1:30` is part of a time.
_WITH_COLON = re.compile(r"(?!.*[ |]\d+:\d)([^\W\d][^:=,;\t]{0,60}?) *[:=]\s*\[?([-+.\d][^:=\]]*)\]?")
_BARE = re.compile(r"([^\W\d]+(?: \d+(?= ))?\d*) +([-+.\d][^:=\]]*)")
_SIZE = re.compile(r"\d{1,9}(?:\s+\d{1,9})?")


def _split(line: str) -> tuple[str, str] | None:
    """The label, and the numbers with spaces between them."""
    match = _WITH_COLON.fullmatch(line) or _BARE.fullmatch(line)
    if not match or not (match.re is _WITH_COLON or is_machine_like(match[1]) or is_job_like(match[1])):
        return None
    numbers = match[2].strip()
    return match[1], re.sub(r";|,\s" if re.search(r"[\s;]", numbers) else ",", " ", numbers)


def _first_row(lines: list[str]) -> int:
    """Above it stand a title and the size at most."""
    return next(
        (at for at, line in enumerate(lines[:4]) if (row := _split(line)) and " " in row[1]), len(lines)
    )


def recognises(lines: list[str]) -> bool:
    """Without colons or a size, such rows are an ordinary table."""
    first = _first_row(lines)
    titles, rows = lines[:first], lines[first:]
    is_marked = any(map(_SIZE.fullmatch, titles)) or all(map(_WITH_COLON.fullmatch, rows))
    parts = [_split(row) for row in rows] if is_marked else []
    if not parts or not all(part and not re.search(r"[^-+.\d\seE]", part[1]) for part in parts):
        return False
    width = len((_split(rows[0]) or ("", ""))[1].split())
    has_headings = any(
        len(re.split(r"[\s,;]+", title)) in (width, width + 1) and not _SIZE.fullmatch(title)
        for title in titles
    )
    return not has_headings


def parse(lines: Lines, name: str, layout: str | None) -> Instance:
    texts = [line for _, line in lines.lines]
    lines.at = _first_row(texts)
    size = [int(word) for text in texts[: lines.at] if _SIZE.fullmatch(text) for word in text.split()]
    rows = [(number, *parts) for number, line in lines.lines[lines.at :] if (parts := _split(line))]
    labels = [label for _, label, _ in rows if not detail_of(label)]
    if not labels:
        raise InputError(f"line {lines.number}: no row holds the times of a job or a machine")
    # The times first, then the rows of due dates and the like, which keep their labels.
    rows.sort(key=lambda row: bool(detail_of(row[1])))
    lines.lines = [(number, f"{label}: {text}" if detail_of(label) else text) for number, label, text in rows]
    lines.at, start = 0, rows[0][0]
    times = lines.matrix(len(labels), len(lines.text.split()), "the times")
    if size and sorted(size) != sorted(times.shape):
        raise InputError(
            f"line {start}: {len(labels)} rows of {times.shape[1]} times do not fit the size above"
        )
    warnings = []
    if layout is None and all(map(is_machine_like, labels)):
        layout = MACHINES_AS_ROWS
    elif layout is None and not all(map(is_job_like, labels)):
        warnings.append(
            Doubt(f"Each row, such as {labels[0]!r}, was read as a job", choices=LAYOUTS[1:]).remark()
        )
    by_machine = layout == MACHINES_AS_ROWS
    steps = [int(found[0]) for label in labels if (found := re.search(r"\d{1,9}$", label))]
    if by_machine and steps != sorted(steps):
        warnings.append(f"The line runs in the order of the rows, not of their numbers: {', '.join(labels)}.")
    times = np.transpose(times) if by_machine else times
    return Instance(
        times,
        jobs=None if by_machine else labels,
        machines=labels if by_machine else None,
        **job_details(lines, len(times)),
        name=name,
        notes=[f"Text with a labelled row per {'machine' if by_machine else 'job'}."],
        warnings=warnings,
    )
