import pytest

import solver
from tests.helpers import table

NOTATION = '<!NOTATION n SYSTEM "n">'


@pytest.mark.parametrize(
    ("declarations", "rule"),
    [
        ("<!ELEMENT a (#PCDATA|r|r)*>", "No Duplicate Types"),
        ("<!ATTLIST r k (x|x) #IMPLIED>", "No Duplicate Tokens"),
        ("<!ATTLIST r k ID #IMPLIED j ID #IMPLIED>", "One ID per"),
        ('<!ATTLIST a k ID "x">', "ID Attribute Default"),
        ('<!ATTLIST a k NMTOKEN "x y">', "Syntactically Correct"),
        ('<!ATTLIST a k (x|y) "z">', "Syntactically Correct"),
        ("<!ATTLIST r k NOTATION (n) #IMPLIED>", "Notation Attributes"),
        (f"{NOTATION}<!ATTLIST r k NOTATION (n) #IMPLIED j NOTATION (n) #IMPLIED>", "One Notation per"),
        (f"{NOTATION}<!ELEMENT a EMPTY><!ATTLIST a k NOTATION (n) #IMPLIED>", "No Notation on Empty"),
        (NOTATION * 2, "Unique Notation Name"),
        ('<!ENTITY e SYSTEM "e" NDATA n>', "Notation Declared"),
        ("<!ATTLIST r xml:space CDATA #IMPLIED>", "default|preserve"),
    ],
)
def test_a_faulty_declaration(declarations, rule, file):
    dtd = file("s.dtd", f"<!ELEMENT r ANY>\n{declarations}")
    own = solver.validate(None, file("d.xml", '<!DOCTYPE r SYSTEM "s.dtd"><r/>'), doctype=True)
    for result in own, solver.validate(dtd, "<r/>", strict=True):
        assert result.reason.startswith(f"{dtd}:2:")
        assert rule in result.reason
    assert solver.validate(dtd, "<r/>")
    assert solver.schema_sat(dtd, strict=True, root="r")


DTD = """<!ELEMENT r (a*)><!ELEMENT a EMPTY><!ATTLIST a k NMTOKEN "x" j CDATA #IMPLIED>
<!ENTITY nothing ""><!ENTITY space "&#32;"><!ENTITY number "&#38;#32;">"""


@pytest.mark.parametrize(
    ("content", "answer"),
    [
        ("&space;<a/>&nothing;", "yes"),
        ('<a j="&#9;&#32;"/> <a k="&#32;x"/>', "yes"),
        ("&#32;<a/>", "no"),
        (" " * 65_502 + "&#xA;", "no"),
        ("&number;", "no"),
        ("<a>&nothing;</a>", "no"),
        ('<a k="&#9;x"/>', "no"),
        ("&other;", "no"),
        ('<a j="&other;"/>', "no"),
    ],
    ids=lambda text: text.strip(),
)
def test_what_is_written_counts(content, answer, file):
    dtd, document = file("s.dtd", DTD), file("d.xml", f'<!DOCTYPE r SYSTEM "s.dtd"><r>{content}</r>')
    assert solver.validate(None, document, doctype=True).answer == answer
    assert solver.validate(dtd, document, strict=True).answer == answer


@pytest.mark.parametrize(
    ("content", "is_alone"),
    [('<a k="x" j=" y "/>', True), ("<a/>", False), ('<a k=" x"/>', False), (' <a k="x"/>', False)],
)
def test_standalone(content, is_alone, file):
    dtd, promise, root = file("s.dtd", DTD), '<?xml version="1.0" standalone="yes"?>', f"<r>{content}</r>"
    outside = file("d.xml", f'{promise}<!DOCTYPE r SYSTEM "s.dtd">{root}')
    assert bool(solver.validate(None, outside, doctype=True)) == is_alone
    assert bool(solver.validate(dtd, outside, strict=True)) == is_alone
    assert solver.validate(None, f"{promise}<!DOCTYPE r [{DTD}]>{root}", doctype=True)
    assert solver.validate(dtd, promise + root, strict=True)


@pytest.mark.filterwarnings("ignore::solver.InputWarning")
def test_the_conformance_suite(data):
    nesting = ("not-sa/022", "ibm49i01", "ibm50i01", "ibm51i01", "E14")  # of parameter entities, which is not checked
    for name, valid in table(data / "xmlconf" / "answers.tsv"):
        try:
            answer = solver.validate(None, data / "xmlconf" / name, doctype=True, load_entities=True).answer
        except solver.InputError:
            answer = "no"
        assert answer == valid or name.removesuffix(".xml").endswith(nesting), name
