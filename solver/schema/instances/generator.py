"""Give a tree of labels all that its schema asks for: names, order, attributes, text, IDs and namespaces.

It serves every format. Under RELAX NG, the tree has children with reserved labels, which become attributes and text.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.result import Result
from solver.expr.nodes import EMPTY, Expr
from solver.schema.analysis.orders import best_order
from solver.schema.analysis.trimming import Trimmed
from solver.schema.analysis.unfolding import Variant
from solver.schema.instances.keys import meet_keys
from solver.schema.instances.prefixes import declare_namespaces
from solver.schema.instances.targets import Targets
from solver.schema.instances.values import ValueAssignment, ValueSlot
from solver.schema.model.aspects import CONSTRAINTS
from solver.schema.model.content_model import ContentModel
from solver.schema.model.declarations import Text
from solver.schema.validation.recheck import Recheck
from solver.schema.validation.single_type.attributes import XSI_NIL, XSI_TYPE
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype, TypedText
from solver.xml.datatypes.primitives import Scope
from solver.xml.documents.tree import Skeleton, Tree, grow

# As the value of an attribute in a tree of labels: it is to be there, with any value. No XML text can hold this.
MADE_UP = "\0"
_MOST_TRIES = 12


class Instance(NamedTuple):
    """A document that was generated from a skeleton."""

    root: Tree
    meets_constraints: bool  # its references lead somewhere, its keys are unique, and its assertions hold
    skeleton_tree: Tree  # of labels


class Filled(NamedTuple):
    """A document that has not been validated yet."""

    root: Tree
    linked: list[TypedText]  # its IDs, references and names of entities


def with_witness(result: Result, document: Instance) -> Result:
    """For an answer that leaves constraints aside, and so stands even if its witness misses one."""
    flaw = "" if document.meets_constraints else "; the witness may miss a key, a reference or an assertion"
    return replace(result, reason=result.reason + flaw, witness=document.root.to_xml())


def too_large(result: Result, tree: Tree) -> Result | None:
    """`result` with a word on why it has no witness, if the tree is too large to print."""
    if tree.size <= MAX_WITNESS_ELEMENTS:
        return None
    size = f"{tree.size:,}" if tree.size < 10**15 else f"about 10^{len(str(tree.size)) - 1}"
    return replace(result, reason=f"{result.reason}; the witness has {size} elements, too large to print")


class InstanceGenerator:
    """With `prefixed`, no name is in a default namespace. `bindings` has namespaces for prefixes that a DTD writes."""

    def __init__(
        self,
        trimmed: Trimmed,
        prefixed: bool = False,
        values: ValueAssignment | None = None,
        bindings: Scope = NO_SCOPE,
    ) -> None:
        self._bindings = bindings
        self._view = view = trimmed.unfolded.whole
        self._is_projected = view is not trimmed.unfolded
        self._trimmed = Trimmed(view) if self._is_projected else trimmed
        self._prefixed, self._values, self._schema = prefixed, values or ValueAssignment(), view.source
        self.targets = Targets(self._trimmed)
        self._orders: dict[Expr, ContentModel] = {}

    def document(self, tree: Tree, still_serves: Callable[[Instance], bool] = lambda _: True) -> Instance:
        """If a reference leads nowhere, a target is added, provided that the witness `still_serves` its purpose."""
        tree = self._with_reserved_labels(tree) if self._is_projected else tree
        if (plain := self._instance(tree)).meets_constraints:
            return plain
        larger = (one for one in self.targets.added_to(tree) if one.size <= MAX_WITNESS_ELEMENTS)
        tried = map(self._instance, islice(larger, _MOST_TRIES))
        return next((one for one in tried if one.meets_constraints and still_serves(one)), plain)

    def _with_reserved_labels(self, tree: Tree) -> Tree:
        """A tree of elements alone gets the attributes and values that go with its children."""

        def skeleton(key: tuple[Tree]) -> Skeleton:
            (element,) = key
            more = self.targets.needed_beside(element, may_add=self._view.is_reserved)
            ensure(more is not None, "a word of a projected rule can be completed")
            children = [((child,), copies) for child, copies in element.children]
            return Skeleton(element.label, [*children, *(more or ())], element.text or "", element.marked)

        return grow((tree,), skeleton)

    def _instance(self, tree: Tree) -> Instance:
        root, linked = self.filled(tree)
        # RELAX NG has no constraint but IDs, and those that were made up are distinct.
        has_references = any(value.datatype.roles - {"ID"} for value in linked)
        is_plain = self._view.reading.grammar is not None and not has_references
        return Instance(root, is_plain or self._judge is None or self._judge.answer(root) == "yes", tree)

    def filled(self, tree: Tree) -> Filled:
        slots: list[ValueSlot] = []
        elements = [(root := self._element(tree, slots), tree)]
        for element, skeleton_tree in elements:  # grows as it goes
            deadline.check()
            has_children = not all(self._view.is_reserved(child.label) for child, _ in skeleton_tree.children)
            for child in self._ordered(skeleton_tree):
                if self._view.is_reserved(child.label):
                    self._add_value(child, element, has_children, slots)
                else:
                    element.children.append((own := self._element(child, slots), 1))
                    elements.append((own, child))
        keys = [(element, self._variant(skeleton_tree).element.keys) for element, skeleton_tree in elements]
        self._values.fill(slots)
        meet_keys(keys, slots, self._values)
        linked = [TypedText(slot.datatype, slot.value) for slot in slots if slot.value and slot.datatype.roles]
        declare_namespaces(root, slots, self._schema, self._prefixed, self._bindings)
        return Filled(root, linked)

    def _add_value(self, reserved: Tree, element: Tree, has_children: bool, slots: list[ValueSlot]) -> None:
        declared, type, *_ = self._variant(reserved)
        assert isinstance(type.text, Datatype)
        if has_children and not declared.name:
            text = reserved.text or "text"
            if element.children:
                element.children[-1][0].tail += text
            else:
                element.text = element.text or text
        elif declared.name not in element.attributes:  # xsi:type and xsi:nil are there already
            slot = ValueSlot(element, declared.name or None, type.text)
            if reserved.text is not None:
                slot.give(reserved.text)
            slots.append(slot)

    @cached_property
    def _judge(self) -> Recheck | None:
        """It checks all that a constraint could read. None for a schema with no constraint."""
        reading = self._view.reading
        return Recheck(reading) if CONSTRAINTS in reading.read(ignore=CONSTRAINTS).ignored() else None

    def _ordered(self, skeleton_tree: Tree) -> list[Tree]:
        children, rule = list(skeleton_tree.copies()), self._trimmed.rules.get(skeleton_tree.label, EMPTY)
        if skeleton_tree.in_order or len(skeleton_tree.children) < 2 or not self._variant(skeleton_tree).type.ordered:
            return children
        if rule not in self._orders:
            self._orders[rule] = ContentModel.of_labels(rule)
        order = best_order(self._orders[rule], [self._trimmed.counted_as(child.label) for child in children])
        ensure(order is not None, "a word of a rule can be put in its order")
        return [children[index] for index in order or ()]

    def _variant(self, skeleton_tree: Tree) -> Variant:
        return self._view.variant(skeleton_tree.label)

    def _element(self, skeleton_tree: Tree, slots: list[ValueSlot]) -> Tree:
        variant = self._variant(skeleton_tree)
        declared, type, is_nil, _ = variant
        stated = skeleton_tree.attributes
        given = {name: value for name, value in stated.items() if value not in (None, MADE_UP)}
        instructions = {XSI_TYPE: type.key} if variant.names_its_type else {}
        instructions |= {XSI_NIL: "true"} if is_nil else {}
        element = Tree(declared.name, [], skeleton_tree.text, skeleton_tree.marked, instructions | given)
        for name, attribute in type.attributes.items():
            is_required = attribute.required or stated.get(name) == MADE_UP
            may_serve = name not in stated and (attribute.values.role == "ID" or self._schema.has_keys)
            if name in given or may_serve or (is_required and stated.get(name, MADE_UP)):
                slots.append(ValueSlot(element, name, attribute.values, is_required, attribute.default is not None))
        if declared.is_fixed and not is_nil:
            return element  # with no text of its own, it has the fixed one
        if not isinstance(type.text, Text) and not is_nil:
            slots.append(ValueSlot(element, None, type.text))
        elif type.text is Text.ANY and type.place and not (is_nil or skeleton_tree.children):
            element.text = element.text or self._values.free_text(declared.name)
        return element
