import re
from datetime import date, datetime, time, timedelta

import numpy as np
import pytest

from blockshop import InputError, Instance, read
from blockshop.formats.building.calendars.reading import read_calendars
from blockshop.formats.doubts import Findings
from blockshop.formats.guessing.calendar_doubts import review
from blockshop.formats.guessing.calendars import guess
from blockshop.formats.options import Options
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.values import Values
from blockshop.model.calendar import open_seconds

LINE = ["Mixer", "Filler", "Packer"]
WEEK = "Mon,Tue,Wed,Thu,Fri"
MONDAY = datetime(2027, 1, 4)


def calendars(name="Plan", findings=None, options=None, **tables):
    """Reads tables, as rows or as text with | and newlines, by their roles."""
    findings = findings or Findings()
    values, machines = Values(Options(**options or {}), findings), Machines(LINE, findings, ["Oven"])
    values.start, drafts = MONDAY, []
    for role, table in tables.items():
        rows = [line.split("|") for line in table.split("\n")] if isinstance(table, str) else table
        drafts.append(guess(Sheet.of("plan.xlsx", name, rows), role, machines, lambda table: None))
        review(drafts[-1], machines, findings)
    found = read_calendars(drafts, machines, values)
    machines.report(values.options)
    findings.check()
    return Instance([[1, 1, 1]], machines=LINE, start=MONDAY, unit="minutes", **found)


def entries(role, table, name="Plan", findings=None, **options):
    """One line of text for each entry."""
    found = [one.as_json() for one in getattr(calendars(name, findings, options, **{role: table}), role)]
    short = [" ".join("+".join(v) if isinstance(v, list) else v for v in one.values()) for one in found]
    return [re.sub(r"2027-01-|(?<=:\d\d):00", "", text) for text in short]


def open_hours(plan, machine="Mixer", days=14):
    """The hours that the machine is open on each day from the start."""
    edges = open_seconds(LINE, plan.shifts, plan.closed, MONDAY)[LINE.index(machine)]
    spans = edges.reshape(-1, 2) / 3600
    return [np.diff(spans.clip(24 * day, 24 * day + 24)).sum() for day in range(days)]


@pytest.mark.parametrize(
    "days",
    [
        *("Mon-Fri", "Mo–Fr", "MON - FRI", "Monday to Friday", "Mon. thru Fri.", "M-F", "weekdays"),
        *("Mon, Tues, Weds, Thurs & Fri", "Mo/Di/Mi/Do/Fr", "Montag bis Freitag", "du lundi au vendredi"),
        *("L-V", "lunes a viernes", "segunda-feira a sexta-feira", "lun-ven", "ma t/m vr", "pn-pt", "po-pá"),
        *("Pzt-Cum", "Пн-Пт", "周一至周五", "月〜金", "Mon-Tue Wed-Fri", "mån-fre"),
    ],
)
def test_the_working_week(days):
    assert entries("shifts", f"Days|From|To\n{days}|6:00|14:00") == [f"{WEEK} 06:00 14:00"]


@pytest.mark.parametrize(
    ("heading", "days", "meant"),
    [
        ("Days", "daily", f"{WEEK},Sat,Sun"),
        ("Days", "Saturdays", "Sat"),
        ("Days", "Sa", "Sat"),
        ("Days", "Sun-Tue", "Mon,Tue,Sun"),
        ("Days", "Mon-Wed-Fri", "Mon,Wed,Fri"),
        ("Days", "Mo-Do", "Mon,Tue,Wed,Thu"),
        ("Days", "Vi-Do", "Fri,Sat,Sun"),
        ("Tage", "Di-Sa", "Tue,Wed,Thu,Fri,Sat"),
        ("Tag", "So", "Sun"),
        ("Jours", "Di", "Sun"),
    ],
)
def test_other_days(heading, days, meant):
    assert entries("shifts", f"{heading}|From|To\n{days}|6|14") == [f"{meant} 06:00 14:00"]


