from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given
from lxml import etree

import solver
from reductions.differential import plain_trees
from reductions.instances.random_trees import random_document, random_query, random_schema
from solver import InputError, parse_query
from solver.schema.analysis.trimming import Trimmed
from solver.twig.analysis import Analysis, all_trees
from tests.helpers import ROOT, examples, rngs

DBLP = ROOT / "examples" / "dblp.dims"


def selected(query, document):
    """By lxml. The own text of a test document is its first text node."""
    path = str(query).replace("[.=", "[self::*=")
    for text in ("x", "y", ""):
        path = path.replace(f'="{text}"', f'[normalize-space(text())="{text}"]')
    return etree.fromstring(document).getroottree().xpath(path)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("r/*[*]//a", "/r/*[*]//a"),
        ("//a[b and .//c/d][./e]", "//a[b][.//c/d][e]"),
        ("/a[b[c]]", "/a[b/c]"),
        ("/not[text and or][self]/parent", "/not[text][or][self]/parent"),
        ("a[b|c='x' or not (d and(e or @f))]", '/a[(b="x" or c="x") or not(d and (e or @f))]'),
        (".//a/./text ( ) | a[ 'x' = @* ]//parent :: b/..", '//a/text() | /a[@*="x"]//parent::b/..'),
        ("/and[and and or]", "/and[and][or]"),
        ("/a[ b/c = 'it''s' ][.='say \"[\"']", '/a[.=\'say "["\'][b/c="it\'s"]'),
    ],
)
def test_spellings(written, meant):
    assert str(parse_query(written)) == meant


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("/r[//c]", "[.//c]"),
        ("/r[a and //c]", "[.//c]"),
        ("/r[1]", "positions"),
        ("/r[a or 1]", "positions"),
        ("/r[last()]", "last()"),
        ("/r/node()", "node()"),
        ("/r/following-sibling::a", "following-sibling::"),
        ("/r[ancestor-or-self::a]", "ancestor-or-self::"),
        ("/r/(a|b)", "brackets around paths"),
        ("/r[(a|b)/c]", "brackets around paths"),
        ("/r/a or /r/b", "conditions outside"),
        ("/r[@a=$b]", "variables"),
        ("/r/child::a", "axes"),
        ("/r[a!='x']", "comparisons"),
        ("/r[a=1]", "quoted text"),
        ("/r[/a]", "absolute"),
        ("/m:*", "namespace"),
        ("/r[a", "unexpected end"),
    ],
)
def test_the_rest_of_xpath_is_refused_by_name(text, phrase):
    with pytest.raises(InputError) as caught:
        parse_query(text)
    assert phrase in caught.value.message and caught.value.column


@given(rngs)
def test_round_trips(rng):
    query = random_query(rng, ["a", "and", "é"], 8)
    assert parse_query(str(query)) == query


@pytest.mark.filterwarnings("ignore:.*XPath would differ")
def test_matching_agrees_with_lxml():
    found = Counter()

    @examples(400)
    @given(rngs)
    def check(rng):
        document = random_document(rng, solver.parse_schema("a -> (a | b | c)[1,3]\nb -> (a | b | c)*"))
        query = random_query(rng, ["a", "b", "c"], rng.randint(1, 5))
        count = solver.query_match(query, document).details["count"]
        assert count == len(selected(query, document))
        found[min(count, 2)] += 1

    check()
    assert min(found[0], found[1], found[2]) > 30


@pytest.mark.filterwarnings("ignore:.*XPath would differ")
def test_own_text_is_trimmed_and_joined():
    pieces = "<b/> " * 200
    assert solver.query_match('/a[.="x y"]', f"<a>{pieces}x<b>no</b> <![CDATA[y]]>{pieces}</a>")
    assert not solver.query_match('/a[.="x y"]', f"<a>x {pieces}y</a>")
    assert not solver.query_match('/a[.="??"]', f"<a>abc{pieces}</a>")


@examples(250)
@given(rngs)
def test_satisfiability_and_implication(rng):
    schema = random_schema(rng)
    query = random_query(rng, list(schema.rules), rng.randint(1, 5))
    seen = plain_trees.outcomes(schema, [query])
    sat, implied = solver.query_sat(query, schema), solver.query_implied(query, schema)
    assert (bool(sat), bool(implied)) == ((True,) in seen, (False,) not in seen)
    assert not sat or (plain_trees.is_valid(schema, sat.witness) and selected(query, sat.witness))
    assert implied or (plain_trees.is_valid(schema, implied.witness) and not selected(query, implied.witness))


