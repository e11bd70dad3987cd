"""Plans: what the compiled pass does at an element's two tags, as a list of steps.

A CHECK validates an attribute, a default or the text. The steps after it use that value: IDS and IDREFS enter its
names, and FIELD puts it into a field of a row. KEY, UNIQUE and KEYREF enter a row's fields into a table, and CLOSE ends
a table.

Tables and fields are numbered as on a stack. A *context* says how many of them the ancestors have in use, and where
their selectors and fields have got to. So an element's plan follows from its type, its attributes' names and its
context.
"""

from dataclasses import replace
from typing import NamedTuple

from solver.base.numbering import Numbering
from solver.expr.interval import Interval
from solver.expr.nodes import Expr, Repeat, fold, rebuild
from solver.schema.model.children import SKIPPED
from solver.schema.model.declarations import Text
from solver.schema.model.keys import Key
from solver.schema.validation.compiled import _pass
from solver.schema.validation.compiled.errors import HandBack
from solver.schema.validation.compiled.texts import Check, TextChecks
from solver.schema.validation.identity.selecting import (
    SelectorState,
    attribute_fields,
    start_of_fields,
    start_of_selectors,
)
from solver.schema.validation.single_type.attributes import Given, plan_for, with_its_type
from solver.schema.validation.single_type.automaton import GOVERNING, Automaton, State
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.primitives import Scope

LEAST_RELAXED_BOUND = 999
_LARGEST_NUMBER = 2**31 - 1
_TEXT_MODES = {Text.ANY: _pass.TEXT_ANY, Text.BLANK: _pass.TEXT_BLANK, Text.NONE: _pass.TEXT_NONE}
_ROW_STEPS = {"key": _pass.STEP_KEY, "unique": _pass.STEP_UNIQUE, "keyref": _pass.STEP_KEYREF}


class _Step(NamedTuple):
    """As in _pass.c."""

    kind: int
    target: int = 0
    source: int = 0
    fields: int = 0


class _KeyScope(NamedTuple):
    governing: GoverningType  # of the element that has the keys
    first_table: int

    def table_for(self, key: Key) -> int:
        names, name = [own.name for own in self.governing.keys], (key.target or key).name
        if name not in names:
            raise HandBack  # it refers to the keys of elements below
        return self.first_table + names.index(name)


class _Row(NamedTuple):
    kind: str  # of its key
    first_field: int


class _Cursor(NamedTuple):
    selector_state: SelectorState
    owner: _KeyScope | _Row


class _Context(NamedTuple):
    cursors: tuple[_Cursor, ...] = ()
    tables: int = 0
    fields: int = 0
    is_the_document: bool = False


class Planned(NamedTuple):
    state: State  # in which the content begins
    numbers: list[int]  # the rest of a Plan of _pass.c


class Planner:
    """Makes the plans for one automaton."""

    def __init__(self, automaton: Automaton, texts: TextChecks) -> None:
        self._automaton, self._texts = automaton, texts
        self._contexts = Numbering[_Context](key=lambda context: context)
        self._contexts.number_of(_Context(is_the_document=True))

    def plan(self, declared: State, context: int, attributes: list[str], scope: Scope) -> Planned:
        """Of the attributes' values, only those of xsi:type and xsi:nil are given."""
        element = declared[GOVERNING].element
        if element.doubt or element.alternatives or element.must_derive_from:
            raise HandBack
        state, faults, *_ = with_its_type(self._automaton, declared, attributes, scope)
        if state is None or faults or state[GOVERNING].assertions:
            raise HandBack
        state, most_children = self._relaxed(state)
        draft = _Draft(self._automaton, self._texts, state[GOVERNING], tuple(attributes[::2]))
        inner = draft.complete(self._contexts[context])
        head = [self._contexts.number_of(inner), draft.text_mode, most_children]
        steps = [number for step in draft.at_start + draft.at_end for number in step]
        return Planned(state, [*head, len(draft.at_start), len(draft.at_end), *steps])

    def _relaxed(self, state: State) -> tuple[State, int]:
        """Under maxOccurs="9999", each child would lead to a new state. So large upper bounds are taken off the rule.

        That changes nothing for an element with no more children than the least of them, which is given too.
        """
        governing, bounds = state[GOVERNING], list[int]()

        def relax(node: Expr, below: list[Expr]) -> Expr:
            if isinstance(node, Repeat) and node.interval.high and node.interval.high >= LEAST_RELAXED_BOUND:
                bounds.append(node.interval.high)
                return Repeat(below[0], Interval(node.interval.low, None))
            return node if tuple(below) == node.children else rebuild(node, below)

        type = governing.type
        rule = fold(type.rule, relax)[type.rule]
        if not bounds:
            return state, _pass.ANY_NUMBER
        relaxed = replace(type, rule=rule, key=f"{type.key} relaxed")
        return self._automaton.start(governing.element, relaxed, governing.is_nil), min(*bounds, _LARGEST_NUMBER)