@pytest.mark.parametrize(
    ("begins", "ends", "meant"),
    [
        ("6 am", "2:30 P.M.", "06:00 14:30"),
        ("6h", "14h30", "06:00 14:30"),
        ("6.00 Uhr", "14.30", "06:00 14:30"),
        ("0600", 1430.0, "06:00 14:30"),
        ("6:00:00 AM", "noon", "06:00 12:00"),
        (time(14), "24:00", "14:00 24:00"),
        (time(14), timedelta(days=1), "14:00 24:00"),
        (time(14), datetime(1900, 1, 1), "14:00 24:00"),
        (time(14), time(0), "14:00 24:00"),
        (0.0, 8.0, "00:00 08:00"),
        (16.0, 0.0, "16:00 24:00"),
        (0.25, 1.0, "06:00 24:00"),
        ("10 pm", "6am", "22:00 06:00"),
        ("22:00", "30:00", "22:00 06:00"),
        ("12 am", "12 pm", "00:00 12:00"),
        ("2", "10 pm", "14:00 22:00"),
        ("06:00", "06:00", "06:00 06:00"),
    ],
)
def test_hours(begins, ends, meant):
    assert entries("shifts", [["Day", "Start", "End"], ["Mon", begins, ends]]) == [f"Mon {meant}"]
    if isinstance(begins, str) and isinstance(ends, str):
        assert entries("shifts", f"Day|Hours\nMon|{begins} - {ends}") == [f"Mon {meant}"]


@pytest.mark.parametrize(
    ("table", "meant"),
    [
        ("Mon-Fri|6:00|14:00\nSat|6:00|12:00|Mixer", [f"{WEEK} 06:00 14:00", "Sat 06:00 12:00 Mixer"]),
        (
            "Our shifts\n\nShift|Days|Hours|Note\nEarly|Sat|6-14|ask Sales\n\nPrinted today",
            ["Sat 06:00 14:00"],
        ),
        ("Day|Hours\nSat|06:00-12:00, 12:30-14:00\nSun|closed", ["Sat 06:00 12:00", "Sat 12:30 14:00"]),
        (
            "Day|Early|Late\nSat|6-14|14-22\nSun|24 h|",
            ["Sat 06:00 14:00", "Sat 14:00 22:00", "Sun 00:00 24:00"],
        ),
        ("Day|From|To|From|To\nSat|6|12|13|15", ["Sat 06:00 12:00", "Sat 13:00 15:00"]),
        ("Day|Start|Duration (h)\nSat|22:00|7,5", ["Sat 22:00 05:30"]),
        ("Day|Start|End|Hours\nSat|6:00|14:00|8", ["Sat 06:00 14:00"]),
        ("Schicht|von|bis|Mo|Di|Mi|Do|Fr|Sa|So\nFrüh|6|14|x|X|1|✓|ja|-|0", [f"{WEEK} 06:00 14:00"]),
        ("From|To|M|T|W|T|F|S|S\n6|14||||x||x|", ["Thu,Sat 06:00 14:00"]),
        ("Machine|Mon|Tue|Sat-Sun\nMixer|6-14|6-14|off", ["Mon,Tue 06:00 14:00 Mixer"]),
        ("Machine|Weekdays|Weekend\nall|6-14|", [f"{WEEK} 06:00 14:00"]),
        ("Day|Mixer|Packer\nSat|6-14|8-16", ["Sat 06:00 14:00 Mixer", "Sat 08:00 16:00 Packer"]),
        ("Day|From|To|Mixer|Filler|Packer\nSat|6|14|x||x", ["Sat 06:00 14:00 Mixer+Packer"]),
        ("Day|Sat|Sun\nFrom|6:00|8:00\nTo|14:00|12:00", ["Sat 06:00 14:00", "Sun 08:00 12:00"]),
        ("Day|From|To|Machines\nSat|6|14|packer and Mixer\nSun|6|14|Oven", ["Sat 06:00 14:00 Mixer+Packer"]),
        ("Day|From|To|Active\nSat|6|14|yes\nSun|6|14|no", ["Sat 06:00 14:00"]),
        (
            "Day|From|To|Break\nSat|6|14|10:00-10:30\nSun|6|9|0",
            ["Sat 06:00 10:00", "Sat 10:30 14:00", "Sun 06:00 09:00"],
        ),
        ("Day|From|To|Break start|Break end\nSun|22|6|02:00|02:30", ["Sun 22:00 02:00", "Mon 02:30 06:00"]),
        ("Days|From|To\n2027-01-09|22:00|6:00", ["09 22:00 10 06:00"]),
        ("Days|From|To\n|9.1.2027 6:00|9.1.2027 24:00", ["09 06:00 10 00:00"]),
        ("Day|Date|Hours\nSat|9 Jan 2027|6-14\nSun||6-8", ["09 06:00 09 14:00", "Sun 06:00 08:00"]),
        ("Date|Hours\n2027-01-09 - 2027-01-10|6-14", ["09 06:00 09 14:00", "10 06:00 10 14:00"]),
    ],
)
def test_layouts_of_shifts(table, meant):
    findings = Findings()
    assert entries("shifts", table, findings=findings) == meant
    assert not findings.warnings


