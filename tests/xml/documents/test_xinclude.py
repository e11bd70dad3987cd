import subprocess
from collections import Counter
from itertools import groupby
from os.path import relpath
from pathlib import Path
from random import Random

import pytest

import solver
from solver.xml.documents.reader import Reader
from solver.xml.documents.xinclude import IncludingReader
from tests.helpers import needs

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
FILES = ["d.xml", "one.xml", "in/two.xml", "in/three four.xml"]
BY_STEPS = ["element(/1)", "element(/1/1)", "element(/1/2)"]
BY_IDS = ["a", "b", "element(a/1)", "element(/1/9) element(b)"]


def events(reader):
    found = []
    reader.read(lambda *tag: found.append(tag), lambda name: found.append((name,)), found.append)
    return [one for kind, run in groupby(found, type) for one in (["".join(run)] if kind is str else run)]


def resolved(path, namespaces=True):
    return events(IncludingReader(path, None, None, namespaces))


def random_include(rng, number, depth):
    """It leads to a later file, so there is no circle."""
    target = rng.choice([*FILES[number + 1 :] * 3, "text.txt", "absent.xml"])
    href = relpath(target, Path(FILES[number]).parent).replace(" ", "%20")
    # libxml2 loses some IDs on their way through a further include.
    pointers = BY_STEPS + BY_IDS if target == FILES[-1] else BY_STEPS
    pointer = f' xpointer="{rng.choice(pointers)}"' if rng.random() < 0.5 else ""
    fallback = f"<xi:fallback>{random_content(rng, number, depth - 1, [])}</xi:fallback>" if rng.random() < 0.9 else ""
    how = ' parse="text"' if target == "text.txt" else pointer
    return f'<xi:include href="{href}"{how}>{rng.choice(["", "x<y/>"])}{fallback}</xi:include>'


def random_content(rng, number, depth, ids):
    parts = []
    for kind in rng.choices(["text", "element", "include"], k=rng.randint(0, 3) if depth > 0 else 0):
        if kind == "text":
            parts.append(rng.choice(["t", " ", "&lt;", "<!-- -->"]))
        elif kind == "include":
            parts.append(random_include(rng, number, depth))
        else:
            name, own = rng.choice(["e", "p:e"]), f' xml:id="{ids.pop()}"' if ids and rng.random() < 0.7 else ""
            parts.append(f"<{name}{own}>{random_content(rng, number, depth - 1, ids)}</{name}>")
    return "".join(parts)


@needs("xmllint")
def test_against_xmllint(file, is_thorough):
    rng, outcomes = Random(0), Counter()
    file("text.txt", "é < &\n")
    for _ in range(5_000 if is_thorough else 100):
        for number, name in reversed([*enumerate(FILES)]):
            content = random_content(rng, number, 3, ["b", "a"] if name == FILES[-1] else [])
            path = file(name, f'<r{number} {XI} xmlns:p="urn:{number}">{content}</r{number}>')
        done = subprocess.run(["xmllint", "--nonet", "--xinclude", "--nofixup-base-uris", path], capture_output=True)
        try:
            ours = resolved(path)
        except solver.InputError:
            outcomes["error"] += 1
            assert b"XInclude error" in done.stderr or b"XPointer" in done.stderr
        else:
            outcomes["whole" if "xi:include" in path.read_text() else "plain"] += 1
            assert ours == events(Reader(done.stdout, namespaces=True)), path.read_text()
    assert outcomes["whole"] >= 0.3 * outcomes.total() and outcomes["error"], outcomes


def including(attributes, content=""):
    return f"<r {XI}>\n<xi:include {attributes}>{content}</xi:include></r>"


def names(found):
    return " ".join(event[0] if isinstance(event, tuple) else event for event in found if len(event) == 2)


@pytest.mark.parametrize("namespaces", [True, False])
@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (f'<xi:include {XI} href="in/a.xml"/>', "a b c"),
        ('<r><include xmlns="http://www.w3.org/2001/XInclude" href="in/a.xml" xpointer="second"/></r>', "r c"),
        (f'<r {XI} xml:base="in/x"><s xml:base="../in/"><xi:include href="a.xml"/></s></r>', "r s a b c"),
        (f'<r {XI}><s><t/></s><xi:include xpointer="element(/1/1)"/></r>', "r s t s t"),
        (f'<r {XI.replace("xi", "i")}><s xml:id="s"><i:include href="in/a.xml" xpointer="first"/></s>'
         '<i:include href="d.xml" xpointer="s"/></r>', "r s b s b"),
        (including('href="urn:part"'), "r a b c"),
        (including('href="outer.xml" xpointer="second"'), "r c"),
        ('<r xmlns:xi="urn:other"><xi:e href="in/a.xml"/></r>', None),
    ],
    ids=range(8),
)  # fmt: skip
def test_where_a_resource_is_found(file, monkeypatch, namespaces, document, expected):
    file("in/a.xml", '<!DOCTYPE a [<!ATTLIST c n ID #IMPLIED>]><a><b xml:id="first" n="second"/><c n="second"/></a>')
    file("outer.xml", including('href="in/a.xml"'))
    entry = '<uri name="urn:part" uri="in/a.xml"/>'
    catalog = file("catalog.xml", f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entry}</catalog>')
    monkeypatch.setenv("XML_CATALOG_FILES", str(catalog))
    path = file("d.xml", document)
    assert names(resolved(path, namespaces)) == (expected or names(events(Reader(path, namespaces=namespaces))))


