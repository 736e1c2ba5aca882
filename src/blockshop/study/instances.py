"""The named instances of a study: from files, folders, generators or the caller."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from pathlib import Path

from blockshop.formats import generate, read_all
from blockshop.model.errors import InputError
from blockshop.model.inside import fingerprint_of, objective_for
from blockshop.model.instance import Instance
from blockshop.study.store import FILE_NAME

Source = str | os.PathLike[str] | Instance

#: Each generated set: its classes as (jobs, machines), instances in a class, and the offset of its seeds.
#: Published tables rest on these, so they must not change.
_SETS = {
    "paper:540": ((*product((10, 12, 14), (2, 3, 4, 5, 7, 10)), *product((16, 18, 20), (3, 5, 10))), 20, 0),
    "paper:80": (tuple(product((10, 15), (3, 5, 7, 10))), 10, 500),
}


def gather(
    sources: Sequence[Source], buffers: object = None, objective: object = None
) -> dict[str, Instance]:
    """All instances of the sources, each once, under names that tell them apart."""
    found: dict[tuple[str, str], tuple[str, Instance]] = {}
    for at, source in enumerate(sources, 1):
        for place, instance in _read(source, f"instance {at}"):
            try:
                instance = instance if buffers is None else instance.replace(buffers=buffers)
                fingerprint = fingerprint_of(instance, objective_for(instance, objective))
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
            found.setdefault((instance.name or place, fingerprint), (place, instance))
    uses = Counter(name for name, _ in found)
    named: dict[str, Instance] = {}
    for (name, _), (place, instance) in found.items():
        name = name if uses[name] == 1 else f"{place}: {name}"
        named[f"{name} ({len(named) + 1})" if name in named else name] = instance
    return named


def subset(named: dict[str, Instance], per_class: int | None, max_jobs: int | None) -> dict[str, Instance]:
    """The first `per_class` instances of each size that has at most `max_jobs` jobs."""
    seen: Counter[tuple[int, int]] = Counter()
    kept = {}
    for name, instance in named.items():
        size = instance.num_jobs, instance.num_machines
        seen[size] += 1
        if (per_class is None or seen[size] <= per_class) and (max_jobs is None or size[0] <= max_jobs):
            kept[name] = instance
    if not kept:
        fewest = min(jobs for jobs, _ in seen)
        raise InputError(f"max jobs: no instance has at most {max_jobs} jobs; the smallest has {fewest}")
    return kept


def _read(source: Source, unnamed: str) -> Iterator[tuple[str, Instance]]:
    if isinstance(source, Instance):
        yield unnamed, source
    elif not isinstance(source, str | os.PathLike) or source == "":
        raise InputError(f"{unnamed}: expected a path, a set's name or an Instance, not {source!r:.40}")
    elif isinstance(source, str) and source.lower().startswith("paper:"):
        if source.lower() not in _SETS:
            raise InputError(f"{source}: the generated sets are {' and '.join(_SETS)}")
        classes, count, offset = _SETS[source.lower()]
        for (n, m), k in product(classes, range(1, count + 1)):
            yield source, generate(n, m, seed=100_000 * n + 1_000 * m + offset + k)
    elif os.path.isdir(source):
        files = list(_files(Path(source)))
        if not files:
            raise InputError(f"{source}: the folder holds no instance files")
        for file in files:
            yield from _read(file, unnamed)
    else:
        yield from ((os.fspath(source), instance) for instance in read_all(source))


def _files(folder: Path) -> Iterator[Path]:
    """The files in and below a folder, 2 before 10, without notes, hidden files and the output of studies."""

    def natural(path: Path) -> list[str]:
        return [part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", path.name)]

    try:
        entries = sorted(folder.iterdir(), key=natural)
    except OSError as error:
        raise InputError(f"cannot read {folder}: {error.strerror}") from None
    for path in entries:
        name = path.name.lower()
        if name.startswith((".", "~$", "readme", "licen")) or name.endswith(".md"):
            continue
        if not path.is_dir():
            yield path
        elif not path.is_symlink() and not (path / FILE_NAME).exists():
            yield from _files(path)
