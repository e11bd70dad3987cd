"""Identity constraints (XSD 1.1 Structures, section 3.11.4): xs:key, xs:unique and xs:keyref, in one pass.

A row is an element that a selector picks, with its fields.
"""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from solver.base.phrases import listed
from solver.schema.model.children import SKIPPED
from solver.schema.model.keys import Key
from solver.schema.validation.identity.selecting import (
    SelectorState,
    attribute_fields,
    start_of_fields,
    start_of_selectors,
)
from solver.schema.validation.identity.tables import MergedTable, Pending, Scope, Table, compact, compact_as_written
from solver.schema.validation.messages import quoted
from solver.schema.validation.single_type.attributes import Given
from solver.schema.validation.single_type.automaton import GOVERNING, Automaton, State
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.schema.validation.single_type.listeners import Listener, Listeners
from solver.schema.validation.single_type.locator import Spot, packed_place
from solver.schema.validation.single_type.violation_log import ViolationLog
from solver.xml.datatypes.datatype import Datatype, Invalid
from solver.xml.datatypes.primitives import Scope as Prefixes, Value

_NIL, _SPOILT = object(), object()  # in place of a field's value: it has none, or one that is reported as invalid
_NO_VALUES = frozenset([None, _NIL, _SPOILT])


class _Row:
    __slots__ = ("column", "fault", "key", "line", "scope", "texts", "values")

    def __init__(self, key: Key, scope: Scope, line: int, column: int) -> None:
        self.key, self.scope, self.line, self.column = key, scope, line, column
        self.values: list[Value] = [None] * len(key.fields)
        self.texts = [""] * len(key.fields)
        self.fault = ""

    def put(self, field: int, value: Value, text: str = "") -> None:
        if self.values[field] is not None:
            self.fault = f"more than one {self.key.fields[field]}"
        self.values[field], self.texts[field] = value, text


# The selectors of a scope, or the fields of a row, on their way down.
_Cursor = tuple[SelectorState, Scope | _Row]


class _Selected(NamedTuple):
    key: Key
    fields: SelectorState  # at the row itself
    sole_field: Given | None  # if the key has one field, and that is one attribute of the row


class _Closing:
    """What waits for an element's end tag."""

    def __init__(self) -> None:
        self.fields: list[tuple[_Row, int]] = []
        self.rows: list[_Row] = []
        self.scope: Scope | None = None
        self.from_below: dict[str, MergedTable] = {}


