"""The lint for dead XPaths. Above all, it must not call a live path dead."""

import json
import subprocess
from collections import Counter
from functools import partial
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from lxml import etree

import solver
from solver import InputError, InputWarning
from tests.helpers import ROOT, examples, rngs, spawn, table
from tests.schema import formats_alike
from tests.schema.xsds import xsd
from tests.twig.xpaths import RandomQueries, count

ZOO = """default namespace = "urn:zoo" namespace z = "urn:zoo"
element zoo {
  element giraffe { attribute size { "tall" | "short" }?, element neck { xsd:int },
    (element cow { empty } | element bull { empty }) }*,
  element extra { element * - z:* { empty }* }?
}"""
XSL = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:z="urn:zoo" xmlns:o="urn:o"'
SCH = 'xmlns:s="http://purl.oclc.org/dsdl/schematron"'


def stylesheet(body, attributes=""):
    return f'<xsl:stylesheet {XSL} version="3.0" {attributes}>{body}</xsl:stylesheet>'


def in_a_giraffe(body, more=""):
    return stylesheet(f'<xsl:template match="z:giraffe">{body}</xsl:template>{more}')


def faults(text, schema=ZOO, **options):
    result = solver.query_lint(text, schema, **options)
    assert not result.details["skipped"] and bool(result) != bool(result.details["faults"])
    return result.details["faults"]


def dead(text, schema=ZOO, **options):
    return [fault["path"] for fault in faults(text, schema, **options)]


@pytest.mark.parametrize(
    ("path", "step", "reason"),
    [
        ("z:nekc/z:more", "z:nekc", "there is no child z:nekc of giraffe; did you mean neck?"),
        ("neck", "neck", "did you mean neck in urn:zoo?"),
        ("z:neck/@size", "@size", "it occurs on giraffe"),
        ("z:neck[1]//z:cow[last()]", "z:cow", "no descendant z:cow of neck"),
        ("/z:giraffe", "z:giraffe", "of the document node; it occurs in zoo"),
        ("parent::z:extra", "parent::z:extra", "no parent z:extra"),
        ("@size/text()", "text()", "only an element"),
        ("@size = 'tal'", "@size = 'tal'", "is never 'tal'; did you mean 'tall'?"),
        (".[z:cow and z:bull]", ".[z:cow and z:bull]", "cow and bull never occur together in giraffe"),
        ("current()[z:cow]/z:bull", "z:bull", "never occur together"),
        ("(z:neck | z:cow)/z:neck", "z:neck", "of cow or neck"),
        ("following-sibling::z:neck", "following-sibling::z:neck", "no following sibling"),
    ],
)
def test_the_step_that_fails_and_why(path, step, reason):
    (fault,) = faults(in_a_giraffe(f'\n<xsl:value-of select="concat(1, {path})"/>'))
    assert (fault["kind"], fault["line"], fault["path"], fault["step"]) == ("never-matches", 2, path, step)
    assert reason in fault["reason"] and "restates" not in fault["reason"]


def test_a_path_that_needs_a_wildcard():
    assert [fault["kind"] for fault in faults("o:a\nz:extra/*\nz:a", namespaces={"z": "urn:zoo", "o": "urn:o"})] == [
        "only-in-wildcard",
        "never-matches",
    ]
    assert [fault["kind"] for fault in faults("extra/a", ignore="wildcards")] == ["never-matches"]


@pytest.mark.parametrize("test", ["not(@x)", "empty(z:neck | @x)", "count(@x) = 0", "not(z:cow and @x = 1)"])
def test_a_test_that_restates_the_schema(test):
    (fault,) = faults(in_a_giraffe(f'<xsl:if test="{test}"/>'))
    assert "restates what the schema forbids" in fault["reason"]


