"""Cells that look like a blank or a small time to a plain reader of workbooks."""

import struct
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
import xlsxwriter
import xlwt

from blockshop import read
from blockshop.formats.doubts import Question

TOP = ["Job", "Saw", "Drill"]
HOUR = 3600


def formatted(value, code):
    return {"value": value, "code": code}


@pytest.fixture(params=["xlsx", "xls"])
def excel(request, tmp_path):
    """Writes one sheet of plain cells, errors such as #N/A, and `formatted` numbers."""

    def make(rows, from_1904=False):
        path, old = tmp_path / f"book.{request.param}", request.param == "xls"
        book = xlwt.Workbook() if old else xlsxwriter.Workbook(path, {"date_1904": from_1904})
        book.dates_1904 = from_1904
        page = book.add_sheet("Jobs") if old else book.add_worksheet("Jobs")
        for row, column, cell in ((r, c, cell) for r, one in enumerate(rows) for c, cell in enumerate(one)):
            if isinstance(cell, dict):
                code = cell["code"]
                style = xlwt.easyxf(num_format_str=code) if old else book.add_format({"num_format": code})
                page.write(row, column, cell["value"], style)
            elif str(cell).startswith("#") and old:
                page.row(row).set_cell_error(column, cell.replace("#N/A", "#N/A!"))
            elif str(cell).startswith("#"):
                page.write_formula(row, column, "=1/0", None, cell)
            else:
                page.write(row, column, cell)
        book.save(str(path)) if old else book.close()
        return path

    return make


@pytest.fixture
def ods(tmp_path):
    """Writes one sheet. A cell is text, a number, or its XML attributes, its text and any other XML."""

    def cell_xml(cell):
        if not isinstance(cell, tuple):
            kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
            cell = (f"office:value-type={kind}", cell)
        text = "".join(cell[2:]) + ("" if cell[1] is None else f"<text:p>{cell[1]}</text:p>")
        return f"<table:table-cell {cell[0]}>{text}</table:table-cell>"

    def make(rows, manifest="", generator="a script", settings=""):
        body = "".join(f"<table:table-row>{''.join(map(cell_xml, row))}</table:table-row>" for row in rows)
        with zipfile.ZipFile(tmp_path / "book.ods", "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", f"<manifest:manifest>{manifest}</manifest:manifest>")
            archive.writestr("meta.xml", f"<meta:generator>{generator}</meta:generator>")
            archive.writestr(
                "content.xml", f'<a>{settings}<table:table table:name="Jobs">{body}</table:table></a>'
            )
        return tmp_path / "book.ods"

    return make


def duration(value, text="x"):
    return f'office:value-type="time" office:time-value="{value}"', text


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            [TOP, ["A", 1, "#DIV/0!"], ["B", 3, 4]],
            "row 2, column C (Drill): '#DIV/0!' is a spreadsheet's error",
        ),
        ([TOP, ["A", 1, "#REF!"], ["B", 3, "#REF!"]], "likewise row 3, column C (Drill)"),
        ([TOP, ["A", 1, 2], ["#N/A", "#N/A", "#N/A"]], "row 3, column B (Saw): '#N/A'"),
        ([[*TOP, "Due"], ["A", 1, 2, "#NUM!"], ["B", 3, 4, 9]], "column D (Due): '#NUM!'"),
    ],
)
def test_an_error_is_no_blank(excel, file, refusal, rows, words):
    assert words in refusal(excel(rows))
    assert words in refusal(file("\n".join(",".join(map(str, row)) for row in rows)))


def test_an_error_that_is_not_read_does_no_harm(excel):
    assert read(excel([[*TOP, "Price"], ["A", 1, 2, "#N/A"]])).processing.tolist() == [[1, 2]]


def test_formulas_without_a_saved_value(book, refusal):
    assert "row 2, column C (Drill): '#formula with no saved" in refusal(
        book({"Jobs": [TOP, ["A", 1, "=B2"]]})
    )
    summed = [[*TOP, "Total"], ["A", 1, 2, "=B2+C2"], ["B", 3, 4, "=B3+C3"], ["Total", "=B2+B3", "=C2+C3"]]
    assert read(book({"Jobs": summed})).processing.tolist() == [[1, 2], [3, 4]]
    assert read(book({"Jobs": [*summed[:3], [None, "=SUM(B2:B3)", "=SUM(C2:C3)"]]})).jobs == ("A", "B")


