"""The files of a study, beside its saved results."""

from collections.abc import Sequence
from math import ceil, floor, log10
from pathlib import Path

from blockshop.model.files import atomic_path, check_writable, write_text
from blockshop.study import render
from blockshop.study.store import BEYOND_MAKESPAN, Row, is_plain, is_proved
from blockshop.study.tables import Column, Comparison, Table

_RENDERERS = {"csv": render.as_csv, "md": render.as_markdown, "tex": render.as_latex}
_RUN_COLUMNS = {
    **{"instance": "", "jobs": "d", "machines": "d", "method": "", "status": "", "objective": ""},
    **{"value": ".15g", "makespan": ".15g", "lower_bound": ".15g", "forbidden": "d", "nodes": ",d"},
    **{"seconds": ".4f", "message": ""},
}


def check(folder: Path, parts: Sequence[Comparison]) -> None:
    """Refuses a file that `write` could not replace, before any run."""
    for name in (*_texts((), parts), *map(_plot_name, parts)):
        check_writable(folder / name)


def write(folder: Path, rows: Sequence[Row], parts: Sequence[Comparison], plots: bool) -> tuple[Path, ...]:
    texts = _texts(rows, parts)
    for name, text in texts.items():
        write_text(folder / name, text)
    files = [folder / name for name in texts]
    for part in parts if plots else ():
        files.append(folder / _plot_name(part))
        _plot(part, files[-1])
    return tuple(files)


def _texts(rows: Sequence[Row], parts: Sequence[Comparison]) -> dict[str, str]:
    """By file name: every table in each format, and all but `runs` again in report.md."""
    tables = {stem: table for part in parts for stem, table in part.tables().items()}
    sections = [f"## {stem}\n\n{render.as_markdown(table)}" for stem, table in tables.items()]
    texts = {"report.md": "\n".join(["# Study\n", *sections])}
    left_out = BEYOND_MAKESPAN if all(map(is_plain, rows)) else ()
    columns = {name: style for name, style in _RUN_COLUMNS.items() if name not in left_out}
    tables["runs"] = Table(
        "All runs",
        " ".join(dict.fromkeys(part.conditions for part in parts)),
        [Column(*column) for column in columns.items()],
        [[getattr(row, name) for name in columns] for row in rows],
    )
    for stem, table in tables.items():
        texts |= {f"{stem}.{suffix}": renderer(table) for suffix, renderer in _RENDERERS.items()}
    return texts


def _plot_name(comparison: Comparison) -> str:
    return f"{comparison.stem('solved')}.png"


def _plot(comparison: Comparison, path: Path) -> None:
    """For each method, how many instances it proved within each time."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, NullFormatter

    rows = [row for runs in comparison.instances for row in runs.values()]
    times = [row.seconds for row in rows if row.seconds] or [1.0]
    left, right = 10.0 ** floor(log10(min(times) / 1.1)), 10.0 ** ceil(log10(max(times) * 1.1))
    total = len(comparison.instances)
    figure = Figure(figsize=(8, 4.8), dpi=130, layout="constrained")
    ax = figure.subplots()
    for at, method in enumerate(comparison.part.methods):
        proofs = sorted(row.seconds or left for row in rows if row.method == method and is_proved(row))
        ax.step(
            [left, *proofs, right],
            [*range(len(proofs) + 1), len(proofs)],
            where="post",
            linestyle=("-", "--", "-.", ":")[at % 4],
            label=f"{method} ({len(proofs)})",
        )
    ax.set(xscale="log", xlim=(left, right), ylim=(0, max(total, 1) * 1.03))
    ax.set(xlabel="Time for one instance (s)", ylabel=f"Instances proved optimal, of {total}")
    ax.set_title(comparison.conditions, fontsize="small", wrap=True)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.grid(alpha=0.3)
    figure.legend(loc="outside right center", frameon=False)
    with atomic_path(path) as scratch:
        figure.savefig(scratch)