def test_a_sheet_may_be_named_for_its_machine():
    assert entries("shifts", "Day|Hours\nSat|6-14", name="Shifts Mixer") == ["Sat 06:00 14:00 Mixer"]


@pytest.mark.parametrize(
    ("table", "meant"),
    [
        ("From|To|Machines|Reason\n2027-01-05 10:00|2027-01-05 14:00|Mixer|Seal", "05 10:00 05 14:00 Mixer"),
        ("Date|Holiday\n2027-01-06|Epiphany", "06 00:00 07 00:00"),
        ("Wed, 6 Jan 2027|Epiphany", "06 00:00 07 00:00"),
        ("2027-01-06", "06 00:00 07 00:00"),
        ("2027-01-06|2027-01-08", "06 00:00 09 00:00"),
        ("Von|Bis\n6.1.2027|8.1.2027", "06 00:00 09 00:00"),
        ("Datum\n06.01.2027-08.01.2027", "06 00:00 09 00:00"),
        ("From|To\n2027-01-06|", "06 00:00 07 00:00"),
        ("From|To\n2027-01-06 22:00|2027-01-07 00:00", "06 22:00 07 00:00"),
        ("From|To\n2027-01-06T22:00|2027-01-07", "06 22:00 08 00:00"),
        ("From|To\n2027-01-06 10 pm|6 am", "06 22:00 07 06:00"),
        ("When\n2027-01-06 10:00 - 14:00", "06 10:00 06 14:00"),
        ("Date|From|To\n2027-01-06|10:00|14:00", "06 10:00 06 14:00"),
        ("Date|Time\n2027-01-06|all day", "06 00:00 07 00:00"),
        ("Start date|Start time|End date|End time\n1/13/2027|10:00|1/15/2027|8:00", "13 10:00 15 08:00"),
        ("From|To\n46393,25|46394", "06 06:00 08 00:00"),
        ("Date|Machines\n2027-01-06|Mixer|Packer", "06 00:00 07 00:00 Mixer+Packer"),
        ("Start|Duration\n2027-01-06 10:00|90 min", "06 10:00 06 11:30"),
        ([["From", "To"], [date(2027, 1, 6), date(2027, 1, 7)]], "06 00:00 08 00:00"),
        ([["From", "To"], [datetime(2027, 1, 6), datetime(2027, 1, 6)]], "06 00:00 07 00:00"),
        ([["From", "To"], [datetime(2027, 1, 6, 22), datetime(2027, 1, 7)]], "06 22:00 07 00:00"),
    ],
)
def test_closures(table, meant):
    assert entries("closed", table) == [meant]


