"""Small random XSDs, and what they mean, told plainly: a content model is a regular expression over letters."""

import itertools
import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from hypothesis import strategies as st
from lxml import etree

import solver
from solver.expr.nodes import Choice, Repeat, Symbol

LETTERS = "abc"
WORDS = ["".join(word) for length in range(6) for word in itertools.product(LETTERS, repeat=length)]
_RANGES = st.sampled_from([(1, 1), (1, 1), (0, 1), (0, None), (1, None), (2, 3), (0, 2)])


class Model(NamedTuple):
    particle: str
    pattern: str
    rule: str  # in our notation

    @property
    def xsd(self):
        return xsd(element("r", f"<xs:sequence>{self.particle}</xs:sequence>"))

    def accepts(self, word):
        return re.fullmatch(self.pattern, word) is not None

    def accepts_some_order_of(self, word):
        return any(self.accepts("".join(order)) for order in set(itertools.permutations(word)))


@st.composite
def models(draw, letters=None):
    """Each letter occurs once, which keeps the model deterministic."""
    letters = letters or draw(st.permutations(LETTERS))
    low, high = draw(_RANGES)
    occurs, times = f'minOccurs="{low}" maxOccurs="{high or "unbounded"}"', f"{{{low},{high or ''}}}"
    if len(letters) == 1:
        leaf = letters[0] + times
        return Model(f'<xs:element name="{letters[0]}" type="xs:string" {occurs}/>', leaf, leaf)
    cut = draw(st.integers(1, len(letters) - 1))
    first, second = draw(models(letters[:cut])), draw(models(letters[cut:]))
    tag, joint = draw(st.sampled_from([("sequence", ""), ("choice", "|")]))
    return Model(
        f"<xs:{tag} {occurs}>{first.particle}{second.particle}</xs:{tag}>",
        f"(?:{first.pattern}{joint}{second.pattern}){times}",
        f"({first.rule}{joint or ','}{second.rule}){times}",
    )


def xsd_of(rule):
    """With the root r, whose children are those of the rule, read in order."""
    return xsd(element("r", f"<xs:sequence>{_particle(solver.parse(rule))}</xs:sequence>"))


def _particle(expr):
    if isinstance(expr, Symbol):
        return f'<xs:element name="{expr.name}" type="xs:string"/>'
    low, high = expr.interval if isinstance(expr, Repeat) else (1, 1)
    tag, inner = "choice" if isinstance(expr, Choice) else "sequence", "".join(map(_particle, expr.children))
    return f'<xs:{tag} minOccurs="{low}" maxOccurs="{high or "unbounded"}">{inner}</xs:{tag}>'


def xsd(body, attributes=""):
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" {attributes}>\n{body}\n</xs:schema>'


def element(name, content, attributes=""):
    return f'<xs:element name="{name}"><xs:complexType {attributes}>{content}</xs:complexType></xs:element>'


def code(most, name="Code"):
    facet = f'<xs:restriction base="xs:string"><xs:maxLength value="{most}"/></xs:restriction>'
    return f'<xs:simpleType name="{name}">{facet}</xs:simpleType>'


def document(word):
    return f"<r>{''.join(f'<{letter}/>' for letter in word)}</r>"


def word_of(text):
    return "".join(child.tag for child in etree.fromstring(text))


# Large schemas take seconds to load, so the tests of one process share them.
read = cache(solver.read_schema)


@cache
def referee(path, by_lxml=True):
    """Whether a tree is valid, by lxml, or by xmlschema for what lxml does not read."""
    with suppress(etree.XMLSchemaParseError):
        if by_lxml:
            return etree.XMLSchema(etree.parse(path)).validate
    import xmlschema

    return xmlschema.XMLSchema11(path, allow="local").is_valid