def test_saved_zeros(tmp_path, refusal):
    def with_values(saws, drills):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
            page = book.add_worksheet()
            page.write_row(0, 0, [*TOP, "Paint"])
            for row, saved in enumerate(zip(saws, drills, strict=True), 1):
                page.write_row(row, 0, [f"J{row}", "", "", 5])
                for column, value in enumerate(saved, 1):
                    page.write_formula(row, column, "=X9", None, value)
        return tmp_path / "a.xlsx"

    assert "row 2, column B (Saw): '#formula with a placeholder 0'" in refusal(with_values([0, 0], [0, 0]))
    assert "row 2, column C (Drill): this formula" in read(with_values([1, 2], [0, 0])).warnings[0]
    got = read(with_values([1, 0], [0, 4]))
    assert (got.processing.tolist(), got.warnings) == ([[1, 0, 5], [0, 4, 5]], ())
    with zipfile.ZipFile(with_values([0, 0], [0, 0]), "a") as archive:
        archive.writestr("xl/calcChain.xml", "<calcChain/>")  # As Excel leaves it.
    assert read(tmp_path / "a.xlsx").processing.tolist() == [[0, 0, 5]] * 2


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("code", ["h:mm", "[h]:mm:ss", "mm:ss", "d h:mm", "[$-409]h:mm AM/PM;@"])
def test_a_time_cell_keeps_its_days_and_its_sign(excel, refusal, from_1904, code):
    hours = [0, 8, 24, 26, 1440, 1500, 20_000]
    rows = [[f"J{at}", formatted(hour / 24, code)] for at, hour in enumerate(hours)]
    got = read(excel([TOP[:2], *rows], from_1904))
    assert got.processing[:, 0].tolist() == [hour * HOUR for hour in hours]
    late = ["A", formatted(0.25, code), formatted(-16 / 24, code)]
    assert "row 2, column C (Drill): '-16:00" in (message := refusal(excel([TOP, late], from_1904)))
    assert "is negative" in message
    assert read(excel([["Job", "Saw", "Due"], late], from_1904)).due == (-16 * HOUR,)


@pytest.mark.parametrize(("from_1904", "days"), [(False, 46391), (True, 44929)])
def test_dates_of_both_systems(excel, from_1904, days):
    rows = [
        ["Job", "Saw", "Release"],
        ["A", formatted(7, '0 "hours"'), formatted(days + 0.5, "dd.mm.yyyy hh:mm")],
    ]
    got = read(excel(rows, from_1904), start=datetime(2027, 1, 4), unit="hours")
    assert (got.processing.tolist(), got.release.tolist()) == ([[7]], [12])


def test_a_typed_time_under_minutes_is_a_question(excel):
    top, typed = (
        ["Job", "Saw (min)"],
        [["A", formatted(200 / 1440, "h:mm")], ["B", formatted(1.0625, "[h]:mm:ss")]],
    )
    with pytest.raises(Question, match=r"'3:20' could be .*--clock mm:ss") as caught:
        read(excel([top, *typed]))
    answers = [read(excel([top, *typed]), **choice.options) for choice in caught.value.choices]
    assert [one.processing.T.tolist() for one in answers] == [[[200, 1530]], [[200 * 60, 1530 * 60]]]
    assert read(excel([["Job", "Saw (mm:ss)"], *typed])) == answers[0]
    assert read(excel([["Job", "Saw"], *typed])) == answers[1]
    for code in ("mm:ss", "h:mm:ss"):
        assert read(excel([top, ["A", formatted(12 / 1440, code)]])).processing.tolist() == [[720]]


