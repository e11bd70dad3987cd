import pytest
import xmlschema
from lxml import etree

import solver

LOOP = "<!ELEMENT r (a*)><!ELEMENT a (r?)>"
TWO = "# either\nroot: a | b\na -> c\n"


def test_several_roots():
    schema = solver.parse_schema(TWO)
    assert [solver.validate(schema, text).answer for text in ("<a><c/></a>", "<b/>", "<c/>")] == ["yes", "yes", "no"]
    assert solver.schema_equiv(schema, str(schema))
    assert solver.schema_subset("a -> c", schema)
    assert solver.schema_subset(schema, "a -> c").witness.strip() == "<b/>"
    assert solver.query_sat("/b", schema)
    assert not solver.query_implied("/a", schema)
    assert not solver.validate(schema, "<b/>", root="a")


def test_a_label_may_still_start_with_root():
    assert solver.parse_schema("root:x -> a").root == "root:x"


def test_bad_roots_get_their_line():
    with pytest.raises(solver.InputError) as caught:
        solver.parse_schema("\nroot: a || b\na -> ()")
    assert caught.value.line == 2


def test_an_unclear_root_is_the_other_sides_or_any():
    assert solver.schema_equiv("r -> a*\na -> r?", LOOP)
    assert solver.schema_equiv("root: r | a\nr -> a*\na -> r?", solver.schema_convert(LOOP))
    assert solver.schema_equiv(LOOP, LOOP)
    assert solver.query_sat("/a", LOOP)


def test_an_undeclared_element_is_no_leaf():
    assert "not declared, so it cannot occur: a" in str(solver.schema_explain("<!ELEMENT r (a?)>"))


def test_conversion_keeps_every_root():
    as_xsd = xmlschema.XMLSchema11(solver.schema_convert(TWO, to="xsd"))
    as_rng = etree.RelaxNG(etree.fromstring(solver.schema_convert(TWO, to="rng")))
    for text, valid in (("<a><c/></a>", True), ("<b/>", True), ("<c/>", False)):
        assert as_xsd.is_valid(text) == as_rng.validate(etree.fromstring(text)) == valid
