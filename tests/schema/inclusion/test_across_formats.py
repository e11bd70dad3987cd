"""RELAX NG against an XSD, a DTD or a `.dims` schema."""

import subprocess
from contextlib import suppress
from random import Random

import pytest
from hypothesis import given

import solver
from tests.helpers import deciding, examples, needs, rngs
from tests.schema.formats_alike import WRITERS, document, edited, random_schema
from tests.schema.referees import refused
from tests.schema.xsds import xsd

READINGS = [(), (), (), ["order"], ["text"], ["attributes"], ["@x", "text"], ["constraints"], ["namespaces"]]


def two_formats(rng, others):
    """The left schema, and both sides as their formats with their texts."""
    while True:
        formats = rng.sample(["rnc", rng.choice(others)], 2)
        schemas = [first := random_schema(rng), edited(rng, first)][:: rng.choice([1, -1])]
        texts = [WRITERS[format](schema) for format, schema in zip(formats, schemas, strict=True)]
        with suppress(solver.InputError):
            return schemas[0], [
                (format, text) for format, text in zip(formats, texts, strict=True) if solver.parse_schema(text)
            ]


@deciding(0.9)
@examples(120)
@given(rngs)
def test_against_the_validators(answers, rng):
    schema, sides = two_formats(rng, ["xsd", "dtd", "dims"])
    left, right = (solver.parse_schema(text) for _, text in sides)
    reading = {"root": "r", "strict": rng.random() < 0.8, "ignore": rng.choice(READINGS)}
    answers.append((result := solver.schema_subset(left, right, **reading)).answer)
    if result.answer == "no":
        assert solver.validate(left, result.witness, **reading) and not solver.validate(
            right, result.witness, **reading
        )
    for text in {document(rng, schema) for _ in range(40)} if result.answer == "yes" else ():
        assert solver.validate(right, text, **reading) or not solver.validate(left, text, **reading), text


@needs("jing")
@pytest.mark.large
def test_against_jing_and_lxml(file, is_thorough):
    rng, answers = Random(35), []
    for number in range(400 if is_thorough else 40):
        schema, sides = two_formats(rng, ["xsd", "dtd"])
        left, right = (file(f"{number}-{side}.{format}", text) for side, (format, text) in enumerate(sides))
        # libxml2 does not check an XSD's references.
        ignore = ["constraints"] if any(format == "xsd" and "IDREF" in text for format, text in sides) else []
        result = solver.schema_subset(left, right, root="r", strict=True, all_rules=True)
        answers.append(result.answer)
        texts = [
            fault["witness"]
            for fault in result.details.get("faults", [])
            if fault["topic"] != "constraints" or not ignore
        ]
        texts = sorted({document(rng, schema) for _ in range(60)}) if result.answer == "yes" else texts
        documents = [file(f"{index}.xml", text) for index, text in enumerate(texts)]
        ours, theirs = (refused(side, documents, checks_ids=not ignore) for side in (left, right))
        if result.answer == "yes":
            assert ignore or theirs <= ours, sides
        else:
            assert (ours, theirs) == (set(), set(documents)), sides
    assert answers.count("yes") >= 8 and answers.count("no") >= 8 and answers.count("unknown") <= len(answers) / 20


def box(content, attributes=""):
    return xsd(f'<xs:element name="box"><xs:complexType>{content}</xs:complexType>{attributes}</xs:element>')


def items(most, more=""):
    item = f'<xs:element name="item" type="xs:string" minOccurs="0" maxOccurs="{most}"/>'
    return f"<xs:sequence>{item}{more}</xs:sequence>"


ITEMS = "element box { element item { text }* }"
LID = '<xs:element name="lid" type="xs:string"/>'


def test_counts_stay_numbers():
    assert solver.schema_subset(box(items(5_000_000)), ITEMS)
    assert solver.schema_subset(box(items(5_000_000, LID * 2)), ITEMS.replace("*", "*, element lid { text }+"))
    result = solver.schema_subset(ITEMS, box(items(5_000)), all_rules=True)
    assert result.witness.count("<item") == 5_001 and result.details["complete"]
    assert [fault["kind"] for fault in result.details["faults"]] == ["max-occurs-lowered"]


def test_a_bag_takes_what_an_interleave_does_not():
    pairs = "element r { (element a { empty } & element b { empty })* }"
    reading = {"ignore": ["attributes", "text"]}
    assert solver.schema_subset(pairs, "r -> (a || b)*", **reading)
    assert not solver.schema_subset("r -> (a || b)*", pairs, **reading)
    assert solver.schema_equiv("r -> (a || b)*", pairs, ignore=["attributes", "text", "order"])


KEY = '<xs:unique name="once"><xs:selector xpath="item"/><xs:field xpath="."/></xs:unique>'


