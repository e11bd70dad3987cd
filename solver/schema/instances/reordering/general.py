"""Put a document in order under RELAX NG.

Validation with order ignored finds, from the leaves up, all elements of the schema that each element could be made to
match. Then, from the root down, each gets one of them, and an order of its children for that one.
"""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import dataclass, field

from solver.base import deadline
from solver.base.errors import OutOfReach
from solver.decide.result import Result
from solver.schema.analysis.orders import SearchBudget, best_order
from solver.schema.automata.hedge_automaton import Candidate, hedge_automaton_of
from solver.schema.automata.orders import PatternOrder, after_all, finisher
from solver.schema.automata.patterns import NO_LEAVES, ONLY_TEXT, ElementPattern, Leaves, Pattern, elements_among
from solver.schema.model.aspects import ORDER
from solver.schema.model.schema import Schema
from solver.schema.validation.general.any_order import AnyOrderValidator
from solver.schema.validation.general.validating import run
from solver.schema.validation.results import result_of
from solver.xml.documents.layout import Layout, Span
from solver.xml.documents.names import XML_SPACE, shown
from solver.xml.documents.reader import Reader

_EFFORT_BESIDE_TEXT = 5.0


@dataclass(eq=False)
class _Node:
    span: Span
    line: int
    children: list["_Node"] = field(default_factory=list)
    texts: set[int] = field(default_factory=set)  # the positions of children before which there is text
    candidates: tuple[Candidate, ...] = ()
    matched: Leaves = NO_LEAVES
    as_it_stands: Leaves = NO_LEAVES  # what it matches if nothing moves in it

    def in_order(self, order: list[int]) -> Iterator["_Node | None"]:
        """None is text."""
        for position, index in enumerate([*order, None]):
            if position in self.texts:
                yield None
            yield from [] if index is None else [self.children[index]]


class GeneralReorderer(AnyOrderValidator):
    """Validates with order ignored, and keeps the tree that is needed to find an order afterwards."""

    def __init__(self, schema: Schema, text: str, reader: Reader) -> None:
        super().__init__(hedge_automaton_of(schema.read(ignore=ORDER)), reader, all_errors=False)
        self.layout, self.reordered, self._schema = Layout(text.encode()), 0, schema
        self._open = [_Node(self.layout.open[0], 1)]
        self._derivatives, self._budget = self.automaton.derivatives, SearchBudget()

    def run_to_the_end(self) -> Result:
        """A yes leaves the new orders in the layout."""
        if not run(self).violations:
            (root,) = self._open[0].children
            pending = [(root, _best_first(root)[0])]
            while pending:
                pending += self._put_in_order(*pending.pop())
        return result_of(self._schema, self.violations)

    def start(self, name: str, flat: list[str]) -> None:
        self._note_text()
        super().start(name, flat)
        self.layout.opened(name, self.reader.offset)
        self._open[-1].children.append(node := _Node(self.layout.open[-1], self.reader.line))
        self._open.append(node)

    def end(self, name: str) -> None:
        self._note_text()
        super().end(name)

    def ended(self, matched: Leaves) -> None:
        """Notes which elements of the schema this one matches in some order, and which as it stands."""
        node = self._open.pop()
        self.layout.closed(self.reader.offset)
        node.candidates, node.matched, node.as_it_stands = self.state.candidates, matched, matched
        if node.children:
            standing = node.in_order(list(range(len(node.children))))
            kinds = [child.as_it_stands if child else ONLY_TEXT for child in standing]
            node.as_it_stands = frozenset(
                [one for one, rest in node.candidates if after_all(self._derivatives, rest, kinds).nullable]
            )

    def _note_text(self) -> None:
        if "".join(self.text.pieces).strip(XML_SPACE):
            self._open[-1].texts.add(len(self._open[-1].children))

    def _put_in_order(self, node: _Node, element: ElementPattern) -> Iterator[tuple[_Node, ElementPattern]]:
        """Gives each child with the element that it is to match."""
        if element in node.as_it_stands:
            return
        rest = dict(node.candidates)[element]
        sequence = self._sequence(node, rest)
        can_finish = finisher(self._derivatives, [child.matched if child else ONLY_TEXT for child in sequence])
        for position, child in enumerate(sequence):
            leaves = ONLY_TEXT
            if child:
                options = [one for one in _best_first(child) if one in rest.firsts]
                others = (
                    one for one in options[:-1] if can_finish(self._derivatives.after(rest, one.leaves), position + 1)
                )
                yield child, (own := next(others, options[-1]))
                leaves = own.leaves
            rest = self._derivatives.after(rest, leaves)

    def _sequence(self, node: _Node, rest: Pattern) -> list[_Node | None]:
        standing = list(node.in_order(list(range(len(node.children)))))
        kinds = [child.matched if child else ONLY_TEXT for child in standing]
        if after_all(self._derivatives, rest, kinds).nullable:
            return standing
        slots = self.layout.slots(node.span, text_divides=False)
        if slots[-1].run:
            where = f"{self.reader.name}:{node.line}"
            raise OutOfReach(
                f"{where}: the children of {shown(node.span.name)} must move, but some come from one entity"
            )
        self.reordered += 1
        order = None
        # Counts cannot tell whether a child will fit between the texts, so this search may be long.
        with deadline.effort_slice(_EFFORT_BESIDE_TEXT) if node.texts else nullcontext():
            order = self._order(rest, [child.matched for child in node.children], node.texts)
        if order:
            node.span.new_order = order
            return list(node.in_order(order))
        # Text stays where it is if that can be. Here it has to move, as if it were a child.
        self.layout.count_as_children(node.span, node.texts)
        order = node.span.new_order = self._order(rest, kinds, set())
        assert order
        return [standing[index] for index in order]

    def _order(self, rest: Pattern, kinds: list[Leaves], texts: set[int]) -> list[int] | None:
        automaton = PatternOrder(self._derivatives, rest, kinds, texts)
        return best_order(automaton, automaton.names, budget=self._budget)


def _best_first(node: _Node) -> list[ElementPattern]:
    return sorted(elements_among(node.matched), key=lambda element: element not in node.as_it_stands)
