"""A result as JSON, for `--json` and for `.json` outputs."""

import json
from pathlib import Path
from typing import Any

from blockshop.model.schedule import Schedule
from blockshop.reports import verdict
from blockshop.reports.report import Report

VERSION = 1


def as_dict(report: Report) -> dict[str, Any]:
    result, schedule, instance = report.result, report.schedule, report.instance
    sequence = schedule.sequence
    return {
        "format": "blockshop-result",
        "version": VERSION,
        "status": result.status if result else "infeasible" if schedule.forbidden else "feasible",
        "objective": str(report.objective),
        "value": report.score,
        "values": schedule.values,
        "makespan": schedule.makespan,
        "lower_bound": result.lower_bound if result else None,
        "gap": result.gap if result else None,
        "makespan_bound": result.makespan_bound if result else None,
        "forbidden": [changeover._asdict() for changeover in schedule.forbidden],
        "warnings": list(instance.warnings),
        "sequence": list(sequence),
        "nodes": result.nodes if result else 0,
        "seconds": result.seconds if result else 0.0,
        "method": result.method if result else None,
        "name": instance.name,
        "unit": instance.unit,
        "start": instance.start and instance.start.isoformat(),
        "rounding": report.rounding,
        "typed_makespan": report.typed.makespan,
        "typed_value": report.measure.of(report.typed),
        "lateness": schedule.lateness,
        "always_late": [sequence[place] for place in report.always_late],
        "machines": list(instance.machines),
        "routes": routes(schedule),
        "lines": schedule.lines and {line: list(jobs) for line, jobs in schedule.lines.items()},
        "keeps_order": verdict.keeps_order(instance),
        "remarks": list(result.remarks) if result else [],
        "tolerated": result.tolerated if result else 0,
        "changes": report.changes and report.changes.as_json(),
        "families": report.families and dict(zip(sequence, report.families, strict=True)),
        "jobs": _jobs(report),
        "notes": list(instance.notes),
        "schedule": [operation._asdict() for operation in schedule],
    }


def routes(schedule: Schedule) -> dict[str, list[str]]:
    return {job: list(route) for job, route in schedule.routes.items()}


def _jobs(report: Report) -> dict[str, dict[str, Any]] | None:
    """What the input says of each job besides its times; None if it says nothing."""
    line = report.instance
    if not (line.products or line.quantities or line.job_notes):
        return None
    return {
        name: {
            "product": line.products and line.products[job],
            "quantity": line.quantities and line.quantities[job],
            "notes": {heading: cells[job] for heading, cells in line.job_notes.items()},
        }
        for job, name in enumerate(line.jobs)
    }


def write(report: Report, path: Path, suffix: str) -> None:
    path.write_text(json.dumps(as_dict(report)) + "\n", encoding="ascii")