@pytest.mark.parametrize(
    ("text", "paths"),
    [
        (stylesheet('<xsl:template match="z:ghost"><a b="{z:x}"/></xsl:template>'), ["z:ghost"]),
        (stylesheet('<xsl:template match="z:neck[@x]"><a b="{z:x}"/></xsl:template>'), ["@x"]),
        (stylesheet('<xsl:template match="z:x | z:neck"><a b="{{a}} {z:cow}"/></xsl:template>'), ["z:x", "z:cow"]),
        (in_a_giraffe('<xsl:for-each select=".."><xsl:sort select="z:neck"/>{z:x}</xsl:for-each>'), ["z:neck"]),
        (in_a_giraffe("<a xsl:expand-text=\"yes\">{z:x}<b/>{'}' (: } :) || z:y}</a>"), ["z:x", "z:y"]),
        (in_a_giraffe('<xsl:variable name="n" select="z:neck"/><a b="{$n/..} {$n/z:cow}"/>'), ["$n/z:cow"]),
        (in_a_giraffe('<a b="{$g/z:neck}"/>', '<xsl:variable name="g" select="z:zoo"/>'), ["$g/z:neck"]),
        (in_a_giraffe('<a b="{for $n in z:neck return ($n/z:cow, z:cow)}"/>'), ["$n/z:cow"]),
        (in_a_giraffe('<a b="{neck}"><c d="{neck}" xsl:xpath-default-namespace="urn:zoo"/></a>'), ["neck"]),
        (stylesheet('<xsl:key name="k" match="z:giraffe" use="@name"/>'), ["@name"]),
        (
            in_a_giraffe('<xsl:for-each-group select=".." group-by="z:neck"/><xsl:number count="z:x"/>'),
            ["z:neck", "z:x"],
        ),
        (f'<html {XSL} xsl:version="1.0"><xsl:value-of select="z:neck"/></html>', ["z:neck"]),
    ],
)
def test_it_follows_the_context(text, paths):
    assert sorted(dead(text)) == sorted(paths)


OTHER = '<xsl:template match="row | z:row" mode="m"><xsl:value-of select="cell"/></xsl:template>'
PASSING_ON = '<xsl:template name="t"><xsl:param name="p"/><xsl:apply-templates select="{}" mode="m"/></xsl:template>'


@pytest.mark.parametrize(
    ("body", "more"),
    [
        (
            "<a b=\"{document('a')/x} {key('k', .)/x} {o:f(.)/x} {id('a')[/x]} {(map{1:.}?1)/x} {(. => head())/x}\"/>",
            "",
        ),
        ('<xsl:param name="p" select="."/><xsl:variable name="t"><x/></xsl:variable><a b="{$p/x} {$t/x}"/>', ""),
        ('<a b="{$g/x}"/>', '<xsl:param name="g" select="/"/><xsl:template name="t"><a b="{x} {/x}"/></xsl:template>'),
        ('<xsl:analyze-string select="." regex="a{{2}}"><a b="{x}"/></xsl:analyze-string>', ""),
        ('<xsl:iterate select="z:neck"><xsl:param name="p" select="z:cow"/></xsl:iterate>', ""),
        ('<xsl:call-template name="Q{x}t"/><xsl:for-each select=".."><xsl:fallback a="{z:cow}"/></xsl:for-each>', ""),
        ('<xsl:source-document href="a"><a b="{x}"/></xsl:source-document>', ""),
        ('<o:loop xsl:extension-element-prefixes="o"><a b="{x}"/></o:loop>', '<o:data a="{x}"/>'),
        ('<xsl:apply-templates select="document(\'a\')" mode="m"/>', OTHER),
        ('<xsl:variable name="t"><row/></xsl:variable><xsl:apply-templates select="$t/*" mode="m"/>', OTHER),
        (
            '<xsl:for-each select="doc(\'a\')"><xsl:call-template name="t"/></xsl:for-each>',
            OTHER + PASSING_ON.format("*"),
        ),
        (
            '<xsl:call-template name="t"><xsl:with-param name="p" select="doc(\'a\')"/></xsl:call-template>',
            OTHER + PASSING_ON.format("$p"),
        ),
        ("<a b=\"{doc('a')/key('k', 1)}\"/>", '<xsl:key name="k" match="row" use="@n"/>'),
        (
            '<xsl:variable name="t"><xsl:copy><row/><z:row/></xsl:copy></xsl:variable>'
            '<xsl:apply-templates select="$t"/><xsl:apply-templates mode="m"/>',
            OTHER,
        ),
        ("<a b=\"{text()} {z:neck/text()/../..} {self::node()[z:cow or z:bull]/z:bull} {@size = ' tall'}\"/>", ""),
    ],
)
def test_what_is_not_understood_can_be_anything(body, more):
    assert dead(in_a_giraffe(body, more)) == []


