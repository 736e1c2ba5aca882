"""What a plan's chart has in it, in the browser and on paper alike."""

from blockshop.reports.report import Report


def legend(report: Report) -> dict[str, str]:
    """The label of each kind of bar or mark that is in use."""
    closes = any(map(len, report.closed))
    lanes = [job.lane for job in report.late]
    entries = {
        "setup": ("Setup", True),
        "processing": ("Processing", True),
        "blocked": ("Blocked", True),
        "held": ("Held", "held" in report.split),
        "idle": ("Idle", True),
        "closed": ("Closed", closes),
        "paused": ("Paused", closes),
        "transport": ("Transport", len(report.transports.operation)),
        "put-off": ("Start put off", len(report.waits["put-off"].operation)),
        "release": ("Waits for release", len(report.waits["release"].operation)),
        "late": ("Late, from its due date", lanes and None not in lanes),
        "late-at": ("A late job's finish", None in lanes),
        "forbidden": ("Forbidden changeover", report.forbidden),
    }
    return {key: label for key, (label, used) in entries.items() if used}
