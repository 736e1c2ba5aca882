"""The table of settings, which has a column for each."""

from datetime import datetime, time
from typing import Any

from blockshop.formats.building.dates import compact_date, time_of_day
from blockshop.formats.mapping.table import Table
from blockshop.formats.tables import cells
from blockshop.formats.tables.sheet import Cell, Sheet, text_of
from blockshop.formats.tables.units import UNITS
from blockshop.formats.tables.values import Values
from blockshop.formats.versions import check_version
from blockshop.model.errors import InputError
from blockshop.model.objective import Objective
from blockshop.model.units import unit_name


def _setting(key: str, sheet: Sheet, cell: Cell, earlier: Any, values: Values) -> Any:
    text = text_of(cell)
    if key == "start" and earlier and cells.clock_seconds(cell) is not None:
        return datetime.combine(earlier, time()) + time_of_day(cell)
    if earlier is not None:
        raise InputError(f"{key} is set twice")
    if key == "start":
        if (when := compact_date(cell) or values.moment(sheet, cell)) is None or when.year <= 1900:
            raise ValueError("is not a date and time such as 2027-01-04 06:00")
        return when
    if key == "version":
        check_version(text)
    elif key == "missing" and text not in ("skip", "zero"):
        raise ValueError("is neither skip nor zero")
    elif key == "unit":
        return UNITS.get(text.lower()) or unit_name(cell)
    return str(Objective.parse(text)) if key == "objective" else cell if key == "rounded_to" else text


def read_settings(table: Table, values: Values) -> dict[str, Any]:
    sheet, found = table.sheet, dict[str, Any]()
    for row, (at, column) in ((row, one) for row in table.rows[:1] for one in enumerate(table.columns)):
        if (key := column.meaning) in ("ignore", "note") or sheet.rows[row][at] == "":
            continue
        try:
            found[key] = _setting(key, sheet, sheet.rows[row][at], found.get(key), values)
        except InputError as error:
            values.findings.problem(sheet.place(row, at), str(error))
            if key == "version":
                values.findings.check()
        except ValueError as error:
            values.refuse(sheet, row, at, "", error)
    return found
