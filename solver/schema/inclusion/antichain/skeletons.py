"""From a content that the search has found to trees of labels, which the generator makes into documents."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.parikh_view import ParikhView
from solver.schema.automata.patterns import TEXT, VALUES, Pattern, of_kind
from solver.schema.automata.samples import TextItem
from solver.schema.automata.values import datatypes_in
from solver.schema.inclusion.antichain.items import AttributeItem, ChildItem, Item, Items
from solver.schema.inclusion.antichain.pairs import StatePair
from solver.schema.instances.generator import MADE_UP
from solver.schema.instances.targets import Targets
from solver.xml.documents.tree import Tree


class _Attempt(NamedTuple):
    """The search knows nothing of IDs and keys. Each attempt leaves the generator some other room to meet them."""

    is_closed: bool  # whether an element may get no further attribute or child
    keeps: Callable[[Pattern], bool]  # whether a text of that pattern stays. One that shows an edit always does


def _has_no_role(values: Pattern) -> bool:
    return not any(datatype.roles for datatype in datatypes_in(values))


_ATTEMPTS = [_Attempt(*one) for one in product((True, False), (_has_no_role, lambda _: False, lambda _: True))]


class Skeletons:
    """Trees over the labels of our side's Parikh view."""

    def __init__(self, view: ParikhView, trimmed: Trimmed, targets: Targets) -> None:
        self._view, self.trimmed, self.targets = view, trimmed, targets

    def label_of(self, leaf: Pattern, name: str) -> str:
        labels = self._view.labels_of(leaf)
        named = (label for label in labels if self._view.variant(label).element.name == name)
        return next(named, None) or self.trimmed.renamed(labels[0], name)

    def attempts(self, pair: StatePair, items: Items) -> Iterator[Tree]:
        """Documents in which the pair's element has that content."""
        element = ChildItem(pair.ours, pair.name, items) if pair.parent else items[0]
        assert isinstance(element, ChildItem)
        for attempt in _ATTEMPTS:
            yield self.document(pair, self._element(element, attempt, {}))

    def document(self, pair: StatePair, tree: Tree) -> Tree:
        """The smallest document that has the tree in the pair's place."""
        while pair.parent and pair.parent.parent:
            pair = pair.parent
            tree = self.trimmed.under(self.label_of(pair.ours, pair.name), tree)
        return tree

    def with_an_attribute(self, element: Tree, name: str, text: str) -> Iterator[Tree]:
        """The element with that attribute too, if it can have it."""
        variant = self._view.variant
        if name in element.attributes:
            return
        if name in variant(element.label).type.attributes:
            if variant(element.label).type.attributes[name].values.has(text):
                yield Tree(element.label, element.children, attributes={**element.attributes, name: text})
            return
        others = [(child, copies) for child, copies in element.children if not self._is_attribute(child.label, name)]
        for label in self.trimmed.children[element.label]:
            leaf = self._view.leaves[label]
            if self._leaf_for(leaf, name, TextItem(text)):
                attribute = Tree(self.label_of(leaf, name), [], text)
                yield from self.targets.with_a_child(element.with_children(others), attribute)
                yield self.trimmed.under(element.label, attribute)

    def _is_attribute(self, label: str, name: str) -> bool:
        return self._view.is_reserved(label) and self._view.variant(label).element.name == name

    def _element(self, child: ChildItem, attempt: _Attempt, made: dict[ChildItem, Tree]) -> Tree:
        if child not in made:
            label = self.label_of(child.element, child.name)
            if child.items is None:
                made[child] = self.trimmed.smallest[label]
                return made[child]
            absent = dict.fromkeys(self._view.variant(label).type.attributes if attempt.is_closed else ())
            tree = Tree(label, [], attributes=absent, in_order=True)
            for item in _with_distinct_attributes(child.items):
                if isinstance(item, ChildItem):
                    tree.children.append((self._element(item, attempt, made), 1))
                else:
                    self._add_value(tree, child.element.content, item, attempt)
            more = None if attempt.is_closed else self.targets.needed_beside(tree)
            tree.in_order = more is None
            made[child] = tree.with_children([*tree.children, *(more or ())])
        return made[child]

    def _add_value(self, tree: Tree, content: Pattern, item: AttributeItem | TextItem, attempt: _Attempt) -> None:
        name, value = (item.name, item.value) if isinstance(item, AttributeItem) else ("", item)
        if (leaf := self._leaf_for(content, name, value)) is None:
            tree.text = value.text  # white space, which needs no leaf
            return
        is_kept = value.edit or leaf is TEXT or attempt.keeps(leaf.parts[0] if name else leaf)
        text = value.text if is_kept else None
        prefixes = {word.partition(":")[0] for word in (text or "").split()} - {"", "xml"}
        tree.attributes |= {f"xmlns:{prefix}": uri for prefix, uri in value.scope.items() if prefix in prefixes}
        if name in self._view.variant(tree.label).type.attributes:
            tree.attributes[name] = MADE_UP if text is None else text
        elif self._view.labels_of(leaf)[0] in self.trimmed.rules:
            tree.children.append((Tree(self.label_of(leaf, name), [], text), 1))

    def _leaf_for(self, content: Pattern, name: str, value: TextItem) -> Pattern | None:
        for leaf in of_kind(content.leaves, *(["attribute"] if name else ["text", *VALUES])):
            is_named = not name or leaf.names.has(name)
            if is_named and self._view.texts.values.matches(leaf.parts[0] if name else leaf, value.text, value.scope):
                return leaf
        return None


def _with_distinct_attributes(items: Items) -> Iterator[Item]:
    """Several attributes of one wildcard come under one name."""
    names: set[str] = set()
    for item in items:
        if isinstance(item, AttributeItem):
            item = item._replace(name=f"{item.name}{len(names)}") if item.name in names else item
            names.add(item.name)
        yield item
