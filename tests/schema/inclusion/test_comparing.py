import copy
import pickle
import re
from functools import cache
from random import Random

import pytest
import xmlschema
from hypothesis import given
from lxml import etree

import solver
from tests.helpers import examples, table
from tests.schema.xsds import WORDS, document, element, models, read, referee, word_of, xsd

XS = "{http://www.w3.org/2001/XMLSchema}"


@examples(50)
@given(models(), models())
def test_children_against_regular_expressions(left, right):
    result = solver.schema_subset(left.xsd, right.xsd)
    if result:
        assert all(right.accepts(word) for word in WORDS if left.accepts(word))
    else:
        assert left.accepts(word := word_of(result.witness))
        assert not right.accepts(word)
    if solver.schema_subset(left.xsd, right.xsd, ignore="order"):
        assert all(right.accepts_some_order_of(word) for word in WORDS[:121] if left.accepts(word))
    else:
        assert not result


def typed(base, facets=""):
    restriction = f'<xs:restriction base="xs:{base}">{facets}</xs:restriction>'
    return xsd(f'<xs:element name="r"><xs:simpleType>{restriction}</xs:simpleType></xs:element>')


TYPES = [
    *map(typed, ["int", "long", "decimal", "unsignedByte", "boolean", "string", "token", "NCName", "date"]),
    typed("int", '<xs:minInclusive value="3"/><xs:maxExclusive value="9"/>'),
    typed("string", '<xs:pattern value="[0-9]+"/>'),
    typed("string", '<xs:pattern value="[0-9][0-9]*"/>'),
    typed("string", '<xs:maxLength value="2"/>'),
    typed("token", '<xs:enumeration value="a"/><xs:enumeration value="7"/>'),
]
TEXTS = ["", "a", " a ", "a b", "0", "7", "007", "+7", "-1", "1.5", "256", "2147483648", "true", "2000-01-01"]


def accepts(schema, text):
    return etree.XMLSchema(etree.fromstring(schema)).validate(etree.fromstring(text))


@pytest.mark.parametrize("left", TYPES, ids=range(len(TYPES)))
def test_simple_types_against_lxml(left):
    parsed = solver.parse_schema(left)
    samples = [sample for text in TEXTS if accepts(left, sample := f"<r>{text}</r>")]
    answers = []
    for right in TYPES:
        answers.append((result := solver.schema_subset(parsed, right)).answer)
        if result.answer == "yes":
            assert all(accepts(right, sample) for sample in samples)
        elif result.answer == "no":
            assert accepts(left, result.witness)
            assert not accepts(right, result.witness)
    assert answers.count("unknown") <= 2


def test_types_with_other_values_are_compared_by_their_spelling():
    some_bytes = typed("hexBinary", '<xs:minLength value="1"/>')
    assert solver.schema_subset(some_bytes, typed("NMTOKEN"))
    assert solver.schema_subset(some_bytes, typed("token", '<xs:minLength value="2"/>'))
    assert not solver.schema_subset(some_bytes, typed("token", '<xs:minLength value="3"/>'))
    assert solver.schema_subset(typed("duration"), typed("NMTOKEN"))
    assert "+" in solver.schema_subset(typed("dateTime"), typed("NMTOKENS")).witness


def test_a_required_child_that_has_become_abstract():
    body = element("r", '<xs:sequence><xs:element ref="h"/></xs:sequence>') + '<xs:element name="h" abstract="{}"/>'
    result = solver.schema_subset(xsd(body.format("false")), xsd(body.format("true")), root="r", all_rules=True)
    assert "r now requires a child that no element can be" in [fault["reason"] for fault in result.details["faults"]]


def test_a_witness_meets_the_assertions_of_its_side():
    def asserting(low, high):
        children = f'<xs:sequence><xs:element name="a" minOccurs="{low}" maxOccurs="{high}"/></xs:sequence>'
        return xsd(element("r", children + '<xs:assert test="count(a) gt 2"/>'))

    assert solver.schema_subset(asserting(2, 9), asserting(3, 9)).answer == "unknown"
    copied = pickle.loads(pickle.dumps(solver.parse_schema(asserting(2, 9))))
    assert word_of(solver.schema_subset(copied, asserting(2, 8)).witness) == "a" * 9
    assert word_of(solver.schema_sat(asserting(2, 9)).witness) == "aaa"
    assert solver.schema_sat(asserting(1, 2)).answer == "unknown"
    assert list(solver.schema_sat(asserting(1, 2), ignore="constraints").ignored) == ["constraints"]


def test_a_witness_meets_an_assertion_on_its_text():
    even = typed("int", '<xs:assertion test="$value mod 2 = 0"/>')
    assert (
        solver.schema_subset(even, typed("string", '<xs:pattern value="[^02468]*[02468][\\s\\S]*"/>')).answer
        == "unknown"
    )


@pytest.mark.parametrize("namespace", ["##other", "urn:x", "##targetNamespace"])
@pytest.mark.parametrize("wildcard", ["<xs:sequence><xs:any {}/></xs:sequence>", "<xs:anyAttribute {}/>"])
def test_a_witness_keeps_to_a_wildcard_even_with_namespaces_ignored(wildcard, namespace):
    content = wildcard.format(f'namespace="{namespace}" processContents="skip"')
    left = xsd(element("r", content), 'targetNamespace="urn:t"')
    assert accepts(left, solver.schema_subset(left, xsd(element("r", "")), ignore="namespaces").witness)


def test_an_excluded_name_goes_by_its_local_part_too():
    def without(names):
        return xsd(element("r", f'<xs:anyAttribute notQName="{names}" processContents="skip"/>'))

    assert not solver.validate(without("xml:space"), '<r space=""/>', ignore="namespaces")
    assert not solver.schema_subset(without("other"), without("other xml:space"), ignore="namespaces")
    assert solver.schema_subset(without("space"), without("xml:space"), ignore="namespaces")