@pytest.mark.parametrize(
    ("role", "table", "words"),
    [
        (
            "shifts",
            "Days|From|To\nMon-Fry|6|14",
            "sheet 'Plan', row 2, column A (Days): 'Mon-Fry' is not days",
        ),
        ("shifts", "Days|From|To\n1-5|6|14", "'1-5' is not days"),
        ("shifts", "Days|From|To\nDi|6|14", "write them in full"),
        ("shifts", "Days|From|To\nMon|6|14\n|14|22", "row 3, column A (Days): the blank cell begins"),
        ("shifts", "From|To\n6|14", "without days"),
        ("shifts", "Days|From|To\nMon|6:75|14", "column B (From): '6:75' is not a time of day"),
        ("shifts", "Days|From|To\nMon|6|14.5", "minutes or parts of an hour"),
        ("shifts", "Days|From|To\nMon|6|#REF!", "'#REF!' is a spreadsheet's error"),
        ("shifts", "Days|From|To\nMon|6|", "has no end"),
        ("shifts", "Days|From|To\nMon||14", "column B (From): the blank cell is not a time"),
        ("shifts", "Days|Hours\nMon|9-5", "afternoon or at night"),
        ("shifts", "Days|Hours\nMon|8", "is not hours such as"),
        ("shifts", "Days|From|To|Break (min)\nMon|6|14|30", "does not say when the break is"),
        ("shifts", "Days|From|To|Hours\nMon|6|14|7.5", "is not the length"),
        (
            "shifts",
            "Days|From|To|Cleaning\nMon|6|14|13:00-14:00",
            "(Cleaning): this column is not understood",
        ),
        ("shifts", "Days|From|To|Machine\nMon|6|14|Mixer, Filer", "did you mean 'Filler'"),
        ("shifts", "Machine|Mon|Tue\nMixer|x|x", "a tick in a row without hours"),
        ("shifts", "Machine|Mon|Tue\nMixer|6-14|6-14\nFiller|off|off", "leaves 'Filler' without a shift"),
        ("shifts", "Day|Hours\nMon|6-14\nMixer\nTue|6-14", "row 3"),
        ("closed", "Date|Except\n2027-01-06|Mixer", "(Except): this column is not understood"),
        ("closed", "Date\n25 Dec", "row 2, column A (Date): '25 Dec' is not days"),
        ("closed", "From|To\n2027-01-06 10:00|", "no later end"),
        ("closed", "From|To\n2027-01-06|2027-01-04", "not after its start"),
        ("closed", "From|To\n2027-01-06|next week", "'next week'"),
        ("closed", "From|To\n2027-01-06|9999-12-31", "outside the calendar"),
    ],
)
def test_refusals_name_the_cell(role, table, words):
    with pytest.raises(InputError) as caught:
        entries(role, table)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("role", "table", "words"),
    [
        ("shifts", "Days|From|To\nMon|9:00|5:00", "20 hours, overnight"),
        ("shifts", "Days|From|To|Note\nMon|6|14|with a break of 30 min", "this break is left out"),
        ("closed", "2027-01-06|Mixr", "column B"),
        ("shifts", "Hours of the Mixer\nDays|From|To\nMon|6|14", "Hours of the Mixer"),
        ("closed", [["From", "To"], [datetime(2027, 1, 6), datetime(2027, 1, 8)]], "when that day begins"),
    ],
)
def test_milder_doubts_are_warnings(role, table, words):
    findings = Findings()
    assert len(entries(role, table, findings=findings)) == 1
    assert words in " ".join(findings.warnings)


def test_an_ambiguous_date_is_a_question():
    with pytest.raises(InputError, match="--dates") as caught:
        entries("closed", "Date\n01/06/2027")
    assert entries("closed", "Date\n01/06/2027", **caught.value.choices[1].options) == ["06 00:00 07 00:00"]


