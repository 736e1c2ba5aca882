import re
from datetime import date, datetime, time, timedelta

import pytest

from blockshop import InputError, Instance
from blockshop.formats.doubts import Findings, Question
from blockshop.formats.options import Options
from blockshop.formats.tables.calendars.sheets import read_closed, read_shifts
from blockshop.formats.tables.machine_names import Machines
from blockshop.formats.tables.sheet import Sheet
from blockshop.formats.tables.values import Values

LINE = ["Mixer", "Filler", "Packer"]
WEEK = "Mon,Tue,Wed,Thu,Fri"


def entries(reader, table, name="Plan", findings=None, **options):
    """A table, as rows or as text with | and newlines, read into one line of text for each entry."""
    rows = [line.split("|") for line in table.split("\n")] if isinstance(table, str) else table
    findings = findings or Findings()
    values = Values(Options(**options), findings)
    found = reader(Sheet.of("plan.xlsx", name, rows), Machines(LINE, findings), values, ["Oven"])
    findings.check()
    key = "shifts" if reader is read_shifts else "closed"
    Instance([[1, 1, 1]], machines=LINE, start="2027-01-04", unit="minutes", **{key: found})
    short = [" ".join("+".join(v) if isinstance(v, list) else v for v in one.values()) for one in found]
    return [re.sub(r"2027-01-|(?<=:\d\d):00", "", text) for text in short]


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
    assert entries(read_shifts, f"Days|From|To\n{days}|6:00|14:00") == [f"{WEEK} 06:00 14:00"]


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
    assert entries(read_shifts, f"{heading}|From|To\n{days}|6|14") == [f"{meant} 06:00 14:00"]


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
    assert entries(read_shifts, [["Day", "Start", "End"], ["Mon", begins, ends]]) == [f"Mon {meant}"]
    if isinstance(begins, str) and isinstance(ends, str):
        assert entries(read_shifts, f"Day|Hours\nMon|{begins} - {ends}") == [f"Mon {meant}"]


@pytest.mark.parametrize(
    ("table", "meant"),
    [
        ("Days|From|To|Machines", []),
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
    assert entries(read_shifts, table, findings=findings) == meant
    assert not findings.warnings


def test_a_sheet_may_be_named_for_its_machine():
    assert entries(read_shifts, "Day|Hours\nSat|6-14", name="Shifts Mixer") == ["Sat 06:00 14:00 Mixer"]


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
    assert entries(read_closed, table) == [meant]


@pytest.mark.parametrize(
    ("reader", "table", "words"),
    [
        (
            read_shifts,
            "Days|From|To\nMon-Fry|6|14",
            "sheet 'Plan', row 2, column A (Days): 'Mon-Fry' is not days",
        ),
        (read_shifts, "Days|From|To\n1-5|6|14", "'1-5' is not days"),
        (read_shifts, "Days|From|To\nDi|6|14", "write them in full"),
        (read_shifts, "Days|From|To\nMon|6|14\n|14|22", "row 3, column A (Days): the blank cell begins"),
        (read_shifts, "From|To\n6|14", "without days"),
        (read_shifts, "Days|From|To\nMon|6:75|14", "column B (From): '6:75' is not a time of day"),
        (read_shifts, "Days|From|To\nMon|6|14.5", "minutes or parts of an hour"),
        (read_shifts, "Days|From|To\nMon|6|#REF!", "'#REF!' is a spreadsheet's error"),
        (read_shifts, "Days|From|To\nMon|6|", "has no end"),
        (read_shifts, "Days|From|To\nMon||14", "column B (From): the blank cell is not a time"),
        (read_shifts, "Days|Hours\nMon|9-5", "afternoon or at night"),
        (read_shifts, "Days|Hours\nMon|8", "is not hours such as"),
        (read_shifts, "Days|From|To|Break (min)\nMon|6|14|30", "does not say when the break is"),
        (read_shifts, "Days|From|To|Hours\nMon|6|14|7.5", "is not the length"),
        (read_shifts, "Name|Days|From|To\nLunch|Mon|12|13", "makes the row a break"),
        (read_shifts, "Days|From|To|Status\nMon|6|14|closed", "contradicts"),
        (
            read_shifts,
            "Days|From|To|Cleaning\nMon|6|14|13:00-14:00",
            "(Cleaning): this column is not understood",
        ),
        (read_shifts, "Days|From|To|Valid from\nMon|6|14|2027-02-01", "(Valid from): this column is not"),
        (read_shifts, "Days|From|To|Machine\nMon|6|14|Mixer, Filer", "did you mean 'Filler'"),
        (read_shifts, "Machine|Mon|Tue\nMixer|x|x", "a tick in a row without hours"),
        (read_shifts, "Machine|Mon|Tue\nMixer|6-14|6-14\nFiller|off|off", "leaves 'Filler' without a shift"),
        (read_shifts, "Day|Hours|Machine\ndaily|6-14|\nSun|off|Mixer", "the whole line has a shift"),
        (read_shifts, "Day|Hours\nMon|6-14\nMixer\nTue|6-14", "row 3"),
        (read_shifts, "Day|Hours\n2027-01-06|closed", "belongs with the closures"),
        (read_closed, "Date|Except\n2027-01-06|Mixer", "(Except): this column is not understood"),
        (read_closed, "Day|From|To\nFri|14:00|16:00", "belong with the shifts"),
        (read_closed, "Date\n25 Dec", "row 2, column A (Date): '25 Dec' is not a date"),
        (read_closed, "From|To\n2027-01-06 10:00|", "no later end"),
        (read_closed, "From|To\n2027-01-06|2027-01-04", "not after its start"),
        (read_closed, "From|To\n2027-01-06|next week", "'next week'"),
        (read_closed, "From|To\n2027-01-06|9999-12-31", "outside the calendar"),
    ],
)
def test_refusals_name_the_cell(reader, table, words):
    with pytest.raises(InputError) as caught:
        entries(reader, table)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("reader", "table", "words"),
    [
        (read_shifts, "Days|From|To\nMon|9:00|5:00", "a shift of 20 hours"),
        (read_shifts, "Days|From|To|Efficiency\nMon|6|14|0.8", "'Efficiency'"),
        (read_shifts, "Days|From|To|Note\nMon|6|14|with a break of 30 min", "this break is left out"),
        (read_closed, "2027-01-06|Mixr", "column B"),
        (read_shifts, "Hours of the Mixer\nDays|From|To\nMon|6|14", "Hours of the Mixer"),
        (read_closed, [["From", "To"], [datetime(2027, 1, 6), datetime(2027, 1, 8)]], "when that day begins"),
    ],
)
def test_milder_doubts_are_warnings(reader, table, words):
    findings = Findings()
    assert len(entries(reader, table, findings=findings)) == 1
    assert words in " ".join(findings.warnings)


def test_an_ambiguous_date_is_a_question():
    with pytest.raises(Question, match="--dates") as caught:
        entries(read_closed, "Date\n01/06/2027")
    assert entries(read_closed, "Date\n01/06/2027", **caught.value.choices[1].options) == [
        "06 00:00 07 00:00"
    ]
