import gzip
import subprocess
import tracemalloc
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given

import solver
from reductions.differential import plain_trees
from reductions.instances.random_trees import random_document, random_schema
from reductions.sources.enumeration import is_member
from solver.expr.interval import Interval
from solver.expr.nodes import EMPTY, Choice, Repeat, Symbol, fold, rebuild
from solver.schema.validation.single_type import automaton
from tests.helpers import ROOT, examples, rngs, spawn

DBLP = ROOT / "examples" / "dblp.dims"


def parts_of_words(rule, finite):
    """An expression for the words that can still be completed, or None if the rule has no word."""

    def combine(node, below):
        if isinstance(node, Symbol):
            return Repeat(node, Interval(0, 1)) if node.name in finite else None
        if isinstance(node, Repeat) and below[0] is None:
            return None if node.interval.low else EMPTY
        alive = [child for child in below if child is not None]
        return rebuild(node, alive) if alive == below or (alive and isinstance(node, Choice)) else None

    return fold(rule, combine)[rule]


def doomed_at(schema, document):
    """The line of the first tag after which no continuation is valid. The document has one element a line."""
    finite = {label for label in schema.labels() if plain_trees.outcomes(schema.with_root(label), ())}
    stack = []
    for number, line in enumerate(document.splitlines(), 1):
        for tag in (piece.partition(">")[0] for piece in line.split("<")[1:]):
            if not tag.startswith("/"):
                if (label := tag.rstrip("/")) not in finite:
                    return number
                if stack:
                    stack[-1][1][label] += 1
                    if not is_member(parts_of_words(schema.rule(stack[-1][0]), finite), stack[-1][1]):
                        return number
                stack.append((label, Counter()))
            if "/" in tag:
                label, children = stack.pop()
                if not is_member(schema.rule(label), children):
                    return number
    return None


@examples(300)
@given(rngs)
def test_verdict_and_point_of_rejection(rng):
    schema = random_schema(rng)
    document = random_document(rng, schema)
    result, earliest = solver.validate(schema, document), doomed_at(schema, document)
    assert bool(result) == plain_trees.is_valid(schema, document) == (earliest is None)
    assert bool(solver.validate(schema, document, all_errors=True)) == bool(result)
    if not result:
        line = result.details["errors"][0]["line"]
        is_dims = all(solver.explain(rule).why_not_dime is None for rule in schema.rules.values())
        assert line == earliest if is_dims else line >= earliest


@given(rngs)
def test_a_full_cache_changes_nothing(rng):
    schema = random_schema(rng)
    document = random_document(rng, schema)
    roomy = solver.validate(schema, document, all_errors=True)
    automaton._of_this_object.cache_clear()
    automaton._of_an_equal_schema.cache_clear()
    automaton.automaton_of(schema).reserve(10**9)
    assert solver.validate(schema, document, all_errors=True) == roomy


@pytest.mark.parametrize(
    ("rule", "children", "message"),
    [
        ("a+ | e+", "aae", "r has both a (line 2) and e"),
        ("t || a?", "a", "r lacks t"),
        ("a | e", "", "r lacks a or e"),
        ("t", "tt", "r has more than one t"),
        ("t[0,3]", "tttt", "r has more than 3 t"),
        ("t[3,*]", "tt", "r has t twice, but it must occur at least 3 times"),
        ("(u || d?)*", "udd", "r has more d (2) than u (1)"),
        ("(u || d)?", "d", "r has d but lacks u"),
        ("t?", "x", "r may not contain x"),
        ("t?\nt -> t", "t", "r cannot contain t: it has no finite valid tree"),
        ("(a || t)?\nt -> t", "a", "r cannot contain a: the rule has no valid word with it"),
        ("a, a*, (b | b, b)", "bbb", "r has more than 2 b"),
    ],
)
def test_messages(rule, children, message):
    document = "<r>\n" + "".join(f"<{label}/>\n" for label in children) + "</r>"
    (error,) = solver.validate(f"r -> {rule}", document).details["errors"]
    assert (error["path"], error["message"]) == ("/r", message)


@pytest.mark.parametrize(("uploads", "downloads", "valid"), [(100, 100, True), (99, 0, False), (500, 501, False)])
def test_real_counters(uploads, downloads, valid):
    document = f"<peers><vip>{'<download/>' * downloads}{'<upload/>' * uploads}</vip></peers>"
    assert bool(solver.validate(ROOT / "examples" / "peers.dims", document)) == valid


def test_all_errors_goes_on():
    document = "<dblp><x><y/></x><article><title/><title/></article></dblp>"
    errors = solver.validate(DBLP, document, all_errors=True).details["errors"]
    assert [error["message"] for error in errors] == [
        "dblp may not contain x",
        "article has more than one title",
        "article lacks year",
        "article lacks author",
    ]


def test_names_match_as_written():
    assert solver.validate("r -> m:a", "<r><m:a/></r>")
    assert not solver.validate("r -> a", '<r xmlns:m="urn:m"><m:a/></r>')


def test_many_documents(ure, file):
    packed = file("packed.xml.gz", gzip.compress(Path("examples/dblp.xml").read_bytes()))
    documents = [packed, "examples/dblp-invalid.xml", "examples/dblp.xml"]
    for jobs in (1, 2):
        outcome = ure("validate", DBLP, *documents, "--jobs", jobs, "--json")
        assert (outcome.status, [line["answer"] for line in outcome.lines]) == (1, ["yes", "no", "yes"])
        outcome = ure("validate", DBLP, file("broken.xml", "<dblp>\n<book>"), packed, "--jobs", jobs)
        assert (outcome.status, outcome.out) == (2, f"{packed}: valid\n")
        assert "broken.xml:2:7: not well-formed" in outcome.err
    assert ure("validate", DBLP, "-", stdin="<dblp/>").out == "<stdin>: valid\n"


def test_rejection_does_not_wait_for_the_rest():
    with spawn("validate", DBLP, "-", stdin=subprocess.PIPE) as process:
        print("<dblp><book><year/><year/>", file=process.stdin, flush=True)
        assert process.wait(timeout=60) == 1


def test_memory_does_not_follow_size(file):
    def peak(records):
        path = file("big.xml", "<dblp>" + "<book><year/><editor/><title/></book>" * records + "</dblp>")
        tracemalloc.start()
        assert solver.validate(DBLP, path)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(5_000) * 1.2 > peak(50_000)
