import tracemalloc

import pytest

import solver
from tests.schema.xsds import element, xsd
from tests.xml.documents.test_xinclude import XI

NAME = '<xs:sequence><xs:element name="name" type="xs:string"/></xs:sequence><xs:attribute name="id" type="xs:ID"/>'
SHEET = f'<xs:element name="sheet" maxOccurs="9"><xs:complexType>{NAME}</xs:complexType></xs:element>'
SCHEMAS = {
    "dims": "atlas -> sheet+\nsheet -> name",
    "dtd": "<!ELEMENT atlas (sheet+)> <!ATTLIST atlas xmlns:xi CDATA #IMPLIED> <!ELEMENT sheet (name)>"
    "<!ATTLIST sheet id ID #IMPLIED> <!ELEMENT name (#PCDATA)>",
    "xsd": xsd(element("atlas", f"<xs:sequence>{SHEET}</xs:sequence>")),
    "rnc": "element atlas { element sheet { attribute id { xsd:ID }?, element name { text } }+ }",
}
ATLAS = f'<atlas {XI}>\n<xi:include href="in/one.xml"/>\n<sheet id="a"><name/></sheet></atlas>'
each_format = pytest.mark.parametrize("suffix", SCHEMAS)


@each_format
@pytest.mark.parametrize("order", [[], ["--ignore", "order"]])
def test_a_fault_is_reported_in_the_file_that_has_it(ure, file, suffix, order):
    command = ["validate", file(f"s.{suffix}", SCHEMAS[suffix]), file("d.xml", ATLAS), "--strict", *order]
    part = file("in/one.xml", "<sheet><name>N</name></sheet>")
    assert ure(*command, "--xinclude").status == 0
    without = ure(*command)
    assert without.status == 1 and "d.xml:2:1: " in without.out and "--xinclude" in without.out
    file("in/one.xml", "<sheet>\n\n  <nome/></sheet>")
    assert ure(*command, "--xinclude").out.startswith(f"{part}:3:3: /atlas/sheet")


@pytest.mark.parametrize("suffix", ["dtd", "xsd", "rnc"])
def test_ids_reach_across_files(ure, file, suffix):
    part = file("in/one.xml", '\n\n\n\n<sheet id="a"><name/></sheet>')
    shown = ure("validate", file(f"s.{suffix}", SCHEMAS[suffix]), file("d.xml", ATLAS), "--strict", "--xinclude").out
    assert "d.xml:3:1: " in shown and f"which is at line 5 of {part}" in shown


def test_what_is_reported_late_keeps_its_file(file):
    dtd = "<!ELEMENT r (a)> <!ATTLIST r xmlns:xi CDATA #IMPLIED> <!ELEMENT a EMPTY> <!ATTLIST a to IDREF #IMPLIED>"
    document = file("d.xml", f'<!DOCTYPE r [{dtd}]><r {XI}><xi:include href="a.xml"><!-- --></xi:include></r>')
    for content, line in ('\n<a to="b"/>', 2), ("<a><!-- --></a>", 1):
        part = file("a.xml", content)
        (error,) = solver.validate(None, document, doctype=True, xinclude=True).details["errors"]
        assert (error["file"], error["line"]) == (str(part), line)


def test_text_before_an_include_is_of_the_including_file(file):
    file("in/one.xml", "<sheet><name/></sheet>")
    document = file("d.xml", ATLAS.replace("\n<xi:", "\nstray\n\n<xi:"))
    assert solver.validate(file("s.rnc", SCHEMAS["rnc"]), document, xinclude=True).reason.startswith(f"{document}:2:1:")


def test_each_file_has_its_own_prefixes(file):
    schema = xsd(element("r", '<xs:sequence><xs:element name="q" type="xs:QName" maxOccurs="2"/></xs:sequence>'))
    document = file("d.xml", f'<r {XI} xmlns:p="urn:p"><xi:include href="q.xml"/><q>p:a</q></r>')
    for content, answer in ("<q>p:a</q>", "no"), ('<q xmlns:o="urn:o">o:a</q>', "yes"):
        file("q.xml", content)
        assert solver.validate(schema, document, xinclude=True).answer == answer


