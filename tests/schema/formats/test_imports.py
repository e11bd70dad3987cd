import warnings

import pytest

import solver
from tests.schema.xsds import element, xsd

pytestmark = pytest.mark.filterwarnings("ignore::solver.InputWarning")

MISSING = '<xs:import namespace="urn:o" schemaLocation="http://example.org/o.xsd"/>'
BINDINGS = 'xmlns:o="urn:o" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'


def other(name, namespace="urn:o"):
    return xsd(f'<xs:element name="{name}" type="xs:int"/>', f'targetNamespace="{namespace}"')


def open_root(process):
    wildcard = f'namespace="##other" processContents="{process}"'
    return element(
        "r", f'<xs:sequence><xs:any {wildcard} minOccurs="0" maxOccurs="9"/></xs:sequence><xs:anyAttribute {wildcard}/>'
    )


def root(content="", attributes=""):
    return f"<r {BINDINGS} {attributes}>{content}</r>"


@pytest.mark.parametrize("link", [MISSING, '<xs:include schemaLocation="o.xsd"/>'])
def test_a_missing_file_that_nothing_uses_is_a_warning(link, ure, file):
    warnings.simplefilter("always")
    outcome = ure("validate", file("s.xsd", xsd(link + element("r", ""))), file("d.xml", "<r/>"))
    assert outcome.status == 0
    assert outcome.err.count("warning: ") == outcome.err.count("o.xsd") == 1


@pytest.mark.parametrize("process", ["lax", "strict"])
@pytest.mark.parametrize(
    "document", [root("<o:a/>"), root("", 'o:a="1"'), root("", 'xsi:type="o:t"'), f"<o:a {BINDINGS}/>"]
)
def test_a_name_from_a_missing_file_is_not_judged(process, document, file):
    schema = file("s.xsd", xsd(MISSING + open_root(process)))
    result = solver.validate(schema, document)
    assert result.answer == "unknown"
    assert "example.org/o.xsd" in result.reason
    assert list(solver.validate(schema, document, ignore="imports").ignored) == ["imports"]


def test_a_comparison_does_not_look_past_a_missing_file(file):
    whole, lacking = file("a.xsd", xsd(open_root("lax"))), file("b.xsd", xsd(MISSING + open_root("lax")))
    assert solver.schema_subset(whole, lacking).answer == "unknown"
    assert "imports" in solver.schema_subset(whole, lacking, ignore="imports").ignored


def derived(content, step, base, body=""):
    return element("r", f'<xs:{content}Content><xs:{step} base="{base}">{body}</xs:{step}></xs:{content}Content>')


OWN = '<xs:element name="n" type="xs:int"/>'
NUMBER = '<xs:attribute name="k" type="xs:int"/>'
NARROWED = """<xs:simpleType name="s"><xs:restriction base="o:t"/></xs:simpleType><xs:simpleType name="t">
<xs:restriction base="s"><xs:maxInclusive value="5"/><xs:enumeration value="1"/></xs:restriction></xs:simpleType>"""


@pytest.mark.parametrize(
    ("body", "valid", "invalid"),
    [
        (
            element("r", f'<xs:sequence><xs:element ref="o:a"/>{OWN}</xs:sequence>'),
            root("<o:a k=''>x<r>x</r></o:a><n>1</n>"),
            root("<n>1</n>"),
        ),
        (
            element("r", f'<xs:sequence><xs:group ref="o:g"/>{OWN}</xs:sequence>'),
            root("<o:a/><b/><n>1</n>"),
            root("<n>x</n>"),
        ),
        (element("r", '<xs:attribute ref="o:a" use="required"/>'), root("", 'o:a="x"'), root()),
        (element("r", f'{NUMBER}<xs:attributeGroup ref="o:g"/>'), root("", 'b="x"'), root("", 'k="x"')),
        (element("r", '<xs:attribute name="k" type="o:t" fixed="1"/>'), root("", 'k="01"'), root("", 'j="x"')),
        ('<xs:element name="r" type="o:t"/>', root("x<b/>", 'k="x"'), "<s/>"),
        (
            derived("complex", "extension", "o:t", f"<xs:sequence>{OWN}</xs:sequence>"),
            root("<o:a/><n>1</n>", 'b="x"'),
            root("<n>x</n>"),
        ),
        (
            derived("complex", "restriction", "o:t", f"<xs:sequence>{OWN}</xs:sequence>"),
            root("<n>1</n>", 'b="x"'),
            root(),
        ),
        (derived("simple", "extension", "o:t", NUMBER), root("x", 'b="x"'), root("x", 'k="x"')),
        (derived("simple", "restriction", "o:t", '<xs:length value="1"/>'), root("abc"), root("<b/>")),
        (NARROWED + '<xs:element name="r" type="t"/>', root("01"), root("<b/>")),
        (
            '<xs:element name="r"><xs:simpleType><xs:union memberTypes="xs:int o:t"/></xs:simpleType></xs:element>',
            root("x"),
            root("<b/>"),
        ),
        ('<xs:element name="r" type="xs:int" substitutionGroup="o:a"/>', root("1"), root("x")),
    ],
)
def test_what_a_missing_file_would_declare_takes_anything_on_request(body, valid, invalid, file):
    schema = file("s.xsd", xsd(MISSING + body, BINDINGS))
    with pytest.raises(solver.InputError, match=r"s\.xsd:2:1: it imports http://example.org/o.xsd.*--ignore imports"):
        solver.read_schema(schema)
    loaded = solver.read_schema(schema, ignore="imports")
    assert list(solver.validate(loaded, valid, strict=True).ignored) == ["imports"]
    assert solver.validate(loaded, invalid).answer == "no"


