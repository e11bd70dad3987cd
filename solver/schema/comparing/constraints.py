"""Keys, assertions and IDs are not reasoned about. A pair is in doubt unless the other side's are among its own."""

from collections.abc import Iterator

from solver.datatypes.datatype import Datatype
from solver.documents.names import shown
from solver.schema.comparing.faults import Doubt
from solver.schema.comparing.pairs import Pair, Side
from solver.schema.model.aspects import TEXT
from solver.schema.model.children import Names
from solver.schema.model.declarations import Text
from solver.schema.model.keys import Key
from solver.schema.validation.kinds import Kind


def constraint_doubts(side: Side, pair: Pair, theirs: Kind) -> Iterator[Doubt]:
    ours, new = pair.ours, list[str]()
    had_keys = {_shape(side, key) for key in ours.element.keys}
    new += sorted(f"the {key}" for key in theirs.keys if _shape(side, key) not in had_keys)
    new += [f"the assertion {test.written}" for test in theirs.assertions if test not in ours.type.assertions]
    names = Names(side.schema)
    for name, has in theirs.type.attributes.items():
        had = names.attribute(ours.type, name)
        if had and not side.other.ignores_attribute(name) and _asks_more(side, had.values, has.values):
            new.append(f"what the attribute {shown(name)} must meet beyond its own value")
    if side.other.checks(TEXT) and _asks_more(side, ours.type.text, theirs.type.text):
        new.append("what its text must meet beyond its own value")
    for what in new:
        yield Doubt(pair, f"for {pair.name}, {what} could not be compared")


def _shape(side: Side, key: Key) -> object:
    """Its name does not matter."""
    routes = [selection.routes for selection in (key.selector, *key.fields)]
    if side.their_names.by_local_part:
        routes = [tuple(route.by_local_parts() for route in some) for some in routes]
    return key.kind, tuple(routes), key.target and _shape(side, key.target)


def _constraints(values: Datatype | Text) -> frozenset[object]:
    return frozenset() if isinstance(values, Text) else values.roles | values.all_assertions


def _asks_more(side: Side, ours: Datatype | Text, theirs: Datatype | Text) -> bool:
    """An ID that is one no longer is a change too, if there can be references to it."""
    had, has = _constraints(ours), _constraints(theirs)
    return not has <= had or ("ID" in had - has and "IDREF" in side.other.roles)