def test_own_takes_the_hints_of_included_files(file):
    hint = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:'
    file("r.xsd", xsd('<xs:element name="r"/>'))
    file("in/n.xsd", xsd('<xs:element name="n" type="xs:int"/>', 'targetNamespace="urn:n"'))
    document = file("d.xml", f'<r {XI} {hint}noNamespaceSchemaLocation="r.xsd"><xi:include href="in/n.xml"/></r>')
    for text, answer in ("1", "yes"), ("x", "no"):
        file("in/n.xml", f'<n xmlns="urn:n" {hint}schemaLocation="urn:n n.xsd">{text}</n>')
        assert solver.validate(None, document, own=True, xinclude=True).answer == answer


def test_an_id_that_an_unread_dtd_may_declare_is_unknown(file):
    file("a.xml", '<!DOCTYPE a SYSTEM "absent.dtd"><a id="a"/>')
    document = file("d.xml", f'<r {XI}><xi:include href="a.xml" xpointer="a"><xi:fallback/></xi:include></r>')
    assert solver.validate("r -> ε", document, xinclude=True).answer == "unknown"


@pytest.mark.parametrize("doctype", ["", '<!DOCTYPE atlas SYSTEM "s.dtd">', '<!DOCTYPE atlas SYSTEM "urn:absent">'])
def test_the_dtd_of_the_schema_declares_ids_too(file, doctype):
    file("all.xml", f'{doctype}<atlas><sheet id="a"/><sheet id="b"><name/></sheet></atlas>')
    document = file("d.xml", f'<atlas {XI}><xi:include href="all.xml" xpointer="b"/></atlas>')
    assert solver.validate(file("s.dtd", SCHEMAS["dtd"]), document, xinclude=True, strict=True)


def test_includes_stream(file):
    document, peaks = file("d.xml", f'<r {XI}><xi:include href="a.xml"/></r>'), []
    for size in (2_000, 2_000, 10_000):
        file("a.xml", f"<a>{('<b>' + 'x' * 200 + '</b>') * size}</a>")
        tracemalloc.start()
        assert solver.validate("r -> a\na -> b*", document, xinclude=True)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


@each_format
def test_fragments(ure, file, suffix):
    schema = file(f"s.{suffix}", SCHEMAS[suffix])
    texts = ["<atlas><sheet><name/></sheet></atlas>", "<sheet><name/></sheet>", "<name/>", "<sheet/>", "<other/>"]
    assert [ure("validate", schema, "-", "--fragment", stdin=text).status for text in texts] == [0, 0, 0, 1, 1]
    assert ure("validate", schema, "-", stdin=texts[1]).status == (0 if suffix == "dtd" else 1)
    assert ure("validate", schema, "-", "--fragment", "--root", "atlas", stdin=texts[0]).status == 2


def test_a_fragment_may_meet_any_declaration_of_its_name():
    local = '<xs:sequence><xs:element name="v" type="xs:{}"/></xs:sequence>'.format
    schema = xsd(element("a", local("int")) + element("b", local("date")) + element("v", local("boolean")))
    texts = ["1", "2000-01-01", "true", "<v>true</v>", "x", "<v>x</v>"]
    answers = [solver.validate(schema, f"<v>{text}</v>", fragment=True) for text in texts]
    assert [result.answer for result in answers] == ["yes"] * 4 + ["no"] * 2
    assert "boolean" in answers[-1].reason


def test_a_wildcard_makes_no_root(file):
    schema = file("s.rnc", "start = element r { element a { empty }, element extra { any } }\nany = element * { any }*")
    answers = [solver.validate(schema, text, fragment=True).answer for text in ("<a/>", "<a><b/></a>", "<b/>")]
    assert answers == ["yes", "no", "no"]


def test_a_fragment_under_its_doctype():
    document = f"<!DOCTYPE atlas [{SCHEMAS['dtd']}]><name/>"
    assert [bool(solver.validate(None, document, doctype=True, fragment=one)) for one in (False, True)] == [False, True]


def test_a_problem_line_takes_both():
    line = {"problem": "validate", "schema": SCHEMAS["dims"], "xinclude": True, "fragment": True}
    line["document"] = (
        f'<sheet {XI}><xi:include xpointer="absent"><xi:fallback><name/></xi:fallback></xi:include></sheet>'
    )
    assert [result["answer"] for result in solver.batch([line, line | {"fragment": 1}])] == ["yes", "error"]
