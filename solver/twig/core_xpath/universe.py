"""The valid documents as a grammar whose labels stand for nodes of every kind, as far as some queries can tell."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple, cast

from solver.base.errors import OutOfReach
from solver.expr.facts import count_ranges
from solver.expr.interval import OPTIONAL
from solver.expr.nodes import EMPTY, Expr, Repeat, Symbol, choice, concat
from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.parikh_view import ParikhView, free_attributes
from solver.schema.automata.patterns import TEXT, ElementPattern, Pattern
from solver.schema.instances.generator import MADE_UP
from solver.schema.lowering.terms import NO_TEXT
from solver.schema.model.aspects import ATTRIBUTES, TEXT as TEXTS
from solver.schema.model.children import NOTHING
from solver.schema.model.minterms import fresh
from solver.schema.model.schema import Schema
from solver.schema.validation.single_type.attributes import ALWAYS_ALLOWED, XSI_NIL
from solver.twig.core_xpath.formulas import FREE_TEXT
from solver.twig.core_xpath.values import Literals, runs_of_text, values_of
from solver.twig.core_xpath.vocabulary import Vocabulary
from solver.twig.paths import NodeKind
from solver.twig.schema_patterns import patterns_of

DOCUMENT, RUN = "#document", "#run"
VALUE = "value"  # the text of an element that has a datatype


class Form(NamedTuple):
    """The value of an attribute, or the text nodes of an element, with or without a comment beside them."""

    texts: tuple[str, ...] = ()
    has_a_comment: bool = False
    is_doubtful: bool = False  # no such text is known to be valid


class Role(NamedTuple):
    """What a label stands for. Its kind is that of a node, or FREE_TEXT, VALUE or RUN."""

    kind: str
    key: str = ""
    forms: tuple[Form, ...] = (Form(),)
    is_wild: bool = False  # only a wildcard of the schema allows it
    takes_text: bool = False  # whatever its rule says
    repeated: tuple[str, ...] = ()  # the attributes that its rule would allow twice


class Universe:
    """Beside the labels of `view` there is DOCUMENT, there is RUN, and there are the `added` attributes.

    Any element may have a RUN, which is its text nodes. Unless they are blank, it needs a FREE_TEXT too.
    """

    def __init__(self, schema: Schema, vocabulary: Vocabulary) -> None:
        self.schema, self.vocabulary, self._naming = schema, vocabulary, vocabulary.naming
        self._is_typed = bool(schema.globals or schema.grammar)
        # If no query tests attributes, a witness may as well have those that are required.
        whole = schema if vocabulary.attributes else schema.read(strict=True, ignore=schema.ignore - {ATTRIBUTES})
        patterns, origins = patterns_of(whole)
        names = [key for key in (*vocabulary.elements, *vocabulary.attributes) if key]
        locals = [key for key in vocabulary.elements if key and self._naming.local_kinds]
        self.view = ParikhView(schema, patterns, locals, checks_values=False, origins=origins, names=names)
        self.added: dict[str, str] = {}  # the names of attributes, by their labels
        self.leaves = dict(self.view.leaves)  # by label
        self._text_literals = Literals(vocabulary.literals("text"), vocabulary.literals("element"))
        self.sees_text = vocabulary.sees_texts or bool(self._text_literals.trimmed)
        self._forms: dict[tuple[Pattern, Literals], tuple[Form, ...]] = {}
        self.roles = {DOCUMENT: Role("document"), RUN: Role(RUN, forms=tuple(self._runs()))}
        self._rules = {DOCUMENT: choice(map(Symbol, self.view.roots or [NOTHING])), RUN: EMPTY}
        self._repeated: dict[Expr, tuple[str, ...]] = {}
        for label, rule in self.view.schema.rules.items():
            self._rules[label] = self._rule(label, rule)
            self.roles[label] = self._role(label, rule)
        self.trimmed = Trimmed(Schema(DOCUMENT, self._rules, closed=True))
        for element, *_ in origins.values():
            if element.alternatives:
                raise OutOfReach(f"{element.name} uses xs:alternative, which only validation follows")

    @cached_property
    def has_wildcards(self) -> bool:
        return any(self.roles[label].is_wild for label in self.trimmed.rules)

    @cached_property
    def has_doubts(self) -> bool:
        return any(form.is_doubtful for label in self.trimmed.rules for form in self.roles[label].forms)

    def _rule(self, label: str, rule: Expr) -> Expr:
        if self.view.is_reserved(label):
            return rule
        optional = [*self._optional_attributes(label), *[RUN] * self.sees_text]
        return concat([rule, *(Repeat(Symbol(one), OPTIONAL) for one in optional)])

    def _optional_attributes(self, element: str) -> Iterator[str]:
        """Those that the queries can see and the view's rule does not have."""
        for leaf in free_attributes(cast(ElementPattern, self.leaves[element])):
            (name,) = leaf.names.names
            if self._is_seen(key := self._naming.of_node("attribute", name)):
                forms = self._attribute_forms(leaf.parts[0], key)
                self.leaves[label := f"@{name} of {leaf.number}"] = leaf
                yield self._attribute(label, name, Role("attribute", key, forms))
        asked = [key for key in self.vocabulary.attributes if key]
        if None in self.vocabulary.attributes:
            for _ in range(1 + len(self.vocabulary.literals("attribute"))):
                asked.append(fresh("other", asked))
        for key in asked:
            # XSD allows these anywhere. Whether a given xsi:type is valid is left to the recheck.
            is_an_instruction = bool(self.schema.globals) and key in ALWAYS_ALLOWED
            is_an_instruction &= key != XSI_NIL or self.view.is_wild(element)
            if is_an_instruction or (self.schema.grammar and self.schema.ignores_attribute(key)):
                forms = self._forms_of(TEXT, Literals(self.vocabulary.literals("attribute", key)), are_normalized=False)
                forms = tuple(form._replace(is_doubtful=is_an_instruction) for form in forms)
                yield self._attribute(f"@{key} anywhere", key, Role("attribute", key, forms))

    def _attribute(self, label: str, name: str, role: Role) -> str:
        self.added[label], self.roles[label], self._rules[label] = name, role, EMPTY
        return label

    def _is_seen(self, key: str) -> bool:
        return self.vocabulary.sees_attribute(key) and key.partition(":")[0] != "xmlns"

    def _role(self, label: str, rule: Expr) -> Role:
        leaf = self.view.leaves[label]
        if leaf is TEXT:
            return Role(FREE_TEXT)
        if leaf.kind not in ("element", "attribute"):
            return Role(VALUE, forms=tuple(self._value_forms(leaf)))
        is_wild = self._is_typed and self.view.is_wild(label)
        if leaf.kind == "element":
            key, takes_text = self._key("element", label), not self.schema.checks(TEXTS)
            return Role("element", key, is_wild=is_wild, takes_text=takes_text, repeated=self._repeated_in(rule))
        if not self._is_seen(key := self._key("attribute", label)):
            return Role("unseen", forms=(Form((MADE_UP,)),))
        return Role("attribute", key, self._attribute_forms(leaf.parts[0], key), is_wild)

    def _key(self, kind: NodeKind, label: str) -> str:
        return self._naming.of_node(kind, self.view.name_of(label))

    def _repeated_in(self, rule: Expr) -> tuple[str, ...]:
        """A fresh name is not among them, since it stands for many."""
        if not self.vocabulary.all_literals():
            return ()
        if rule not in self._repeated:
            many = (one for one, counts in count_ranges(rule).items() if one[0] == "@" and counts.high != 1)
            keys = (self._key("attribute", label) for label in many if not self.is_fresh(label))
            self._repeated[rule] = tuple(sorted(filter(self._is_seen, set(keys))))
        return self._repeated[rule]

    def is_fresh(self, attribute: str) -> bool:
        is_listed = self.view.name_of(attribute) in self.view.leaves[attribute].names.names
        return not is_listed and self._key("attribute", attribute) not in self.vocabulary.attributes

    def _attribute_forms(self, pattern: Pattern, key: str) -> tuple[Form, ...]:
        if not (literals := self.vocabulary.literals("attribute", key)):
            return (Form((MADE_UP,)),)
        return self._forms_of(pattern, Literals(literals), are_normalized=not self._is_typed)

    def _value_forms(self, leaf: Pattern) -> Iterator[Form]:
        if not self.sees_text:
            yield Form((MADE_UP,))
            return
        is_empty_in_a_dtd = leaf.datatype is NO_TEXT and not self._is_typed
        for form in self._forms_of(leaf, self._text_literals, are_normalized=False):
            yield form
            if self.vocabulary.sees_comments and not is_empty_in_a_dtd:
                yield form._replace(has_a_comment=True)

    def _forms_of(self, pattern: Pattern, literals: Literals, are_normalized: bool) -> tuple[Form, ...]:
        if (pattern, literals) not in self._forms:
            valid, doubtful = values_of(pattern, self.view.texts, literals, are_normalized)
            forms = [Form((text,), is_doubtful=text in doubtful) for text in (*valid, *doubtful)]
            self._forms[pattern, literals] = tuple(forms)
        return self._forms[pattern, literals]

    def _runs(self) -> Iterator[Form]:
        runs = runs_of_text(self._text_literals) if self.sees_text else []
        yield from map(Form, runs)
        if self.vocabulary.sees_comments:
            yield from (Form(texts, has_a_comment=True) for texts in [(), *runs])