FIVE, ALWAYS = [8] * 5 + [0] * 2, [24] * 7
WORKDAYS = "Days|From|To\nMon-Fri|6:00|14:00"


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        # A day off holds over a wider row, but not over another shift's or a single machine's.
        ("Days|Hours\ndaily|6-14\nTue|closed", [8, 0, 8, 8, 8, 8, 8] * 2),
        ("Tage|von|bis\nMo-Sa|6|14\nMi|frei|frei", [8, 8, 0, 8, 8, 8, 0] * 2),
        ("Days|From|To|Note\nMon-Fri|6|14|\nWed|||Closed", [8, 8, 0, 8, 8, 0, 0] * 2),
        ("Days|Hours\nMon-Fri|6-14\n2027-01-06|holiday", [8, 8, 0, 8, 8, 0, 0, *FIVE]),
        ("Day|Hours|Machine\ndaily|6-14|\nSat-Sun|off|Mixer", FIVE * 2),
        ("Day|Hours|Machine\ndaily|6-14|Mixer\ndaily|6-22|Filler, Packer\nSat-Sun|closed|all", FIVE * 2),
        ("Day|Hours|Machine\nMon-Fri|6-14|\nSat|closed|\nSat|6-14|Filler", FIVE * 2),
        (
            "Shift|Days|Hours\nEarly|Mon-Fri|6-14\nLate|Mon-Fri|14-22\nLate|Fri|off",
            [16, 16, 16, 16, 8, 0, 0] * 2,
        ),
        ("Shift|Mon-Fri|Sat\nEarly|6-14|off\nNight|off|off", FIVE * 2),
        ("Day|Mixer|Filler|Packer\nMon-Fri|6-14|6-14|6-14\nMon-Thu|off|14-22|off", FIVE * 2),
        # Rows that are not worked.
        ("Date|From|To|Status\n2027-01-04|6|14|Available\n2027-01-04|14|22|Maintenance", [8] + [0] * 13),
        ("Days|From|To|Type\nMon-Fri|6|15|Production\nMon-Fri|10|11|Tea break", FIVE * 2),
        ("Name|Days|From|To\nDay|Mon-Fri|6|15\nLunch|Mon-Fri|12|13", FIVE * 2),
        ("Days|From|To|State\nMon-Fri|6|14|\nSat|6|14|cancelled", FIVE * 2),
        ("Day|Working day|From|To\nMon-Fri|TRUE|6|14\nSat-Sun|FALSE|6|14", FIVE * 2),
        ("Day|IsWorking|Start|End\nMon-Fri|1|6:00|14:00\nSat|0|0:00|0:00\nSun|0||", FIVE * 2),
        ("Day|Open|From|To\nMon-Fri|x|6|14\nSat||6|14", FIVE * 2),
        ("Day|From|To|Working\nMon-Fri|6|15|yes\nMon-Fri|12|13|no", FIVE * 2),
        ("Date|From|To|Holiday\n2027-01-04|6|14|N\n2027-01-05|6|14|Y", [8] + [0] * 13),
        ("Date|Workday|Hours\n20270104|1|6-14\n20270105|0|", [8] + [0] * 13),
        # Dates of validity.
        ("Days|From|To|Valid from|Valid to\nMon-Fri|6|14|2026-01-01|9999-12-31", FIVE * 2),
        (
            "Days|Hours|Valid from|Valid until\nMon-Fri|6-22||2027-01-05\nMon-Fri|6-14|2027-01-06|",
            [16, 16, *(FIVE * 2)[2:]],
        ),
        (
            "Tage|Zeit|Gültig ab|Gültig bis\nMo-Fr|6-22|1.1.26|31.12.26\nMo-Fr|6-14|1.1.27|31.12.27",
            FIVE * 2,
        ),
        ("Start date|End date|Days|Start time|End time\n2027-01-11|2027-01-31|Mon-Fri|6|14", [0] * 7 + FIVE),
        ("Start date|End date|Days|Start time|End time\n2027-01-11||Mon-Fri|6|14", [0] * 7 + FIVE),
        ("From|To|Mon|Tue|Sat|Start date|End date\n6|14|1|1|0|20270101|20270110", [8, 8] + [0] * 12),
        ("Validity|Days|Hours\n2027-01-01 to 2027-01-10|Mon-Fri|6-14", FIVE + [0] * 7),
        # Other columns about the day, and the last minute.
        (
            "date|shift|start_time|end_time\n2027-01-04|night|2027-01-04T22:00:00|2027-01-05T06:00:00",
            [2, 6] + [0] * 12,
        ),
        ("Day of Week|Day Period|Work from|Work to\nMon-Fri|Morning|8|12\nMon-Fri|Afternoon|13|17", FIVE * 2),
        ("Day no|Day|Day type|From|To\n1|Mon-Fri|Workday|6|14\n6|Sat|Holiday|6|14", FIVE * 2),
        ("Week|Date|Hours\n1|2027-01-04|6-14\n2|2027-01-11|6-14", ([8] + [0] * 6) * 2),
        ("Days|From|To\ndaily|00:00|23:59", ALWAYS * 2),
        ("Days|From|To\ndaily|06:00:00|17:59:59\ndaily|18:00:00|05:59:59", ALWAYS * 2),
        ("Days|Hours|Machine\nMon-Fri|6-14|Mixer, Oven\ndaily|6-22|Oven", FIVE * 2),
    ],
)
def test_what_plants_write_down_of_shifts(table, hours):
    assert open_hours(calendars(shifts=table)) == hours


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("Day|From|To\nFri|12:00|16:00", [8, 8, 8, 8, 6, 0, 0] * 2),
        ("Day|Machine\nWednesday|Mixer", [8, 8, 0, 8, 8, 0, 0] * 2),
        ("Weekday|Start|Duration (min)|Reason\nevery Tuesday|6:00|120|CIP", [8, 6, 8, 8, 8, 0, 0] * 2),
        ("Date|From|To|Repeat\n2027-01-12|6|8|weekly", [*FIVE, 8, 6, 8, 8, 8, 0, 0]),
        (
            "Date|From|To|Weekly\n2026-12-29|6|8|x\n2027-01-04|6|8|",
            [6, 6, 8, 8, 8, 0, 0, 8, 6, 8, 8, 8, 0, 0],
        ),
        ("Date|From|To|Repeats|Until\n2026-12-29|6|8|every week|2027-01-10", [8, 6, 8, 8, 8, 0, 0, *FIVE]),
        ("From|To|Turnus\n2027-01-05 06:00|2027-01-05 08:00|wöchentlich", [8, 6, 8, 8, 8, 0, 0] * 2),
        ("Day|From|To|Valid to\nTue|6|8|2027-01-10", [8, 6, 8, 8, 8, 0, 0, *FIVE]),
        ("Valid from|Valid to\n2027-01-05|2027-01-06", [8, 0, 0, 8, 8, 0, 0, *FIVE]),
        ("Date|Days\n2027-01-05|2", [8, 0, 0, 8, 8, 0, 0, *FIVE]),
        ("Date|Start|Minutes\n2027-01-05|6:00|60", [8, 7, 8, 8, 8, 0, 0, *FIVE]),
        ("When\n2027-01-05 06:00-07:00", [8, 7, 8, 8, 8, 0, 0, *FIVE]),
        ("Date|Status\n2027-01-05|Open\n2027-01-06|Cancelled", [8, 0, 8, 8, 8, 0, 0, *FIVE]),
        ("Date|Working\n2027-01-04|yes\n2027-01-05|no", [8, 0, 8, 8, 8, 0, 0, *FIVE]),
        ("Equipment|Date\nOven|2027-01-05", FIVE * 2),
    ],
)
def test_what_plants_write_down_of_stops(table, hours):
    findings = Findings()
    assert open_hours(calendars(findings=findings, shifts=WORKDAYS, closed=table)) == hours
    assert not findings.warnings


