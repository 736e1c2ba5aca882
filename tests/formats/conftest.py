import openpyxl
import pytest

import blockshop


@pytest.fixture
def file(tmp_path):
    """Writes text or bytes to a file, and gives its path."""

    def make(content, name="jobs.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return make


@pytest.fixture
def book(tmp_path):
    """Writes a workbook from rows by sheet name, with another library than the package's."""

    def make(sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            page = workbook.create_sheet(name)
            for row in rows:
                page.append(row)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return make


@pytest.fixture
def refusal():
    """The message with which `read` refuses its arguments."""

    def message(source, **options):
        with pytest.raises(blockshop.InputError) as caught:
            blockshop.read(source, **options)
        return str(caught.value)

    return message