def test_a_mode_that_gets_only_input_is_checked():
    text = in_a_giraffe('<xsl:call-template name="t"/>', OTHER + PASSING_ON.format("$p | *"))
    assert dead(text) == ["row", "z:row"]


RULES = """<s:ns prefix="k" uri="urn:zoo"/><s:let name="all" value="//k:giraffe"/><s:pattern>
<s:rule context="k:giraffe"><s:let name="n" value="k:neck"/>
<s:assert test="$n/k:a or $all/k:neck"><s:value-of select="k:b"/></s:assert></s:rule>
<s:rule context="k:ghost"><s:assert test="k:c"/></s:rule>
<s:rule abstract="true" id="r"><s:assert test="k:d"/></s:rule></s:pattern>
<s:pattern abstract="true"><s:rule context="k:giraffe">
<s:assert test="@size = '$size' or $all/k:e"/></s:rule></s:pattern>"""


@pytest.mark.parametrize(
    "host",
    [
        "<s:schema {}>{}</s:schema>",
        '<schema xmlns="http://www.w3.org/2001/XMLSchema" {}><annotation><appinfo>{}</appinfo></annotation></schema>',
        '<grammar xmlns="http://relaxng.org/ns/structure/1.0" {}>{}</grammar>',
    ],
)
def test_schematron(host):
    found = [(fault["line"], fault["path"]) for fault in faults(host.format(SCH, RULES))]
    assert found == [(3, "$n/k:a"), (3, "k:b"), (4, "k:ghost")]


def test_schematron_in_the_compact_syntax(tmp_path):
    (tmp_path / "main.rnc").write_text('include "part.rnc"')
    (part := tmp_path / "part.rnc").write_text(
        """namespace s = "http://www.ascc.net/xml/schematron"
        start = [ s:pattern [ s:rule [ context = "a" s:assert [ test = "b or " ~ "c" "text" ~ "d" ] ] ] ]
        element a { element b { empty } }"""
    )
    assert dead(tmp_path / "main.rnc", part) == ["c"]


def test_includes_are_read_once_and_may_form_a_circle(tmp_path):
    main, part = tmp_path / "a.xsl", tmp_path / "b.xsl"
    main.write_text(stylesheet('<xsl:import href="b.xsl"/><xsl:variable name="g" select="z:zoo"/>'))
    part.write_text(in_a_giraffe('<a b="{$g/z:x}"/>', '<xsl:include href="a.xsl"/>'), encoding="utf-16")
    assert [(Path(one["file"]).name, one["path"]) for one in faults([main, main])] == [("b.xsl", "$g/z:x")]
    part.unlink()
    with pytest.raises(InputError, match=r"a.xsl:1:\d+: it refers to b.xsl"):
        solver.query_lint(main, ZOO)


def test_what_cannot_be_read_is_skipped_with_a_warning():
    with pytest.warns(InputWarning) as warnings:
        result = solver.query_lint("# a comment\n//neck\n\nneck[\nq:neck\n" + "(" * 600, ZOO)
        assert solver.query_lint("a b", ZOO).answer == "unknown"
    assert (result.answer, result.details["checked"], result.details["skipped"]) == ("yes", 1, 3)
    assert "<text>:5: q:neck is skipped: the prefix q is not bound" in str(warnings[1].message)


def test_since_lists_what_a_change_has_killed():
    new = ZOO.replace("neck", "throat")
    assert dead("neck\nneck/ghost\nghost\ngiraffe[neck]/cow\ncow", new, since=ZOO) == ["neck", "neck"]
    assert dead(stylesheet('<xsl:template match="z:neck"><a b="{..}{z:x}"/></xsl:template>'), new, since=ZOO) == [
        "z:neck"
    ]