@pytest.mark.parametrize(
    ("content", "attribute"),
    [("é€".encode(encoding), "") for encoding in ("utf-8", "utf-8-sig", "utf-16")]
    + [(b"\xe9\x80", 'encoding="cp1252"')],
)
def test_text_in_any_encoding(file, content, attribute):
    file("t.txt", content)
    assert resolved(file("d.xml", including(f'href="t.txt" parse="text" {attribute}')))[1] == "\né€"


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (including('href="absent.xml"'), "d.xml:2:1: it includes absent.xml, which is not on this machine"),
        (including('href="http://example.org/a.xml"'), "which no XML catalog maps to a local file"),
        (including('href="."'), "which is not on this machine"),
        (including('href="back.xml"', "<xi:fallback/>"), r"back.xml:2:1: .* circle: .*d.xml -> .*back.xml -> .*d.xml"),
        (including('xpointer="element(/1)"'), "circle"),
        (including('href="broken.xml"', "<xi:fallback/>"), "broken.xml:2:3: not well-formed"),
        (including('href="a.xml" xpointer="xpointer(//b)"', "<xi:fallback/>"), r"the scheme xpointer\(\) are not"),
        (including('href="a.xml" xpointer="element(/1) xmlns(p=q)"'), r"the scheme xmlns\(\) are not"),
        (including('href="a.xml" xpointer="element(/0)"'), "is no pointer"),
        (including('href="a.xml" xpointer="b"'), "the pointer b finds no element in a.xml; an ID is"),
        (including('href="a.xml#b"'), "may not have a #"),
        (including('href="a.xml" parse="html"'), "expected 'xml' or 'text'"),
        (including('href="a.xml" parse="text" xpointer="b"'), "cannot have both"),
        (including('href="a.xml" parse="text" encoding="none"'), "unknown encoding 'none'"),
        (including('href="binary" parse="text"'), r"U\+0001"),
        (including('href="latin" parse="text"'), "latin:1: these bytes are not utf-8"),
        (including(""), "needs href or xpointer"),
        (including('href="a.xml"', "<xi:fallback/><xi:fallback/>"), "only one xi:fallback"),
        (f"<r {XI}><xi:fallback/></r>", "only directly in"),
        (f'<xi:include {XI} href="a.xml" parse="text"/>', "gives text"),
        (f'<xi:include {XI} href="absent"><xi:fallback/></xi:include>', "gives none"),
        (f'<xi:include {XI} href="absent"><xi:fallback><a/><a/></xi:fallback></xi:include>', "gives a second"),
    ],
    ids=lambda _: "",
)
@pytest.mark.filterwarnings("ignore::solver.InputWarning")
def test_errors(file, document, message):
    file("a.xml", '<a><b id="b"/></a>')
    file("back.xml", including('href="d.xml"'))
    file("broken.xml", "<a>\n</b>")
    file("binary", b"a\x01b")
    file("latin", b"caf\xe9 ")
    with pytest.raises(solver.InputError, match=message):
        resolved(file("d.xml", document))


def test_a_fallback_for_a_remote_file_is_used_with_a_warning(file):
    with pytest.warns(solver.InputWarning, match="d.xml:2: http://example.org/a.xml is not fetched"):
        found = resolved(file("d.xml", including('href="http://example.org/a.xml"', "<xi:fallback><f/></xi:fallback>")))
    assert names(found) == "r f"


def test_text_has_no_folder(file):
    with pytest.raises(solver.InputError, match="text cannot include a file"):
        resolved(including(f'href="{file("a.xml", "<a/>")}"', "<xi:fallback/>"))


@pytest.mark.parametrize(("copies", "levels", "message"), [(10, 10, "expand to more than 8 MiB"), (1, 60, "50 deep")])
def test_limits(file, copies, levels, message):
    for level in reversed(range(levels)):
        includes = f'<xi:include href="{level + 1}.xml"/>' * copies if level < levels - 1 else ""
        path = file(f"{level}.xml", f"<r {XI}>{includes}</r>")
    with pytest.raises(solver.LimitError, match=message):
        resolved(path)
