"""Identity-constraint tables (XSD 1.1 Structures, section 3.11.5): the key values at one element, and references."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from solver.schema.model.keys import Key
from solver.schema.validation.single_type.locator import Spot
from solver.xml.datatypes.datatype import AtomicValue, Datatype
from solver.xml.datatypes.primitives import Value

# From the values of a row to its packed place.
Table = dict[Value, int]
_LONGEST_AS_INT = 40


def compact(value: Value) -> Value:
    """As small as can be, and equal to another exactly if the values are. A list of one equals its item."""
    if not isinstance(value, AtomicValue):
        return compact(value[0]) if len(value) == 1 else value
    primitive, plain = value
    if primitive == "decimal":
        is_whole = plain.adjusted() < _LONGEST_AS_INT and plain == Decimal(whole := int(plain))
        return whole if is_whole else plain
    return plain if primitive == "string" else value


def compact_as_written(datatype: Datatype, text: str) -> Value:
    """Of a valid text, if it is a string or a plain number. None for any other."""
    if datatype.primitive == "decimal" and text.isdigit() and len(text) < _LONGEST_AS_INT:
        return int(text)
    return datatype.normalized(text) if datatype.primitive == "string" else None


class Pending(NamedTuple):
    """A reference whose target has not been seen yet."""

    spot: Spot
    texts: Sequence[str]  # of its fields


class MergedTable:
    """One key's rows from the scopes below an element. A value that two of them have counts for neither."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._clashes: list[Value] = []

    def add(self, table: Table) -> None:
        """Merges a child's table in. The smaller one is copied, so that merging stays near linear."""
        if len(table) > len(self._table):
            table, self._table = self._table, table
        self._clashes += table.keys() & self._table.keys()
        self._table |= table

    def settled(self) -> Table:
        """The merged table, without the values that more than one child had."""
        for value in self._clashes:
            self._table.pop(value, None)
        return self._table


class Scope:
    """An open element that has keys."""

    __slots__ = ("keys", "pending", "tables")

    def __init__(self, keys: tuple[Key, ...]) -> None:
        self.keys = keys
        self.tables: dict[str, Table] = {key.name: {} for key in keys if not key.target}
        self.pending: dict[Key, dict[Value, Pending]] = {}

    def enter(self, key: Key, value: Value, place: int = 0) -> bool:
        """False for a value that the key has already, and for a reference whose target is not known yet."""
        if key.target:
            return value in self.tables.get(key.target.name, ())
        if value in (table := self.tables[key.name]):
            return False
        table[value] = place
        return True

    def await_target(self, key: Key, value: Value, reference: Pending) -> None:
        """Of the references to one value, only the first is reported."""
        self.pending.setdefault(key, {}).setdefault(value, reference)