def test_ods_durations_and_merged_cells(ods, refusal):
    merged = ('office:value-type="float" office:value="9" table:number-rows-spanned="2"', 9)
    twice = (duration("P2DT1H0M0.5S")[0] + ' table:number-columns-repeated="2"', "x")
    rows = [[*TOP, "Release"], ["A", duration("PT26H00M00S"), duration("PT24H"), merged], ["B", twice]]
    got = read(ods(rows), unit="seconds")
    assert got.processing.tolist() == [[26 * HOUR, 24 * HOUR], [49 * HOUR + 0.5] * 2]
    assert got.release.tolist() == [9, 9]
    assert "is negative" in refusal(ods([TOP[:2], ["A", duration("-PT16H00M00S")]]))
    assert "--clock" in refusal(ods([["Job", "Saw (min)"], ["A", duration("PT03H20M00S", "03:20")]]))
    assert read(ods([["Job", "Saw (min)"], ["A", duration("PT00H03M00S", "03:00")]])).processing[0, 0] == 180


def test_ods_errors_and_formulas(ods, refusal):
    def with_release(attributes, text, **about):
        return ods([[*TOP, "Release"], ["A", 1, 2, (f'table:formula="of:=X9" {attributes}', text)]], **about)

    zero = 'office:value-type="float" office:value="0"'
    assert "'#N/A' is a" in refusal(with_release('office:value-type="string" office:string-value=""', "#N/A"))
    assert "'Err:502' is a" in refusal(with_release(zero, "Err:502", generator="LibreOffice"))
    assert "no saved value" in refusal(with_release("", None))
    assert "placeholder" in refusal(with_release(zero, 0))
    assert read(with_release(zero, 0, generator="LibreOffice/7.6")) == read(with_release("", ""))


def test_a_password_is_no_damage(ods, file, refusal):
    wrapped = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(1000) + "EncryptedPackage".encode("utf-16-le")
    assert "has a password" in refusal(file(wrapped, "a.xlsx"))
    assert "has a password" in refusal(ods([TOP], manifest="<manifest:encryption-data/>"))


def test_a_table_that_begins_with_an_unsaved_formula(book):
    path = book({"Jobs": [["=TODAY()"], [], [None, *TOP], [None, "A", time(0, 1), time(0, 2)]]})
    assert openpyxl.load_workbook(path).active["A1"].data_type == "f"
    assert read(path).processing.tolist() == [[60, 120]]


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([TOP, ["A", 1, 2], ["#N/A", 3, 4]], "row 3, column A"),
        ([["Job", "Saw", "#REF!"], ["A", 1, 2]], "row 1, column C"),
        ([[*TOP, "Family"], ["A", 1, 2, "red"], ["B", 3, 4, "=X1"]], "row 3, column D"),
    ],
)
def test_a_broken_cell_is_no_name(book, refusal, rows, place):
    assert place in refusal(book({"Jobs": rows}))


def test_hours_merged_across_days(book):
    path = book({"Jobs": [TOP, ["A", 1, 2]], "Shifts": [["Machine", "Mon", "Tue", "Wed"], ["Saw", "6-14"]]})
    edited = openpyxl.load_workbook(path)
    edited["Shifts"].merge_cells("B2:C2")
    edited.save(path)
    assert [shift.days for shift in read(path, start="2027-01-04", unit="hours").shifts] == [(0, 1)]


def test_a_closure_ends_as_its_cell_shows(book):
    def ends(last):
        closed = [["From", "To"], [datetime(2027, 1, 5, 22), last]]
        path = book({"Jobs": [TOP, ["A", 1, 2]], "Closed": closed})
        return read(path, start="2027-01-04", unit="hours").closed[0].ends

    assert ends(datetime(2027, 1, 6)) == ends(date(2027, 1, 5)) == datetime(2027, 1, 6)


def dated(value, text):
    return f'office:value-type="date" office:date-value="{value}"', text


@pytest.mark.parametrize(("zero", "day"), [(None, "1899-12-31"), ("1904-01-01", "1904-01-02")])
def test_an_ods_duration_that_is_saved_as_a_date(ods, zero, day):
    settings = f'<table:null-date table:date-value="{zero}"/>' if zero else ""
    rows = [TOP, ["A", dated(f"{day}T02:00:00", "31 02:00"), dated(day, "31 00:00")]]
    assert read(ods(rows, settings=settings), unit="hours").processing.tolist() == [[26, 24]]