class KeyListener(Listener):
    """It follows from the start of an element with keys to its end."""

    def __init__(self, automaton: Automaton, log: ViolationLog, listening: Listeners) -> None:
        self._automaton, self._log, self._listening = automaton, log, listening
        self._cursors: list[list[_Cursor]] = [[]]  # for each open element
        self._closings: dict[int, _Closing] = {}  # by the length of that list
        self._wanted = Counter[str]()  # the keys that open scopes refer to
        self._text = ""

    def opened(self, state: State, name: str, attributes: list[str]) -> None:
        """Advances each selector and field by this element, and opens a scope if it has keys."""
        above = self._cursors[-1]
        self._cursors.append(cursors := [])
        self.needs_text = False
        if (governing := state.get(GOVERNING)) is None or governing.type is SKIPPED:
            return
        for selector_state, owner in above:
            selector_state = selector_state.edges.get(name) or selector_state.below(name)
            if selector_state.goes_on:
                cursors.append((selector_state, owner))
            if selector_state.selects:
                self._select(selector_state, owner, state, attributes)
        if governing.keys:
            self._open_scope(governing, state, attributes)

    def _open_scope(self, governing: GoverningType, state: State, attributes: list[str]) -> None:
        scope = self._closing().scope = Scope(governing.keys)
        self._wanted.update(key.target.name for key in governing.keys if key.target)
        selector_state = start_of_selectors(self._automaton, governing)
        self._cursors[-1].append((selector_state, scope))
        self._select(selector_state, scope, state, attributes)

    def _closing(self) -> _Closing:
        return self._closings.get(depth := len(self._cursors)) or self._closings.setdefault(depth, _Closing())

    def _select(self, selector_state: SelectorState, owner: Scope | _Row, state: State, attributes: list[str]) -> None:
        if isinstance(owner, _Row):
            self._fill(owner, selector_state, state[GOVERNING], attributes)
            return
        reader, governing = self._log.reader, state[GOVERNING]
        for key, fields, sole_field in self._selected(selector_state, owner, governing, attributes):
            if sole_field and self._is_settled_by(sole_field, key, owner, state, attributes):
                continue
            row = _Row(key, owner, reader.line, reader.column)
            self._fill(row, fields, governing, attributes)
            if fields.goes_on:
                self._cursors[-1].append((fields, row))
            if fields.goes_on or fields.elements:
                self._closing().rows.append(row)
            elif not self._is_settled(row):
                self._judge(row, self._spot(row, state))

    def _selected(
        self, selector_state: SelectorState, scope: Scope, governing: GoverningType, attributes: list[str]
    ) -> list[_Selected]:
        """The keys of which this element is a row."""
        known = _Selected, selector_state, *attributes[::2]
        if (found := governing.by_attributes.get(known)) is None:
            found = []
            for key in (scope.keys[index] for index in selector_state.elements):
                fields = start_of_fields(self._automaton, key)
                own = attribute_fields(self._automaton, fields, governing, attributes[::2])
                is_simple = len(key.fields) == len(own) == 1 and not (fields.elements or fields.goes_on)
                found.append(_Selected(key, fields, own[0].given if is_simple else None))
            if self._automaton.reserve(1 + len(attributes)):
                governing.by_attributes[known] = found
        selected: list[_Selected] = found
        return selected

    def _is_settled_by(self, given: Given, key: Key, scope: Scope, state: State, attributes: list[str]) -> bool:
        """The short path for a key of one attribute, which needs no row unless something is to be reported."""
        if given.offset is None or not self._log.is_clean:
            return False
        if (value := compact_as_written(given.values, text := attributes[given.offset])) is None:
            return False
        if not key.target:
            reader = self._log.reader
            return scope.enter(key, value, packed_place(reader.line, reader.column))
        if not scope.enter(key, value):
            scope.await_target(key, value, Pending(self._log.locator.spot(state), (text,)))
        return True

    def _fill(self, row: _Row, selector_state: SelectorState, governing: GoverningType, attributes: list[str]) -> None:
        for field in selector_state.elements:
            self._closing().fields.append((row, field))
            self.needs_text, self._text = True, ""
        for field, given in attribute_fields(self._automaton, selector_state, governing, attributes[::2]):
            text, scope = given.found_in(attributes, self._log.reader.scope)
            row.put(field, _value(given.values, text, scope), text)

    def text(self, text: str) -> None:
        self._text = text

    def closing(self, state: State) -> None:
        """Completes the fields, rows and scope that end with this element."""
        self.needs_text = False
        closing = self._closings.pop(len(self._cursors), None)
        self._cursors.pop()
        if closing is None:
            return
        for row, field in closing.fields:
            self._put_text(row, field, state)
        for row in closing.rows:
            if not self._is_settled(row):
                self._listening.postpone(partial(self._judge, row, self._spot(row, state)))
        if closing.scope or closing.from_below:
            self._listening.postpone(partial(self._hand_up, closing))

    def _put_text(self, row: _Row, field: int, state: State) -> None:
        if (governing := state.get(GOVERNING)) is None:
            return
        datatype, element = governing.type.text, governing.element
        if not isinstance(datatype, Datatype):
            row.fault = f"no simple type for {row.key.fields[field]}"
        elif element.nillable and element.is_declared and row.key.kind == "key":
            row.fault = f"a declaration of {row.key.fields[field]} that is nillable"
        elif governing.is_nil:
            row.put(field, _NIL)
        elif self._text or element.default is None:
            row.put(field, _value(datatype, self._text, self._log.reader.scope), self._text)
        else:
            row.put(field, _value(datatype, element.default, dict(element.scope)), element.default)

    def _spot(self, row: _Row, state: State) -> Spot:
        return self._log.locator.spot(state)._replace(line=row.line, column=row.column)

    def _is_settled(self, row: _Row) -> bool:
        """Enter it, if it is a new key. Most rows end here, with no need for their path."""
        values, key = row.values, row.key
        if row.fault or not _NO_VALUES.isdisjoint(values):
            return not row.fault and key.kind != "key" and _SPOILT not in values
        value = values[0] if len(values) == 1 else tuple(values)
        return row.scope.enter(key, value, packed_place(row.line, row.column))

    def _judge(self, row: _Row, spot: Spot) -> None:
        log, key, values = self._log, row.key, row.values
        name, value = spot.path.rpartition("/")[2], values[0] if len(values) == 1 else tuple(values)
        if row.fault:
            log.breach(spot, f"{name} has {row.fault}, which is a field of the {key.title}")
        elif _SPOILT in values:
            log.has_gaps = True
        elif missing := [str(field) for field, one in zip(key.fields, values, strict=True) if one in (None, _NIL)]:
            log.lack(spot, f"{name} lacks {listed(missing, 'and')}, which the {key.title} needs")
        elif key.target:
            row.scope.await_target(key, value, Pending(spot, row.texts))
        else:
            first = log.locator.shown_place(row.scope.tables[key.name][value], spot)
            found = _in_words(spot, key, row.texts)
            log.breach(spot, f"{found}, as has the element at {first}; the {key.title} forbids that")

    def _hand_up(self, closing: _Closing) -> None:
        """A reference may lead to a key of its own scope, or of a scope below. The nearer one has the last word."""
        tables = {name: gathering.settled() for name, gathering in closing.from_below.items()}
        if scope := closing.scope:
            for name, own in scope.tables.items():
                tables[name] = tables[name] | own if name in tables else own
            self._wanted.subtract(key.target.name for key in scope.keys if key.target)
            self._resolve(scope, tables)
        for name, table in tables.items():
            if self._wanted[name] and name in self._closing().from_below:
                self._closing().from_below[name].add(table)
            elif self._wanted[name]:
                self._closing().from_below[name] = MergedTable(table)
        if len(self._cursors) == 1:
            self._listening.remove(self)

    def _resolve(self, scope: Scope, tables: dict[str, Table]) -> None:
        for key, pending in scope.pending.items():
            assert key.target
            for value, (spot, texts) in pending.items():
                if value not in tables.get(key.target.name, ()):
                    found = _in_words(spot, key, texts)
                    self._log.lack(spot, f"{found}, but the {key.target.title} has no such value ({key.title})")


def _in_words(spot: Spot, key: Key, texts: Sequence[str]) -> str:
    fields = [f"{field}={quoted(text)}" for field, text in zip(key.fields, texts, strict=True)]
    return f"{spot.path.rpartition('/')[2]} has {listed(fields, 'and')}"


def _value(datatype: Datatype, text: str, scope: Prefixes) -> Value:
    try:
        return compact(datatype.value(text, scope))
    except Invalid:
        return _SPOILT