def test_a_further_schema_is_as_if_imported(ure, file):
    further, good, bad = (
        file("more/b.xsd", other("a")),
        file("d.xml", root("<o:a>1</o:a>")),
        file("e.xml", root("<o:a/>")),
    )
    assert ure("validate", file("s.xsd", xsd(open_root("strict"))), good).status == 1
    for link in ("", MISSING):
        schema = file("s.xsd", xsd(link + open_root("strict")))
        assert ure("validate", schema, good, "--with", further)[::2] == (0, "")
        assert ure("validate", schema, bad, "--with", further).status == 1
    assert solver.validate(xsd(open_root("strict")), good, with_=other("a"))
    assert ure("validate", "examples/dblp.dims", good, "--with", further).status == 2


@pytest.mark.parametrize(("second", "warns"), [("b", False), ("a", True)])
def test_a_second_file_for_a_namespace_is_read_or_named(second, warns, ure, file):
    warnings.simplefilter("always")
    file("one.xsd", other("a")), file("two.xsd", other(second))
    imports = "".join(f'<xs:import namespace="urn:o" schemaLocation="{name}.xsd"/>' for name in ("one", "two"))
    document = file("d.xml", root(f"<o:a>1</o:a><o:{second}>1</o:{second}>"))
    outcome = ure("validate", file("s.xsd", xsd(imports + open_root("strict"))), document)
    assert outcome.status == 0
    assert ("two.xsd is not read" in outcome.err) == warns


def test_no_file_takes_the_place_of_another_in_silence(file):
    file("o.xsd", other("a")), file("o.ent", "<!ELEMENT a EMPTY>")
    xlink = '<xs:import namespace="http://www.w3.org/1999/xlink" schemaLocation="http://example.org/xlink.xsd"/>'
    for name, text in [
        ("s.xsd", xsd(MISSING)),
        ("s.xsd", xsd(xlink)),
        ("s.dtd", '<!ENTITY % o SYSTEM "http://example.org/o.ent">%o;'),
    ]:
        with pytest.warns(solver.InputWarning, match=r"example\.org.* is read in its place"):
            solver.read_schema(file(name, text))
    needy = xsd(
        xlink + element("r", '<xs:attributeGroup ref="x:simpleLink"/>'), 'xmlns:x="http://www.w3.org/1999/xlink"'
    )
    with pytest.raises(solver.InputError, match=r"example\.org/xlink\.xsd"):
        solver.read_schema(file("s.xsd", needy))


def test_a_file_of_another_namespace_is_refused(file):
    file("o.xsd", other("a", "urn:p"))
    with pytest.raises(solver.InputError, match=r"s\.xsd:2: .* is urn:p; expected urn:o"):
        solver.read_schema(file("s.xsd", xsd(MISSING)))


def test_a_copy_of_xml_xsd_brings_no_other_roots(file):
    namespace = "http://www.w3.org/XML/1998/namespace"
    file("xml.xsd", xsd('<xs:attribute name="lang"/>', f'targetNamespace="{namespace}"'))
    main = file("main.xsd", xsd(f'<xs:import namespace="{namespace}" schemaLocation="xml.xsd"/><xs:element name="r"/>'))
    assert solver.read_schema(main).natural_roots() == ["r"]
    assert not solver.validate(main, xsd(""))
