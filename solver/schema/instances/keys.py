"""Make a witness meet its schema's xs:key, xs:unique and xs:keyref, by changing values that it made up."""

from collections.abc import Iterator

from solver.schema.instances.values import ValueAssignment, ValueSlot
from solver.schema.model.keys import Key, Selection, passes
from solver.xml.documents.tree import Tree

_Row = list[ValueSlot]  # the fields of one selected element


def meet_keys(scopes: list[tuple[Tree, tuple[Key, ...]]], slots: list[ValueSlot], values: ValueAssignment) -> None:
    """The validator tells whether that worked. References come last, when the keys have their final values."""
    keyed, tables = [(scope, key) for scope, keys in scopes for key in keys], _Tables(slots)
    for scope, key in sorted(keyed, key=lambda pair: pair[1].target is not None):
        if key.target:
            tables.refer(scope, key)
        else:
            tables.tell_apart(scope, key, values)


class _Tables:
    def __init__(self, slots: list[ValueSlot]) -> None:
        self._slots: dict[Tree, list[ValueSlot]] = {}
        for slot in slots:
            self._slots.setdefault(slot.element, []).append(slot)

    def _rows(self, scope: Tree, key: Key) -> Iterator[_Row | None]:
        """None for a selected element that lacks a field."""
        for element in dict.fromkeys(found for found, _ in _selected(scope, key.selector)):
            fields = [next(self._fields(element, path, key.kind == "key"), None) for path in key.fields]
            yield None if None in fields else [*filter(None, fields)]

    def _fields(self, element: Tree, path: Selection, even_absent: bool) -> Iterator[ValueSlot]:
        for owner, attribute in _selected(element, path):
            for slot in self._slots.get(owner, ()):
                is_named = slot.name is None if attribute is None else slot.name and passes(slot.name, attribute)
                if is_named and (even_absent or slot.has_a_default or slot.value is not None):
                    yield slot

    def tell_apart(self, scope: Tree, key: Key, values: ValueAssignment) -> None:
        seen: set[tuple[object, ...]] = set()
        for row in filter(None, self._rows(scope, key)):
            for slot in row:
                slot.fill(values.plainest(slot.datatype) if slot.value is None else slot.value)
            for slot in (slot for slot in row if not slot.is_given):
                for text in filter(slot.datatype.has, values.others(slot.datatype, len(seen))):
                    if _values(row) not in seen:
                        break
                    slot.fill(text)
            seen.add(_values(row))

    def refer(self, scope: Tree, reference: Key) -> None:
        assert reference.target
        below = [element for opens, element in scope.walk() if opens]
        targets = [row for element in below for row in self._rows(element, reference.target) if row]
        for row in filter(None, self._rows(scope, reference)):
            if _values(row) not in map(_values, targets):
                for target in targets:
                    if _equate(row, target):
                        break


def _equate(row: _Row, target: _Row) -> bool:
    """The reference takes the key's value, unless its own is the point of the witness or names an ID too."""
    for one, other in zip(row, target, strict=True):
        changed, kept = (other, one) if one.is_given or one.plays("IDREF") else (one, other)
        if not changed.is_given and changed.datatype.has(kept.value or ""):
            changed.fill(kept.value or "")
    return _values(row) == _values(target)


def _values(row: _Row) -> tuple[object, ...]:
    return tuple(slot.datatype.value(text) if slot.datatype.has(text := slot.value or "") else text for slot in row)


def _selected(start: Tree, selection: Selection) -> Iterator[tuple[Tree, str | None]]:
    """The elements that it reaches, each with the attribute that the last step names, if it does."""
    for is_deep, steps, attribute in selection.key_paths:
        elements = [element for opens, element in start.walk() if opens] if is_deep else [start]
        for step in steps:
            elements = [child for parent in elements for child, _ in parent.children if passes(child.label, step)]
        yield from ((element, attribute) for element in elements)
