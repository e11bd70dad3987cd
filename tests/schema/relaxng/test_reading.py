"""Both syntaxes, several files, and incorrect schemas."""

from pathlib import Path

import pytest

import solver
from solver.base.limits import MAX_OPERATOR_DEPTH, MAX_XSD_DEPTH
from solver.schema.formats.relaxng import simplifying
from tests.schema.xsds import xsd

NS = 'xmlns="http://relaxng.org/ns/structure/1.0"'
COMPACT = r"""
default namespace s = "urn:shop"
namespace a = "urn:notes"
a:title [ "Not " ~ 'read' ]
## The root.
start = \element
[ a:kind = "root" ] \element = element element { attribute s:id { xsd:int { minInclusive = "1" } }?, (item* & note?) }
div { item = element item { list { token "\x{41}", xsd:decimal+ } } >> a:more [ ] }
note = element s:* - (item | element) { mixed { grammar { start = parent item? } } }
note |= element a:note { string - ("" | 'x') }
"""
XML = f"""<grammar {NS} xmlns:s="urn:shop" xmlns:a="urn:notes" ns="urn:shop"
  datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"><a:title>Not read</a:title>
<start><element name="element" a:kind="root">
  <optional><attribute name="s:id"><data type="int"><param name="minInclusive">1</param></data></attribute></optional>
  <interleave><zeroOrMore><ref name="item"/></zeroOrMore><optional><ref name="note"/></optional></interleave>
</element></start>
<div><define name="item"><element><name> item </name>
  <list><value>A</value><oneOrMore><data type="decimal"/></oneOrMore></list></element></define></div>
<define name="note"><element><nsName><except><name>item</name><name>element</name></except></nsName>
  <mixed><grammar><start><optional><parentRef name="item"/></optional></start></grammar></mixed></element></define>
<define name="note" combine="choice"><element name="a:note">
  <data type="string"><except><value/><value>x</value></except></data></element></define>
</grammar>"""


def test_the_two_syntaxes_say_the_same():
    assert solver.schema_equiv(COMPACT, XML)
    assert solver.validate(COMPACT, '<element xmlns="urn:shop"><other>a<item>A 1.5 2</item></other></element>')
    assert not solver.validate(COMPACT, '<element xmlns="urn:shop"><item>A</item></element>')


@pytest.mark.parametrize("text", [COMPACT, XML])
@pytest.mark.parametrize(("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r")])
def test_other_encodings_and_line_ends(file, text, encoding, end):
    assert solver.schema_equiv(file("schema", text.replace("\n", end).encode(encoding)), XML)


def test_includes_override_and_hand_their_namespace_down(file):
    file("parts/base.rnc", 'start = element r { one, two }\none = element a { empty }\ntwo = external "leaf.rng"')
    file("parts/leaf.rng", f'<element name="b" {NS}><empty/></element>')
    schema = file("main.rnc", 'default namespace = "urn:x"\ninclude "parts/base.rnc" { one = element c { empty } }')
    assert solver.validate(schema, '<r xmlns="urn:x"><c/><b/></r>')
    assert not solver.validate(schema, '<r xmlns="urn:x"><a/><b/></r>')


def test_revisions_and_the_cache(repository, file, monkeypatch, tmp_path):
    monkeypatch.setenv("URE_CACHE_DIR", str(tmp_path / "cache"))
    schema, _ = file("main.rnc", 'element r { external "part.rnc" }'), file("part.rnc", "attribute a { xsd:date }?")
    repository.commit("v1")
    assert solver.validate(schema, "<r/>")
    file("part.rnc", "attribute a { xsd:date }")
    assert "requires the attribute a" in solver.schema_subset(Path("git:v1:main.rnc"), schema).reason
    monkeypatch.setattr(simplifying, "read_grammar", None)
    assert solver.validate(schema, '<r a="2000-01-01"/>') and not solver.validate(schema, "<r/>")


