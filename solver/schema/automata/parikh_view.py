"""A tree grammar with order forgotten: a rule over labels for each element, as in a `.dims` schema.

That is the form in which trimming, graphs, queries and the generator of documents know RELAX NG. A label is an element
of the grammar under one of its names. Attributes and texts are children too, under reserved labels that begin with @
or #. Only an optional attribute that depends on nothing is kept with the element's type, as in an XSD.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

from solver.expr import nodes
from solver.expr.interval import OPTIONAL
from solver.expr.nodes import Expr, Repeat, Symbol
from solver.schema.analysis.unfolding import Unfolded, Variant
from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.automata.parikh import ParikhImage
from solver.schema.automata.patterns import EMPTY, TEXT, ElementPattern, Pattern, elements_among
from solver.schema.automata.samples import SampleTexts
from solver.schema.model.aspects import NAMESPACES
from solver.schema.model.children import NOTHING, new_label
from solver.schema.model.declarations import Attribute, Element, Type
from solver.schema.model.minterms import fresh_names, listed_names, minterms
from solver.schema.model.name_classes import NameClass, names_of
from solver.schema.model.schema import Schema
from solver.xml.documents.names import local_part, shown


def elements_of(schema: Schema, locals: Sequence[str] = ()) -> Unfolded:
    """A schema of any format, as far as its elements go. `locals` are names that wildcards are to tell apart."""
    if schema.grammar is None:
        return Unfolded(schema, locals=locals)
    whole = schema.read(strict=True)
    view = ParikhView(schema, hedge_automaton_of(whole).patterns, locals, checks_values=False)
    view.reading = whole
    return view.projected()


class ParikhView(Unfolded):
    """With `checks_values`, a value for which no text is found counts as impossible, and `doubts` says so.

    For a grammar that was lowered from an XSD, `origins` has the declaration behind each element, by its number.
    Wildcards tell apart the expanded `names`, and the `locals` in whichever namespace.
    """

    def __init__(
        self,
        source: Schema,
        patterns: Patterns,
        locals: Sequence[str] = (),
        checks_values: bool = True,
        origins: Mapping[int, Variant] | None = None,
        names: Sequence[str] = (),
    ) -> None:
        self.source = self.reading = source
        self.variants, self.type_labels, self.whole = {}, {}, self
        self.texts = SampleTexts(Derivatives())
        self.leaves: dict[str, Pattern] = {}  # by label
        self._locals, self._checks_values, self._origins = locals, checks_values, origins or {}
        self._asked, self._name_of = names, dict[str, str]()
        self._labels_by_leaf: dict[Pattern, list[str]] = {}
        self._taken, self._pending = Counter([NOTHING]), []
        self.roots = [label for root in elements_among(patterns.start.leaves) for label in self.labels_of(root)]
        image = ParikhImage(self._image_of)
        rules = {label: self._rule(label, image) for label in self._pending}  # grows as it goes
        self.schema = self._schema_with(rules)

    def _schema_with(self, rules: Mapping[str, Expr]) -> Schema:
        declarations = {label: Element(self._name_of[label], Type(rule)) for label, rule in rules.items()}
        return Schema(None, rules, closed=True, declarations=declarations, ignore=frozenset([NAMESPACES]))

    def projected(self) -> "ParikhView":
        """The same labels, with rules that have elements alone."""
        image = ParikhImage(lambda leaf: self._image_of(leaf) if leaf.kind == "element" else nodes.EMPTY)
        view = copy(self)
        elements = (label for label in self.schema.rules if not self.is_reserved(label))
        view.schema = self._schema_with({label: self._rule(label, image) for label in elements})
        return view

    def is_reserved(self, label: str) -> bool:
        return label[0] in "@#"

    @cached_property
    def weightless(self) -> frozenset[str]:
        return frozenset(label for label in self.leaves if label[0] == "#")

    @cached_property
    def doubts(self) -> list[str]:
        elements = elements_among(self._labels_by_leaf)
        lacking = (one for one in elements if not all(map(self.has_a_value, one.content.leaves)))
        return [f"no text was found for a datatype in {one.names.label} ({one.term.place})" for one in lacking]

    def has_a_value(self, leaf: Pattern) -> bool:
        return leaf.kind == "element" or not self._checks_values or self.texts.first(_value_of(leaf)) is not None

    def labels_of(self, leaf: Pattern) -> list[str]:
        """One for each of its names that is told apart."""
        if leaf not in self._labels_by_leaf:
            names = self._names_in(leaf.names) if leaf.kind in ("element", "attribute") else [""]
            self._labels_by_leaf[leaf] = [self._label(leaf, name) for name in names]
        return self._labels_by_leaf[leaf]

    def _names_in(self, names: NameClass) -> Iterable[str]:
        if not names.is_infinite:
            return sorted(names.names)
        asked = filter(names.has, minterms([names], locals=self._locals)) if self._locals else ()
        by_local_part: dict[str, str] = {}
        for name in (*listed_names(names, ()), *fresh_names(names, [names_of(self._asked)]), *asked):
            by_local_part.setdefault(local_part(name), name)
        told_apart = listed_names(names, [names_of(self._asked)]) if self._asked else ()
        return dict.fromkeys([*by_local_part.values(), *told_apart])

    def _label(self, leaf: Pattern, name: str) -> str:
        if leaf.kind == "element":
            label = new_label(local_part(name), self._taken)
        else:
            label = f"@{shown(name)} {len(self.leaves)}" if name else f"#{len(self.leaves)}"
        self.leaves[label], self._name_of[label] = leaf, name
        self._pending.append(label)
        return label

    def _image_of(self, leaf: Pattern) -> Expr:
        either = nodes.choice(map(Symbol, self.labels_of(leaf) or [NOTHING]))
        return Repeat(either, OPTIONAL) if leaf is TEXT else either

    def _rule(self, label: str, image: ParikhImage) -> Expr:
        if not isinstance(leaf := self.leaves[label], ElementPattern):
            return nodes.EMPTY if self.has_a_value(leaf) else Symbol(NOTHING)
        images = [image.of(part) or Symbol(NOTHING) for part in _parts(leaf.content) if not _free_attribute(part)]
        return nodes.concat(one for one in images if one is not nodes.EMPTY)

    def variant(self, label: str) -> Variant:
        """A reserved label stands for a declaration with the attribute's name, or none, whose text is the value."""
        if label not in self.variants:
            leaf, name = self.leaves[label], self._name_of[label]
            if isinstance(leaf, ElementPattern):
                variant = self._element(leaf, name)
            else:
                type = Type(nodes.EMPTY, text=self.texts.datatype(_value_of(leaf)))
                variant = Variant(Element(name, type), type)
            self.variants[label] = variant._replace(is_wild=self.is_wild(label))
        return self.variants[label]

    def name_of(self, label: str) -> str:
        return self._name_of[label]

    def is_wild(self, label: str) -> bool:
        leaf, name = self.leaves[label], self._name_of[label]
        origin = self._origins.get(leaf.term.number) if isinstance(leaf, ElementPattern) else None
        return bool(name and name not in leaf.names.names) or bool(origin and origin.is_wild)

    def _element(self, leaf: ElementPattern, name: str) -> Variant:
        attributes = {
            min(one.names.names): Attribute(self.texts.datatype(one.parts[0])) for one in free_attributes(leaf)
        }
        type = Type(nodes.EMPTY, ordered=True, attributes=attributes)
        if (origin := self._origins.get(leaf.term.number)) is None:
            return Variant(Element(name, type), type)
        element = Element(name, replace(type, key=origin.element.type.key), keys=origin.element.keys)
        return Variant(element, replace(type, key=origin.type.key), origin.is_nil)


def _value_of(leaf: Pattern) -> Pattern:
    return leaf.parts[0] if leaf.kind == "attribute" else leaf


def _parts(content: Pattern) -> list[Pattern]:
    if content.kind not in ("group", "interleave"):
        return [content]
    # One level is enough for real schemas, and definitions that double at each level must stay shared.
    return [
        inner for part in content.parts for inner in (part.parts if part.kind in ("group", "interleave") else [part])
    ]


def free_attributes(element: ElementPattern) -> list[Pattern]:
    """The optional ones that depend on nothing. They have no labels."""
    return [*filter(None, map(_free_attribute, _parts(element.content)))]


def _free_attribute(part: Pattern) -> Pattern | None:
    """The attribute, if that part is no more than an optional one with one name."""
    if part.kind != "choice" or len(part.parts) != 2 or part.parts[0] is not EMPTY:
        return None
    leaf = part.parts[1]
    return leaf if leaf.kind == "attribute" and not leaf.names.is_infinite and len(leaf.names.names) == 1 else None
