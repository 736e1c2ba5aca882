"""The review of all tables: whether each is whole and has each meaning once, and then its columns."""

from collections.abc import Iterator, Sequence

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import shapes
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.headings import corner_roles
from blockshop.formats.guessing.plan import Guess
from blockshop.formats.guessing.review import sheets
from blockshop.formats.guessing.review.left_out import review_left_out, review_spare
from blockshop.formats.guessing.review.line import review_line
from blockshop.formats.guessing.review.machines import review_machines, review_rates
from blockshop.formats.guessing.review.suspect import Suspect
from blockshop.formats.mapping.data import GUESSED, LIST, MATRIX
from blockshop.formats.options import JOBS_AS_ROWS, LONG
from blockshop.formats.tables.sheet import Broken
from blockshop.formats.tables.values import Values
from blockshop.model.errors import Doubt

_SEVERAL = ("ignore", "note", "step", "unit", "line", "")  # The meanings that several columns may have.
_DIRECTIONS = (
    Choice("Take them as before", {"setups_rows": "from"}),
    Choice("Take them as after", {"setups_rows": "to"}),
)
_LAYOUTS = (
    Choice("Read it as a routing", {"layout": LONG}),
    Choice("Take each row as a job", {"layout": JOBS_AS_ROWS}),
)


def _is_symmetric(table: Draft) -> bool:
    names = table.texts(table.first("from") or 0)
    cells = {
        (name, table.headings[at]): text
        for at in table.having("time")
        for name, text in zip(names, table.texts(at), strict=True)
    }
    return all(cells.get((after, before)) == text for (before, after), text in cells.items())


def _goes_by_family(table: Draft, jobs: Draft) -> bool:
    return jobs.find(table.map.key) in jobs.having("family")


def _faults(table: Draft, guess: Guess) -> Iterator[Doubt]:
    """What keeps a table from being built at all."""
    role, place, why = table.map.role, table.sheet.place(), table.map.why
    is_pairs = table.headed("from") and table.headed("to") and not table.headed("job", "product")
    if why and (table.is_long or (table.map.layout == MATRIX and not _is_symmetric(table))):
        yield Doubt(why, place, _LAYOUTS if table.is_long else _DIRECTIONS)
    for name in (column.heading or column.letter for column in table.lost):
        gone = Choice("Do without it", guess.options.adding(column={name: "ignore"}))
        yield Doubt(f"the mapping has the column {name!r}, which is missing", place, (gone,))
    if (
        role == "jobs"
        and (is_pairs or corner_roles(table.headings[0]) == ["from", "to"])
        and not table.map.exact
    ):
        yield Doubt(
            "this is a changeover table; give the jobs table, and this one beside it",
            place,
            wants=("setups",),
        )
    elif role in ("jobs", "products") and not table.rows:
        yield Doubt(f"there are no {role} under the headings", place)
    elif role == "products" and not (table.map.key and table.having("name", "product")):
        yield Doubt(
            f"no column names the products of {place}; head it product", guess.tables[0].sheet.place()
        )
    elif (
        role == "products"
        and not table.runs
        and table.having("setup")
        and _goes_by_family(table, guess.tables[0])
    ):
        advice = "write it in columns such as 'Press setup' beside the times, or in a list with * under from"
        yield Doubt(
            f"a setup by family may come before every job, or only when the family changes; {advice}", place
        )
    elif table.map.layout == LIST and not all(
        map(table.having, ("from", "to", "time" if role == "setups" else "to"))
    ):
        yield Doubt(
            "a changeover table needs the headings from, to and time, or names along its top and side", place
        )


def _no_times(jobs: Draft, is_alone: bool) -> Doubt:
    cause = f"no column holds times (found {', '.join(map(jobs.label, range(min(jobs.sheet.width, 12))))})"
    if is_alone and jobs.having("product"):
        return Doubt(f"{cause}; an order list needs its products", jobs.sheet.place(), wants=("products",))
    return Doubt(cause, jobs.sheet.place(), wants=("machines", "header", "delimiter"))


