"""Best job orders for flow shops with blocking and sequence-dependent setups."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from blockshop._version import __version__ as __version__

if TYPE_CHECKING:
    from blockshop.formats import generate, read, write
    from blockshop.model.errors import InputError
    from blockshop.model.instance import Instance
    from blockshop.model.result import Progress, Result
    from blockshop.model.schedule import Schedule, evaluate
    from blockshop.replan.promise import promise
    from blockshop.replan.solve import solve
    from blockshop.replan.why import why
    from blockshop.reports import plot_gantt, save
    from blockshop.solvers.paper.bounds import bounds, lbb, ubo
    from blockshop.whatif.buffer_worth import buffer_worth
    from blockshop.whatif.tradeoff import tradeoff

__all__ = [
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "Schedule",
    "bounds",
    "buffer_worth",
    "evaluate",
    "generate",
    "lbb",
    "plot_gantt",
    "promise",
    "read",
    "save",
    "solve",
    "tradeoff",
    "ubo",
    "why",
    "write",
]

# Names load on first use, so that `blockshop --help` does not wait for NumPy.
_HOMES = {
    "formats": ("generate", "read", "write"),
    "model.errors": ("InputError",),
    "model.instance": ("Instance",),
    "model.result": ("Progress", "Result"),
    "model.schedule": ("Schedule", "evaluate"),
    "reports": ("plot_gantt", "save"),
    "whatif.buffer_worth": ("buffer_worth",),
    "solvers.paper.bounds": ("bounds", "lbb", "ubo"),
    "replan.promise": ("promise",),
    "replan.solve": ("solve",),
    "replan.why": ("why",),
    "whatif.tradeoff": ("tradeoff",),
}


def __getattr__(name: str) -> Any:
    if name == "study":
        return import_module("blockshop.study")
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"blockshop.{home}"), name)
            return globals()[name]
    raise AttributeError(f"module 'blockshop' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
