"""Where an edit was made. One in a definition that many elements share is one break, under that definition's name."""

from functools import cache, cached_property
from typing import NamedTuple

from solver.schema.inclusion.antichain.edits import Change
from solver.schema.inclusion.antichain.pairs import StatePair
from solver.schema.lowering.terms import NOWHERE
from solver.schema.model.declarations import Place
from solver.schema.model.grammar import Grammar, GrammarTerm, terms_below
from solver.xml.documents.names import namespace_of, shown, told_from

_OF_A_VALUE: tuple[str, ...] = ("value-removed", "facet-tightened", "type-changed", "values-narrowed")
_OF_A_VALUE += ("id-added", "id-removed", "reference-added")


class Designation(NamedTuple):
    """The name of the place of an edit, and that place in the files of both sides."""

    name: str
    former: str  # as ids had it before two elements with one designator were told apart
    is_shared: bool  # whether it is a definition from which the element has a part
    ours: Place | None
    theirs: Place | None


class _Wanted(NamedTuple):
    kind: str
    name: str


class _Side:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._ways: dict[tuple[GrammarTerm, _Wanted], tuple[GrammarTerm, ...]] = {}

    def way_in(self, element: GrammarTerm, wanted: _Wanted) -> tuple[GrammarTerm, ...]:
        """The terms from the element's content down to such a leaf, or none."""
        return self._way(self._grammar.contents.get(element.number, element), wanted)

    def _way(self, term: GrammarTerm, wanted: _Wanted) -> tuple[GrammarTerm, ...]:
        if term.kind in ("element", "attribute"):
            return (term,) if term.kind == wanted.kind and term.names.has(wanted.name) else ()
        if (term, wanted) not in self._ways:
            below = next(filter(None, [self._way(part, wanted) for part in term.parts]), ())
            self._ways[term, wanted] = below and (term, *below)
        return self._ways[term, wanted]

    def has(self, designator: str, wanted: _Wanted) -> bool:
        return any(self._way(term, wanted) for term in self._by_designator.get(designator, ()))

    def names_in(self, designator: str, kind: str) -> set[str]:
        """Of the attributes or the children that a definition has."""
        terms = terms_below(self._by_designator.get(designator, ()))
        return {name for term in terms if term.kind == kind for name in term.names.names}

    def told_apart(self, element: GrammarTerm) -> str:
        """Its designator. Where other elements have that too, with its namespace, or else its number among them."""
        macro_state = sorted(
            {
                one.number: one for one in self._by_designator.get(element.designator, ()) if one.kind == "element"
            }.items()
        )
        alike = [number for number, one in macro_state if one.names == element.names]
        namespaces = "".join(f"{{{one}}}" for one in sorted({*map(namespace_of, element.names.names)} - {""}))
        number = f"[{alike.index(element.number) + 1}]" if len(alike) > 1 else ""
        return element.designator + (namespaces if len(alike) < len(macro_state) else "") + number

    @cached_property
    def _by_designator(self) -> dict[str, list[GrammarTerm]]:
        by_designator = dict[str, list[GrammarTerm]]()
        for term in terms_below([self._grammar.start, *self._grammar.contents.values()]):
            by_designator.setdefault(term.designator, []).append(term)
        return by_designator


class PatternDesignators:
    """Names places in two grammars, for the ids of breaks."""

    def __init__(self, ours: Grammar, theirs: Grammar) -> None:
        self._ours, self._theirs = _Side(ours), _Side(theirs)
        self._names_in = cache(self._ours.names_in)

    def of(self, pair: StatePair, change: Change) -> Designation:
        """The definition or the element in which this change was made."""
        own, kind = pair.ours.term, change.edit.kind
        wanted = _wanted_by(change)
        ours = self._ours.way_in(own, wanted) if change.name else ()
        ways = (self._theirs.way_in(their_state.term, wanted) for their_state in pair.macro_state if change.name)
        theirs = next(filter(None, ways), ())
        name = own.designator if pair.parent else ""
        if kind in _OF_A_VALUE and ours and theirs and ours[-1].designator == theirs[-1].designator:
            name = ours[-1].designator
        elif kind in ("attribute-removed", "element-removed"):
            # An element is where it is referred to, and not where it is defined.
            holders = reversed(ours if wanted.kind == "attribute" else ours[:-1])
            name = next((term.designator for term in holders if not self._theirs.has(term.designator, wanted)), name)
        ends = (ours[-1] if ours else own, theirs[-1] if theirs else pair.macro_state[0].term)
        places = [None if term.place == NOWHERE else term.place for term in ends]
        is_shared = bool(pair.parent) and name != own.designator
        return Designation(self.of_an_element(own) if pair.parent and not is_shared else name, name, is_shared, *places)

    def of_an_element(self, element: GrammarTerm) -> str:
        return self._ours.told_apart(element)

    def step_to(self, pair: StatePair, change: Change, designator: Designation) -> str:
        """With the namespace, where another name in that designator would look the same."""
        (kind, name), step = _wanted_by(change), change.edit.step
        if not name or step.lstrip("/@") != shown(name):
            return step
        content = pair.theirs if change.edit.kind == "attribute-required" else pair.ours.content
        own = (one for leaf in content.leaves if leaf.kind == kind for one in leaf.names.names)
        others = self._names_in(designator.name, kind) if designator.is_shared else own
        return step.removesuffix(shown(name)) + told_from(name, others)

    def keeps(self, pair: StatePair, designator: str, change: Change) -> bool:
        """Whether the element has the part from that definition, and one of theirs has such a part too."""
        wanted = _wanted_by(change)
        is_from_there = any(term.designator == designator for term in self._ours.way_in(pair.ours.term, wanted))
        return is_from_there and any(self._theirs.way_in(their_state.term, wanted) for their_state in pair.macro_state)


def _wanted_by(change: Change) -> _Wanted:
    return _Wanted("attribute" if change.edit.step.startswith("/@") else "element", change.name)
