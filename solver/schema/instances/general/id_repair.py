"""Make a witness meet the IDs of its schema: rename duplicates, and give each reference a target."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import count, islice

from solver.base import deadline
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.automata.patterns import ElementPattern, Pattern, elements_among, of_kind
from solver.schema.instances.general.smallest import Smallest
from solver.schema.instances.general.trees import AttributeItem, ChildItem, Item, TextItem, to_xml
from solver.schema.model.aspects import CONSTRAINTS
from solver.schema.model.grammar import IdTypes
from solver.schema.model.id_types import ID
from solver.schema.model.minterms import fresh_names, listed_names
from solver.schema.model.schema import Schema
from solver.schema.validation.general.references import Use, uses_in
from solver.schema.validation.general.validating import is_valid

Wanted = Mapping[str, list[str]]  # the names of some attributes, by those of their elements
_MOST_TRIES, _MOST_INSERTIONS, _MOST_ROUNDS = 200, 3, 3


def of_type(id_types: IdTypes, is_id: bool) -> Wanted:
    return {element: [name for name in own if (own[name] == ID) == is_id] for element, own in id_types.items()}


def uses_below(schema: Schema, element: ChildItem) -> Iterator[Use]:
    flat = [text for item in element.items if isinstance(item, AttributeItem) for text in (item.name, item.value.text)]
    yield from uses_in(hedge_automaton_of(schema).patterns, element.name, flat)
    yield from (use for item in element.items if isinstance(item, ChildItem) for use in uses_below(schema, item))


def meets_ids(schema: Schema, root: ChildItem) -> bool:
    """Whether no ID occurs twice, and every reference has a target."""
    uses = list(uses_below(schema, root))
    ids = [use.value for use in uses if use.is_id]
    return len(ids) == len(set(ids)) and {use.value for use in uses} <= set(ids)


class IdRepair:
    """Changes witness documents of one grammar so that they meet its IDs."""

    def __init__(self, schema: Schema, smallest: Smallest) -> None:
        self._schema, self._smallest, self._patterns = schema, smallest, hedge_automaton_of(schema).patterns
        self._ids = of_type(self._patterns.id_types, is_id=True)
        self._carriers: dict[tuple[int, str | None], tuple[Wanted, dict[Pattern, ChildItem]]] = {}

    def repaired(self, root: ChildItem, rounds: int = _MOST_ROUNDS) -> Iterator[ChildItem]:
        """Documents like it that meet the IDs. Those with the fewest changes come first."""
        if not self._patterns.id_types:
            yield root
            return
        uses = list(uses_below(self._schema, root := self._without_duplicates(root)))
        ids = [use.value for use in uses if use.is_id]
        if not (lacking := [use.value for use in uses if use.value not in ids]):
            yield root
            return
        if ids:
            yield self._rewritten(root, lambda use: ids[0] if use.value in lacking else use.value)
        if rounds:
            for value in (lacking[0], None):
                for larger in self.with_one_more(root, self._ids, value):
                    yield from self.repaired(larger, rounds - 1)

    def _without_duplicates(self, root: ChildItem) -> ChildItem:
        taken, seen = {use.value for use in uses_below(self._schema, root)}, set[str]()

        def fresh(use: Use) -> str:
            value = use.value
            if use.is_id and value in seen:
                value = next(one for number in count(2) if (one := f"{use.value}{number}") not in taken)
            taken.add(value)
            if use.is_id:
                seen.add(value)
            return value

        return self._rewritten(root, fresh)

    def _rewritten(self, element: ChildItem, new_value: Callable[[Use], str]) -> ChildItem:
        items: list[Item] = []
        for item in element.items:
            if isinstance(item, AttributeItem):
                uses = list(uses_in(self._patterns, element.name, [item.name, item.value.text]))
                if (values := [*map(new_value, uses)]) != [use.value for use in uses]:
                    item = item._replace(value=TextItem(" ".join(values)))
            items.append(self._rewritten(item, new_value) if isinstance(item, ChildItem) else item)
        return replace(element, items=tuple(items))

    def with_one_more(self, root: ChildItem, wanted: Wanted, text: str | None) -> Iterator[ChildItem]:
        """Documents with one more such attribute, which are valid but for IDs. With no text, it gets a sample."""
        plain = self._schema.read(ignore=CONSTRAINTS)
        tries = islice(self._insertions(root, wanted, text), _MOST_TRIES)
        return islice((one for one in tries if is_valid(plain, to_xml(one))), _MOST_INSERTIONS)

    def _insertions(self, root: ChildItem, wanted: Wanted, text: str | None) -> Iterator[ChildItem]:
        def with_an_attribute(element: ChildItem) -> Iterator[ChildItem]:
            present = {item.name for item in element.items if isinstance(item, AttributeItem)}
            for own in self._named(element.name):
                for _, attribute in self._attributes(own, element.name, wanted, text):
                    if attribute.name not in present:
                        yield replace(element, items=(*element.items, attribute))

        def with_a_child(element: ChildItem) -> Iterator[ChildItem]:
            carriers, items = self._carriers_of(wanted, text), element.items
            leaves = {leaf for own in self._named(element.name) for leaf in own.content.leaves}
            for child in islice((carriers[leaf] for leaf in carriers if leaf in leaves), _MOST_INSERTIONS):
                for position in range(len(items), -1, -1):
                    yield replace(element, items=(*items[:position], child, *items[position:]))

        yield from _anywhere(root, with_an_attribute)
        yield from _anywhere(root, with_a_child)

    def _named(self, name: str) -> list[ElementPattern]:
        return [element for element in self._smallest.elements if element.names.has(name)]

    def _attributes(
        self, element: ElementPattern, name: str, wanted: Wanted, text: str | None
    ) -> Iterator[tuple[Pattern, AttributeItem]]:
        texts = self._smallest.texts
        for key in wanted.get(name, ()):
            for leaf in of_kind(self._smallest.alive(element.content).leaves, "attribute"):
                value = (
                    (texts.first(leaf.parts[0]) if text is None else TextItem(text)) if leaf.names.has(key) else None
                )
                if value and texts.values.matches(leaf.parts[0], value.text, value.scope):
                    yield leaf, AttributeItem(key, value)

    def with_its_attribute(
        self, element: ElementPattern, name: str, wanted: Wanted, text: str | None
    ) -> ChildItem | None:
        """The smallest such element that has an attribute of the wanted ID-type with this text."""
        for leaf, attribute in self._attributes(element, name, wanted, text):
            return ChildItem(name, self._smallest.around(self._smallest.alive(element.content), leaf, attribute))
        return None

    def _carriers_of(self, wanted: Wanted, text: str | None) -> dict[Pattern, ChildItem]:
        """For each element that can have such an attribute in or below it, a small tree that has. The nearest first."""
        if (key := (id(wanted), text)) not in self._carriers:
            smallest = self._smallest
            alive = sorted((one for one in smallest.elements if smallest.is_alive(one)), key=smallest.size)
            own = (
                (one, self.with_its_attribute(one, name, wanted, text))
                for one in alive
                for name in sorted(one.names.names)
            )
            found: dict[Pattern, ChildItem] = {element: tree for element, tree in own if tree}
            while above := {one: tree for one in alive if one not in found and (tree := self._above(one, found))}:
                found.update(above.items())
            self._carriers[key] = wanted, found
        return self._carriers[key][1]

    def _above(self, element: ElementPattern, carriers: Mapping[Pattern, ChildItem]) -> ChildItem | None:
        deadline.check()
        content, names = self._smallest.alive(element.content), element.names
        for leaf in filter(carriers.__contains__, elements_among(content.leaves)):
            name, *_ = *listed_names(names, ()), *fresh_names(names, ())
            return ChildItem(name, self._smallest.around(content, leaf, carriers[leaf]))
        return None


def _anywhere(element: ChildItem, changed: Callable[[ChildItem], Iterator[ChildItem]]) -> Iterator[ChildItem]:
    """The tree with one element changed, the outer ones first."""
    deadline.check()
    yield from changed(element)
    for position, item in enumerate(element.items):
        if isinstance(item, ChildItem):
            for inner in _anywhere(item, changed):
                yield replace(element, items=(*element.items[:position], inner, *element.items[position + 1 :]))