@pytest.mark.parametrize(
    ("table", "added", "replaced"),
    [
        ("Days|Hours\nMon-Fri|6-14\nFri|6-12", FIVE * 2, [8, 8, 8, 8, 6, 0, 0] * 2),
        ("Days|Hours\nMon-Fri|6-14\nFri|5-11", [8, 8, 8, 8, 9, 0, 0] * 2, [8, 8, 8, 8, 6, 0, 0] * 2),
        ("Days|Hours\nMon-Fri|6-14\n2027-01-05|8-12", FIVE * 2, [8, 4, 8, 8, 8, 0, 0, *FIVE]),
        ("Days|Hours|Machine\nMon-Fri|6-14|\nMon-Fri|8-12|Mixer", FIVE * 2, [4, 4, 4, 4, 4, 0, 0] * 2),
        (
            "Days|Hours|Valid from\nMon-Fri|6-14|2026-01-01\nMon-Fri|14-18|2027-01-11",
            [*FIVE, 12, 12, 12, 12, 12, 0, 0],
            [*FIVE, 4, 4, 4, 4, 4, 0, 0],
        ),
    ],
)
def test_a_short_day_is_a_question(table, added, replaced):
    with pytest.raises(InputError, match=r"row 3.* already gives hours") as caught:
        calendars(shifts=table)
    answers = [open_hours(calendars(shifts=table, options=one.options)) for one in caught.value.choices]
    assert answers == [replaced, added]