@pytest.mark.filterwarnings("ignore")
def test_what_a_missing_import_may_declare_is_not_dead():
    body = '<xs:import namespace="urn:m" schemaLocation="gone.xsd"/><xs:element name="s" type="m:T"/>'
    result = solver.query_lint("s/a/@b", xsd(body, 'xmlns:m="urn:m"'), ignore="imports")
    assert result and result.ignored == ["imports"]


def test_any_element_of_a_dtd_may_be_the_root():
    dtd = "<!ELEMENT a (m:b)><!ELEMENT m:b EMPTY><!ATTLIST m:b c (d) #IMPLIED>"
    assert dead("/n:b/@c\na/@c\nb/text()", dtd) == ["a/@c", "b/text()"] and dead("/b", dtd, root="a") == ["/b"]


@examples(60)
@given(rngs)
def test_no_random_path_that_selects_a_node_is_dead(rng):
    model = formats_alike.random_schema(rng)
    schema = solver.parse_schema(rng.choice(list(formats_alike.WRITERS.values()))(model), root="r").read(strict=True)
    documents = [formats_alike.document(Random(seed), model) for seed in range(8)]
    documents = [etree.fromstring(one).getroottree() for one in documents if solver.validate(schema, one)]
    paths = [RandomQueries(rng, attributes="x").query().xpath.replace("compares", "starts-with") for _ in range(20)]
    found = faults("\n".join(paths), schema)
    whole = [fault["path"] for fault in found if fault["path"] == paths[fault["line"] - 1]]
    assert not any(count(path, tree) for path in whole for tree in documents)


def random_instructions(rng, paths, depth):
    """Each `select` and `match` is on a line of its own, and says so if it takes a node."""
    for _ in range(rng.randint(1, 2) if depth else 0):
        path = rng.choice(["", "", "$v/", "current()/", "exsl:node-set($t)/"]) + paths()
        inner, mode = "".join(random_instructions(rng, paths, depth - 1)), rng.choice("mn")
        yield rng.choice(
            [
                f"\n<xsl:for-each select='{path}'>LINE {inner}</xsl:for-each>",
                f"\n<xsl:if test='{path}'>LINE </xsl:if>{inner}",
                f"\n<xsl:if test='$d &lt; 2'><xsl:apply-templates select='{path}' mode='{mode}'>"
                "<xsl:with-param name='d' select='$d + 1'/></xsl:apply-templates></xsl:if>",
            ]
        )


def test_nothing_that_a_random_stylesheet_selects_is_dead():
    seen = Counter()

    @examples(60)
    @given(rngs)
    def check(rng):
        model = formats_alike.random_schema(rng)
        schema, queries = solver.parse_schema(formats_alike.as_rnc(model)), RandomQueries(rng, "rabcz", "x")
        paths = partial(queries.relative, 1)
        body = "<xsl:variable name='v' select='/*/*'/><xsl:variable name='t'><z><a><r/></a></z></xsl:variable>"
        for head in ["match='/'", *(f"match='{rng.choice('rabcz*')}' mode='{mode}'" for mode in "mmn")]:
            inner = "".join(random_instructions(rng, paths, 2))
            body += f"\n<xsl:template {head}><xsl:param name='d' select='0'/>LINE {inner}</xsl:template>"
        lines = stylesheet(body, "xmlns:exsl='http://exslt.org/common'").replace("3.0", "1.0").splitlines()
        text = "\n".join(line.replace("LINE", f" #{number}#") for number, line in enumerate(lines, 1))
        documents = [formats_alike.document(Random(seed), model, depth=3) for seed in range(4)]
        valid = [etree.fromstring(one) for one in documents if solver.validate(schema, one)]
        output = "".join(map(str, map(etree.XSLT(etree.fromstring(text)), valid)))
        for fault in faults(text, schema):
            if f"='{fault['path']}'" in lines[fault["line"] - 1]:
                assert f"#{fault['line']}#" not in output
                seen["dead"] += 1
        seen["live"] += len(set(output.split()))

    check()
    assert min(seen["dead"], seen["live"]) > 100