class _Draft:
    """The steps for one element. It follows the keys as KeyListener does, for all such elements at once."""

    def __init__(
        self, automaton: Automaton, texts: TextChecks, governing: GoverningType, names: tuple[str, ...]
    ) -> None:
        self._automaton, self._texts, self._governing, self._names = automaton, texts, governing, names
        self.text_mode = _pass.TEXT_VALUE if isinstance(governing.text, Datatype) else _TEXT_MODES[governing.text]
        self.at_start: list[_Step] = []
        self.at_end: list[_Step] = []
        self._rows_at_end: list[_Step] = []
        self._checked: set[tuple[int, Datatype]] = set()  # by their source
        self._cursors: list[_Cursor] = []
        self._fields = 0

    def complete(self, above: _Context) -> _Context:
        """Gives the context of the children."""
        inner = self._follow_keys(above)
        self._check_attributes()
        self._check_text(above.is_the_document)
        self.at_end += self._rows_at_end
        self.at_end += [_Step(_pass.STEP_CLOSE, table) for table in range(above.tables, inner.tables)]
        return inner

    def _check_attributes(self) -> None:
        plan = plan_for(self._automaton, self._governing, self._names)
        if plan.faults or plan.doubt:
            raise HandBack
        for given in plan.linked:
            self.at_start += [self._check_of_attribute(given, is_a_key=False), *self._role_steps(given.values)]
        for check in plan.checks:
            if (source := check.offset // 2, check.datatype) not in self._checked:
                self.at_start.append(self._check(source, Check(check.datatype)))

    def _check_text(self, is_the_root: bool) -> None:
        governing = self._governing
        if not isinstance(governing.text, Datatype):
            return
        if governing.has_linked_text:
            if is_the_root:
                raise HandBack  # an ID there has no parent to identify
            self.at_end += [self._check_of_text(governing.text, is_a_key=False), *self._role_steps(governing.text)]
        elif (_pass.FROM_TEXT, governing.text) not in self._checked:
            self.at_end.append(self._check_of_text(governing.text, is_a_key=False))

    def _role_steps(self, datatype: Datatype) -> list[_Step]:
        role = (datatype.item or datatype).role
        if role == "ID":
            return [_Step(_pass.STEP_IDS)]
        if role == "IDREF":
            return [_Step(_pass.STEP_IDREFS)] if self._automaton.schema.constraints.checks_references else []
        raise HandBack  # an entity, or a union in which only some members have a role

    def _check_of_attribute(self, given: Given, is_a_key: bool) -> _Step:
        if given.offset is not None:
            return self._check(given.offset // 2, Check(given.values, is_a_key))
        default = Check(given.values, is_a_key, given.attribute.default, given.attribute.scope)
        return self._check(_pass.FROM_DEFAULT, default)

    def _check_of_text(self, datatype: Datatype, is_a_key: bool) -> _Step:
        element, self.text_mode = self._governing.element, _pass.TEXT_VALUE
        return self._check(_pass.FROM_TEXT, Check(datatype, is_a_key, element.default, element.scope))

    def _check(self, source: int, check: Check) -> _Step:
        self._checked.add((source, check.datatype))
        return _Step(_pass.STEP_CHECK, self._texts.number_of(check), source)

    def _follow_keys(self, above: _Context) -> _Context:
        governing, self._fields = self._governing, above.fields
        if governing.type is SKIPPED:
            return above._replace(cursors=(), is_the_document=False)
        for selector_state, owner in above.cursors:
            self._reach(selector_state.below(governing.element.name), owner)
        if governing.keys:
            self._reach(start_of_selectors(self._automaton, governing), _KeyScope(governing, above.tables))
        return _Context(tuple(self._cursors), above.tables + len(governing.keys), self._fields)

    def _reach(self, selector_state: SelectorState, owner: _KeyScope | _Row) -> None:
        if selector_state.goes_on:
            self._cursors.append(_Cursor(selector_state, owner))
        if isinstance(owner, _Row):
            self._fill(selector_state, owner)
            return
        for index in selector_state.elements:
            self._open_row(owner.governing.keys[index], owner)

    def _open_row(self, key: Key, scope: _KeyScope) -> None:
        fields, row = start_of_fields(self._automaton, key), _Row(key.kind, self._fields)
        self._reach(fields, row)
        entering = _Step(_ROW_STEPS[key.kind], scope.table_for(key), row.first_field, len(key.fields))
        if fields.goes_on or fields.elements:
            self._fields += len(key.fields)
            self._rows_at_end.append(entering)
        else:
            self.at_start.append(entering)

    def _fill(self, selector_state: SelectorState, row: _Row) -> None:
        governing, element = self._governing, self._governing.element
        for number, given in attribute_fields(self._automaton, selector_state, governing, self._names):
            filling = _Step(_pass.STEP_FIELD, row.first_field + number)
            self.at_start += [self._check_of_attribute(given, is_a_key=True), filling]
        for number in selector_state.elements:
            if not isinstance(governing.type.text, Datatype) or governing.is_nil:
                raise HandBack
            if element.nillable and row.kind == "key":
                raise HandBack
            filling = _Step(_pass.STEP_FIELD, row.first_field + number)
            self.at_end += [self._check_of_text(governing.type.text, is_a_key=True), filling]
