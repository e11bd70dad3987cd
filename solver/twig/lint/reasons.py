"""Why a step matches nothing, in words, with a hint where a name, a namespace or a value is nearly right."""

from solver.base.phrases import listed
from solver.schema.automata.values import datatypes_in
from solver.schema.validation.messages import near_name, near_texts
from solver.twig.lint.graph import DOCUMENT, Graph, NameTest, Productions
from solver.twig.lint.node_sets import KindTest, NodeSet, Value, along
from solver.xml.documents.names import XML, local_part, namespace_of, shown

RESTATES = "; the test only restates what the schema forbids"
_MOST_NAMES = 3
_NOUNS = {"child": "child", "attribute": "attribute", "following": "element", "preceding": "element"}


class Reasons:
    def __init__(self, productions: Productions, graph: Graph, declared: Graph) -> None:
        self._productions, self._graph, self._declared = productions, graph, declared

    def of_a_step(self, start: Value, axis: str, test: NameTest | KindTest, written: str, is_wild: bool) -> str:
        """`written` is the test."""
        noun = _NOUNS.get(axis, axis.removesuffix("-or-self").replace("-", " "))
        nodes = start.declared or start.nodes
        if not nodes.elements and axis in ("child", "attribute", "descendant"):
            return f"only an element can have {written}, and this step starts from none"
        if self._is_everywhere(nodes) and isinstance(test, NameTest) and axis in ("child", "attribute"):
            claim = f"the schema {'declares' if is_wild else 'has'} no {test.kind} {written}"
        elif start.top and axis == "child":
            claim = f"there is no {'declared ' * is_wild}descendant {written} of {self._subject(start.top)}"
        elif axis == "self":
            claim = f"{written} is never the same node as {self._subject(nodes)}"
        else:
            claim = f"there is no {'declared ' * is_wild}{noun} {written} of {self._subject(nodes)}"
        hint = self._hint(nodes, axis, test) if isinstance(test, NameTest) and test.local else ""
        return claim + ", and only a wildcard allows one" * is_wild + hint

    def of_a_combination(self, start: Value, tests: tuple[NameTest, ...]) -> str:
        names = ["@" * (test.kind == "attribute") + shown(test.name) for test in tests]
        return f"{listed(names, 'and')} never occur together in {self._subject(start.declared or start.nodes)}"

    def of_a_value(self, attribute: Value, text: str) -> str:
        owners, test = attribute.nodes.parents_of_others, attribute.attribute
        assert test
        parts = (part for one in self._graph.values_of(owners, test) for own in datatypes_in(one) for part in own.parts)
        hint = near_texts(text, {choice.text for part in parts for choice in part.choices or ()})
        return f"the attribute {shown(test.name)} of {self._subject(NodeSet(owners))} is never {text!r}{hint}"

    def _is_everywhere(self, nodes: NodeSet) -> bool:
        return not self._declared.all & ~nodes.elements

    def _subject(self, nodes: NodeSet) -> str:
        names = list(dict.fromkeys(map(shown, self._productions.names_in(nodes.elements))))
        if len(names) > _MOST_NAMES:
            return f"any of {len(names)} elements ({', '.join(names[:_MOST_NAMES])}, …)"
        return listed(names) or ("the document node" if nodes.elements == DOCUMENT else "this node")

    def _hint(self, start: NodeSet, axis: str, test: NameTest) -> str:
        productions, declared = self._productions, self._declared
        if test.kind == "attribute":
            classes = [leaf.names for leaf in productions.attributes_of(start.elements & declared.all)]
            possible = {name for names in classes for name in names.names if names.has(name)}
            places = declared.named(test) & declared.all
        else:
            possible = set(productions.names_in(along(declared, start, axis).elements & declared.all))
            places = declared.parents(declared.named(test) & declared.all) if axis != "parent" else 0
        twins = [name for name in sorted(possible) if local_part(name) == test.local]
        if twins and namespace_of(twins[0]) == XML:
            return f"; did you mean {shown(twins[0])}?"
        if twins and test.namespace is not None:
            return f"; did you mean {test.local} in {namespace_of(twins[0]) or 'no namespace'}?"
        if hint := near_name(test.local or "", {*map(local_part, possible)}):
            return hint
        where = "on" if test.kind == "attribute" else "in"
        return f"; it occurs {where} {self._subject(NodeSet(places))}" if places & ~DOCUMENT else ""
