"""One more machine like another."""

from dataclasses import dataclass
from itertools import count

from blockshop.model.errors import InputError
from blockshop.model.inside import with_machines
from blockshop.model.instance import Instance
from blockshop.reports.text import visible


@dataclass(frozen=True)
class MachineCopy:
    """It has the stage, lines, times, changeovers, hours, buffer and links of `machine`."""

    machine: str
    name: str

    @classmethod
    def on(cls, line: Instance, machine: str) -> "MachineCopy":
        names = (f"{machine} (copy{f' {number}' * (number > 1)})" for number in count(1))
        return cls(machine, next(name for name in names if name not in line.machines))

    def apply(self, line: Instance) -> Instance:
        if self.machine not in line.machines:
            raise InputError(f"The line has no machine {visible(self.machine)} to copy.")
        machines = [(name, name) for name in line.machines]
        machines.insert(line.machines.index(self.machine) + 1, (self.name, self.machine))
        return with_machines(line, dict(machines))

    def undo(self, line: Instance) -> Instance | None:
        if not {self.machine, self.name} <= set(line.machines):
            return None
        return with_machines(line, {name: name for name in line.machines if name != self.name})

    def words(self, line: Instance) -> str:
        return f"A copy of {visible(self.machine)}"
