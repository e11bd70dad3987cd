import itertools

import pytest

import solver
from tests.schema.xsds import xsd

# What each wildcard takes, of no namespace, the target one, and two others.
TAKES = {"##any": "0txy", "##other": "xy", "##targetNamespace": "t", "##local urn:x": "0x", "": ""}
ATTRIBUTES = {"0": 'g=""', **{one: f'xmlns:n="urn:{one}" n:g=""' for one in "txy"}}
GROUP = '<xs:attributeGroup ref="G"/>'


def wildcard(namespace):
    return f'<xs:anyAttribute namespace="{namespace}" processContents="skip"/>'


def derived(name, step, base, content):
    inner = f'<xs:complexContent><xs:{step} base="{base}">{content}</xs:{step}></xs:complexContent>'
    return f'<xs:complexType name="{name}">{inner}</xs:complexType>'


def schema(base, group, types):
    body = f'<xs:complexType name="B">{base}</xs:complexType><xs:attributeGroup name="G">{group}</xs:attributeGroup>'
    body += f'{types}<xs:element name="r" type="D"/>'
    return solver.parse_schema(xsd(body, 'targetNamespace="urn:t" xmlns="urn:t"'), xsd_version="1.1")


def allowed(schema):
    return {key for key, text in ATTRIBUTES.items() if solver.validate(schema, f'<r xmlns="urn:t" {text}/>')}


@pytest.mark.parametrize(("base", "own"), list(itertools.product(TAKES, repeat=2)))
def test_wildcards_meet_in_a_type_and_join_in_an_extension(base, own):
    for group in ("##any", "##other"):
        types = derived("D", "extension", "B", GROUP + wildcard(own))
        expected = set(TAKES[base]) | (set(TAKES[group]) & set(TAKES[own]))
        assert allowed(schema(wildcard(base), wildcard(group), types)) == expected


PROHIBITED = '<xs:attribute name="g" use="prohibited"/>'


@pytest.mark.parametrize(
    ("types", "expected"),
    [
        (derived("D", "restriction", "B", PROHIBITED), set()),
        (derived("D", "extension", "B", PROHIBITED), {"0"}),
        (derived("D", "restriction", "B", GROUP), {"0"}),
        (derived("C", "extension", "B", PROHIBITED) + derived("D", "restriction", "C", ""), {"0"}),
        (derived("C", "restriction", "B", PROHIBITED) + derived("D", "extension", "C", ""), set()),
    ],
    ids=range(5),
)
def test_only_a_restriction_prohibits(types, expected):
    assert allowed(schema('<xs:attribute name="g"/>', PROHIBITED, types)) == expected


def test_the_schema_for_schemas_keeps_its_own():
    assert solver.parse_schema(xsd('<xs:element name="r" xmlns:n="urn:n" n:note=""/>'))
    with pytest.raises(solver.InputError, match="minOccurs"):
        solver.parse_schema(xsd('<xs:element name="r" minOccurs="0"/>'))