def paths_through(element, rng, prefixes):
    def name(tag):
        name = etree.QName(tag)
        prefix = name.namespace and prefixes.setdefault(name.namespace, f"p{len(prefixes)}")
        return f"{prefix}:{name.localname}" if prefix else name.localname

    line = [element, *element.iterancestors()][::-1]
    own = [f"@{name(key)}" + (f"='{value}'" if value.isalnum() else "") for key, value in element.items()]
    own += [name(child.tag) for child in element.iterchildren("*")] + ["text()"] * bool(element.text)
    path = "".join(f"/{name(one.tag)}" for one in line) + "".join(
        f"[{one}]" for one in rng.sample(own, min(3, len(own)))
    )
    yield path
    yield f"//{name(element.tag)}/ancestor-or-self::{name(rng.choice(line).tag)}"
    yield from (f"{path}/following-sibling::{name(one.tag)}" for one in [*element.itersiblings("*")][:1])


def real_documents(data):
    for folder in ("xsd", "relaxng", "cyclonedx"):
        rows = (row for row in table(data / folder / "answers.tsv") if row[2] == "yes")
        yield from {data / folder / row[0]: data / folder / row[1] for row in rows}.items()


@pytest.mark.filterwarnings("ignore")
def test_no_path_to_a_node_of_a_real_document_is_dead(data, some):
    checked, rng = 0, Random(1)
    for schema, document in some([one for one in real_documents(data) if one[0].stat().st_size < 300_000]):
        prefixes = {"http://www.w3.org/XML/1998/namespace": "xml"}
        elements = list(etree.parse(document).iter("*"))
        paths = [
            path for one in rng.sample(elements, min(30, len(elements))) for path in paths_through(one, rng, prefixes)
        ]
        found = faults("\n".join(paths), schema, namespaces={prefix: uri for uri, prefix in prefixes.items()})
        assert [one for one in found if one["kind"] == "never-matches"] == [], schema
        checked += len(paths)
    assert checked > 500


def test_the_dead_paths_of_oval_and_openxr(data):
    folder, found = data / "rules", []
    for file in dict.fromkeys(row[0] for row in table(folder / "dead.tsv")):
        schema = folder / file.replace(".sch", ".rnc")
        found += [[file, str(one["line"]), one["path"]] for one in faults(folder / file, schema)]
    assert found == table(folder / "dead.tsv")


def test_the_command_with_a_revision_and_accepted_paths(tmp_path):
    def lint(*more):
        process = spawn("query", "lint", ROOT / "examples/orders.xsl", "--schema", "s.xsd", *more, cwd=tmp_path)
        return process.communicate()[0], process.returncode

    (schema := tmp_path / "s.xsd").write_text((ROOT / "examples/orders.xsd").read_text())
    for command in ("init -q", "add s.xsd", "-c user.name=a -c user.email=a@example.org commit -qm a"):
        subprocess.run(["git", *command.split()], cwd=tmp_path, check=True)
    schema.write_text((ROOT / "examples/orders-next.xsd").read_text())
    output, status = lint("--since", "git:HEAD:s.xsd", "--json")
    assert status == 1 and [one["id"] for one in json.loads(output)["faults"]] == ["orders.xsl: @gift in order"]
    (tmp_path / "accepted").write_text("orders.xsl: @gift in order\norders.xsl: quantitiy in order\n")
    assert lint("--accept", "accepted")[1] == 0
    assert lint("--format", "github")[0].count("::error file=") == 2


@pytest.mark.parametrize(
    ("content", "cause"), [("a\n\0", "binary"), ("<zoo/>", "expected XSLT"), ("<a", "well-formed")]
)
def test_a_file_of_another_kind(content, cause):
    with pytest.raises(InputError, match=cause):
        solver.query_lint(content, ZOO)