@pytest.mark.parametrize(
    ("right", "what"),
    [
        (box(items("unbounded"), KEY), "the unique once in box"),
        (box(items("unbounded") + '<xs:assert test="count(item) lt 90"/>'), "an assertion in box"),
    ],
)
def test_what_the_lowering_drops_keeps_a_yes_back(right, what):
    result = solver.schema_subset(ITEMS, right)
    assert result.answer == "unknown" and what in result.reason
    assert solver.schema_subset(ITEMS, right, ignore="constraints").ignored == ["constraints"]
    assert solver.schema_subset(right, ITEMS)


def test_xsi_attributes():
    assert solver.schema_equiv(box(items("unbounded")), ITEMS)
    nillable = box(items("unbounded")).replace('type="xs:string"', 'type="xs:string" nillable="true"')
    assert "xsi:nil" in solver.schema_subset(nillable, ITEMS).witness
    prolog = 'namespace xsi = "http://www.w3.org/2001/XMLSchema-instance"\n'
    located = prolog + ITEMS.replace("box {", "box { attribute xsi:schemaLocation { text }?,")
    assert solver.schema_subset(located, box(items("unbounded")))
    assert not solver.schema_subset(
        located.replace("schemaLocation", "type"), box(items("unbounded") + "<xs:anyAttribute/>")
    )


def test_a_derived_type_is_compared():
    more = f'<xs:extension base="Box"><xs:sequence>{LID}</xs:sequence></xs:extension>'
    types = f'<xs:complexType name="Box">{items("unbounded")}</xs:complexType>'
    types += f'<xs:complexType name="Chest"><xs:complexContent>{more}</xs:complexContent></xs:complexType>'
    schema = xsd(f'<xs:element name="box" type="Box"/>{types}')
    assert 'xsi:type="Chest"' in solver.schema_subset(schema, ITEMS).witness
    assert solver.schema_subset(ITEMS, schema)


def test_a_wildcard_of_xsd_1_1_yields_to_a_declaration():
    content = '<xs:choice><xs:element name="item" type="xs:int"/><xs:any processContents="skip"/></xs:choice>'
    assert not solver.schema_subset("element box { element item { text } }", box(content), xsd_version="1.1")
    assert solver.schema_subset("element box { element lid { text } }", box(content), xsd_version="1.1")


def test_white_space_in_an_empty_element():
    result = solver.schema_diff("element box { empty }", "<!ELEMENT box EMPTY>", strict=True)
    assert [fault["id"] for fault in result.details["breaks"]] == ["text-forbidden /box white space"]
    assert solver.schema_diff("<!ELEMENT box EMPTY>", "element box { empty }", strict=True).details["step"] == "minor"


def test_a_dtd_that_binds_namespaces():
    dtd = "<!ELEMENT box (#PCDATA)> <!ATTLIST box xmlns CDATA #IMPLIED xml:lang CDATA #IMPLIED>"
    loose = "element box { attribute * { text }*, text }"
    assert solver.schema_subset(dtd, loose, strict=True).answer != "yes"
    assert solver.schema_subset(dtd, loose, strict=True, ignore="namespaces")


@pytest.mark.parametrize("left", ["element box { empty }", box(""), "<!ELEMENT box EMPTY>"])
def test_nothing_is_within_a_dtd_with_a_faulty_declaration(left):
    faulty = "<!ELEMENT box ANY> <!ATTLIST box a ID #IMPLIED b ID #IMPLIED>"
    assert solver.schema_subset(left, faulty, strict=True).answer == "unknown"
    assert solver.schema_subset(faulty, faulty, strict=True)


def test_a_side_that_alone_ignores_something():
    blind = solver.parse_schema(ITEMS, ignore="attributes")
    assert solver.schema_subset(blind, ITEMS).answer == "unknown"


@needs("trang")
@pytest.mark.parametrize(
    ("name", "root"), [("xmark/auction", "site"), ("sigmod/SigmodRecord", "SigmodRecord"), ("dblp/2023/dblp", "dblp")]
)
def test_a_real_dtd_is_within_its_translation(data, tmp_path, name, root):
    subprocess.run(["trang", dtd := data / "dtd" / f"{name}.dtd", translated := tmp_path / "it.rng"], check=True)
    assert solver.schema_subset(dtd, translated, root=root, strict=True)


@needs("jing")
@pytest.mark.parametrize("suffixes", [(".xsd", ".rng"), (".rng", ".xsd")])
def test_the_two_schemas_of_eac_cpf_differ(data, file, suffixes):
    left, right = (data / "two-formats" / f"eac{suffix}" for suffix in suffixes)
    details = solver.schema_subset(left, right, all_rules=True).details
    witnesses = [file(f"{index}.xml", fault["witness"]) for index, fault in enumerate(details["faults"])]
    assert details["complete"] and not refused(left, witnesses) and refused(right, witnesses) == set(witnesses)
