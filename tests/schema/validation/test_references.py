import pytest
from hypothesis import given, strategies as st

import solver
from tests.schema.xsds import element, xsd

ATTRIBUTES = {"id": "ID", "to": "IDREF", "all": "IDREFS", "picture": "ENTITY"}
DECLARED = "".join(f'<xs:attribute name="{name}" type="xs:{type}"/>' for name, type in ATTRIBUTES.items())
CHILDREN = '<xs:element ref="n"/><xs:element name="name" type="xs:ID"/><xs:element name="see" type="xs:IDREF"/>'
XSD = xsd(element("n", f'<xs:choice minOccurs="0" maxOccurs="unbounded">{CHILDREN}</xs:choice>{DECLARED}'))
DTD = f"<!ELEMENT n (n*)><!ATTLIST n {' '.join(f'{name} {type} #IMPLIED' for name, type in ATTRIBUTES.items())}>"
NAMES = st.sampled_from(["x", " x ", "y", "z"])
TAGS = st.fixed_dictionaries({}, optional={"id": NAMES, "to": NAMES, "all": st.lists(NAMES, min_size=1).map(" ".join)})
BY_XSD, BY_DTD = solver.parse_schema(XSD), solver.parse_schema(DTD)


@given(st.lists(TAGS, max_size=4))
def test_against_two_sets(tags):
    ids = [tag["id"].strip() for tag in tags if "id" in tag]
    wanted = {name for tag in tags for name in f"{tag.get('to', '')} {tag.get('all', '')}".split()}
    expected = len(set(ids)) == len(ids) and wanted <= set(ids)
    text = "<n>" + "".join(f"<n {' '.join(f'{k}={v!r}' for k, v in tag.items())}/>" for tag in tags) + "</n>"
    assert bool(solver.validate(BY_XSD, text)) == expected
    assert bool(solver.validate(BY_DTD, text, strict=True)) == expected
    assert bool(solver.validate(None, f"<!DOCTYPE n [{DTD}]>{text}", doctype=True)) == expected
    assert "constraints" in solver.validate(BY_DTD, text).ignored
    assert list(solver.validate(BY_XSD, text, ignore="constraints").ignored) == ["constraints"]


def test_ids_in_text_and_both_places():
    assert solver.validate(BY_XSD, "<n><see>x</see><name>x</name></n>")
    assert "refers to 'y'" in solver.validate(BY_XSD, "<n><see>y</see><name>x</name></n>").reason
    reason = solver.validate(BY_XSD, '<n id="x">\n <n id="x"/></n>').reason
    assert reason == "<text>:2:2: /n/n: n has the ID 'x', which is at line 1, column 1 too"


def test_only_the_newer_version_lets_an_element_repeat_its_id():
    own, other = '<n id="x"><name>x</name></n>', '<n id="x"><n><name>x</name></n></n>'
    answers = [solver.validate(XSD, text, xsd_version=v).answer for v in ("1.0", "1.1") for text in (own, other)]
    assert answers == ["no", "no", "yes", "no"]


def test_a_reference_is_not_followed_when_ids_are_ignored():
    assert list(solver.validate(BY_XSD, '<n id="x" to="x"/>', ignore="@id").ignored) == ["@id", "constraints"]


def test_a_default_is_a_reference_too():
    schema = XSD.replace('name="to"', 'name="to" default="x"')
    assert [solver.validate(schema, text).answer for text in ('<n id="x"/>', "<n/>")] == ["yes", "no"]


@pytest.mark.parametrize(
    ("doctype", "answer"),
    [
        ('<!DOCTYPE n [<!NOTATION png SYSTEM "png"><!ENTITY e SYSTEM "e.png" NDATA png>]>', "yes"),
        ('<!DOCTYPE n [<!ENTITY e "text">]>', "no"),
        ("", "no"),
        ('<!DOCTYPE n SYSTEM "elsewhere.dtd">', "unknown"),
    ],
)
def test_an_entity_must_be_unparsed(doctype, answer):
    assert solver.validate(BY_XSD, f'{doctype}<n picture="e"/>').answer == answer
