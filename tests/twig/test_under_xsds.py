import pytest
from hypothesis import given, strategies as st
from lxml import etree

import solver
from tests.helpers import examples
from tests.schema.xsds import LETTERS, element, models, xsd

pytestmark = pytest.mark.filterwarnings("ignore:.*XPath needs a prefix")
letters = st.sampled_from(LETTERS)


def is_valid(schema, text):
    return etree.XMLSchema(etree.fromstring(schema)).validate(etree.fromstring(text))


@examples(25)
@given(models(), letters, letters)
def test_against_the_expression_of_the_model(model, one, other):
    schema, rest = solver.parse_schema(model.xsd), "(a | b | c)*"
    both = solver.query_sat(f"/r[{one}][{other}]", schema)
    assert bool(both) == bool(solver.overlap(model.rule, " || ".join([*{one, other}, rest])))
    always = solver.query_implied(f"/r/{one}", schema)
    assert bool(always) == bool(solver.subset(model.rule, f"{one} || {rest}"))
    assert all(is_valid(model.xsd, result.witness) for result in (both, always) if result.witness)


def sequence(*children):
    return f"<xs:sequence>{''.join(children)}</xs:sequence>"


NUMBER = '<xs:element name="n" type="xs:int"/>'
TWO_TYPES = xsd(
    element("r", sequence(element("a", sequence(element("x", sequence(NUMBER)))), element("x", ""))),
    'targetNamespace="urn:t" elementFormDefault="qualified"',
)


def test_one_name_with_two_types_in_a_namespace():
    assert is_valid(TWO_TYPES, solver.query_sat("/r/a/x/n", TWO_TYPES).witness)
    assert not solver.query_sat("/r/x/n", TWO_TYPES)


def test_a_witness_says_so_if_its_text_breaks_a_type():
    fine, flawed = (solver.query_subset(f'//n[.="{text}"]', "//z", TWO_TYPES) for text in ("7", "seven"))
    assert is_valid(TWO_TYPES, fine.witness)
    assert "ignored" not in fine.reason
    assert "valid only with text ignored" in flawed.reason
    assert "text" in flawed.ignored
