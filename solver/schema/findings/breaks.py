"""A way in which a document of one schema fails under another."""

from typing import NamedTuple

from solver.schema.findings.kinds import Topic
from solver.schema.model.declarations import Place


class Break(NamedTuple):
    id: str
    label: str
    side: str  # on which the witness is valid
    reason: str
    path: str
    topic: Topic
    left: Place | None
    right: Place | None
    hint: str | None  # the --ignore that looks past it
    witness: str | None  # None if it is too large to print
    elsewhere: tuple[str, ...] = ()  # other paths at which it shows

    @property
    def kind(self) -> str:
        return self.id.partition(" ")[0]

    def to_json(self) -> dict[str, object]:
        line: dict[str, object] = {"id": self.id, "kind": self.kind, "label": self.label}
        line |= {"side": self.side, "reason": self.reason, "path": self.path, "topic": self.topic}
        refusing = (self.right or self.left) if self.side == "left" else (self.left or self.right)
        line |= refusing._asdict() if refusing else {}
        line |= {side: place._asdict() for side, place in (("left", self.left), ("right", self.right)) if place}
        line |= {"elsewhere": list(self.elsewhere)} if self.elsewhere else {}
        line |= {"ignore": self.hint} if self.hint else {}
        return line | {"witness": self.witness}


def id_of(kind: str, place: str, subject: str) -> str:
    """One line, in which no two spaces meet. So the spacing of a file that lists it does not matter."""
    text = " ".join(filter(None, (kind, place, subject)))
    printable = (one if one.isprintable() else ascii(one)[1:-1] for one in text)
    return "".join(printable).replace("  ", " \\x20")
