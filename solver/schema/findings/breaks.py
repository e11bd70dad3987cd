"""A way in which a document of one schema fails under another."""

from typing import Literal, NamedTuple

from solver.schema.model.declarations import Place

Topic = Literal["root", "children", "order", "attributes", "text", "types", "constraints"]


class Break(NamedTuple):
    label: str
    side: str  # on which the witness is valid
    reason: str
    path: str
    topic: Topic
    place: Place | None
    hint: str | None  # the --ignore that looks past it
    witness: str | None  # None if it is too large to print

    def to_json(self) -> dict[str, object]:
        line = {"label": self.label, "side": self.side, "reason": self.reason, "path": self.path, "topic": self.topic}
        where = {"file": self.place.file, "line": self.place.line} if self.place else {}
        hint = {"ignore": self.hint} if self.hint else {}
        return {**line, **where, **hint, "witness": self.witness}
