import pytest

import solver
from tests.schema.xsds import xsd

VERSIONS = [("definitions", "http://schemas.xmlsoap.org/wsdl/"), ("description", "http://www.w3.org/ns/wsdl")]
ASK = xsd('<xs:import namespace="urn:b"/><xs:element name="ask" type="b:T"/>', 'targetNamespace="urn:a"')


def number(base):
    return xsd(f'<xs:simpleType name="T"><xs:restriction base="xs:{base}"/></xs:simpleType>', 'targetNamespace="urn:b"')


def wsdl(version, types, before=""):
    root, namespace = version
    body = f"<documentation>Some <b>words</b></documentation>{before}<types>{types}</types>"
    return f'<{root} xmlns="{namespace}" xmlns:b="urn:b" targetNamespace="urn:w">{body}</{root}>'


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("order", [1, -1])
def test_its_schemas_know_each_other(version, order):
    old, new = (wsdl(version, "".join([ASK, number(base)][::order])) for base in ("long", "int"))
    assert solver.validate(new, '<ask xmlns="urn:a">1</ask>')
    assert solver.schema_subset(new, old).ignored == []
    assert not solver.schema_subset(old, new)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("other", ["other.wsdl", "other.xsd"])
def test_it_may_import_files(file, version, other):
    file("other.xsd", number("int"))
    file("other.wsdl", wsdl(version, number("int"), '<import namespace="urn:w" location="main.wsdl"/>'))
    main = file("main.wsdl", wsdl(version, ASK, f'<import namespace="urn:b" location="{other}"/>'))
    assert solver.validate(main, '<ask xmlns="urn:a">1</ask>')
    assert not solver.validate(main, '<ask xmlns="urn:a">x</ask>')


def test_an_import_among_its_types(file):
    file("a.xsd", xsd('<xs:element name="r"/>'))
    types = '<import xmlns="http://www.w3.org/2001/XMLSchema" schemaLocation="a.xsd"/>'
    assert solver.validate(file("main.wsdl", wsdl(VERSIONS[1], types)), "<r/>")


def test_one_with_no_schema():
    with pytest.raises(solver.InputError, match="holds no schema"):
        solver.parse_schema(wsdl(VERSIONS[0], ""))