def _columns(table: Draft, findings: Findings) -> None:
    """Times add up only if their headings say that they are different parts, or the user does."""
    seen: dict[object, int] = {}
    for at, column in enumerate(table.columns):
        one = Suspect(table, at, findings)
        top = "" if table.header is None else table.sheet.rows[table.header][at]
        is_part = column.meaning in ("machine", "time", "setup") and table.map.role in ("jobs", "products")
        kind = is_part and (one.said.is_guess, column.unit.scales or (not table.is_long and column.unit.per))
        first = seen.setdefault((column.meaning, column.machine, kind), at) if table.sample(at) else at
        is_meant = column.meaning in _SEVERAL or (is_part and table.is_stated(at) and table.is_stated(first))
        if isinstance(top, Broken) and table.sample(at) and not table.is_stated(at):
            findings.problem(table.sheet.place(table.header, at), f"{str(top)!r} {top.cause}")
        elif first != at and column.meaning == "machine" and not (is_meant or column.unit.scales):
            one.ask(f"duplicate machine: {column.machine!r:.60} is also in {table.sheet.column_label(first)}")
        elif first != at and not is_meant:
            table.asked.add(first)
            cause = (
                f"a second {column.meaning.replace('machine', 'speed')} column beside {table.label(first)}"
            )
            one.ask(cause, "ignore", Suspect(table, first, findings).choice("ignore"))
        elif (
            column.meaning in ("due", "release")
            and not table.is_stated(at)
            and shapes.are_day_numbers(table, at)
        ):
            findings.warn(
                f"The numbers under {one.label} were read as times, but look like dates; format them so."
            )
        elif column.certainty == GUESSED and column.meaning in ("quantity", "from", "to"):
            one.warn(
                f"{one.label} was read as {column.meaning!r}, though its heading does not say so",
                column.meaning,
            )


def _are_clear(tables: Sequence[Draft], guess: Guess, findings: Findings) -> bool:
    asked = len(findings.problems)
    for table in tables:
        if table.rivals or (
            table.map.role == "setups" and table.map.certainty == GUESSED and not table.map.why
        ):
            sheets.review_choice(table, guess, findings)
        if table.map.why and table.map.layout == JOBS_AS_ROWS:
            findings.warn(f"Each row was read as a job, though {table.map.why}", *_LAYOUTS)
        for doubt in _faults(table, guess):
            findings.problems.add(doubt)
        for at in (at for at in table.new if table.headings[at] or table.sample(at)):
            answers = dict.fromkeys([table.columns[at].meaning or "ignore", "ignore"])
            Suspect(table, at, findings).ask("the mapping has no such column", *answers)
    if guess.with_role("jobs") and not guess.mapping.machines and len(findings.problems) == asked:
        findings.problems.add(_no_times(guess.tables[0], not guess.with_role("products")))
    return len(findings.problems) == asked


def review(guess: Guess, machines: Sequence[str], values: Values) -> bool:
    """Whether the tables are clear enough to be built. Questions about their columns may still be open."""
    findings, used = values.findings, [table for table in guess.tables if table.map.role != "ignore"]
    listings = guess.with_role("jobs", "products") if machines else []
    are_clear = _are_clear(used, guess, findings)
    if listings and listings[0].sheet.name and len(guess.tables) > 1:
        findings.note(f"Jobs from the sheet {listings[0].sheet.name!r}.")
    for table in used:
        if table.map.role in ("shifts", "closed"):
            sheets.review_calendar(table, machines, values)
        elif table.map.role not in ("jobs", "products"):
            review_spare(table, findings)
        elif machines:
            review_machines(table, machines, findings)
        if table.map.role in ("jobs", "products", "setups", "machines") and table.map.layout != MATRIX:
            _columns(table, findings)
        if table in listings and table.runs and table.rows:
            review_line(table, guess, findings)
            if table.map.role == "products" and listings[0].having("quantity"):
                review_rates(table, findings)
        for remark in table.remarks:
            findings.note(remark)
    review_left_out(listings, machines, values.start, findings)
    sheets.review_titles(guess.with_role("jobs", "setups"), values)
    sheets.review_spare_sheets(guess, findings)
    return are_clear
