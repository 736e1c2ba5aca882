"""A column under review, and the way to ask or warn about it."""

from functools import cached_property

from blockshop.formats.doubts import Choice, Findings
from blockshop.formats.guessing import shapes, topics
from blockshop.formats.guessing.choices import leaving_out, meaning
from blockshop.formats.guessing.draft import Draft
from blockshop.formats.mapping.data import MEANINGS

_LABELS = {
    "machine": "Take it as a machine",
    "due": "Take them as due dates",
    "release": "Take them as earliest starts",
    "line": "Run each where it says",
    "setup": "Apply it to every machine",
}
#: An answer is a choice, or a meaning as the option `column` takes it.
Answer = Choice | str


class Suspect:
    def __init__(self, table: Draft, at: int, findings: Findings) -> None:
        self.table, self.at, self.findings = table, at, findings
        self.column, self.said, self.label = table.columns[at], table.said[at], table.label(at)
        self.heading, self.is_lookup = self.column.heading, table.map.role != "jobs"
        #: The other columns of machines.
        self.others = [] if table.is_long else [other for other in table.runs if other != at]
        self.is_between = bool(self.others) and self.others[0] < at < self.others[-1]

    @cached_property
    def sizes(self) -> list[float]:
        return shapes.sizes(self.table, self.at)

    def has(self, sign: str) -> bool:
        return topics.has(self.heading, sign)

    def choice(self, answer: Answer) -> Choice:
        if isinstance(answer, Choice):
            return answer
        if answer == "ignore":
            return leaving_out(self.table, self.at)
        key, _, machine = answer.partition(":")
        label = _LABELS.get(key) or f"Take it as the {MEANINGS[self.table.map.role][key].lower()}"
        return meaning(self.table, self.at, answer, f"Apply it to {machine!r} alone" if machine else label)

    def ask(self, cause: str, *answers: Answer) -> None:
        """By default, whether to leave it out. A saved mapping leaves the column's meaning open."""
        self.table.asked.add(self.at)
        self.findings.problem(self.table.place(self.at), cause, *map(self.choice, answers or ["ignore"]))

    def warn(self, text: str, *answers: Answer) -> None:
        self.findings.warn(text, *map(self.choice, answers or ["ignore"]))

    def ask_about(self, topic: str, *answers: Answer) -> None:
        """A limit or a transport time may be a link. The other topics are not modelled."""
        links = {topics.LIMITS: ["longest_wait"], topics.TRANSPORT: ["transport"]}.get(topic, [])
        links += ["transport"] * (topic == topics.LIMITS and not self.has("longest"))
        self.ask(about(topic), "ignore", *answers, *links)


def about(topic: str) -> str:
    is_link = topic in (topics.LIMITS, topics.TRANSPORT)
    return (
        f"by its heading this is {topic}, and no machine" if is_link else f"blockshop does not model {topic}"
    )
