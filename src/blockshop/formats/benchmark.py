"""The plain-text layouts of published benchmarks: Taillard, Ruiz, Vallada, OR-Library, VRF, bare matrices."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from blockshop.formats import foreign, labelled_rows
from blockshop.formats.benchmark_block import read_block, worded_size
from blockshop.formats.benchmark_lines import Lines, content
from blockshop.model.arrays import Times
from blockshop.model.errors import InputError
from blockshop.model.instance import Instance

_WHOLE_NUMBERS = re.compile(r"[-+]?\d{1,30}(?:\s+[-+]?\d{1,30})*", re.ASCII)
_NAME = re.compile(r"instance\s+(\S+)", re.IGNORECASE)
_SIZE_TITLE = r"(?:number|nb) of (?:jobs|machines)"
_SIGNS = re.compile(rf"(?im)^[ \t]*(?:{_SIZE_TITLE}, {_SIZE_TITLE}|\+{{5}}|(?:SSD|Reldue)\s*$)")
#: Taillard's job shops have the most: the size, two seeds and two bounds.
_LONGEST_HEADER = 6


def recognises(text: str, suffix: str) -> bool:
    """Whether the text begins with a size header, as opposed to a table's headings or first row."""
    if _SIGNS.search(text[:20_000]) or foreign.text_kind(text):
        return True
    lines = [line for _, line in islice(content(text[:1_000_000]), 30_000)]
    if labelled_rows.recognises(lines) or any(worded_size(lines[at : at + 3]) for at in range(4)):
        return True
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


def parse(text: str, stem: str, layout: str | None) -> list[Instance]:
    if cause := foreign.text_kind(text):
        raise InputError(cause)
    lines, name = Lines(text), ""
    if labelled_rows.recognises([line for _, line in lines.lines]):
        return [labelled_rows.parse(lines, stem, layout)]
    found: list[Instance] = []
    pending = 0  # The line of a heading whose instance has not come yet.
    after_rows = False
    while lines.text:
        if worded_size([lines.ahead(count) for count in range(3)]):
            found.append(read_block(lines, name, layout))
            name, pending, after_rows = "", 0, True
            continue
        if _WHOLE_NUMBERS.fullmatch(lines.text) or (lines.at_numbers() and (after_rows or pending)):
            words = lines.text.split()
            follows = lines.at + 2 < len(lines.lines) or not after_rows
            if (
                not _WHOLE_NUMBERS.fullmatch(lines.text)
                or len(words) > (_LONGEST_HEADER if pending else 5)
                or not follows
                or (after_rows and len(words) in (3, 4))
            ):
                cause = "more rows than the header announces" if after_rows else "expected the size header"
                raise InputError(f"line {lines.number}: {cause}, found {lines.text!r:.40}")
            found.append(read_block(lines, name, layout))
            name, pending, after_rows = "", 0, True
            continue
        if (named := _NAME.fullmatch(lines.text)) or re.match(_SIZE_TITLE, lines.text.lower()):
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
    for table in (np.ma.filled(instance.processing, 0), *(() if setups is None else setups)):
        for row in table.tolist():
            yield "\t".join(map(str, row)) + "\n"
