"""One document against the hedge automaton. The handlers only look transitions up, and all else runs seldom."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.schema.automata.derivatives import Where
from solver.schema.automata.hedge_automaton import Candidate, HedgeAutomaton, State
from solver.schema.automata.patterns import EMPTY, ElementPattern, Leaves, Pattern
from solver.schema.model.aspects import TEXT
from solver.schema.reports.violations import Violation
from solver.schema.validation.general import messages
from solver.schema.validation.general.references import IdTable, dangling, uses_in
from solver.schema.validation.general.texts import PendingText, TextPosition
from solver.schema.validation.results import violation_at
from solver.schema.validation.single_type.violation_log import Refused
from solver.xml.documents.names import XML_SPACE, shown
from solver.xml.documents.reader import Reader

# An open element: its parent's state, its name, and the line and column of its tag as expat counts them.
# A plain tuple, since one is made for every element.
_Open = tuple[State, str, int, int]
_DEEPEST_PATH = 50


class EventHandlers(NamedTuple):
    """The functions that expat calls for tags, and one that gives their current state."""

    start: Callable[[str, list[str]], None]
    end: Callable[[str], None]
    current: Callable[[], State]


class GeneralValidator:
    """Runs the hedge automaton over a stream of tags. After a violation it recovers and goes on."""

    in_any_order = False
    lists_values = True  # in its messages, which takes long for a long code list

    def __init__(self, automaton: HedgeAutomaton, reader: Reader, all_errors: bool) -> None:
        self.automaton, self.reader, self._all_errors = automaton, reader, all_errors
        self.violations: list[Violation] = []
        self.may_be_order = True  # whether another order of the children could mend all of them
        self.stack: list[_Open] = []
        self.text = PendingText(reader)
        self.has_ids, self._references = bool(automaton.patterns.id_types), IdTable(reader)

    def run(self) -> None:
        """Raises Rejected at the first violation, unless all are wanted."""
        start, end, current = self.handlers()
        reader, reads_text = self.reader, TEXT not in self.automaton.patterns.ignore
        reader.needs_whole_attributes = True
        reader.entities.needs_all_text = lambda: reads_text and self._needs_all_text(current())

        def between_chunks() -> None:
            if not self._needs_all_text(current()):
                self.text.shorten()

        if reads_text:
            self.text.follow_comments()
        reader.read(start, end, self.text.pieces.append if reads_text else None, between_chunks)
        for violation in self._references.open.values():
            self._report(violation, may_be_order=False)

    def _needs_all_text(self, state: State) -> bool:
        return state.value is not None and not state.value.always

    def handlers(self) -> EventHandlers:
        state, stack, texts, position = self.automaton.document, self.stack, self.text.pieces, self.reader.position
        push, pop, follow, scope = stack.append, stack.pop, self.automaton.follow, self.reader.scope
        has_ids = self.has_ids

        def start(name: str, flat: list[str]) -> None:
            nonlocal state
            if texts:
                if "".join(texts).strip(XML_SPACE):
                    state = state.after_text or self.after_text(state)
                texts.clear()
            if (opened := state.children.get(name)) is None:
                state, opened = self.child(state, name)
            push((state, name, position.CurrentLineNumber, position.CurrentColumnNumber))
            if len(stack) > MAX_DOCUMENT_DEPTH:
                raise self.reader.too_deep()
            if flat:
                pairs = iter(flat)
                for key in pairs:
                    text, transition = next(pairs), opened.attributes.get(key)
                    moved = transition and (
                        transition.always or transition.by_text.get(text) or follow(transition, text, scope)
                    )
                    opened = moved or self.attribute(opened, key, text)
                if has_ids:
                    self.note_ids(name, flat)
            state = opened.closed or self.close(opened)

        def end(_: str) -> None:
            nonlocal state
            if value := state.value:
                matched = value.always or value.by_text.get("".join(texts)) or self.value(state)
                texts.clear()
            else:
                if texts:
                    if "".join(texts).strip(XML_SPACE):
                        state = state.after_text or self.after_text(state)
                    texts.clear()
                matched = state.matched or self.incomplete(state)
            parent = pop()[0]
            state = parent.after.get(matched) or self.automaton.after_child(parent, matched) or parent

        return EventHandlers(start, end, lambda: state)

    def note_ids(self, name: str, flat: list[str]) -> None:
        """Checks the IDs among an element's attributes, and notes its references."""
        references = self._references
        for use in uses_in(self.automaton.patterns, name, flat):
            if use.is_id and (message := references.identify(name, use.value, self.stack[-1][2])):
                self._report(self._violation(message), may_be_order=False)
            elif not use.is_id and references.is_new(use.value):
                references.open[use.value] = self._violation(dangling(name, use))

    def fault(
        self, message: str, spot: TextPosition | None = None, child: str = "", may_be_order: bool = False
    ) -> None:
        """At the tag of the open element, unless another spot is given."""
        may_be_order = self.may_be_order and (may_be_order or self._has_a_namesake())
        self._report(self._violation(message, spot, child), may_be_order)

    def _violation(self, message: str, spot: TextPosition | None = None, child: str = "") -> Violation:
        line, column = spot or self._spot_of_the_tag()
        names = [shown(name) for _, name, _, _ in self.stack[-_DEEPEST_PATH:]]
        if child:
            names.append(shown(child))
        path = "".join(f"/{name}" for name in names)
        if len(self.stack) > _DEEPEST_PATH:
            path = f"/...{path}"
        return violation_at(self.reader, line, column, path, message, None)

    def _report(self, violation: Violation, may_be_order: bool) -> None:
        self.violations.append(violation)
        self.may_be_order &= may_be_order
        if not self._all_errors:
            raise Refused

    def _has_a_namesake(self) -> bool:
        """Whether an open element could match something else in another place."""
        for parent, name, _, _ in self.stack:
            elsewhere = {leaf for element, _ in parent.candidates for leaf in element.content.leaves} - parent.firsts
            if self.automaton.opening(elsewhere, name):
                return True
        return False

    def _spot_of_the_tag(self) -> TextPosition:
        _, _, line, column = self.stack[-1]
        return TextPosition(line, self.reader.entities.padding.column_without(line, column + 1))

    @property
    def name(self) -> str:
        return self.stack[-1][1]

    def child(self, state: State, name: str) -> tuple[State, State]:
        """The parent's state, and the child's. After a fault, the child is checked by what its name suggests."""
        automaton = self.automaton
        if opened := automaton.child(state, name, self.in_any_order):
            return state, opened
        elsewhere = automaton.opening({leaf for one, _ in state.candidates for leaf in one.content.leaves}, name)
        message = messages.stray_child(state, name, self.name if self.stack else None, self.in_any_order)
        self.fault(message, TextPosition(self.reader.line, self.reader.column), name, may_be_order=bool(elsewhere))
        if later := automaton.opening(state.leaves, name):
            return automaton.moved(state, [one for one, _ in later.candidates], Where.LATER) or state, self._unheeded(
                later
            )
        unknown = automaton.opening([automaton.anything], name)
        assert unknown
        return state, self._unheeded(elsewhere or unknown)

    def _unheeded(self, state: State) -> State:
        """The same content, under elements that no parent has. So it moves no parent on."""
        copies = [
            Candidate(ElementPattern(one.term, one.names, partial(getattr, one, "content")), rest)
            for one, rest in state.candidates
        ]
        return self.automaton.state(copies) or state

    def attribute(self, state: State, name: str, text: str) -> State:
        """The state after an attribute. A wrong one is reported, and the run goes on."""
        automaton = self.automaton
        if (transition := automaton.attribute(state, name)) is None:
            self.fault(messages.stray_attribute(state, name, self.name))
            return state
        if moved := transition.always or automaton.follow(transition, text, self.reader.scope):
            return moved
        self.fault(self._wrong_value(transition.patterns, text, f"the attribute {shown(name)}"))
        return automaton.moved(state, automaton.attribute_leaves(state, name), Where.ANYWHERE) or state

    def _wrong_value(self, patterns: list[Pattern], text: str, holder: str) -> str:
        return messages.wrong_value(patterns, text, self.reader.scope, holder) if self.lists_values else holder

    def close(self, state: State) -> State:
        """The state after a start tag. A missing attribute is reported, and then taken as given."""
        automaton = self.automaton
        if closed := automaton.close(state):
            return closed
        self.fault(messages.missing_attribute(state, self.name, automaton.derivatives))
        recovered = automaton.changed(
            state, lambda rest: automaton.derivatives.without_kinds(rest, "attribute", replacement=EMPTY)
        )
        return (recovered and automaton.close(recovered)) or state

    def after_text(self, state: State) -> State:
        """The state after text among children. Text that is not allowed is reported and skipped."""
        if moved := self.automaton.after_text(state):
            return moved
        self.stray_text(state)
        return state

    def stray_text(self, state: State) -> None:
        message = messages.stray_text(state, "".join(self.text.pieces), self.name)
        self.fault(message, self.text.spot(self._spot_of_the_tag()), may_be_order=message.endswith(" here"))

    def value(self, state: State) -> Leaves:
        """The elements of the schema that accept the text of an element with no children."""
        assert state.value
        text, scope = "".join(self.text.pieces), self.reader.scope
        if matched := state.value.always or self.automaton.follow(state.value, text, scope):
            return matched
        self.fault(self._wrong_value(state.value.patterns, text, shown(self.name)))
        return self.as_if_valid(state)

    def incomplete(self, state: State) -> Leaves:
        self.fault(messages.missing_child(state, self.name), may_be_order=True)
        return self.as_if_valid(state)

    def as_if_valid(self, state: State) -> Leaves:
        return frozenset([element for element, _ in state.candidates])
