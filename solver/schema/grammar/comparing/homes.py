"""Where an edit was made. One in a definition that many elements share is one break, under that definition's name."""

from functools import cached_property
from typing import NamedTuple

from solver.schema.grammar.comparing.edits import Change
from solver.schema.grammar.comparing.pairs import Pair
from solver.schema.model.declarations import Place
from solver.schema.model.grammar import Grammar, Term

_OF_A_VALUE = ("value-removed", "facet-tightened", "type-changed", "values-narrowed")


class Home(NamedTuple):
    name: str
    ours: Place
    theirs: Place


class _Wanted(NamedTuple):
    kind: str
    name: str


class _Side:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._ways: dict[tuple[Term, _Wanted], tuple[Term, ...]] = {}

    def way_in(self, element: Term, wanted: _Wanted) -> tuple[Term, ...]:
        """The terms from the element's content down to such a leaf, or none."""
        return self._way(self._grammar.contents.get(element.number, element), wanted)

    def _way(self, term: Term, wanted: _Wanted) -> tuple[Term, ...]:
        if term.kind in ("element", "attribute"):
            return (term,) if term.kind == wanted.kind and term.names.has(wanted.name) else ()
        if (term, wanted) not in self._ways:
            below = next(filter(None, [self._way(part, wanted) for part in term.parts]), ())
            self._ways[term, wanted] = below and (term, *below)
        return self._ways[term, wanted]

    def has(self, home: str, wanted: _Wanted) -> bool:
        return any(self._way(term, wanted) for term in self._by_home.get(home, ()))

    @cached_property
    def _by_home(self) -> dict[str, list[Term]]:
        terms = [self._grammar.start, *self._grammar.contents.values()]
        seen, by_home = set(terms), dict[str, list[Term]]()
        for term in terms:
            by_home.setdefault(term.home, []).append(term)
            terms += (new := [part for part in term.parts if part not in seen])
            seen.update(new)
        return by_home


class Homes:
    def __init__(self, ours: Grammar, theirs: Grammar) -> None:
        self._ours, self._theirs = _Side(ours), _Side(theirs)

    def of(self, pair: Pair, change: Change) -> Home:
        own, kind = pair.ours.term, change.edit.kind
        wanted = _Wanted("attribute" if change.edit.step.startswith("/@") else "element", change.name)
        ours = self._ours.way_in(own, wanted) if change.name else ()
        ways = (self._theirs.way_in(rival.term, wanted) for rival in pair.rivals if change.name)
        theirs = next(filter(None, ways), ())
        name = own.home if pair.parent else ""
        if kind in _OF_A_VALUE and ours and theirs and ours[-1].home == theirs[-1].home:
            name = ours[-1].home
        elif kind in ("attribute-removed", "element-removed"):
            # An element is where it is referred to, and not where it is defined.
            holders = reversed(ours if wanted.kind == "attribute" else ours[:-1])
            name = next((term.home for term in holders if not self._theirs.has(term.home, wanted)), name)
        places = [way[-1].place if way else term.place for way, term in ((ours, own), (theirs, pair.rivals[0].term))]
        return Home(name, *places)
