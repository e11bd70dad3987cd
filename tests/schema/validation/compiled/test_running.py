import gzip
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import solver
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.schema.validation.compiled.running import Attempt
from tests.helpers import spawn
from tests.schema.validation.compiled.both_ways import verdict
from tests.schema.validation.compiled.samples import DTD, SAMPLES
from tests.schema.validation.test_keys import key
from tests.schema.xsds import element, xsd

NUMBERS = xsd(element("r", '<xs:sequence><xs:element name="a" type="xs:int" maxOccurs="150"/></xs:sequence>'))
VERSION_1_1 = 'xmlns:vc="http://www.w3.org/2007/XMLSchema-versioning" vc:minVersion="1.1"'
ANYTHING = xsd('<xs:element name="r"/>')


@pytest.mark.parametrize(
    ("schema", "document", "expected"),
    [
        (NUMBERS, '<!DOCTYPE r SYSTEM "absent.dtd"><r><a>1<!-- -->2&#51;<![CDATA[4]]></a></r>', "compiled"),
        (NUMBERS, '<!DOCTYPE r [<!ATTLIST a x CDATA "1">]><r><a>1</a></r>', "no"),
        (NUMBERS, '<!DOCTYPE r [<!ATTLIST r xmlns CDATA "urn:x">]><r><a>1</a></r>', "no"),
        (NUMBERS, '<!DOCTYPE r [<!ENTITY e "x">]><r><a>1&e;</a></r>', "no"),
        (NUMBERS, '<!DOCTYPE r [<!ENTITY e "2">]><r><a>1&e;</a></r>', "yes"),
        (NUMBERS, "<r><a>1</a></r><r/>", "error"),
        (NUMBERS, "<r><a>1</a>", "error"),
        (NUMBERS, f"<r>{'<a>1</a>' * 150}</r>", "compiled"),
        (NUMBERS, f"<r>{'<a>1</a>' * 151}</r>", "no"),
        (NUMBERS.replace("150", "999"), f"<r>{'<a>1</a>' * 999}</r>", "compiled"),
        (NUMBERS.replace("150", "999"), f"<r>{'<a>1</a>' * 1_000}</r>", "no"),
        (ANYTHING, '<!DOCTYPE r SYSTEM "absent.dtd"><r x="&e;"/>', "unknown"),
        ("r -> (a || b)*", f"<r>{'<a/>' * 100}{'<b/>' * 100}</r>", "compiled"),
        ("r -> (a || b)*", f"<r>{'<a/>' * 100}{'<b/>' * 99}</r>", "no"),
        (DTD, '<r><a id="a"/>&#32;</r>', "no"),
        (DTD, '<r><a id="a"/><![CDATA[]]></r>', "no"),
        (DTD, '<r><a id="a"/><c><!-- --></c></r>', "no"),
        (DTD, '<r><a id="a"/><c words="a b"/><c words="a&#9;b"/></r>', "no"),
        (DTD, '<r><a id="a"/><b><c/></b></r>', "no"),
        (DTD, '<!DOCTYPE r [<!ATTLIST b v NMTOKENS #IMPLIED>]><r><a id="a1"/><b v="a  b"><c/></b></r>', "no"),
    ],
    ids=range(20),
)
def test_what_is_accepted_and_what_is_handed_back(schema, document, expected):
    assert verdict(schema, document, strict=True) == expected


def with_a_key(kind, field):
    children = (
        f'<xs:sequence><xs:element name="a" type="xs:string" nillable="true" maxOccurs="2"/>{SKIPPED}</xs:sequence>'
    )
    keyed = key(kind, "k", *field)
    return xsd(f'<xs:element name="r"><xs:complexType>{children}</xs:complexType>{keyed}</xs:element>')


SKIPPED = '<xs:any namespace="##other" processContents="skip" minOccurs="0"/>'
UNREAD = '<xs:import namespace="urn:o" schemaLocation="absent.xsd"/>'
XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
EVEN = '<xs:restriction base="xs:int"><xs:assertion test="$value mod 2 = 0"/></xs:restriction>'
LIST_OF_EVEN = f"<xs:simpleType><xs:list><xs:simpleType>{EVEN}</xs:simpleType></xs:list></xs:simpleType>"


@pytest.mark.parametrize(
    ("schema", "documents", "expected"),
    [
        ("<!ELEMENT r EMPTY> <!ATTLIST r a ID #IMPLIED b ID #IMPLIED>", ["<r/>"], ["no"]),
        (xsd('<xs:element name="r" type="xs:ID"/>', VERSION_1_1), ["<r>a</r>"], ["no"]),
        (xsd(f'<xs:element name="r">{LIST_OF_EVEN}</xs:element>'), ["<r>2</r>", "<r>3</r>"], ["compiled", "no"]),
        (
            xsd(UNREAD + element("r", '<xs:anyAttribute processContents="lax"/>')),
            ['<r xmlns:o="urn:o" o:a=""/>'],
            ["unknown"],
        ),
        (with_a_key("key", ("a", ["."])), ["<r><a>1</a></r>"], ["no"]),
        (
            with_a_key("unique", ("a", ["."])),
            [f'<r {XSI}><a xsi:nil="1"/></r>', f'<r {XSI}><a xsi:nil="1">x</a></r>'],
            ["yes", "no"],
        ),
        (with_a_key("unique", ("*", ["."])), ['<r><a/><o:b xmlns:o="urn:o"/></r>'], ["compiled"]),
    ],
    ids=["faulty-dtd", "id-of-the-root", "assertion", "unread-import", "nillable-key", "nil-field", "skipped-row"],
)
@pytest.mark.filterwarnings("ignore::solver.InputWarning")
def test_rules_that_only_python_knows(file, schema, documents, expected):
    loaded = solver.read_schema(file("schema", schema))
    assert [verdict(loaded, document, strict=True) for document in documents] == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32-be", "latin-1"])
