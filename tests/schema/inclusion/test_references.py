import io

import pytest
from lxml import etree

import solver
from tests.schema.xsds import element, xsd

REST = """<!ELEMENT items (title, item*)><!ELEMENT title EMPTY><!ELEMENT item EMPTY><!ATTLIST item id ID #REQUIRED>
<!ELEMENT ref EMPTY><!ATTLIST ref to IDREF #REQUIRED>"""


def is_valid(dtd, text):
    return etree.DTD(io.StringIO(dtd)).validate(etree.fromstring(text))


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize("model", ["(items?, ref*)", "(items, ref*)", "(ref*, (title, items)?)"])
def test_a_reference_gets_an_element_to_lead_to(model, strict):
    left = f"<!ELEMENT r {model}>{REST}"
    right = left.replace("ref*", "ref?")
    witness = solver.schema_subset(left, right, strict=strict).witness
    assert is_valid(left, witness)
    assert not is_valid(right, witness)
    assert is_valid(left, solver.query_sat("//ref", left).witness)


def test_no_target_is_added_that_would_spoil_the_witness():
    result = solver.query_subset("//ref", "//item", f"<!ELEMENT r (items?, ref*)>{REST}")
    assert "<item " not in result.witness
    assert "may miss" in result.reason


def test_a_keyref_gets_its_key():
    def with_at_most(most):
        number = '<xs:complexType><xs:attribute name="n" type="xs:int" use="required"/></xs:complexType>'
        item = f'<xs:element name="item" minOccurs="0">{number}</xs:element>'
        ref = f'<xs:element name="ref" minOccurs="0" maxOccurs="{most}">{number}</xs:element>'
        key = '<xs:key name="k"><xs:selector xpath="item"/><xs:field xpath="@n"/></xs:key>'
        keyref = '<xs:keyref name="f" refer="k"><xs:selector xpath="ref"/><xs:field xpath="@n"/></xs:keyref>'
        root = element("r", f"<xs:sequence>{item}{ref}</xs:sequence>")
        return xsd(f"{root.removesuffix('</xs:element>')}{key}{keyref}</xs:element>")

    witness = solver.schema_subset(with_at_most(2), with_at_most(1)).witness
    assert etree.XMLSchema(etree.fromstring(with_at_most(2))).validate(etree.fromstring(witness))


def test_a_new_reference_is_listed_though_every_document_has_an_element_that_is_gone():
    def schema(first, type):
        children = f'{first}<xs:element name="to" type="xs:{type}"/>'
        return xsd(f'<xs:element name="r"><xs:complexType><xs:all>{children}</xs:all></xs:complexType></xs:element>')

    old, new = schema('<xs:element name="gone" type="xs:int"/>', "NCName"), schema("", "IDREF")
    details = solver.schema_subset(old, new, all_rules=True).details
    assert details["complete"]
    assert [fault["id"] for fault in details["faults"]] == ["element-removed /r/gone", "reference-added /r/to"]
