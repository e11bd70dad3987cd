import pytest
from hypothesis import given

import solver
from reductions.differential import plain_trees
from reductions.instances.random_trees import random_document, random_schema
from solver import parse_schema
from tests.helpers import rngs


@given(rngs)
def test_an_inferred_schema_accepts_its_documents(rng):
    source = random_schema(rng, 5)
    documents = [random_document(rng, source) for _ in range(rng.randint(1, 4))]
    for loose in (False, True):
        schema = parse_schema(str(solver.schema_infer(documents, loose=loose)))
        assert all(plain_trees.is_valid(schema, document) for document in documents)
        assert all(solver.explain(rule).why_not_dime is None for rule in schema.rules.values())


@pytest.mark.parametrize(
    ("words", "loose", "rule"),
    [
        (["ta", "te", "taa", "teee"], False, "t || (a[1,2] | e[1,3])"),
        (["uud", "uuudd", "u", ""], False, "(u || d?)[0,3]"),
        (["ab", "aabb"], True, "(a || b)+"),
        (["aa", "bb", "ab"], True, "(a | b)+"),
    ],
)
def test_inference_is_tight(words, loose, rule):
    documents = ["<r>" + "".join(f"<{label}/>" for label in word) + "</r>" for word in words]
    assert solver.equiv(solver.schema_infer(documents, loose=loose).rules["r"], rule)


def test_samples_with_two_roots():
    assert str(solver.schema_infer(["<a/>", "<b/>", "<a/>"])).startswith("root: a | b\n")