@pytest.mark.parametrize(
    ("second_line", "cause"),
    [
        ("a = element a { b }", "b is not defined"),
        ("a = a | element a { empty }", "refers to itself"),
        ("a = element a { empty } a = notAllowed", "neither says how to combine"),
        ("a = element a { text, empty | text }", "need brackets"),
        ('a = element a { "open }', "not closed"),
        ("a = element p:a { empty }", "prefix p is not declared"),
        ("a = element a { attribute x { attribute y { text } } }", "attribute cannot stand in an attribute"),
        ("a = element a { (attribute x { text }, element b { empty })+ }", "group or an interleave that is repeated"),
        ("a = element a { list { text } }", "text cannot stand in a list"),
        ('a = element a { string - ("1", "2") }', "group cannot stand in the exception"),
        ("a = attribute x { text }", "attribute cannot stand in start"),
        ("a = element a { xsd:int, element b { empty } }", "beside other content"),
        ("a = element a { attribute x { text }, attribute * { text }* }", "both allow the attribute x"),
        ("a = element a { attribute * { text } }", "must be repeated"),
        ("a = element a { element b { empty } & element * { empty } }", "both allow the element b"),
        ("a = element a { text & text }", "both have text"),
        ("a = element * - * { empty }", "cannot be an exception"),
        ("a = element a { attribute xmlns { text } }", "is no attribute"),
        ("a = element a { xsd:number }", "has no datatype number"),
        ('a = element a { xsd:int "x" }', "not a value of type int"),
        ('a = element a { xsd:int { length = "1" } }', "takes no parameter length"),
        ('a = element a { xsd:token { pattern = "[a" } }', "not a regular expression"),
        ('a = external "schema.rnc"', "refers to itself"),
        ('a = external "https://example.invalid/far.rnc"', "not on this machine"),
    ],
)
def test_an_incorrect_schema_is_refused_at_its_place(ure, file, second_line, cause):
    status, _, complaint = ure("schema", "sat", file("schema.rnc", f"start = a\n{second_line}\n"))
    assert status == 2 and "schema.rnc:2" in complaint and cause in complaint


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "element needs a pattern"),
        ("<empty/>words", "has text in it"),
        ('<empty name="x"/>', "cannot have the attribute name"),
        ("<start/>", "expected a pattern, not start"),
        ('<ref name="a:b"/>', "not a name"),
        ('<data type="x" datatypeLibrary="relative"/>', "absolute URI"),
        ("<group>" * MAX_XSD_DEPTH, "nest more than"),
    ],
)
def test_faults_of_the_xml_syntax(content, cause):
    with pytest.raises(solver.InputError, match=cause):
        solver.parse_schema(f'<element name="r" {NS}>{content}</element>')


def test_long_chains_and_doubling_definitions():
    def chain(length, body):
        links = "".join(f"d{n} = {body.format(f'd{n + 1}')}\n" for n in range(length))
        return f"start = element r {{ d0 }}\n{links}d{length} = element a {{ empty }}"

    assert solver.validate(chain(500, "{0}?"), "<r><a/></r>")
    assert not solver.validate(chain(60, "{0}, {0}"), "<r><a/></r>")
    assert "more than" in solver.schema_sat(chain(60, "{0}, {0}")).reason
    with pytest.raises(solver.LimitError):
        solver.parse_schema(chain(MAX_OPERATOR_DEPTH, "{0}?"))


def test_an_unknown_datatype_library_makes_the_answer_unknown():
    schema = 'datatypes own = "urn:types"\nelement r { own:colour }'
    for result in (solver.validate(schema, "<r>red</r>"), solver.schema_subset(schema, schema)):
        assert result.answer == "unknown" and "urn:types" in result.reason


def test_conversion_is_refused_by_name():
    with pytest.raises(solver.InputError, match="RELAX NG cannot be converted"):
        solver.schema_convert("element r { empty }")


