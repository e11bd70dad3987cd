import re

import pytest

import solver
from solver import InputError, read_schema


def rules(schema):
    return {label: str(rule) for label, rule in schema.rules.items()}


def test_modules_conditionals_and_any(file):
    file("sub/inner.mod", "<!ELEMENT m:b EMPTY>\r<![%old;[<!ELEMENT gone EMPTY>]]>")
    file("sub/outer.mod", '<!ENTITY % inner SYSTEM "inner.mod"> %inner; <!ELEMENT a (#PCDATA | m:b)*>')
    main = file(
        "main.dtd",
        '<!ENTITY % old "IGNORE"><!ENTITY % model "a, m:b?, a*"><!ENTITY % outer SYSTEM "sub/outer.mod">\n'
        "%outer; <!ELEMENT r (%model;)><!ELEMENT box ANY>",
    )
    assert rules(read_schema(main)) == {"m:b": "()", "a": "m:b*", "r": "a || m:b? || a*", "box": "(m:b | a | r | box)*"}


def test_an_undeclared_element_cannot_occur():
    dtd = "<!ELEMENT r (a | ghost)><!ELEMENT a EMPTY>"
    assert "not declared" in solver.validate(dtd, "<r><ghost/></r>").reason
    assert solver.schema_equiv(dtd, "r -> a")
    assert solver.schema_equiv(solver.schema_convert(dtd), "r -> a")
    assert solver.schema_explain(dtd).no_rule == ["ghost"]


def test_the_root():
    dtd = "<!ELEMENT r (a)><!ELEMENT s (a)><!ELEMENT a EMPTY>"
    assert solver.validate(dtd, "<a/>")
    assert not solver.validate(dtd, "<a/>", root="r")
    assert solver.schema_sat(dtd, root="s").witness.startswith("<s>")
    assert solver.schema_sat("<!ELEMENT a EMPTY><!ELEMENT r (r?, a)>").witness.startswith("<r>")
    assert solver.schema_sat(dtd).witness.startswith("<a/>")
    with pytest.raises(InputError, match="not an element"):
        solver.schema_sat(dtd, root="x")


def test_a_captured_model_takes_the_fast_path():
    dtd = "<!ELEMENT r ((a+, b*) | (b+, a*))><!ELEMENT a EMPTY><!ELEMENT b EMPTY>"
    assert solver.validate(dtd, "<r><b/><a/><b/></r>").method == "dime"
    assert solver.schema_convert(dtd).startswith("r -> (a | b)+\n")


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ('<!ENTITY % m SYSTEM "absent.mod">\n%m;', "d.dtd:2:1: it includes absent.mod"),
        ('<!ENTITY % m SYSTEM "http://example.invalid/m.mod">%m;', "not on this machine"),
        ("<!ELEMENT a EMPTY>\n<!ELEMENT a ANY>", "d.dtd:2:.*second declaration of a"),
        ("%nothing; <!ELEMENT a EMPTY>", "%nothing; is not defined"),
        ('<!ENTITY % m SYSTEM "d.dtd">%m;', "recursive"),
        ("<!ELEMENT a (b,>", "d.dtd:1:16: not well-formed"),
        ("", "declares no element"),
    ],
)
def test_bad_dtds(file, text, phrase):
    with pytest.raises(InputError, match=phrase):
        read_schema(file("d.dtd", text))


def test_real_versions(data):
    for row in (data / "dtd/subset.tsv").read_text().splitlines()[1:]:
        left, right, root, answer = row.split("\t")
        assert solver.schema_subset(data / "dtd" / left, data / "dtd" / right, root=root).answer == answer, row


@pytest.mark.filterwarnings("ignore:.*is read in its place")
def test_real_documents(data):
    for document in (data / "dtd").rglob("*.xml"):
        named = re.search(rb"DOCTYPE[^>]*?([-\w]+\.dtd)[\"']\s*>", document.read_bytes()[:1000])
        name = named[1].decode() if named else "auction.dtd"
        dtd = next(folder / name for folder in document.parents if (folder / name).exists())
        assert solver.validate(dtd, document), document
        assert solver.validate(solver.schema_infer(document), document), document


def test_the_papers_count_on_xmark(data):
    totals = solver.schema_explain(data / "dtd/xmark/auction.dtd").totals
    assert (totals["rules"], totals["DIME"], totals["IME"]) == (77, 77, 76)


@pytest.mark.parametrize(
    ("path", "root"),
    [("jats/1.1/JATS-journalpublishing1.dtd", "article"), ("pubmed/pubmed_250101.dtd", "PubmedArticleSet")],
)
def test_conversion_keeps_the_language(data, path, root):
    dtd = read_schema(data / "dtd" / path, root)
    assert solver.schema_equiv(dtd, solver.schema_convert(dtd))
