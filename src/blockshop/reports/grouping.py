"""The machines in the order in which every output shows them: by line, and then by stage."""

from collections.abc import Sequence

from blockshop.model.inside import ticks_of
from blockshop.model.instance import Instance


def groups(instance: Instance) -> list[tuple[str, list[int]]]:
    """Titles with their machines. Those that lines share stand apart. Without lines there is no title."""
    stage, lines = ticks_of(instance).layout.stage.tolist(), instance.lines or {}
    found: dict[tuple[str, ...], list[int]] = {}
    for k in sorted(range(instance.num_machines), key=stage.__getitem__):
        owners = tuple(line for line, machines in lines.items() if instance.machines[k] in machines)
        found.setdefault(owners, []).append(k)
    return [(_title(owners, len(lines)), machines) for owners, machines in found.items()]


def _title(owners: Sequence[str], lines: int) -> str:
    if len(owners) < 2:
        return "".join(map(line_name, owners))
    return "Shared by all lines" if len(owners) == lines else f"Shared by {', '.join(map(line_name, owners))}"


def line_name(line: str) -> str:
    """A name such as `A` or `2` does not say by itself that it is a line's."""
    return f"Line {line}" if len(line) <= 2 or line.isdigit() else line


def is_chosen(instance: Instance, machine: str) -> bool:
    """Whether a line has another machine in this one's stage, so that it alone tells no route."""
    stage = next((set(stage) for stage in instance.stages or () if machine in stage), set())
    lines = instance.lines.values() if instance.lines else [instance.machines]
    return any(machine in line and len(stage.intersection(line)) > 1 for line in lines)


def route_name(instance: Instance, machines: Sequence[str]) -> str:
    """The line that has these machines, and those of them that were chosen among others."""
    lines = [line for line, own in (instance.lines or {}).items() if set(machines) <= set(own)]
    if len(lines) != 1:
        return ", ".join(machines)
    return ", ".join(
        [line_name(lines[0]), *(machine for machine in machines if is_chosen(instance, machine))]
    )
