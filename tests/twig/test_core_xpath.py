"""Queries beyond twigs, held to lxml's XPath and to its validators."""

import pickle
from collections import Counter
from functools import cache
from itertools import product
from random import Random

import pytest
from hypothesis import given
from lxml import etree

import solver
from solver import InputError, InputWarning, parse_query
from tests.helpers import deciding, examples, rngs
from tests.schema import formats_alike
from tests.schema.xsds import xsd
from tests.twig.xpaths import RandomQueries, count, random_document

pytestmark = pytest.mark.filterwarnings("ignore:.*XPath would differ")


@given(rngs)
def test_round_trips(rng):
    query = parse_query(RandomQueries(rng, ["a", "or", "not", "text"]).query(3).ours)
    assert parse_query(str(query)) == query


def test_matching_agrees_with_lxml():
    found = Counter()

    @examples(600)
    @given(rngs)
    def check(rng):
        query, document = RandomQueries(rng).query(), rng.choice(["", "<!--c-->"]) + random_document(rng)
        selected = solver.query_match(query.ours, document).details["count"]
        assert selected == count(query.xpath, document)
        found[min(selected, 2)] += 1

    check()
    assert min(found[0], found[1], found[2]) > 50


def _forests(size):
    """All sequences of texts and elements with that many nodes and attributes."""
    if not size:
        yield ""
    for first in range(1, size + 1):
        heads = ["t", "<!---->", " "] * (first == 1) + [*_elements(first)]
        yield from map("".join, product(heads, _forests(size - first)))


def _elements(size):
    for name, (weight, attribute) in product("ab", [(0, ""), (1, ' x="t"'), (1, ' x="u"')]):
        if size > weight:
            yield from (f"<{name}{attribute}>{content}</{name}>" for content in _forests(size - 1 - weight))


@cache
def small_trees():
    return [etree.fromstring(text).getroottree() for size in range(1, 5) for text in _elements(size)]


def check_answers(rng, queries, schema, documents, is_valid, answers):
    """A witness must be one, and an answer with none must stand on all the documents."""
    left, right = queries.query(), queries.query(1)

    def differs_in_nodes(tree):
        return count(f"{left.xpath} | {right.xpath}", tree) > count(right.xpath, tree)

    ask, with_a_witness, is_a_witness = rng.choice(
        [
            (lambda: solver.query_sat(left.ours, **schema), "yes", lambda tree: count(left.xpath, tree)),
            (lambda: solver.query_implied(left.ours, **schema), "no", lambda tree: not count(left.xpath, tree)),
            (lambda: solver.query_subset(left.ours, right.ours, nodes=True, **schema), "no", differs_in_nodes),
            (
                lambda: solver.query_subset(left.ours, right.ours, **schema),
                "no",
                lambda tree: count(left.xpath, tree) and not count(right.xpath, tree),
            ),
        ]
    )
    answers.append((result := ask()).answer)
    if result.answer == with_a_witness:
        witness = result.witness.replace(' selected="true"', "")
        assert is_a_witness(witness) and is_valid(witness)
    elif result.answer != "unknown":
        assert not any(map(is_a_witness, documents))


# With a prefix bound, even a twig is held to the types of texts.
BOUND = {"namespaces": {"p": "urn:p"}}


@deciding(0.99)
@examples(200)
@given(rng=rngs)
def test_with_no_schema_against_all_small_trees(answers, rng):
    check_answers(rng, RandomQueries(rng, "ab", "x", ["t", "tt", "", " "]), BOUND, small_trees(), bool, answers)


@deciding(0.9)
@examples(300)
@given(rng=rngs)
def test_under_each_format_against_valid_documents(answers, rng):
    model, format = formats_alike.random_schema(rng), rng.choice(list(formats_alike.WRITERS))
    text = formats_alike.WRITERS[format](model)
    schema = solver.parse_schema(text, root="r").read(strict=True)

    def is_valid(document):
        if format == "xsd" and "IDREF" not in text:
            return etree.XMLSchema(etree.fromstring(text)).validate(etree.fromstring(document))
        return bool(solver.validate(schema, document))

    documents = filter(is_valid, (formats_alike.document(Random(seed), model) for seed in range(25)))
    check_answers(rng, RandomQueries(rng, attributes="x"), {"schema": schema, **BOUND}, documents, is_valid, answers)


@examples(40)
@given(rngs)
def test_minimisation_keeps_the_nodes(rng):
    query = RandomQueries(rng, "ab", "x", ["t"]).query()
    smaller = solver.query_minimize(query.ours, timeout=0.5).query
    assert len(str(smaller)) <= len(str(parse_query(query.ours)))
    for tree in rng.sample(small_trees(), 30):
        assert solver.query_match(smaller, etree.tostring(tree)).details["count"] == count(query.xpath, tree)