def test_files_of_any_encoding_and_long_prologs(file, encoding):
    text = f'<?xml version="1.0" encoding="{encoding}"?>\r\n<!--{"é" * 70_000}--><r>é</r>'
    assert verdict(ANYTHING, file("d.xml", gzip.compress(text.encode(encoding)))) == "compiled"


def test_a_damaged_file_has_its_fault_reported_as_before(file):
    content = gzip.compress(f"<r><a>x</a>{' ' * 200_000}</r>".encode())
    assert verdict(NUMBERS, file("d.xml", content[:-5])) == "no"
    assert verdict(ANYTHING, file("d.xml", content[:-5])) == "error"


def test_the_limit_on_depth():
    def nested(depth):
        return "<r>" * depth + "</r>" * depth

    assert verdict("r -> r?", nested(MAX_DOCUMENT_DEPTH - 1)) == "compiled"
    assert verdict("r -> r?", nested(MAX_DOCUMENT_DEPTH + 1)) == "error"


def test_names_without_end_are_left_to_python(monkeypatch):
    monkeypatch.setattr("solver.schema.validation.compiled.oracle._MOST_BYTES", 10_000)
    schema = solver.parse_schema(xsd('<xs:element name="many"/>'))
    assert verdict(schema, f"<many>{''.join(f'<a{n}/>' for n in range(100))}</many>") == "yes"
    assert verdict(schema, "<many><a/></many>") == "compiled"


def test_a_run_of_files_with_like_prologs(ure, file, monkeypatch):
    file("s.dtd", '<!ATTLIST a x CDATA "1">')
    prologs = [
        "",
        "<!-- -->",
        '<!DOCTYPE r SYSTEM "s.dtd">',
        "<!DOCTYPE r [<!ELEMENT r ANY>]>",
        "<?xml version='1.0'?>",
    ]
    texts = [one + other + "<r><a>1</a></r>" for one in prologs for other in ("", "", *prologs)]
    documents = [file(f"{number}.xml", text) for number, text in enumerate([*texts, "<r/>", "<r><a>2</a></r>"])]
    documents += [file(f"{folder}/d.xml", texts[14]) for folder in ("without", ".")]
    schema, shortcuts, original = file("s.xsd", NUMBERS), [], Attempt.after_a_known_prolog
    monkeypatch.setattr(Attempt, "after_a_known_prolog", lambda *two: shortcuts.append(original(*two)) or shortcuts[-1])
    compiled = ure("validate", schema, *documents)
    assert len(shortcuts) - shortcuts.count(None) >= 6
    monkeypatch.setenv("URE_PURE", "1")
    assert ure("validate", schema, *documents) == compiled


def test_a_pipe_gets_the_same_answer(ure, file):
    schema = file("s.xsd", NUMBERS)
    assert [ure("validate", schema, "-", stdin=f"<r><a>{text}</a></r>").status for text in "1x"] == [0, 1]


def test_threads_share_a_schema():
    sample = SAMPLES["xsd"]
    documents = [sample.document.replace(b'n="2"', b'n="%d"' % (number % 3)) for number in range(90)]
    with ThreadPoolExecutor(4) as pool:
        answers = [result.answer for result in pool.map(lambda one: solver.validate(sample.parsed, one), documents)]
    assert answers == ["no", "no", "yes"] * 30


@pytest.fixture
def endless(file):
    """Twenty gigabytes, once it is unpacked."""
    return file("d.xml", gzip.compress(b"<r>") + gzip.compress(b"<a/>" * 250_000) * 20_000)


def test_a_deadline(endless):
    assert solver.validate("r -> a*", endless, timeout=0.2).reason.startswith("out of time")


def test_ctrl_c(endless, file):
    with spawn("validate", file("s.dims", "r -> a*"), file("first.xml", "<r/>"), endless) as process:
        assert process.stdout.readline().endswith("valid\n")
        with pytest.raises(subprocess.TimeoutExpired):
            process.wait(0.2)
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 130


def test_the_version_says_whether_it_is_there(ure, monkeypatch):
    assert ure("--version").err == "The compiled pass of validation is installed.\n"
    monkeypatch.setenv("URE_PURE", "1")
    assert "URE_PURE" in ure("--version").err
    monkeypatch.setattr("solver.schema.validation.compiled.running.is_installed", lambda: False)
    assert "not installed" in ure("--version").err