@pytest.mark.parametrize("fixed", ["", 'fixed="5"'])
def test_an_element_that_is_nillable_no_longer(fixed):
    left, right = (xsd(f'<xs:element name="r" type="xs:int" {fixed} nillable="{it}"/>') for it in ("true", "false"))
    witness = solver.schema_subset(left, right).witness
    assert accepts(left, witness)
    assert not accepts(right, witness)
    assert solver.schema_subset(right, left)
    assert solver.schema_subset(left, right, ignore="attributes").answer != "unknown"


def test_a_break_is_shown_where_its_type_is_declared():
    def with_use(use):
        derived = f'<xs:extension base="xs:string"><xs:attribute name="n" use="{use}"/></xs:extension>'
        deep = element("outer", '<xs:sequence><xs:element name="inner" type="t"/></xs:sequence>')
        root = element("r", f'<xs:choice><xs:element name="plain" type="xs:string"/>{deep}</xs:choice>')
        return xsd(f'{root}<xs:complexType name="t"><xs:simpleContent>{derived}</xs:simpleContent></xs:complexType>')

    result = solver.schema_subset(with_use("optional"), with_use("required"), all_rules=True)
    assert [fault["path"] for fault in result.details["faults"]] == ["/r/outer/inner"]


def test_only_languages_count():
    assert solver.schema_subset(TYPES[0], TYPES[1])
    assert solver.schema_equiv(TYPES[10], TYPES[11])
    children = '<xs:element name="a"/><xs:element name="b"/>'
    in_order, in_any = (xsd(element("r", f"<xs:{tag}>{children}</xs:{tag}>")) for tag in ("sequence", "all"))
    assert solver.schema_subset(in_order, in_any)
    assert word_of(solver.schema_subset(in_any, in_order).witness) == "ba"


def test_a_yes_on_dtds_says_that_order_was_ignored():
    left, right = (f"<!ELEMENT r ({model})><!ELEMENT a EMPTY><!ELEMENT b EMPTY>" for model in ("a, b", "b, a"))
    assert "order" in solver.schema_equiv(left, right).ignored
    assert not solver.schema_equiv(left, right, strict=True)


def test_real_versions(data, real_xsds):
    for *names, separating in real_xsds("pairs.tsv"):
        left, right = (data / "xsd" / name for name in names)
        result = solver.schema_subset(read(left), read(right), all_rules=True)
        assert result.answer == "no" or (result.answer, separating) == ("yes", "-"), names
        assert result.details.get("complete", True), names
        for fault in result.details.get("faults", []):
            # lxml takes no root that has only an xsi:type.
            judges = [referee(side, by_lxml=bool(result.details["roots"])) for side in (left, right)]
            assert [judge(etree.fromstring(fault["witness"])) for judge in judges] == [True, False], fault


def widen(rng, root):
    edits = [(node, "minOccurs", "0") for node in root.iterfind(f".//{XS}sequence/{XS}element[last()]")]
    edits += [(node, "use", "optional") for node in root.iterfind(f".//{XS}attribute[@use='required']")]
    edits += [
        (node, "value", "new") for node in root.iterfind(f".//{XS}restriction[@base='xs:string']/{XS}enumeration")
    ]
    node, key, value = rng.choice(edits)
    if key == "value":
        node.addnext(copy.deepcopy(node))
    node.set(key, value)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("family", ["phpunit", "nuspec", "spring-beans", "jpa-orm"])
def test_a_real_schema_widened(data, file, family, seed):
    old = max((data / "xsd" / family).glob("*.xsd"))
    widen(Random(seed), root := etree.parse(old).getroot())
    new = file("new.xsd", etree.tostring(root))
    assert solver.schema_subset(read(old), read(new))
    if not (back := solver.schema_subset(read(new), read(old))):
        assert referee(new)(etree.fromstring(back.witness))
        assert not referee(old)(etree.fromstring(back.witness))


@pytest.mark.parametrize(
    "rule", ["a || b? || c[2,3]", "(a | b)+ || c?", "a+ | (b || c?)", "(a || b?)* || c", "(a || b)?"]
)
def test_conversion_keeps_the_language(rule):
    as_xsd = xmlschema.XMLSchema11(solver.schema_convert(f"r -> {rule}", to="xsd"))
    judges = [as_xsd.is_valid]
    assert solver.schema_subset(solver.schema_convert(f"r -> {rule}", to="xsd"), f"r -> {rule}").answer != "no"
    try:
        as_rng = etree.RelaxNG(etree.fromstring(solver.schema_convert(f"r -> {rule}", to="rng")))
        judges.append(lambda text: as_rng.validate(etree.fromstring(text)))
    except solver.InputError as refusal:
        assert rule == "(a || b?)* || c"
        assert re.search(r"\br\b", refusal.message)
    for word in WORDS[:121]:
        valid = bool(solver.member(rule, " ".join(word)))
        assert all(judge(document(word)) == valid for judge in judges), word


@pytest.mark.parametrize("strict", [False, True])
def test_witnesses_for_real_dtds(data, strict):
    judge = cache(lambda name: etree.DTD(str(data / "dtd" / name)).validate)
    for left, right, root, *_ in table(data / "dtd" / "subset.tsv"):
        result = solver.schema_subset(read(data / "dtd" / left), read(data / "dtd" / right), root=root, strict=strict)
        assert result.answer != "unknown"
        if not result and "the entity" not in result.reason:
            witness = etree.fromstring(result.witness)
            assert judge(left)(witness), result.witness
            assert not judge(right)(witness), result.witness
