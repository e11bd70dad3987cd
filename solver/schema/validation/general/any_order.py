"""Validation with order ignored. An element keeps the state of its start tag, and counts what its children matched."""

from collections import Counter

from solver.base import deadline
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.base.phrases import listed
from solver.schema.automata.bags import Bag, Bags
from solver.schema.automata.derivatives import Where
from solver.schema.automata.hedge_automaton import HedgeAutomaton, State
from solver.schema.automata.patterns import ONLY_TEXT, TEXT, Leaves, elements_among
from solver.schema.validation.general import messages
from solver.schema.validation.general.validator import EventHandlers, GeneralValidator
from solver.xml.documents.names import XML_SPACE, shown
from solver.xml.documents.reader import Reader

_MOST_COPIES = 50  # of one child, that are followed in search of the cause
_EFFORT_FOR_A_CAUSE = 0.1


class AnyOrderValidator(GeneralValidator):
    """Counts each element's children by what they matched, and decides membership at its end tag."""

    in_any_order = True

    def __init__(self, automaton: HedgeAutomaton, reader: Reader, all_errors: bool) -> None:
        super().__init__(automaton, reader, all_errors)
        self.bags = Bags()
        self.state = automaton.document
        self._counts = [Counter[Leaves]()]

    def handlers(self) -> EventHandlers:
        return EventHandlers(self.start, self.end, lambda: self.state)

    def start(self, name: str, flat: list[str]) -> None:
        self._count_text()
        position, scope = self.reader.position, self.reader.scope
        opened = self.state.children.get(name) or self.child(self.state, name)[1]
        self.stack.append((self.state, name, position.CurrentLineNumber, position.CurrentColumnNumber))
        if len(self.stack) > MAX_DOCUMENT_DEPTH:
            raise self.reader.too_deep()
        for key, text in zip(flat[::2], flat[1::2], strict=True):
            transition = opened.attributes.get(key)
            moved = transition and (
                transition.always or transition.by_text.get(text) or self.automaton.follow(transition, text, scope)
            )
            opened = moved or self.attribute(opened, key, text)
        if flat and self.has_ids:
            self.note_ids(name, flat)
        self.state = opened.closed or self.close(opened)
        self._counts.append(Counter())

    def end(self, name: str) -> None:
        state, bag = self.state, self._counts[-1]
        if state.value and not bag:
            matched = self.value(state)
            self.text.pieces.clear()
        else:
            self._count_text()
            matched = frozenset([element for element, rest in state.candidates if self.bags.fits(rest, bag)])
            matched = matched or self._unfitting(state, bag)
        self.ended(matched)
        self._counts.pop()
        self.state = self.stack.pop()[0]
        if name in self.state.children or not matched.isdisjoint(self.state.leaves):
            self._counts[-1][matched] += 1

    def ended(self, matched: Leaves) -> None:
        """For one who follows the validation."""

    def _count_text(self) -> None:
        if "".join(self.text.pieces).strip(XML_SPACE):
            if TEXT in self.state.leaves:
                self._counts[-1][ONLY_TEXT] = 1
            else:
                self.stray_text(self.state)
        self.text.pieces.clear()

    def _unfitting(self, state: State, bag: Bag) -> Leaves:
        cause = None
        with deadline.effort_slice(_EFFORT_FOR_A_CAUSE):
            cause = self._cause(state, bag)
        self.fault(cause or f"the children of {shown(self.name)} do not go together in any order")
        return self.as_if_valid(state)

    def _cause(self, state: State, bag: Bag) -> str | None:
        """The children are taken off one by one. Either one of them finds no place, or something is left."""
        name, rest = shown(self.name), state
        for kind, count in bag.items():
            for copies in range(min(count, _MOST_COPIES)):
                if (further := self.automaton.moved(rest, kind, Where.ANYWHERE)) is None:
                    child = listed(messages.names_in(elements_among(kind))) or "text"
                    what = f"{child} {count} times, where it may have {copies}" if copies else child
                    why = "" if copies else " beside its other children, which exclude it"
                    return f"{name} has {what}{why}"
                rest = further
        is_all_followed = max(bag.values(), default=0) <= _MOST_COPIES
        return messages.missing_child(rest, self.name) if is_all_followed and not rest.matched else None