@pytest.mark.parametrize(
    ("role", "table", "words"),
    [
        ("shifts", "Week|Days|Hours\nodd|Mon-Fri|6-14\neven|Mon-Fri|14-22", "--where 'Plan!Week=odd'"),
        (
            "shifts",
            "Week|Days|Hours\nA|Mon-Wed|6-14\nB|Thu-Fri|6-14",
            "(Week): 'A', 'B' seem to be calendars",
        ),
        ("shifts", "KW|Tage|von|bis\n1|Mo-Fr|6|14\n2|Mo-Fr|14|22", "(KW)"),
        ("shifts", "Days|Hours|Weeks\nMon-Fri|6-14|\nSat|6-14|even", "(Weeks)"),
        ("shifts", "Calendar ID|Days|Hours\nSTD|Mon-Fri|6-14\nWKD|Sat|6-14", "(Calendar ID)"),
        ("shifts", "Name|Days|Hours\nSummer|Mon-Fri|6-14\nWinter|Mon-Fri|8-16", "(Name)"),
        ("shifts", "Pattern|Days|Hours\nodd|Mon-Fri|6-14", "(Pattern)"),
        ("shifts", "Days|Hours|Status\nMon|6-14|Available\nTue|6-14|Overhaul", "'Overhaul' may or may not"),
        ("shifts", "Days|Hours|Pracuje\nMon|6-14|tak\nTue|6-14|nie", "Pracuje=working"),
        ("shifts", "Days|From|To|Efficiency\nMon|6|14|0.8", "(Efficiency)"),
        ("shifts", "Days|Hours\nMon|6-14\nTue|6-14\nTue|closed", "'Tue closed' is a day off"),
        ("shifts", "Shift|Days|Hours\nDay|daily|6-14\nInventory|Tue|closed", "is a day off"),
        ("shifts", "Days|Hours|Valid to\nMon|6-14|2026-12-31", "leaves 'Mixer' without a shift"),
        ("shifts", "Days|Hours|Machine\nMon|6-14|Oven", "no row gives this line a shift"),
        ("shifts", "Day|From|To\nMon-Fri|6:00|14:00\nSat|0:00|0:00", "a whole day or none"),
        ("closed", "Date|Hours|Occurs\n2027-01-04|6-8|weekly", "Occurs=repeat"),
        ("shifts", "Day|Hours\ndaily|6-14\nWed|", "'Wed' is a day off"),
        ("shifts", "Day|Hours|Activity\nMon|6-14|Run\nMon|14-22|Tool change", "'Tool change' may or may not"),
        ("shifts", "Day|Hours|Operators\nMon|6-14|3\nMon|14-22|0", "(Operators)"),
        ("shifts", "Day|Hours|Note\nMon|6-14|\nSat|6-14|every other week", "weeks that alternate"),
        ("shifts", "Calendar|Day|Hours\nNormal|Mon|6-14\nOvertime|Mon|6-22", "(Calendar)"),
        ("closed", "Date|Note\n2027-01-04|from 12:00", "(Note): a date alone"),
        ("closed", "Date|Downtime\n2027-01-04|3", "(Downtime): '3' has no unit"),
        ("shifts", "Date|Hours\n2027-01-04|8", "(Hours): '8' does not say when"),
        ("closed", "Machine|Date|Hours\nMixer|2027-01-04|3", "(Hours): '3' does not say when"),
        ("closed", "Date|Downtime (min)\n2027-01-04|90", "(Downtime (min)): '90' does not say when"),
        ("closed", "Date|Shift\n2027-01-04|2", "(Shift): a date alone closes the whole day"),
        ("closed", "Date|Reason\n2027-01-04|Half day", "(Reason): a date alone"),
        ("closed", "Date|Repeat\n2027-01-04|monthly", "'monthly' is not weekly"),
        ("closed", "Date|Hours|Type\n2027-01-09|6-14|Overtime", "belongs with the shifts"),
        ("closed", "Line|Date\nL1|2027-01-04\nL2|2027-01-05", "Line=L1"),
    ],
)
def test_what_would_change_the_plan_is_asked(role, table, words):
    with pytest.raises(InputError) as caught:
        entries(role, table)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Days|From|To", "only headings"),
        ("Days|Hours\nMon|6-14\nMon|8-10", "adds nothing"),
        ("Days|Hours|Gang\nMon|6-14|Ann\nMon|14-22|Bob", "'Gang'"),
    ],
)
def test_what_may_change_the_plan_is_a_warning(table, words):
    findings = Findings()
    entries("shifts", table, findings=findings)
    assert words in " ".join(findings.warnings)


