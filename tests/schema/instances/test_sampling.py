"""`schema sample`."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from lxml import etree

import solver
from tests.helpers import ROOT, deciding, needs, rngs, table
from tests.schema.formats_alike import WRITERS, random_schema
from tests.schema.referees import refused
from tests.schema.relaxng.plain import DEFINITIONS, Plain, compact, from_xml, random_element
from tests.schema.relaxng.test_against_brute_force import correct
from tests.schema.xsds import xsd

EXAMPLES = ROOT / "examples"


def names_in(documents):
    """Of elements, and of attributes with their elements."""
    elements = [one for document in documents for one in etree.fromstring(document.encode()).iter()]
    return {name for one in elements for name in (one.tag, *(f"{one.tag}/@{own}" for own in one.attrib))}


def sequence(children, more="", keys=""):
    type = f"<xs:complexType><xs:sequence>{children}</xs:sequence>{more}</xs:complexType>"
    return xsd(f'<xs:element name="r">{type}{keys}</xs:element>')


@deciding(0.7)
@given(rngs)
def test_a_cover_has_all_that_a_query_can_find(answers, rng):
    schema, format = random_schema(rng), rng.choice(list(WRITERS))
    with suppress(solver.InputError):
        loaded = solver.parse_schema(WRITERS[format](schema), root="r").read(strict=True)
        answers.append((result := solver.schema_sample(loaded, cover=True)).answer)
        documents = getattr(result, "documents", ())
        assert all(solver.validate(loaded, document) for document in documents)
        possible = [name for name in schema if solver.query_sat(f"//{name}", loaded).answer == "yes"]
        attributes = [f"{name}/@{one}" for name in possible for one in schema[name].attributes if format != "dims"]
        assert result.answer != "yes" or names_in(documents) == {*possible, *attributes}


@deciding(0.95)
@given(rngs)
def test_samples_of_random_grammars_are_valid(answers, rng):
    definitions, schema = correct(lambda: [random_element(rng) for _ in range(DEFINITIONS)])
    result = solver.schema_sample(compact(definitions), **rng.choice([{}, {"count": 2, "seed": rng.randrange(9)}]))
    answers.append(result.answer)
    assert result.answer == solver.schema_sat(schema).answer
    # Plain matching takes exponential time.
    for document in (one for one in getattr(result, "documents", ()) if one.count("<") + one.count("=") < 12):
        assert Plain(definitions).accepts(from_xml(document))


def test_the_full_document_has_each_optional_part_and_stops_recursion():
    schema = "start = s  s = element s { attribute id { xsd:ID }?, element title { text }?, (element p { text } | s)* }"
    (document,) = solver.schema_sample(schema).documents
    assert re.sub(r"\s*\n\s*", "", document) == '<s id="id1"><title>title</title><p>p</p><s/></s>'


def test_keys_are_distinct_and_references_resolve(file):
    pattern = '<xs:pattern value="[A-Z]{2}-[0-9]{3}"/>'
    code = f'<xs:simpleType><xs:restriction base="xs:string">{pattern}</xs:restriction></xs:simpleType>'
    children = f'<xs:element name="k" minOccurs="3" maxOccurs="9">{code}</xs:element>'
    children += '<xs:element name="to" type="xs:string" minOccurs="0" maxOccurs="9"/>'
    keys = '<xs:key name="K"><xs:selector xpath="k"/><xs:field xpath="."/></xs:key>'
    keys += '<xs:keyref name="R" refer="K"><xs:selector xpath="to"/><xs:field xpath="."/></xs:keyref>'
    schema = file("s.xsd", sequence(children, keys=keys))
    documents = [*solver.schema_sample(schema).documents, *solver.schema_sample(schema, count=10).documents]
    assert "<to>" in documents[0] and len(set(documents)) > 4
    assert not refused(schema, [file(f"{index}.xml", one) for index, one in enumerate(documents)])


EXCLUSIVE = sequence("", '<xs:attribute name="a"/><xs:attribute name="b"/><xs:assert test="not(@a and @b)"/>')


def test_parts_that_exclude_each_other_go_to_different_documents():
    assert names_in(solver.schema_sample(EXCLUSIVE).documents) == {"r", "r/@a"}
    result = solver.schema_sample(EXCLUSIVE, cover=True)
    assert result and names_in(result.documents) == {"r", "r/@a", "r/@b"}


@pytest.mark.parametrize(
    ("schema", "left_out"),
    [
        (EXCLUSIVE.replace("@a and ", ""), ["/r/@b"]),
        ("r -> a? || b?\nb -> b", ["/r/b"]),
        ("element r { attribute to { xsd:IDREF }? }", ["/r/@to"]),
        ("<!ELEMENT r EMPTY> <!ATTLIST r picture ENTITY #IMPLIED>", ["/r/@picture"]),
        ("element r { element never { notAllowed }? }", None),
    ],
)
def test_what_a_cover_leaves_out(ure, file, tmp_path, schema, left_out):
    assert solver.schema_sample(schema, cover=True).details.get("left_out") == left_out
    outcome = ure("schema", "sample", file("s", schema), "--cover", "--output-dir", tmp_path / "out")
    assert outcome.status == (3 if left_out else 0) and [*(tmp_path / "out").glob("*.xml")]


def test_an_unparsed_entity_is_declared():
    (document,) = solver.schema_sample(sequence("", '<xs:attribute name="e" type="xs:ENTITY"/>')).documents
    assert "NDATA" in document and 'e="figure"' in document


@pytest.mark.parametrize("schema", ["r -> r", "<!ELEMENT r EMPTY> <!ATTLIST r a ID #IMPLIED b ID #IMPLIED>"])
def test_a_schema_with_no_document(ure, file, tmp_path, schema):
    assert ure("schema", "sample", file("s", schema), "--cover", "--output-dir", tmp_path / "out").status == 1
    assert not (tmp_path / "out").exists()


def test_a_seed_gives_the_same_bytes_whatever_was_read_before(ure):
    text = (EXAMPLES / "recipes.rnc").read_text()
    first = solver.schema_sample(text, count=5, seed=7).documents
    assert solver.schema_subset(EXAMPLES / "recipes-next.rnc", text)
    assert solver.schema_sample(text, count=9, seed=7).documents[:5] == first
    assert solver.schema_sample(text, count=5, seed=8).documents != first
    assert ure("schema", "sample", EXAMPLES / "recipes.rnc", "--seed", "7").out == first[0]


def test_bad_options(ure, file, tmp_path):
    schema = file("sample-1.xml", "r -> a?")
    for options in (["--cover"], ["--count", "2"], ["--cover", "--seed", "1", "--output-dir", tmp_path / "out"]):
        assert ure("schema", "sample", schema, *options).status == 2
    assert "it is the input" in ure("schema", "sample", schema, "--output-dir", tmp_path).err
    assert schema.read_text() == "r -> a?"


@needs("jing")
@pytest.mark.parametrize("kind", ["xsd", "relaxng"])
def test_referees_accept_the_cover_of_each_real_family(data, tmp_path, kind):
    newest = {Path(name).parts[0]: name for name, *_ in sorted(table(data / kind / "answers.tsv"))}
    for family, name in newest.items():
        result = solver.schema_sample(
            schema := solver.read_schema(data / kind / name), cover=True, output_dir=tmp_path / family
        )
        checks_ids = bool(schema.grammar and schema.grammar.id_types)
        assert result and not refused(data / kind / name, [*map(Path, result.details["files"])], checks_ids), name
