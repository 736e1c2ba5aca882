"""The Gantt chart for a browser, which the page and the board share: its script, its styles and its data."""

from datetime import datetime
from importlib.resources import files
from typing import Any

from blockshop.model.inside import in_unit, ticks_of, timetable_of
from blockshop.model.schedule import Schedule
from blockshop.model.units import CLOCK, SECONDS_IN
from blockshop.reports import style
from blockshop.reports.closed_time import standstills
from blockshop.reports.report import Report
from blockshop.reports.text import LONG_FROM, visible

_SCRIPTS = ("chart_time.js", "chart_labels.js", "chart_drawing.js", "chart_tip.js", "chart.js")


def part(name: str) -> str:
    return (files("blockshop.reports") / "page_parts" / name).read_text(encoding="utf-8")


def chart_script() -> str:
    """A classic script that defines one global, `blockshopChart(element, data, options)`."""
    body = "\n".join(map(part, _SCRIPTS))
    return f'"use strict";\nglobalThis.blockshopChart = (() => {{\n{body}\nreturn createChart;\n}})();\n'


def chart_css() -> str:
    """The colours as variables of `:root`, and the rules for the classes `gantt` and `swatch`."""
    colours = {"ink": style.INK, "muted": style.MUTED, "grid": style.GRID, "idle": style.IDLE}
    colours |= {"closed": style.CLOSED, "late": style.LATE, "forbidden": style.FORBIDDEN}
    for state, look in style.LOOKS.items():
        colours |= {state: look.fill, f"{state}-line": look.line}
    variables = " ".join(f"--{name}: {colour};" for name, colour in colours.items())
    return f":root {{ {variables} }}\n{part('chart.css')}"


def chart_data(schedule: Schedule) -> dict[str, Any]:
    """All that the chart draws, fit for `json.dumps`. Times are in the input's unit."""
    report, instance, table = Report.of(schedule, "makespan"), schedule.instance, timetable_of(schedule)
    start = report.date(0)
    products = {name: at for at, name in enumerate(instance.family_names or ())}
    return {
        "jobs": report.jobs,
        "machines": report.machines,
        "products": [visible(name) for name in products],
        "product": report.families and [products[name] for name in report.families],
        # Each is [machine][place].
        **{event: in_unit(instance, times).T.tolist() for event, times in table._asdict().items()},
        "available": instance.available.tolist(),
        "makespan": schedule.makespan,
        "path": [(step.machine, report.value(step.start), report.value(step.end)) for step in report.path],
        "closed": [in_unit(instance, periods).tolist() for periods in report.closed],
        "standstills": in_unit(instance, standstills(schedule, report.closed)).tolist(),
        "due": report.due,
        "late": report.late,
        "forbidden": report.forbidden,
        "decimals": ticks_of(instance).scale.digits,
        "unit": instance.unit,
        "hms": instance.unit == CLOCK,
        "secondsPerUnit": SECONDS_IN.get(instance.unit or "", 1),
        "longFrom": LONG_FROM.get(instance.unit or ""),
        "epoch": start and (start - datetime(1970, 1, 1)).total_seconds(),
        "clockSteps": style.CLOCK_STEPS,
        "looks": {state: look._asdict() for state, look in style.LOOKS.items()},
        "secondShade": style.SECOND_SHADE,
        "palette": style.PRODUCTS,
    }
