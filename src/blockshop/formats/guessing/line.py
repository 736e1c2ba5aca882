"""The machines of the line: which they are, in which order, and which of them stand side by side."""

from collections.abc import Sequence

from blockshop.formats.guessing import sheets, wide
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.guessing.routes import Routing
from blockshop.formats.guessing.stated import Statements
from blockshop.formats.guessing.topics import has, names_a_line
from blockshop.formats.mapping.data import Mapping
from blockshop.formats.mapping.table import columns_of
from blockshop.formats.options import listed
from blockshop.formats.tables.machine_names import names_in, stem
from blockshop.formats.tables.sheet import loose, quoted
from blockshop.model.errors import InputError


class LineGuess:
    """It fills in the mapping's machines, alternatives and lines. `table` is that of the machines."""

    def __init__(self, table: Draft | None, stated: Statements, mapping: Mapping) -> None:
        self._stated, self._mapping, options = stated, mapping, stated.options
        self.known = sheets.machine_names(table) if table else []
        self.stages: dict[str, str] = {}  # By machine, a label of the stage that it is said to have.
        self.routing: Routing | None = None
        if options.alternatives is not None:
            mapping.alternatives = [
                list(map(str, listed(group))) for group in listed(options.alternatives, ";")
            ]
        if isinstance(lines := options.lines, str):
            parts = enumerate((part.rpartition("=") for part in listed(lines, ";")), 1)
            lines = {name.strip() or str(number): own for number, (name, _, own) in parts}
        mapping.lines = {
            str(name): list(map(str, listed(own))) for name, own in (lines or mapping.lines).items()
        }
        self.lines = set(mapping.lines)
        for own, at, column in columns_of([table] if table else [], "stage", "line"):
            labels = dict(zip(own.texts(own.first("machine") or 0), own.texts(at), strict=True))
            if column.meaning == "stage":
                self.stages = {name: f"stage {loose(label)}" for name, label in labels.items() if label}
            else:
                self.lines |= {name for text in own.texts(at) for name in names_in(text)}
        self._join(mapping.alternatives)

    def _join(self, groups: Sequence[Sequence[str]]) -> None:
        for group in filter(None, groups):
            self.stages |= dict.fromkeys(group, self.stage_of(group[0]))

    def stage_of(self, name: str) -> str:
        return self.stages.get(name, name)

    @property
    def has_lines(self) -> bool:
        return len(self.lines) > 1

    @property
    def groups(self) -> list[str]:
        """The names by which a table of changeovers may speak of a whole stage."""
        labels = [
            label.removeprefix("stage ") for label in self.stages.values() if label.startswith("stage ")
        ]
        return [name for name in {*labels, *map(stem, self.stages)} if name and not name.isdecimal()]

    def _of_routing(self, table: Draft, is_ordered: bool) -> list[str]:
        """Machines that a job lists for one step are alternatives, unless the line is given."""
        known = [*self._stated.mapping.machines, *self.known]
        self.routing = routing = Routing(table, known, self.stages, joins=not is_ordered)
        stages = (
            [name for name in routing.order if routing.stage[name] == own]
            for own in dict.fromkeys(routing.stage.values())
        )
        groups = [own for own in stages if own[1:] and not all(map(self.stages.get, own))]
        self._mapping.alternatives = [*self._mapping.alternatives, *groups]
        self._join(groups)
        for at in (
            at
            for at in table.having("ignore", "line")
            if names_a_line(table.headings[at]) and has(table.headings[at], "line")
        ):
            pairs = set(zip(table.texts(at), map(routing.machine.get, table.rows), strict=True))
            lines = {
                key: [name for name in routing.order if (key, name) in pairs]
                for key in sorted({*table.texts(at)} - {""})
            }
            is_used = table.columns[at].meaning == "line" or not table.is_stated(at)
            if (
                is_used and groups and not self.lines and len(set(map(tuple, lines.values()))) > 1
            ):  # Each has its own machines.
                self._mapping.lines, self.lines = lines, set(lines)
        return routing.order

    def settle(self, listings: Sequence[Draft]) -> None:
        """`listings` are the tables of jobs and products. What an option takes off the line is another's."""
        stated, mapping, found = self._stated, self._mapping, list[str]()
        asked = [str(name) for name in listed(stated.options.machines) if name not in stated.ignored]
        for table in (one for one in [*listings[1:], listings[0]] if one.runs and one.rows):
            if not table.is_long:
                columns = {name: wide.column_of(table, name) for name in asked}
                asked = [
                    name if at is None else table.columns[at].machine or name for name, at in columns.items()
                ]
                found += [table.columns[at].machine for at in table.runs]
            elif table.having("machine") and table.having("name", "product"):
                off = set(map(loose, [*stated.ignored, *mapping.other_machines]))
                found += [
                    name
                    for name in self._of_routing(table, bool(asked or mapping.machines))
                    if loose(name) not in off
                ]
        spelling = {spell(name): name for spell in (loose, str) for name in found}
        if found and (unknown := [name for name in asked if loose(name) not in spelling]):
            raise InputError(
                f"machines: no column or row is for {quoted(unknown)}; there are {quoted(found)}"
            )
        line = [
            spelling.get(name) or spelling[loose(name)]
            for name in asked or mapping.machines
            if loose(name) in spelling
        ]
        for at, name in enumerate([] if asked else found):
            if name not in line:  # It goes behind the machine that it follows here.
                line.insert(line.index(found[at - 1]) + 1 if at else 0, name)
        dropped = [column.machine for _, _, column in columns_of(listings, "ignore")]
        others = [*mapping.other_machines, *stated.ignored, *found, *dropped, *self.known * bool(asked)]
        mapping.machines = list(dict.fromkeys(line))
        mapping.other_machines = [name for name in dict.fromkeys(others) if name and name not in line]