JOBS = [["Job", *LINE], ["A", 1, 1, 1]]
STARTED = {"start": MONDAY, "unit": "minutes"}


@pytest.mark.parametrize(
    ("table", "hours"),
    [
        ("Machine|Shift\nMixer|06:00-14:00", [8] * 14),
        ("Machine|Available from|Available to\nMixer|08:00|16:00", [8] * 14),
        ("Machine|Days|Opens|Closes\nMixer|Mon-Fri|8:00|16:00", FIVE * 2),
        ("Machine|Mon-Fri|Sat|From|To\nMixer|x||6:00|14:00", FIVE * 2),
        ("Machine|Maintenance window\nMixer|10:00-12:00", ALWAYS * 2),
    ],
)
def test_working_hours_on_the_sheet_of_machines(book, table, hours):
    path = book(
        {"Jobs": JOBS, "Machines": [row.split("|") for row in f"{table}\nFiller\nPacker".split("\n")]}
    )
    assert open_hours(read(path, **STARTED)) == hours
    assert open_hours(read(path, **STARTED), "Filler") == ALWAYS * 2
    assert "left out" in " ".join(read(path).warnings)


def test_hours_per_day_do_not_say_when(book, refusal):
    path = book({"Jobs": JOBS, "Machines": [["Machine", "Hours per day"], *([name, 8] for name in LINE)]})
    assert "(Hours per day): '8' is not hours such as" in refusal(path, **STARTED)


def test_several_tables_of_closures_all_hold(book, file):
    sheets = {"Holidays": [["Date"], ["2027-01-05"]], "Maintenance": [["Day", "Hours"], ["Thu", "0-12"]]}
    assert open_hours(read(book({"Jobs": JOBS, **sheets}), **STARTED), days=4) == [24, 0, 24, 12]
    files = [file(f"Date\n2027-01-0{day}", f"{day}.csv") for day in (4, 6)]
    assert open_hours(read(book({"Jobs": JOBS}), closed=files, **STARTED), days=4) == [0, 24, 0, 24]


@pytest.mark.parametrize(
    ("table", "answers"),
    [
        ("Week,Days,Hours\nodd,Mon,6-14\neven,Mon,14-18", [8, 4, 12]),
        ("Days,Hours,Status\nMon,6-14,Available\nMon,14-18,Overhaul", [12, 8]),
        ("Days,Hours,Pracuje\nMon,6-14,tak\nMon,14-18,nie", [8, 12]),
        ("Days,Hours\nMon-Fri,6-14\nMon,6-10", [4, 8]),
    ],
)
def test_each_answer_settles_its_question(book, file, table, answers):
    given = {"source": book({"Jobs": JOBS}), "shifts": file(table, "shifts.csv"), **STARTED}
    with pytest.raises(InputError) as caught:
        read(**given)
    assert [open_hours(read(**given, **one.options))[0] for one in caught.value.choices] == answers
