"""What the reader has to say about a file beside its content: notes, warnings, questions and problems."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from blockshop.model.errors import Choice as Choice
from blockshop.model.errors import Doubt, InputError, Place

_MOST_PROBLEMS, _MOST_PLACES = 100, 3


class Question(InputError):
    """The source is ambiguous. Read it again with the options of one of the `choices` added."""


def refusal(*doubts: Doubt) -> InputError:
    return (Question if any(doubt.choices for doubt in doubts) else InputError).of(*doubts)


class _Gathered:
    """Doubts, one for each cause in each table, however many cells share it."""

    def __init__(self) -> None:
        self._found: dict[tuple[object, ...], tuple[Doubt, dict[Place, None]]] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, doubt: Doubt, kind: str = "") -> None:
        key = (
            doubt.place.file,
            doubt.place.sheet,
            kind or (doubt.cause, *(one.label for one in doubt.choices)),
        )
        if key in self._found or len(self) < _MOST_PROBLEMS:
            self._found.setdefault(key, (doubt, {}))[1][doubt.place] = None

    def __iter__(self) -> Iterator[Doubt]:
        for doubt, (_, *others) in self._found.values():
            shown = "; ".join(str(replace(place, file=None, sheet=None)) for place in others[:_MOST_PLACES])
            more = f" and {len(others) - _MOST_PLACES:,} more" * (len(others) > _MOST_PLACES)
            yield replace(doubt, cause=f"{doubt.cause} [likewise {shown}{more}]") if others else doubt


class Findings:
    """The findings of one reading. Problems and questions are gathered, to be mended in one go.

    What is sure gets a note, and what may change the plan a warning. What probably changes it is a problem,
    which is a question if it has choices. No text names a flag: `choices` and `wants` do.
    """

    def __init__(self, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> None:
        self.noted = dict.fromkeys(map(Doubt.behind, notes))
        self.warned, self.problems = _Gathered(), _Gathered()
        for warning in warnings:
            self.warned.add(Doubt.behind(warning))
        self.unused_dates: dict[Doubt, None] = {}  # What to add to a refusal for want of due dates.

    @property
    def notes(self) -> list[str]:
        return [str(doubt.remark()) for doubt in self.noted]

    @property
    def warnings(self) -> list[str]:
        return [str(doubt.remark()) for doubt in self.warned]

    @property
    def full(self) -> bool:
        return len(self.problems) >= _MOST_PROBLEMS

    def note(self, text: str, *choices: Choice, wants: tuple[str, ...] = ()) -> None:
        self.noted[Doubt(text, choices=choices, wants=wants)] = None

    def put_first(self, notes: Iterable[str]) -> None:
        self.noted = Findings(notes).noted | self.noted

    def warn(self, text: str, *choices: Choice, place: Place | None = None) -> None:
        self.warned.add(Doubt(text, place or Place(), choices))

    def problem(
        self, place: Place, cause: str, *choices: Choice, wants: tuple[str, ...] = (), kind: str = ""
    ) -> None:
        """Problems of one `kind` in one table become one message. By default the kind is the cause."""
        self.problems.add(Doubt(cause, place, choices, wants), kind)

    def fatal(self, place: Place, cause: str, *choices: Choice, wants: tuple[str, ...] = ()) -> InputError:
        """The error for a problem past which nothing more can be read."""
        self.problem(place, cause, *choices, wants=wants)
        return self.error()

    def error(self) -> InputError:
        return refusal(*self.problems)

    def check(self) -> None:
        if self.problems:
            raise self.error()


@contextmanager
def naming(file: object) -> Iterator[None]:
    """Gives the errors within, which do not know it, the name of their file."""
    try:
        yield
    except InputError as error:
        named = [
            replace(doubt, place=replace(doubt.place, file=str(file)))
            if doubt.place.file is None
            else replace(doubt, place=Place(str(file)), cause=f"{doubt.place}: {doubt.cause}")
            for doubt in error.doubts
        ]
        raise refusal(*named) from None