def test_explain_and_graph_know_elements_alone():
    schema = (
        "start = element r { attribute x { text }, element a { xsd:int }*, element a { b }, b? } b = element b { b }"
    )
    explanation = solver.schema_explain(schema.replace("element a { b }, ", "element a { empty }, "))
    assert (list(explanation.classes), explanation.no_finite_tree) == (["r", "a", "a.2", "b"], ["b"])
    assert solver.schema_explain(schema).no_finite_tree == ["r", "a.2", "b"]
    assert '"r" -> "a";' in solver.schema_graph("element r { attribute x { text }, element a { text }+ }")


def test_a_wildcard_step_matches_no_attribute_and_no_text():
    assert solver.query_sat("/r/*", "element r { attribute x { text }, text }").answer == "no"


@pytest.mark.parametrize("rule", ["a[2,3] || (b | c)+", "(a || b?)? | c*"])
def test_converted_schemas_are_read_back(rule):
    converted = solver.parse_schema(solver.schema_convert(f"r -> {rule}", to="rng"))
    for word in solver.words("a[0,4] || b[0,2] || c[0,2]", limit=0):
        document = "<r>" + "".join(f"<{name}/>" * count for name, count in word.items()) + "</r>"
        assert bool(solver.validate(converted, document)) == bool(solver.member(rule, word))


def test_an_escaped_line_feed_ends_a_comment():
    schema = "element r {{ empty # note \\x{{{}}}, element b {{ empty }}\n}}"
    assert [solver.validate(schema.format(point), "<r/>").answer for point in "AD"] == ["no", "yes"]


@pytest.mark.parametrize("params", ['totalDigits = "2" totalDigits = "5"', 'fractionDigits = "1" fractionDigits = "5"'])
def test_a_repeated_parameter_takes_nothing_back(params):
    schema = f"element r {{ xsd:decimal {{ {params} }} }}"
    assert solver.validate(schema, "<r>1.2</r>") and not solver.validate(schema, "<r>1.23</r>")


def test_every_undefined_reference_is_named():
    with pytest.raises(solver.InputError, match=r"pen is not defined; nor is ink \(line 2\) or cap \(line 3\)"):
        solver.parse_schema("start = element r { pen, a, a, b }\na = attribute a { ink }\nb = element b { cap, pen }")


@pytest.mark.parametrize("text", ["element r {{ {0}empty{1} }}", "element {0}r{1} {{ empty }}"])
def test_brackets_past_the_limit_are_refused(text):
    with pytest.raises(solver.LimitError, match="nest more than"):
        solver.parse_schema("start = " + text.format("(" * 30_000, ")" * 30_000))


@pytest.mark.parametrize(
    ("type", "valid", "invalid"),
    [
        ("gYear", "0001", "0000"),
        ("date", "-0010-01-01", "-0000-01-01"),
        ("dateTime", "10000-01-01T00:00:00", "0000-01-01T00:00:00"),
        ("anyURI", "a%20b", "100%"),
    ],
)
def test_the_datatypes_are_those_of_version_1_0(type, valid, invalid):
    as_xsd = solver.parse_schema(xsd(f'<xs:element name="r" type="xs:{type}"/>'), xsd_version="1.0")
    for schema in (f"element r {{ xsd:{type} }}", as_xsd):
        assert solver.validate(schema, f"<r>{valid}</r>") and not solver.validate(schema, f"<r>{invalid}</r>")
    assert not solver.schema_subset(f'element r {{ string "{invalid}" }}', f"element r {{ xsd:{type} }}")


def test_an_item_of_a_list_does_not_see_the_space_around_it():
    old = 'element r {{ xsd:string {{ minLength = "3" pattern = "{}[a-z]+" }} }}'
    new = 'element r { list { xsd:string { minLength = "3" }+ } }'
    assert [solver.schema_subset(old.format(space), new).answer for space in (" ?", "")] == ["no", "yes"]
