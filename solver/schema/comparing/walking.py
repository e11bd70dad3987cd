"""Walk the pairs of one side, and find what is wrong with each.

Once this side is trimmed, every word of every rule occurs in some valid document. So its documents are valid on the
other side exactly when the roots are, and each pair that is reached has its children, attributes and text within the
other's.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from solver.base import trace
from solver.decide.routing.containment import side_by_side
from solver.documents.names import local_part, namespace_of, shown
from solver.expr.nodes import Expr
from solver.expr.word import Word
from solver.schema.comparing.constraints import constraint_doubts
from solver.schema.comparing.content import Content
from solver.schema.comparing.pairs import Arrival, Fault, Frontier, Pair, Side
from solver.schema.comparing.values import attribute_faults, nil_faults, text_faults
from solver.schema.model.aspects import ATTRIBUTES, CONSTRAINTS
from solver.schema.model.children import ANY_TYPE
from solver.schema.model.declarations import Element
from solver.schema.validation.kinds import Kind


class Walk:
    """Iterating gives the faults. `methods` then has those that proved the rest."""

    def __init__(self, sides: list[Side]) -> None:
        self._sides = sides
        self.methods: list[str | None] = []
        # By the two rules, which many labels may share.
        self._contents = defaultdict[tuple[Expr, Expr], list[tuple[Side, Content]]](list)
        self._late: list[tuple[Side, Fault]] = []

    def __iter__(self) -> Iterator[tuple[Side, Fault]]:
        for side in self._sides:
            yield from ((side, fault) for fault in self._faults_on_the_way(side))
        # Counts come last, and all at once, so that a hard rule holds up no other.
        sharers = list(self._contents.values())
        for index, result in side_by_side(list(self._contents)):
            if isinstance(result.witness, Word):
                yield from ((side, content.refuted(result)) for side, content in sharers[index])
            else:
                self.methods.append(result.method)
        yield from self._late

    def _faults_on_the_way(self, side: Side) -> Iterator[Fault]:
        frontier, variant = Frontier(side), side.trimmed.unfolded.variant
        for label in side.trimmed.roots:
            if (root := side.their_root(variant(label).element.name)) is None:
                yield _root_fault(side, Pair(label, variant(label), None, None))
            if root or not side.other.globals:
                frontier.add([Arrival(label, root) if root else side.by_name(label)])
        contents: dict[object, Content] = {}
        fitting_attributes: set[object] = set()  # pairs of types; a fault is met again, in case it was not proved
        for arrival, parent, size in frontier:
            pair = Pair(arrival.label, variant(arrival.label), None, parent)
            if isinstance(theirs := _their_kind(side, pair, arrival.theirs), Fault):
                self._late.append((side, theirs))
                continue
            pair.theirs = theirs
            types = pair.ours.type.key or pair.label, theirs.type.key or theirs
            if not side.other.counts_only:
                if types not in fitting_attributes:
                    yield from (faults := list(attribute_faults(side, pair, theirs)))
                    fitting_attributes.update(() if faults else [types])
                yield from nil_faults(side, pair, theirs)
                yield from text_faults(side, pair, theirs)
                yield from constraint_doubts(side, pair, theirs) if side.other.checks(CONSTRAINTS) else ()
            key = *types, side.trimmed.rules[pair.label], theirs.children.rule
            if key not in contents:
                trace.note(partial(_comparing, side, pair))
                contents[key] = Content(side, pair, theirs)
                yield from self._content_faults(side, contents[key])
            frontier.add(contents[key].arrivals(), pair, size)

    def _content_faults(self, side: Side, content: Content) -> Iterator[Fault]:
        by_rule = side.schema.counts_only and side.other.counts_only
        faults = [] if by_rule or content.ours is content.theirs else list(content.count_faults())
        if not faults:
            self._contents[content.ours, content.theirs].append((side, content))
        if not by_rule:
            self.methods.append("types")
        yield from faults
        yield from content.order_faults()


def _comparing(side: Side, pair: Pair) -> str:
    return f"comparing {pair.path} of the {side.name} side"


def _root_fault(side: Side, pair: Pair) -> Fault:
    other, name = side.other, pair.ours.element.name
    roots = [other.name_of(label) for label in other.natural_roots()]
    twin = next((root for root in roots if local_part(root) == local_part(name)), None)
    if twin is not None and (other.globals or side.schema.globals):
        before, after = (namespace_of(one) or "no namespace" for one in (name, twin))
        reason, identity = f"the namespace of {pair.name} has changed from {before} to {after}", (before, after)
    elif other.root is not None:
        reason = f"the root is {pair.name} on the {side.name} and {shown(roots[0])} on the {side.other_name}"
        identity = name, "root"
    else:
        reason, identity = f"{pair.name} can no longer be the root", (name, "root")
    tree, place = side.trimmed.smallest[pair.label], pair.ours.element.place
    return Fault(pair, "root", reason, tree, identity, place, "dime", "namespaces" if twin else None)


def _their_kind(side: Side, pair: Pair, element: Element | None) -> Kind | Fault:
    """What governs the element on the other side, once xsi:type and xsi:nil have been obeyed."""
    ours, smallest = pair.ours, side.trimmed.smallest[pair.label]

    def fault(reason: str, identity: object = None, is_sure: bool = True) -> Fault:
        place = (element and element.place) or ours.element.place
        identity = identity or (ours.element, reason)
        return Fault(pair, "types", reason, smallest if is_sure else None, identity, place, "dime")

    if element is None or element.abstract:
        return fault(f"{pair.name} is {'abstract' if element else 'not declared'} on the {side.other_name}")
    if doubt := element.doubt or ours.element.doubt:
        return fault(doubt, is_sure=False)
    if element.alternatives or ours.element.alternatives:
        return fault(f"{pair.name} uses xs:alternative, which only validation follows", is_sure=False)
    if not side.other.globals:
        if (ours.is_nil or ours.names_its_type) and side.other.checks(ATTRIBUTES) and not element.type.other_attributes:
            return fault(f"{pair.name} no longer allows xsi:{'nil' if ours.is_nil else 'type'}")
        return side.their_kind(element, element.type, is_nil=False)
    type = side.their_type(ours.type.key) if ours.names_its_type else element.type
    if type is None or not element.admits(type):
        reason = f"{pair.name} can no longer have xsi:type {shown(ours.type.key)}"
        return fault(reason, (ours.type.key, ours.element.type.key if type else None))
    if type.abstract:
        undeclared = f"{pair.name} is not declared on the {side.other_name}, where a strict wildcard takes it"
        return fault(undeclared if type.key == ANY_TYPE else f"the type of {pair.name} is now abstract")
    if ours.is_nil and (not element.nillable or element.is_fixed):
        return fault(f"{pair.name} can no longer be nil")
    return side.their_kind(element, type, ours.is_nil and element.place is not None)