def test_ods_due_times(ods):
    hours = (datetime(2027, 1, 4, 14) - datetime(1899, 12, 30)).total_seconds() // HOUR
    due = [
        dated("2027-01-05", "5.1.27 00:00"),
        dated("2027-01-05", "5.1.27"),
        duration(f"PT{hours:.0f}H", "14:00"),
    ]
    rows = [["Job", "Saw", "Due"], *([f"J{at}", 1, cell] for at, cell in enumerate(due))]
    assert read(ods(rows), start="2027-01-04", unit="hours").due == (24, 48, 14)


@pytest.mark.parametrize("tag", ["draw:custom-shape", "draw:frame", "office:annotation"])
def test_a_text_box_is_not_its_cells_text(ods, tag):
    name = ('office:value-type="string"', "Big<text:s/>pot", f"<{tag}><text:p>Rush!</text:p></{tag}>")
    assert read(ods([TOP, [name, 1, 2]])).jobs == ("Big pot",)


def test_a_chart_sheet_hides_no_error(tmp_path, refusal):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        page, chart = book.add_worksheet("Jobs"), book.add_chart({"type": "bar"})
        page.write_row(0, 0, [*TOP, "Due"])
        page.write_row(1, 0, ["A", 1, 2])
        page.write_formula("D2", "=NA()", None, "#N/A")
        chart.add_series({"values": "=Jobs!$B$2:$C$2"})
        book.add_chartsheet().set_chart(chart)
    assert "column D (Due): '#N/A'" in refusal(tmp_path / "a.xlsx")


@pytest.fixture
def xlsb(tmp_path):
    """Writes the job A with one more cell, given as its record. Style 1 is h:mm."""

    def record(kind, body=b""):
        return bytes([kind & 0x7F | 0x80, kind >> 7] if kind > 127 else [kind]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def make(kind, value, column=1):
        cells = [
            record(6, struct.pack("<II", at, 0) + wide(text))
            for at, text in ((0, "Job"), (1, "Saw"), (0, "A"))
        ]
        rows = [record(0, struct.pack("<I13x", row)) for row in (0, 1 if column == 1 else 99_999)]
        last = record(kind, struct.pack("<II", column, 1) + value)
        data = [
            record(148, bytes(16)),
            record(145),
            rows[0],
            *cells[:2],
            rows[1],
            cells[2],
            last,
            record(146),
        ]
        styles = [
            record(617, struct.pack("<I", 2)),
            *(record(47, struct.pack("<HH12x", 0, at)) for at in (0, 20)),
        ]
        sheet = record(156, bytes(8) + wide("r1") + wide("Jobs")) + record(144) + record(157, bytes(26))
        with zipfile.ZipFile(tmp_path / "a.xlsb", "w") as archive:
            archive.writestr("xl/workbook.bin", sheet + record(132))
            link = '<Relationships><Relationship Id="{}" Type="{}" Target="{}"/></Relationships>'
            kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
            archive.writestr("_rels/.rels", link.format("r0", f"{kinds}/officeDocument", "xl/workbook.bin"))
            archive.writestr(
                "xl/_rels/workbook.bin.rels", link.format("r1", f"{kinds}/worksheet", "worksheets/s.bin")
            )
            archive.writestr("xl/styles.bin", b"".join(styles))
            archive.writestr("xl/worksheets/s.bin", b"".join(data))
        return tmp_path / "a.xlsb"

    return make


def test_a_binary_workbook_is_checked(xlsb, refusal):
    packed = (struct.pack("<d", 1.25)[4:], struct.pack("<i", 125 << 2 | 3))
    for kind, value in [(5, struct.pack("<d", 1.25)), *((2, value) for value in packed)]:
        assert read(xlsb(kind, value), unit="hours").processing.tolist() == [[30]]
    assert "row 2, column B (Saw): '#N/A'" in refusal(xlsb(3, b"\x2a"))
    assert "'#DIV/0!'" in refusal(xlsb(11, b"\x07" + bytes(10)))
    assert "stray cell" in refusal(xlsb(5, bytes(8), column=9999))
