"""The Gantt chart for a browser, which the page and the board share: its script, its styles and its data."""

from datetime import datetime
from importlib.resources import files
from typing import Any

from blockshop.model.inside import in_unit, ticks_of
from blockshop.model.schedule import Operation, Schedule
from blockshop.model.units import CLOCK, SECONDS_IN
from blockshop.reports import lists, style
from blockshop.reports.analysis import Stretches
from blockshop.reports.legend import legend
from blockshop.reports.report import Report
from blockshop.reports.text import shorten, visible

_SCRIPTS = ("time", "labels", "drawing", "marks", "tip", "toolbar", "input")
#: The decimals of a time that no decimal holds, such as 20 minutes in hours.
_SHOWN_DECIMALS = 3


def part(name: str) -> str:
    return (files("blockshop.reports") / "page_parts" / name).read_text(encoding="utf-8")


def chart_script() -> str:
    """A classic script that defines one global, `blockshopChart(element, data, options)`."""
    body = "\n".join([*(part(f"chart_{name}.js") for name in _SCRIPTS), part("chart.js")])
    return f'"use strict";\nglobalThis.blockshopChart = (() => {{\n{body}\nreturn createChart;\n}})();\n'


def chart_css() -> str:
    """The colours as variables of `:root`, and the rules for the classes `gantt` and `swatch`."""
    colours = {"ink": style.INK, "muted": style.MUTED, "grid": style.GRID, "idle": style.IDLE}
    colours |= {"closed": style.CLOSED, "late": style.LATE, "forbidden": style.FORBIDDEN}
    colours |= {"transport": style.TRANSPORT, "put-off": style.PUT_OFF}
    for state, look in style.LOOKS.items():
        colours |= {state: look.fill, f"{state}-line": look.line}
    variables = " ".join(f"--{name}: {colour};" for name, colour in colours.items())
    return f":root {{ {variables} }}\n{part('chart.css')}"


def chart_data(schedule: Schedule) -> dict[str, Any]:
    """All that the chart draws, fit for `json.dumps`. Times are in the input's unit."""
    report = Report.of(schedule, "makespan")
    return {
        **_jobs(report),
        **_rows(report),
        **_marks(report),
        **_time(report),
        "legend": list(legend(report).items()),
        "looks": {state: look._asdict() for state, look in style.LOOKS.items()},
        "secondShade": style.SECOND_SHADE,
        "palette": style.PRODUCTS,
    }


def _jobs(report: Report) -> dict[str, Any]:
    """By place. Colours go by family, as changeovers do, and else by product."""
    instance, places = report.instance, range(len(report.jobs))
    kinds = report.by_place(instance.families or instance.products)
    colours = {
        name: at for at, name in enumerate(instance.family_names or dict.fromkeys(instance.products or ()))
    }
    return {
        "jobs": report.jobs,
        "about": [
            "\n".join(
                f"{name}: {shorten(cells[place], 80)}" for name, cells in report.about.items() if cells[place]
            )
            for place in places
        ],
        "products": [visible(name or "no product") for name in colours],
        "product": kinds and [colours[name] for name in kinds],
        "shade": report.shades.tolist(),
        "due": list(map(report.due_text, places)),
        "late": report.late,
        "forbidden": report.forbidden,
    }


def _rows(report: Report) -> dict[str, Any]:
    """By row. The events are lists of the row's operations, and `place` tells whose they are."""
    instance, table, rows, loads = report.instance, report.operations, report.rows, lists.loads(report)
    own = [report.on_machine[k] for k in rows]
    return {
        "machines": [report.machines[k] for k in rows],
        "groups": [(title, rows.index(machines[0])) for title, machines in report.groups if title],
        "stage": ticks_of(instance).layout.stage[rows].tolist(),
        "loads": [f"{loads[k]:.0%}" for k in rows],
        "available": instance.available[rows].tolist(),
        "closed": [in_unit(instance, report.closed[k]).tolist() for k in rows],
        "place": [table.place[at].tolist() for at in own],
        "held": [table.held[at].nonzero()[0].tolist() for at in own],
        **{
            event: [in_unit(instance, getattr(table, event)[at]).tolist() for at in own]
            for event in Operation._fields[2:]
        },
    }


def _marks(report: Report) -> dict[str, Any]:
    table, value, row_of = report.operations, report.value, {k: row for row, k in enumerate(report.rows)}

    def row(at: int) -> int:
        return row_of[table.machine[at]]

    def listed(stretches: Stretches) -> list[tuple[int, dict[str, Any]]]:
        return [
            (at, {"row": row(at), "place": int(table.place[at]), "begin": value(begin), "end": value(end)})
            for at, begin, end in zip(*stretches, strict=True)
        ]

    return {
        "path": [(row_of[step.machine], value(step.start), value(step.end)) for step in report.path],
        "waits": [one | {"kind": kind} for kind, waits in report.waits.items() for _, one in listed(waits)],
        "transports": [
            one | {"to": row(at + 1), "left": min(one["begin"], value(table.departure[at]))}
            for at, one in listed(report.transports)
        ],
        "crosses": [(row(at), value(table.setup_end[at])) for at in table.forbidden.nonzero()[0].tolist()],
    }


def _time(report: Report) -> dict[str, Any]:
    instance, start, scale = report.instance, report.date(0), ticks_of(report.instance).scale
    return {
        "makespan": report.schedule.makespan,
        "now": report.now,
        "standstills": in_unit(instance, report.standstills).tolist(),
        "decimals": min(100, scale.decimals + _SHOWN_DECIMALS * (scale.parts > 1)),
        "unit": instance.unit,
        "hms": instance.unit == CLOCK,
        "secondsPerUnit": SECONDS_IN.get(instance.unit or "", 1),
        "epoch": start and (start - datetime(1970, 1, 1)).total_seconds(),
        "clockSteps": style.CLOCK_STEPS,
    }