def test_minimisation_under_not_and_or():
    assert str(solver.query_minimize("/a[b/c or b][not(d)][not(d/e)]/f[..] | /a[b][z][not(d)]/f")) == "/a[b][not(d)]/f"


def restricted(base, facets):
    return f'<xs:simpleType><xs:restriction base="xs:{base}">{facets}</xs:restriction></xs:simpleType>'


UNITS = restricted("string", '<xs:enumeration value="kg"/><xs:enumeration value="g"/>')
RECIPE = {
    "xsd": xsd(
        f"""<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="n" type="xs:int"/></xs:sequence>
        <xs:attribute name="unit" use="required">{UNITS}</xs:attribute></xs:complexType></xs:element>"""
    ),
    "rnc": 'element r { attribute unit { string "kg" | string "g" }, element n { xsd:int } }',
    "dtd": "<!ELEMENT r (n)><!ELEMENT n (#PCDATA)><!ATTLIST r unit (kg | g) #REQUIRED>",
}


@pytest.mark.parametrize("format", RECIPE)
def test_values_are_held_to_their_types(format):
    schema = RECIPE[format]
    assert solver.query_sat('/r[@unit="g"]', schema)
    assert (
        solver.query_sat('/r[@unit="cups"]/n', schema).reason == 'the step r[@unit="cups"] cannot be met at the start'
    )
    assert solver.query_implied('/r[@unit="g" or @unit="kg"]', schema)
    assert not solver.query_sat('/r[text()="x"]', schema) and solver.query_sat("/r/text()", schema)
    assert bool(solver.query_sat('//n[text()="seven"]', schema)) == (format == "dtd")
    assert "attributes" in solver.query_sat('/r[@unit="cups"]/n/@z', schema, ignore="attributes").ignored
    assert solver.query_sat('/r[text()="x"]', schema, ignore="text")


@pytest.mark.parametrize(
    ("facets", "query", "answer"),
    [
        ('<xs:pattern value="yes|no"/>', '/r[not(text()="yes" or .="no")]', "no"),
        ('<xs:pattern value=" [a-z]+"/>', '/r[.="x"][text()]', "yes"),
        ('<xs:pattern value="[a-z]+"/>', '/r[.="7"][..]', "no"),
        ('<xs:minLength value="5"/>', '/r[.="x"][..]', "yes"),
        ('<xs:maxLength value="2"/>', '/r[.="xyz"][..]', "no"),
        ('<xs:minLength value="1"/>', "/r[not(text())]", "no"),
    ],
)
def test_facets(facets, query, answer):
    assert (
        solver.query_sat(query, xsd(f'<xs:element name="r">{restricted("string", facets)}</xs:element>')).answer
        == answer
    )


def test_an_attribute_has_one_value_and_decides_on_children():
    assert not solver.query_sat('/a[@x="1"][@x="2"]') and solver.query_sat('/a[@*="1"][@*="2"][@*="3"]')
    schema = 'element r { (attribute k { "a" }, element a { empty }) | (attribute k { "b" }, text) }'
    assert not solver.query_sat('//a[../@k="b"]', schema) and not solver.query_sat('/r[a][text()="x"]', schema)


def test_a_clash_of_ids_is_no_yes():
    schema = (
        "<!ELEMENT r (a, b)><!ELEMENT a EMPTY><!ELEMENT b EMPTY><!ATTLIST a i ID #IMPLIED><!ATTLIST b i ID #IMPLIED>"
    )
    assert solver.query_sat('/r[a/@i="x"][b/@i="x"]', schema).answer == "unknown"
    assert solver.query_sat('/r[a/@i="x"][b/@i="x"]', schema, ignore="constraints")
    assert solver.query_sat('/r[a/@i[not(.="x")]][b/@i[not(.="x")]]', schema)


def test_a_node_that_cannot_be_marked_is_named():
    assert solver.query_subset("//a/@x", "/a/@x", nodes=True).reason.endswith("/a[1]/@x")
    assert '<a selected="true"' in solver.query_subset("//b/parent::a", "//a[c]", nodes=True).witness


ZOO = xsd(
    """<xs:element name="zoo"><xs:complexType><xs:sequence><xs:element name="giraffe" type="xs:int"/>
    <xs:any namespace="##other" processContents="lax"/></xs:sequence></xs:complexType></xs:element>""",
    'targetNamespace="urn:zoo" elementFormDefault="qualified"',
)
ZOO_RNC = """default namespace z = "urn:zoo"
element zoo { element giraffe { xsd:int }, element * - z:* { element * { empty }* } }"""
Z = {"namespaces": {"z": "urn:zoo", "y": "urn:zoo", "o": "urn:o"}}


