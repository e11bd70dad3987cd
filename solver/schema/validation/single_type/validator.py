"""The slow path of validation: what the automaton has no edge for yet, and every violation."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from solver.base.phrases import listed
from solver.decide.portfolio.method_table import DIME
from solver.decide.routing.membership import accepts
from solver.expr.facts import symbols
from solver.schema.model.children import ANY_TYPE, SKIPPED
from solver.schema.model.declarations import Element, Text
from solver.schema.validation import messages
from solver.schema.validation.identity.checks import Checks
from solver.schema.validation.messages import near_name, near_value, quoted
from solver.schema.validation.single_type.attributes import XSI_TYPE, RoleValue, is_plainly_valid, opening
from solver.schema.validation.single_type.automaton import (
    ACCEPTOR,
    COMPLETE,
    GOVERNING,
    PROGRESS,
    STARTS,
    TEXTS,
    VERDICT,
    Automaton,
    CountState,
    DerivativeState,
    Edge,
    State,
)
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.schema.validation.single_type.history import FORGOTTEN, History, names_in
from solver.schema.validation.single_type.listeners import Listeners
from solver.schema.validation.single_type.violation_log import ViolationLog
from solver.xml.documents.names import XML_SPACE, shown
from solver.xml.documents.reader import Reader


class _Recount(NamedTuple):
    """The progress of an element whose children are out of order. Their counts may still be right."""

    counts: Counter[str]


class _Child(NamedTuple):
    symbol: str | None  # under which it is counted
    state: State | None  # None if it may not stand here


class Validator:
    """The state of one validation, and the methods that the handlers fall back on."""

    shortcut: "Callable[[Validator], None] | None" = None  # tried at the root. It may raise Accepted

    def __init__(self, automaton: Automaton, reader: Reader, all_errors: bool) -> None:
        self._reader, self.position = reader, reader.position
        self.log, self.listening = ViolationLog(automaton.schema, reader, all_errors), Listeners(reader)
        self.document, self.stack = self.log.document, self.log.stack
        self.methods: set[str] = set()
        self.conflicting_lines: dict[tuple[int, str], int] = {}
        self.take_up(automaton)

    def take_up(self, automaton: Automaton) -> None:
        """Changes to another automaton, as when a document's DOCTYPE has been read."""
        self.automaton = automaton
        self.checks = Checks(automaton, self.log, self.listening)
        self.log.locator = self.log.locator._replace(schema=automaton.schema)

    def before_the_root(self) -> None:
        """For a validator whose schema is in the document's prolog."""

    def enter(self, state: State, name: str, earlier: History = None) -> Edge:
        """The edge for a child: the parent's next state and the child's own. A wrong child is reported."""
        progress = state[PROGRESS]
        if isinstance(progress, CountState):
            return self._count(state, name, progress)
        if isinstance(progress, DerivativeState):
            return self._advance(state, name, progress, earlier)
        if isinstance(progress, _Recount):
            symbol, inner = self._child(state[GOVERNING], name)
            if inner is None or symbol is None:
                return self._unwelcome(state, name)
            progress.counts[symbol] += 1
            return state, inner, False
        if state is not self.document:
            return state, self._unruled(name), False
        if self.shortcut:
            self.shortcut(self)
        return state, self._root(name), False

    def _root(self, name: str) -> State:
        schema, names = self.automaton.schema, self.automaton.names
        element = names.governing(labels, name) if (labels := self._roots().get(names.key(name))) else None
        if element is None and schema.globals and not schema.named_roots:
            return self.automaton.start(names.undeclared(name, needs_a_type=True))
        if element and self.automaton.can_be_valid(element) and not element.abstract:
            return self.automaton.start(element)
        self._report_root(name, element)
        return self._unruled(name)

    def _roots(self) -> dict[str, list[str]]:
        schema, names = self.automaton.schema, self.automaton.names
        return names.index(schema.named_roots) if schema.named_roots else names.globals

    def _report_root(self, name: str, element: Element | None) -> None:
        schema = self.automaton.schema
        hint = "" if element else near_name(name, [schema.name_of(found[0]) for found in self._roots().values()])
        if schema.named_roots and not element:
            wanted = listed([shown(schema.name_of(root)) for root in schema.named_roots])
            message = f"the root is {shown(name)}, but the schema's root is {wanted}"
        else:
            message = f"{shown(name)} cannot be the root: {self._why_not(element)}"
        self.log.add(self.log.locator.at_root(name, message + hint))

    def _unruled(self, name: str) -> State:
        """For an element that has been reported, or is inside one: its own rule, if its name alone gives one."""
        names = self.automaton.names
        element = names.governing(labels, name) if (labels := names.globals.get(names.key(name))) else None
        if element and self.automaton.can_be_valid(element) and not self.automaton.schema.globals:
            return self.automaton.start(element)
        return self._unchecked(name)

    def _child(self, governing: GoverningType, name: str, labels: tuple[str, ...] = ()) -> _Child:
        """`labels` take it; with none, it is for its name to say."""
        key = name, labels
        if (child := governing.by_child.get(key)) is None:
            children, automaton = governing.children, self.automaton
            element = automaton.names.governing([*labels], name) if labels else children.governing(name)
            if element and labels and labels[0] in children.wildcards:
                element = self._consistent(element, children.declarations_for(name))
            state = automaton.start(element) if element and not element.abstract else None
            child = _Child(children.symbol_for(name), state)
            if automaton.reserve(2):
                governing.by_child[key] = child
        found: _Child = child
        return found

    def _consistent(self, element: Element, namesakes: list[str]) -> Element:
        """In XSD 1.1, a child that a wildcard takes must have a type that derives from that of its namesakes here."""
        schema = self.automaton.schema
        if not namesakes or element.type is SKIPPED:
            return element
        local = schema.declarations[namesakes[0]]
        return replace(element, must_derive_from=local.type) if isinstance(local, Element) else element

    def _count(self, state: State, name: str, count_state: CountState) -> Edge:
        governing: GoverningType = state[GOVERNING]
        content, (symbol, inner) = governing.content, self._child(governing, name)
        if governing.has_priorities:
            symbol = governing.label_by_priority(name, count_state.counts)
            inner = self._child(governing, name, (symbol,)).state if symbol else None
        if inner is None or symbol not in content.most:
            return self._unwelcome(state, name)
        clause = content.exclusive_clause(symbol)
        if clause is not None and (sibling := count_state.first.get(clause)) and content.conflict(symbol, sibling):
            line = self._reader.line_in_words(self._line_of(governing, sibling), self._reader.line)
            self.report(state, f"{governing.name} has both {sibling} ({line}) and {shown(name)}")
            return state, inner, False
        if message := content.overflow(symbol, count_state.counts.get(symbol, 0) + 1):
            self.report(state, message)
            return state, inner, False
        has_conflicts = clause is not None and clause not in count_state.first
        return self._kept(state, name, (self.automaton.after(state, symbol, clause), inner, has_conflicts))

    def _line_of(self, governing: GoverningType, symbol: str) -> int:
        """Of the latest child at this depth that opened a clause with this symbol. The oracle keeps no lines."""
        here = ((name, line) for (depth, name), line in self.conflicting_lines.items() if depth == len(self.stack))
        return max((line for name, line in here if governing.children.symbol_for(name) == symbol), default=0)

    def _advance(self, state: State, name: str, derivative_state: DerivativeState, earlier: History) -> Edge:
        governing: GoverningType = state[GOVERNING]
        assert governing.order
        if step := governing.order.after(derivative_state.position, name):
            if (inner := self._child(governing, name, tuple(step.labels)).state) is None:
                return self._unwelcome(state, name)
            after = self.automaton.at(governing, step.position, derivative_state.children + 1)
            return self._kept(state, name, (after, inner, False))
        if self._child(governing, name).state is None:
            return self._unwelcome(state, name)
        self._report_order(state, f"{governing.name} has {shown(name)} here; {self._expected(state)}")
        if governing.children.has_competing_particles:
            return self._unchecked(governing.element.name), self._unchecked(name), False
        return self.enter({**without_edges(state), PROGRESS: _Recount(self._counts(governing, earlier))}, name)

    def _counts(self, governing: GoverningType, earlier: History) -> Counter[str]:
        counts: Counter[str] = Counter()
        for name, count in names_in(earlier).items():
            if name == FORGOTTEN:
                self.log.not_only_order()
            elif symbol := governing.children.symbol_for(name):
                counts[symbol] += count
        return counts

    def _kept(self, state: State, name: str, edge: Edge) -> Edge:
        if state[PROGRESS].shared and edge[0][PROGRESS].shared and self.automaton.reserve(1):
            state[name] = edge
        return edge

    def _expected(self, state: State) -> str:
        governing, progress, schema = state[GOVERNING], state[PROGRESS], self.automaton.schema
        if not isinstance(progress, DerivativeState):
            labels = symbols(governing.children.rule)
            return messages.expected(schema, labels, [] if labels else ["no child"])
        return messages.expected(
            schema, governing.order.next_labels(progress.position), ["its end"] if COMPLETE in state else []
        )

    def _unwelcome(self, state: State, name: str) -> Edge:
        governing: GoverningType = state[GOVERNING]
        schema, names = self.automaton.schema, self.automaton.names
        if self._may_be_a_substitute(governing, name):
            if doubt := names.doubt_about(name):
                self.doubt(state, doubt)
            return self._unchecked(governing.element.name), self._unchecked(name), False
        written = names.index(symbols(governing.type.rule)).get(names.key(name))
        if governing.is_nil or governing.element.is_fixed:
            why = "it is nil" if governing.is_nil else "its value is fixed"
            message = f"{governing.name} may not contain {shown(name)}: {why}"
        elif written and not schema.globals:
            message = f"{governing.name} cannot contain {name}: {self._why_not(names.governing(written, name))}"
        else:
            expected = f"; {self._expected(state)}" if schema.globals or governing.order else ""
            hint = near_name(name, [schema.name_of(labels[0]) for labels in governing.children.declared.values()])
            message = f"{governing.name} may not contain {shown(name)}{expected}{hint}"
        self.report(state, message)
        return state, self._unruled(name), False

    def _may_be_a_substitute(self, governing: GoverningType, name: str) -> bool:
        """A file that is not at hand could add it to the substitution group of a global element."""
        names = self.automaton.names
        return names.is_unread(name) and names.key(name) not in names.globals and governing.children.has_a_head

    def _why_not(self, element: Element | None) -> str:
        if element is None or element.abstract:
            return "it is abstract" if element else "it is not declared"
        if self.automaton.can_be_valid(element):
            return "the rule has no valid word with it"
        return "it has no finite valid tree"

    def opened(self, declared: State, attributes: list[str]) -> State:
        """The element's first state, given its attributes. Its parent's state is on the stack."""
        if declared[PROGRESS] is None or is_plainly_valid(self.automaton, declared, attributes):
            return declared
        element: Element = declared[GOVERNING].element
        is_special = element.doubt or element.alternatives or element.type.abstract
        if (state := self._before_instructions(declared, attributes) if is_special else declared) is None:
            return self._unchecked(element.name)
        state, faults, doubt, links = opening(self.automaton, declared, state, attributes, self._reader.scope)
        if doubt:
            self.doubt(declared, doubt)
        if element.must_derive_from and state and not faults and not _is_consistent(state[GOVERNING]):
            faults = self._inconsistency(declared[GOVERNING])
        for message in faults:
            self.report(declared, message)
        if state is None:
            return self._unchecked(element.name)
        if links or state[GOVERNING].keys or state[GOVERNING].assertions or self.automaton.looks_at_every_tag:
            self.checks.opened(state, attributes, links)
        return state

    def _before_instructions(self, declared: State, attributes: list[str]) -> State | None:
        """None for an element that cannot be checked."""
        element: Element = declared[GOVERNING].element
        if element.doubt:
            self.doubt(declared, element.doubt)
            return None
        if element.alternatives:
            return self.checks.alternative(declared, attributes)
        if element.type.key == ANY_TYPE and len(self.stack) == 1 and XSI_TYPE not in attributes[::2]:
            self._report_root(element.name, None)
            return None
        return declared

    def _inconsistency(self, governing: GoverningType) -> list[str]:
        """A rule of XSD 1.1. It counts unless the schema or the user has said that 1.0 is meant."""
        globals = self.automaton.schema.globals
        assert globals
        message = f"{governing.name} has a type that does not derive from that of its namesake here"
        if globals.version == "1.1":
            return [message]
        return [] if globals.is_version_stated else [f"{message}; --xsd-version 1.0 allows that"]

    def doubt(self, state: State, why: str) -> None:
        self.log.doubt(self.log.locator.spot(state), why)

    def check_text(self, state: State, text: str, closing: bool) -> None:
        """Checks a text that has not been seen under this type before."""
        governing: GoverningType = state[GOVERNING]
        values, allowed, scope = self.automaton.values, governing.text, self._reader.scope
        if allowed is Text.BLANK and not text.strip(XML_SPACE):
            values.remember(state[TEXTS], text, len(text))
        elif isinstance(allowed, Text):
            found = f"the text {quoted(text.strip(XML_SPACE) or text)}" if text else "content"
            self.report(state, f"{governing.name} has {found}; expected {allowed.value}")
        elif closing:
            if not text and governing.element.default is not None:
                text, scope = governing.element.default, dict(governing.element.scope)
            known = {} if governing.has_linked_text else state[TEXTS]
            if text not in known and (wanted := values.expected_for(text, allowed, known, scope)):
                self.report(state, f"{governing.name} is {quoted(text)}; expected {wanted}{near_value(text, allowed)}")
            elif governing.has_linked_text:
                self.checks.references.note(state, RoleValue(None, allowed, text, scope))

    def leave(self, state: State, earlier: History = None) -> None:
        """Checks an element that ends in a state which is not known to be final."""
        governing, progress = state[GOVERNING], state[PROGRESS]
        if isinstance(progress, CountState):
            self._judge_counts(state, governing, progress)
            return
        if isinstance(progress, DerivativeState):
            self._report_order(state, f"{governing.name} ends too soon; {self._expected(state)}")
        counts = progress.counts if isinstance(progress, _Recount) else self._counts(governing, earlier)
        if not accepts(governing.children.counted(governing.children.rule), counts):
            self.log.not_only_order()

    def _judge_counts(self, state: State, governing: GoverningType, count_state: CountState) -> None:
        if VERDICT not in state:
            state[VERDICT] = governing.content.judge(dict(sorted(count_state.counts.items())))
        method, faults = state[VERDICT]
        self.methods.add(method)
        if method == DIME.name and not faults:
            state[COMPLETE] = True
        for message in faults:
            self.report(state, message)

    def _report_order(self, state: State, message: str) -> None:
        """No child is moved across text, or into or out of an entity."""
        if state[GOVERNING].children.has_competing_particles:
            self.report(state, message)  # in another order the children may have other types
            return
        entities = self._reader.entities
        has_markup_entities = entities.external or any("<" in text for text in entities.general.values())
        if state[GOVERNING].type.text is Text.ANY or has_markup_entities:
            self.log.can_be_mended = False
        self.log.fault(state, message, may_be_order=True)

    def report(self, state: State, message: str) -> None:
        self.log.fault(state, message)

    def _unchecked(self, name: str) -> State:
        """The state of an element that has no rule, once that has been reported."""
        self.log.has_gaps = True
        return {PROGRESS: None, TEXTS: None, STARTS: {}, COMPLETE: shown(name)}


def _is_consistent(governing: GoverningType) -> bool:
    base = governing.element.must_derive_from
    return base is None or governing.type.key == ANY_TYPE or governing.type.steps_from(base) is not None


def without_edges(state: State) -> State:
    return {GOVERNING: state[GOVERNING], TEXTS: state[TEXTS], ACCEPTOR: state[ACCEPTOR]}
