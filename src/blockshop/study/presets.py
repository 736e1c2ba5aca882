"""The parts of a study: which methods meet which instances, and the tables that come of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from blockshop.model.errors import InputError, suggestion
from blockshop.solvers.names import BOUNDS, HEURISTICS, MODELS


@dataclass(frozen=True)
class Part:
    """`tables` maps a file's stem to the kind of table. Savings are measured against `baseline`."""

    name: str
    source: str
    methods: tuple[str, ...]
    baseline: str = ""
    tables: dict[str, str] = field(default_factory=dict)

    def with_methods(self, methods: tuple[str, ...]) -> "Part":
        methods = methods or self.methods
        return replace(
            self, methods=methods, baseline=self.baseline if self.baseline in methods else methods[0]
        )


_OWN = Part("", "", ("auto",), tables={"effort": "effort", "quality": "quality"})
_BOUNDS = Part(
    "bounds",
    "paper:540",
    tuple(f"bnb:{bound}" for bound in BOUNDS),
    "bnb:tn3",
    {"table1": "effort", "table2": "quality"},
)
_MILP = Part(
    "milp", "paper:80", ("bnb:tn2", *(f"milp:{model}" for model in MODELS)), "milp:tnzbs1", {"table3": "both"}
)
_SAVINGS = Part(
    "savings",
    "paper:540",
    ("bnb:tn2", "bnb:tn2+dominance", *(f"bnb:tn2+{first}" for first in HEURISTICS if first != "neh")),
    tables={"savings": "effort"},
)
PRESETS = {
    "paper": (_BOUNDS, _MILP),
    "table1": (_BOUNDS,),
    "table2": (_BOUNDS,),
    "table3": (_MILP,),
    "savings": (_SAVINGS,),
    "auto": (Part("auto", "paper:540", ("auto",), tables={"auto": "both"}),),
}


def parts(presets: str | Sequence[str], methods: tuple[str, ...]) -> list[Part]:
    """The parts of these presets, or the user's own one. Methods, if given, replace a preset's."""
    found: dict[str, Part] = {}
    for group in [presets] if isinstance(presets, str) else presets:
        for name in (word.strip().lower() for word in group.split(",")):
            if name not in PRESETS:
                raise InputError(
                    f"preset: {name!r} is not one of {', '.join(PRESETS)}{suggestion(name, PRESETS)}"
                )
            found |= {part.name: part for part in PRESETS[name]}
    return [part.with_methods(methods) for part in found.values() or [_OWN]]