@examples(250)
@given(rngs)
def test_containment(rng):
    schema, nodes = rng.choice([None, *[random_schema(rng)] * 4]), rng.random() < 0.5
    left, right = (random_query(rng, list("abcd"), rng.randint(1, 4)) for _ in range(2))
    trimmed = Trimmed(schema) if schema else all_trees(left, right)
    contained = (True, False) not in plain_trees.outcomes(trimmed.schema, [left, right], nodes)
    result, tree = solver.query_subset(left, right, schema, nodes=nodes), Analysis(trimmed).by_types(left, right, nodes)
    assert bool(result) == contained == (tree is None)
    for witness in [] if contained else [result.witness, tree.to_xml()]:
        assert plain_trees.is_valid(trimmed.schema, witness)
        ours, theirs = ([e for e in selected(q, witness) if not nodes or e.get("selected")] for q in (left, right))
        assert ours and not theirs


@pytest.mark.parametrize(
    ("schema", "left", "right", "answer"),
    [
        ("r -> a\na -> b? || c?", "/r[a/b][a/c]", "/r/a[b][c]", "yes"),
        ("r -> a[1,2]\na -> b? || c?", "/r[a/b][a/c]", "/r/a[b][c]", "no"),
        ("r -> (a || b)?", "/r/a", "/r/b", "yes"),
        ("r -> a?\na -> a? || b?", "/r//b", "/r/*/b", "no"),
        (None, "/a/*//b", "/a//*/b", "yes"),
    ],
)
def test_where_characteristic_graphs_and_homomorphisms_fail(schema, left, right, answer):
    assert solver.query_subset(left, right, schema).answer == answer


def test_nodes():
    assert solver.query_equiv("/a[b]", "/a/b")
    assert '<a selected="true">' in solver.query_equiv("/a[b]", "/a/b", nodes=True).witness


def test_an_obligation_does_not_circle_through_a_repetition():
    assert solver.query_sat("//b[*][b]", "a -> b\nb -> b | c[0,2]\nc -> a")
    assert not solver.query_sat("//b[c][b]", "a -> b\nb -> b | c[0,2]\nc -> a")


def test_one_element_has_one_text():
    assert not solver.query_sat('/r[a="x"][a="y"]', "r -> a")
    assert solver.query_sat('/r[a="x"][a="y"]', "r -> a[1,2]")
    assert not solver.query_sat('/r[.=" x"]')


def test_text_stays_text():
    witness = solver.query_sat("/r[a='<b> & \"c\" ]]>']").witness
    assert etree.fromstring(witness).find("a").text == '<b> & "c" ]]>'


def test_the_step_that_cannot_be_met():
    assert solver.query_sat("/dblp/book[author][editor]/title", DBLP).reason == (
        "the step editor cannot be met after /dblp/book[author]"
    )


def test_the_papers_minimisation():
    assert str(solver.query_minimize('/dblp/book[author="X"][title]', DBLP)) == '/dblp/book[author="X"]'
    assert str(solver.query_minimize("/a[b][.//b][b/c]/b[*]/d")) == "/a[b/c]/b/d"


@given(rngs)
def test_minimisation_is_equivalent_and_minimal(rng):
    schema = random_schema(rng, 3)
    query = random_query(rng, list(schema.rules), 5)
    smaller = solver.query_minimize(query, schema).query

    def same_nodes(one, other):
        return all(a == b for a, b in plain_trees.outcomes(schema, [one, other], nodes=True))

    assert same_nodes(query, smaller)
    steps = set(range(len(smaller.steps)))
    assert not any(same_nodes(smaller, smaller.keeping(steps - {index})) for index in steps - smaller.spine)


def test_an_exponential_unfolding_is_never_built():
    joints = [f"b{level}" for level in range(501)]
    schema = "\n".join(f"{a} -> {a}l || {a}r\n{a}l -> {b}\n{a}r -> {b}" for a, b in pairwise(joints))
    yes, no = solver.query_implied("/*" * 1001, schema), solver.query_implied("//b500/*", schema)
    assert (yes.answer, yes.method, no.answer, no.method) == ("yes", "graph", "no", "graph")
    assert no.witness is None and "too large to print" in no.reason


def test_xmark_counts(data):
    for row in (data / "dtd/xmark/queries.tsv").read_text().splitlines()[1:]:
        _, query, count = row.split("\t")
        assert solver.query_match(query, data / "dtd/xmark/xmark-3m.xml").details["count"] == int(count)


@pytest.mark.parametrize(
    ("content", "differs"), [("x", False), (" x ", True), ("<i>x</i>", True), ("x<i>y</i>", True), (" y ", False)]
)
def test_a_warning_where_xpath_compares_other_text(content, differs, recwarn):
    solver.query_match('/r[a="x"]', f"<r><b> x </b><a>{content}</a></r>")
    assert len(recwarn) == differs
