"""--accept, diff, and the reports for CI."""

import re
from xml.etree import ElementTree

import pytest

import solver
from tests.schema.xsds import element, xsd, xsd_of
from tests.xml.datatypes.simple_types import of, schema

OLD, NEW = xsd_of("a?, b?, c?"), xsd_of("a?, d?")
IDS = ["element-removed /r/b", "element-removed /r/c"]


def test_only_listed_breaks_pass(ure, file):
    sides = file("old.xsd", OLD), file("new.xsd", NEW)
    some = ure("schema", "subset", *sides, "--accept", file("some", f"# {IDS[1]}\n{IDS[0]}"), "--json")
    assert (some.status, some.lines[0]["reason"]) == (1, "r no longer allows the element c")
    untidy = "\r\n".join(f" {id.replace(' ', '  ')}\t" for id in [*IDS, "element-removed /r/x"]).encode("utf-16")
    status, _, err = ure("schema", "subset", *sides, "--accept", file("all", untidy))
    assert status == 0
    assert "all:3: no break was found with the id element-removed /r/x" in err
    assert ure("schema", "subset", *sides, "--accept", "absent").status == 2


def test_an_incomplete_list_does_not_pass():
    old = xsd(element("r", '<xs:attribute name="gone"/><xs:attribute name="n"/>'))
    new = xsd(element("r", '<xs:attribute name="n"/><xs:assert test="string-length(@n) ge 0"/>'))
    result = solver.schema_subset(old, new, accept="attribute-removed /r/@gone")
    assert (result.answer, result.details["complete"]) == ("unknown", False)
    assert solver.schema_diff(xsd(element("r", '<xs:attribute name="n"/>')), new).details["step"] is None


def test_a_problem_line_takes_the_options():
    (result,) = solver.batch([{"problem": "schema-diff", "left": OLD, "right": NEW, "accept": IDS, "types": True}])
    assert (result["answer"], result["step"]) == ("yes", "major")


@pytest.mark.parametrize(
    ("new", "status", "step", "additions"),
    [
        (NEW, 1, "major", ["r now allows the element d"]),
        (OLD, 0, "none", []),
        (xsd_of("a*, b?, c?"), 0, "minor", ["r now allows a any number of times, up from at most once"]),
    ],
    ids=range(3),
)
def test_diff(ure, file, new, status, step, additions):
    outcome = ure("schema", "diff", file("old.xsd", OLD), file("new.xsd", new), "--json")
    (line,) = outcome.lines
    assert (outcome.status, line["step"], [one["reason"] for one in line["additions"]]) == (status, step, additions)
    assert [one["id"] for one in line["breaks"]] == IDS * status


HOSTILE = ["a&#10;::error::b", "%0A,:", "&lt;img src=x&gt;", "`[x](y)` @all #1 |", "]]&gt;", "a  b", "a b", "{old}"]


@pytest.fixture
def hostile(file):
    old, new = (schema(of("string", enumeration=values)) for values in (["ok", *HOSTILE], ["ok"]))
    return file("old.xsd", old), file("new,:%\n\x01`.xsd", new)


def test_any_value_can_be_accepted(hostile, file):
    ids = [fault["id"] for fault in solver.schema_subset(*hostile, all_rules=True).details["faults"]]
    assert len(ids) == len(HOSTILE)
    assert solver.schema_subset(*hostile, accept=file("accepted", "\n".join(ids)))


def test_text_stays_text_in_each_report(ure, hostile):
    github, junit, markdown = (
        ure("schema", "subset", *hostile, "--format", name) for name in ("github", "junit", "markdown")
    )
    assert github.status == junit.status == markdown.status == 1
    lines = github.out.splitlines()
    assert len(lines) == len(HOSTILE)
    assert all(re.fullmatch("::error file=[^,:]+,line=2,title=[^,:]+::.*", line) for line in lines)
    failures = ElementTree.fromstring(junit.out).findall(".//failure")
    assert len(failures) == len(HOSTILE)
    assert "'<img src=x>'" in failures[2].get("message")
    prose = re.sub(r"(`+)(?!`).*?(?<!`)\1(?!`)", "", markdown.out)
    assert not re.search(r"[<\[@|`]|#\d", prose)
    assert markdown.out.count("\n- ") == len(HOSTILE)


def test_reports_of_validation(ure, file):
    files = [file("s.dims", "r -> a"), file("good", "<r><a/></r>"), file("bad", "<r>\n<b/></r>"), file("torn", "<r>")]
    status, out, _ = ure("validate", *files, "--format", "junit")
    totals = ElementTree.fromstring(out).attrib
    assert (status, totals["tests"], totals["failures"], totals["errors"]) == (2, "3", "1", "1")
    status, out, _ = ure("validate", *files[:3], "--format", "github")
    assert status == 1
    assert out.startswith(f"::error file={files[2]},line=2,col=1,")
    assert ure("validate", *files, "--format", "github", "--json").status == 2
