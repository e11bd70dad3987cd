"""From a tree of labels to a document that the validator and the matcher have confirmed."""

from collections.abc import Hashable
from typing import NamedTuple

from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.values import datatypes_in
from solver.schema.instances.generator import MADE_UP, InstanceGenerator
from solver.schema.instances.values import ValueAssignment
from solver.schema.model.minterms import fresh
from solver.schema.validation.recheck import Recheck
from solver.schema.validation.single_type.attributes import XSI_TYPE
from solver.twig.core_xpath.formulas import FREE_TEXT
from solver.twig.core_xpath.matching import selected_nodes
from solver.twig.core_xpath.nodes import Nodes
from solver.twig.core_xpath.universe import RUN, Universe
from solver.twig.paths import PathQuery
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.prefixes import listed_names, scope_for
from solver.xml.documents.names import XML_SPACE
from solver.xml.documents.tree import COMMENT, MARK, Tree


class Question(NamedTuple):
    """Is there a valid document in which `holds` selects a node and `fails` none, or with `nodes` not that one?"""

    holds: PathQuery | None
    fails: PathQuery | None = None
    nodes: bool = False


class Witness(NamedTuple):
    """With `nodes`, `node` says in words which node only one query selects."""

    xml: str
    node: str = ""


class Witnesses:
    """Makes the documents of one question."""

    def __init__(self, universe: Universe, question: Question) -> None:
        self._universe, self._question, self._vocabulary = universe, question, universe.vocabulary
        self._trimmed = Trimmed(universe.view)
        self._converted: dict[Hashable, Tree] = {}

    def confirmed(self, found: Tree) -> Witness | None:
        """None if a key, a reference or a doubtful text stands in the way."""
        tree = self._element(found.children[0][0])
        # What is made up should be no literal, but a type may have nothing else.
        for values in (ValueAssignment(self._vocabulary.all_literals()), ValueAssignment()):
            generator = InstanceGenerator(self._trimmed, values=values, bindings=self._bindings())
            root = generator.document(tree, lambda one: bool(self._shown(one.root))).root
            is_valid = Recheck(self._universe.schema).result(self._written(root)).answer == "yes"
            if is_valid and (witness := self._shown(root)):
                return witness
        return None

    def _bindings(self) -> dict[str, str]:
        return {prefix: namespace for namespace, prefix in (self._vocabulary.naming.written or {}).items()}

    def _written(self, root: Tree) -> str:
        return root.to_xml(is_indented=not self._vocabulary.sees_texts)

    def _shown(self, root: Tree) -> Witness | None:
        holds, fails, compares_nodes = self._question
        nodes = Nodes(xml := self._written(root), self._vocabulary)
        ours, theirs = selected_nodes(holds, nodes) if holds else {0}, selected_nodes(fails, nodes) if fails else set()
        if not compares_nodes:
            return Witness(xml) if ours and not theirs else None
        if (node := min(ours - theirs, default=None)) is None:
            return None
        elements = [element for opens, element in root.walk() if opens]
        has_room = not self._vocabulary.sees_attribute(MARK) and not any(MARK in one.attributes for one in elements)
        if nodes.kinds[node] != "element" or not has_room:
            return Witness(xml, f"the node {nodes.path_to(node)}")
        marked = elements[nodes.kinds[:node].count("element")]
        marked.marked = True
        xml, marked.marked = self._written(root), False
        return Witness(xml, f'the element with {MARK}="true"')

    def _element(self, found: Tree) -> Tree:
        """With the labels of the view alone."""
        if found in self._converted:
            return self._converted[found]
        universe, element, run = self._universe, Tree(found.label, []), ""
        taken: set[str] = set()  # the names of its attributes
        for child, copies in found.children:
            element.attributes |= self._for_a_name(child)
            if child.label == RUN:
                run = child.text or ""
            elif child.label in universe.added:
                element.attributes[universe.added[child.label]] = self._value(child)
            elif not universe.view.is_reserved(child.label):
                element.children.append((self._element(child), copies))
            else:
                element.children.append((self._leaf(child, taken), copies))
        free = [child for child, _ in element.children if self._kind(child.label) == FREE_TEXT]
        if free and run.replace(COMMENT, "").strip(XML_SPACE):
            free[0].text = run
        else:
            element.text = run or None
        element.children = [one for one in element.children if one[0] not in free or one[0].text]
        self._converted[found] = element.with_children(element.children)
        return self._converted[found]

    def _for_a_name(self, found: Tree) -> dict[str, str]:
        """What an element needs so that a QName can stand in it with the prefix that the query writes."""
        prefix, _, local = (text := found.text or "").rpartition(":")
        types = [one for one in self._datatypes(found.label) if one.needs_scope]
        if not (types and prefix.isidentifier() and prefix != "xml" and text in self._vocabulary.all_literals()):
            return {}
        scope = scope_for(types[0])
        listed = (name.rpartition(":") for name in listed_names(types[0]))
        namespace = next((scope.get(own) for own, _, name in listed if name == local), None) or f"urn:prefix:{prefix}"
        is_a_type = XSI_TYPE in self._universe.leaves[found.label].names.names
        return {f"xmlns:{prefix}": namespace} | ({XSI_TYPE: text} if is_a_type else {})

    def _kind(self, label: str) -> str:
        return self._universe.roles[self._trimmed.counted_as(label)].kind

    def _leaf(self, found: Tree, taken: set[str]) -> Tree:
        label, view = found.label, self._universe.view
        if label[0] == "@":
            name = view.name_of(label)
            if name in taken and self._universe.is_fresh(label):
                name = fresh(name, [*taken, *filter(None, self._vocabulary.attributes)])
                label = self._trimmed.renamed(label, name)
            taken.add(name)
        value = None if self._kind(label) == FREE_TEXT else self._value(found)
        return Tree(label, [], None if value == MADE_UP else value)

    def _value(self, found: Tree) -> str:
        """An ID or a key is left to the generator, unless it is a literal."""
        text = found.text or ""
        is_plain = text and COMMENT not in text and text == text.strip() and text not in self._vocabulary.all_literals()
        return MADE_UP if is_plain and self._is_linked(found.label) else text

    def _is_linked(self, label: str) -> bool:
        return self._universe.schema.has_keys or any(one.roles for one in self._datatypes(label))

    def _datatypes(self, label: str) -> list[Datatype]:
        leaf = self._universe.leaves.get(label)
        return datatypes_in(leaf.parts[0] if leaf.kind == "attribute" else leaf) if leaf else []