@pytest.mark.parametrize("schema", [ZOO, ZOO_RNC])
def test_namespaces_and_wildcards(schema):
    assert "wildcard" not in solver.query_sat("//z:giraffe", schema, **Z).reason
    assert solver.query_equiv("/z:zoo/z:giraffe", "/y:zoo", schema, **Z) and not solver.query_sat("/zoo", schema, **Z)
    through = solver.query_sat("/z:zoo/o:keeper", schema, **Z)
    assert "only through a wildcard" in through.reason and count("//o:keeper", through.witness, **Z)
    assert not solver.query_sat("//o:keeper", schema, ignore="wildcards", **Z)
    assert "wildcards" in solver.query_sat("//z:giraffe", schema, ignore=["wildcards"], **Z).ignored
    assert "only through a wildcard" in solver.query_sat("//nekc", schema).reason
    with pytest.warns(InputWarning, match="giraffe is in the namespace urn:zoo"):
        assert "namespaces" in solver.query_sat("//giraffe", schema).ignored
    with pytest.raises(InputError, match="--namespace z=URI"):
        solver.query_sat("//z:giraffe", schema)


@pytest.mark.parametrize(
    "schema",
    [None, "z:zoo -> o:a", '<!ELEMENT zoo ANY><!ATTLIST zoo xmlns CDATA #FIXED "urn:zoo"><!ELEMENT o:a EMPTY>'],
)
def test_a_witness_binds_prefixes_that_the_schema_only_writes(schema):
    namespaces = {"z": "urn:zoo", "o": "urn:o"}
    assert count("/z:zoo/o:a", solver.query_sat("/z:zoo/o:a", schema, namespaces=namespaces).witness, namespaces)


def test_matching_with_and_without_prefixes(recwarn):
    document = '<zoo xmlns="urn:zoo" xmlns:k="urn:o"><a k:x="1" xml:lang="en"/><a xmlns=""/></zoo>'
    counts = [solver.query_match(one, document, **Z).details["count"] for one in ("//z:a[@o:x]", "//a", "//@*", "//@x")]
    assert (counts, len(recwarn)) == ([1, 1, 2, 0], 0)
    for query in ("//a", "//a[..]", "//m:a"):
        with pytest.warns(InputWarning, match="--namespace"):
            solver.query_match(query, document)


@pytest.mark.parametrize("namespaces", [{"": "urn:a"}, {"a": ""}, {"xml": "urn:a"}, {"a:b": "urn:a"}, ["a"]])
def test_bad_bindings(namespaces):
    with pytest.raises(InputError):
        solver.query_sat("//a", namespaces=namespaces)


@pytest.mark.parametrize("query", ["/a" + "[not(a" * 250 + ")]" * 250, "/a" + "[. or a" * 500 + "]" * 500], ids=len)
def test_the_deepest_query(query):
    assert str(parse_query(query)) == query and solver.query_match(query, "<a/>")
    assert len({parse_query(query), pickle.loads(pickle.dumps(parse_query(query))), parse_query("/a/..")}) == 2


def test_a_witness_has_the_required_attributes_of_a_dtd():
    assert solver.validate(RECIPE["dtd"], solver.query_sat("//n/..", RECIPE["dtd"]).witness, strict=True)


def test_a_value_that_is_made_up_may_be_a_literal():
    assert solver.query_sat('/r[@x][text()="t"]', 'element r { attribute x { string "t" }, text }')


@pytest.mark.parametrize("query", ['/*[@i:type="B"]', '/*[@i:type="k:B"]/*', '/*[@q="k:a"]'])
def test_a_name_as_a_value_gets_its_prefix_bound(query):
    schema = xsd(
        """<xs:element name="r" type="t:A"/><xs:complexType name="A"><xs:attribute name="q" type="xs:QName"/>
        </xs:complexType><xs:complexType name="B"><xs:complexContent><xs:extension base="t:A"><xs:sequence>
        <xs:element name="b" type="xs:int"/></xs:sequence></xs:extension></xs:complexContent></xs:complexType>""",
        'xmlns:t="urn:t" targetNamespace="urn:t" elementFormDefault="qualified"',
    )
    witness = solver.query_sat(query, schema, namespaces={"i": "http://www.w3.org/2001/XMLSchema-instance"}).witness
    assert etree.XMLSchema(etree.fromstring(schema)).validate(etree.fromstring(witness))
