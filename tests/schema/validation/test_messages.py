import pytest

import solver
from solver.base.files import CHUNK
from tests.schema.xsds import element, xsd


@pytest.mark.parametrize("filler", [0, CHUNK - 8, CHUNK - 5, 3 * CHUNK])
@pytest.mark.parametrize(
    ("content", "advice"),
    [
        ("salt & pepper", "&amp;"),
        ("AT&T", "&amp;"),
        ("<a b='?x=1&y=2'/>", "&amp;"),
        ("a < b", "&lt;"),
        ("\x01", "forbids"),
    ],
)
def test_a_bare_character_gets_its_spelling(filler, content, advice):
    with pytest.raises(solver.InputError, match=advice):
        solver.validate("r -> a?", f"<r>{' ' * filler}{content}</r>")


def test_a_union_says_what_each_member_wants():
    quarter = '<xs:restriction base="xs:string"><xs:pattern value="Q[1-4]"/></xs:restriction>'
    small = '<xs:restriction base="xs:int"><xs:maxInclusive value="4"/></xs:restriction>'
    members = f"<xs:simpleType>{quarter}</xs:simpleType><xs:simpleType>{small}</xs:simpleType>"
    union = f'<xs:simpleType><xs:union memberTypes="xs:date">{members}</xs:union></xs:simpleType>'
    result = solver.validate(xsd(f'<xs:element name="r">{union}</xs:element>'), "<r>5</r>")
    assert result.reason.endswith("expected a value of type date, a match of Q[1-4] or a value of at most 4")


@pytest.mark.parametrize(
    ("mixed", "document"),
    [
        ("false", "<r><b/><a/></r>"),
        ("true", "<r><b/>text<a/></r>"),
        ("false", '<!DOCTYPE r [<!ENTITY both "<b/><a/>">]><r>&both;</r>'),
    ],
)
def test_arrange_keeps_what_validate_promises(mixed, document):
    children = '<xs:sequence><xs:element name="a"/><xs:element name="b"/></xs:sequence>'
    schema = xsd(element("r", children, f'mixed="{mixed}"'))
    reason = solver.validate(schema, document).reason
    assert "order is the only fault" in reason
    assert ("can mend" in reason) == bool(solver.arrange(schema, document))
