"""Terms of a tree grammar that are made by lowering, and not read from a file."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from solver.expr.interval import Interval
from solver.schema.model.declarations import Place
from solver.schema.model.grammar import GrammarTerm, Kind
from solver.schema.model.name_classes import NameClass
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype

NOWHERE = Place("", 0)  # a `.dims` rule does not know its line
# RELAX NG's `empty` would take white space too.
NO_TEXT = replace(BUILT_IN["string"].only({"": NO_SCOPE}), name="no content")


class Terms(NamedTuple):
    """Makes terms that have this place and this designator."""

    place: Place
    designator: str

    def joined(self, kind: Kind, parts: Iterable[GrammarTerm] = ()) -> GrammarTerm:
        return GrammarTerm(kind, self.place, self.designator, tuple(parts))

    def repeated(self, body: GrammarTerm, interval: Interval, kind: Kind = "repeat") -> GrammarTerm:
        return GrammarTerm(kind, self.place, self.designator, (body,), interval=interval)

    def data(self, datatype: Datatype) -> GrammarTerm:
        if datatype.is_free:
            return self.joined("text")
        return GrammarTerm("data", self.place, self.designator, datatype=datatype)

    def attribute(self, names: NameClass, values: Datatype) -> GrammarTerm:
        return GrammarTerm("attribute", self.place, self.designator, (self.data(values),), names)
