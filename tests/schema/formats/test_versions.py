import pytest

import solver
from tests.schema.xsds import element, xsd, xsd_of

VC = 'xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning"'
ROOT = '<xs:element name="r" type="xs:int"/>'


@pytest.mark.parametrize(
    ("conditions", "version"),
    [
        ("", "1.0"),
        ('vc:minVersion="1.0"', "1.0"),
        ('vc:minVersion="1.0" vc:maxVersion="1.1"', "1.0"),
        ('vc:maxVersion="1.05"', "1.0"),
        ('vc:minVersion="1.1"', "1.1"),
        ('vc:minVersion=" 1.10 "', "1.1"),
        ('vc:typeAvailable="xs:error"', "1.1"),
        ('vc:facetUnavailable="xs:assertion"', "1.0"),
    ],
)
def test_the_version_that_is_asked_for(conditions, version, file):
    file("other.xsd", xsd(ROOT, f"{VC} {conditions}"))
    through = file("s.xsd", xsd('<xs:import schemaLocation="other.xsd"/>', 'targetNamespace="urn:s"'))
    for schema in solver.parse_schema(xsd(ROOT, f"{VC} {conditions}")), solver.read_schema(through):
        assert schema.globals.version == version
        assert [solver.validate(schema, text).answer for text in ("<r>1</r>", "<r>x</r>")] == ["yes", "no"]


def test_the_option_picks_between_two_declarations(ure, file):
    old = '<xs:element name="r" type="xs:date" vc:maxVersion="1.1"/>'
    schema = file("s.xsd", xsd(old + ROOT.replace("/>", ' vc:minVersion="1.1"/>'), VC))
    document = file("d.xml", "<r>1</r>")
    assert ure("validate", schema, document).status == 0
    assert ure("validate", schema, document, "--xsd-version", "1.0").status == 1
    assert ure("validate", schema, document, document, "--xsd-version", "1.0", "-j", "2").status == 1
    line = {"problem": "validate", "schema": schema.read_text(), "document": "<r>1</r>", "xsd_version": "1.0"}
    assert [result["answer"] for result in solver.batch([line])] == ["no"]


def test_a_schema_that_is_left_empty_says_why():
    with pytest.warns(solver.InputWarning, match='declares nothing, because of vc:maxVersion="1.1"'):
        solver.parse_schema(xsd(ROOT, f'{VC} vc:maxVersion="1.1"'), xsd_version="1.1")
    with pytest.warns(solver.InputWarning, match='vc:minVersion="2"'):
        solver.parse_schema(xsd(ROOT, f'{VC} vc:minVersion="2"'))


def test_two_schemas_for_an_old_version_are_compared():
    old, new = (xsd(ROOT.replace("int", name), f'{VC} vc:maxVersion="1.1"') for name in ("int", "byte"))
    assert solver.schema_subset(old, new).answer == "no"


def test_a_feature_of_the_wrong_version_is_refused():
    asserting = element("r", '<xs:assert test="true()"/>')
    with pytest.raises(solver.InputError, match=r"assert.*read as XSD 1\.0, as <text>:1 asks"):
        solver.parse_schema(xsd(asserting, f'{VC} vc:maxVersion="1.1"'))
    with pytest.raises(solver.InputError, match="no XSD version"):
        solver.parse_schema(xsd(asserting), xsd_version="2")


def test_a_slip_in_a_schema_gets_its_line_and_a_guess():
    with pytest.raises(solver.InputError, match=r":3: not a valid XSD: .*did you mean maxOccurs"):
        solver.parse_schema(xsd(element("r", '<xs:sequence>\n<xs:element name="a" maxOcurs="2"/></xs:sequence>')))


@pytest.mark.parametrize("wrappers", [0, 20])
@pytest.mark.parametrize(
    ("second", "flaw"), [('name="x" type="xs:int"', "different types"), ('name="x" type="xs:string"', "one child")]
)
def test_a_false_alarm_or_a_deep_model_hides_no_fault(wrappers, second, flaw):
    pair = f'<xs:element name="x" type="xs:string" minOccurs="0"/><xs:element {second}/>'
    pair = "<xs:sequence>" * wrappers + pair + "</xs:sequence>" * wrappers
    text = xsd_of("(c, d | f, (g, c)?)*").replace(
        "</xs:sequence></xs:complexType>", f"{pair}</xs:sequence></xs:complexType>"
    )
    with pytest.raises(solver.InputError, match=flaw):
        solver.parse_schema(text)


@pytest.mark.parametrize("base", ['type="xs:int"', 'type="xs:string" fixed="1"', 'inheritable="true"'])
def test_a_prohibited_attribute_need_not_suit_its_base(base):
    gone = '<xs:attribute name="k" type="xs:string" use="prohibited"/>'
    derived = element("r", f'<xs:complexContent><xs:restriction base="B">{gone}</xs:restriction></xs:complexContent>')
    schema = xsd(f'<xs:complexType name="B"><xs:attribute name="k" {base}/></xs:complexType>{derived}')
    assert [solver.validate(schema, text).answer for text in ("<r/>", '<r k="1"/>')] == ["yes", "no"]
    with pytest.raises(solver.InputError):
        solver.parse_schema(schema.replace(base, 'use="required"'))


def test_plus_infinity_is_new_in_1_1():
    schema = xsd('<xs:element name="r" type="xs:double"/>')
    answers = [solver.validate(schema, "<r>+INF</r>", xsd_version=version).answer for version in ("1.0", "1.1", None)]
    assert answers == ["no", "yes", "yes"]
    assert solver.validate(schema, "<r>+1</r>", xsd_version="1.0")
