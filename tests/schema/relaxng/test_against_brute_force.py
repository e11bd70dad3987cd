"""Random schemas, with recursion, wildcards and attributes in choices, against plain matching."""

import re
from contextlib import suppress
from functools import cache
from itertools import combinations, permutations, product

import pytest
from hypothesis import given

import solver
from tests.helpers import deciding, rngs
from tests.schema.relaxng.plain import (
    DEFINITIONS,
    Plain,
    compact,
    drawn,
    edited,
    from_xml,
    random_element,
    shuffled,
    to_xml,
)


def correct(make):
    """The first that keeps the restrictions."""
    while True:
        with suppress(solver.InputError):
            return (definitions := make()), solver.parse_schema(compact(definitions))


def two_versions(rng):
    old, _ = first = correct(lambda: [random_element(rng) for _ in range(DEFINITIONS)])
    changed = rng.choice([0, 0, 1, 2])
    second = correct(lambda: [edited(rng, one) if number == changed else one for number, one in enumerate(old)])
    return rng.sample([first, second], 2)


def documents(rng, definitions, count):
    return list(dict.fromkeys(drawn(rng, definitions)[0] for _ in range(count)))


@given(rngs)
def test_validation(rng):
    (old, _), (new, schema) = two_versions(rng)
    plain = Plain(new)
    for document in documents(rng, old, 8):
        is_valid = plain.accepts(document)
        assert bool(solver.validate(schema, to_xml(document))) == is_valid
        assert bool(solver.validate(schema, to_xml(document), all_errors=True)) == is_valid


@given(rngs)
def test_any_order_and_arranging(rng):
    (old, _), (new, schema) = two_versions(rng)
    loosely = Plain(new, in_any_order=True)
    for document in documents(rng, old, 4):
        text, can_be_valid = to_xml(document := shuffled(rng, document)), loosely.accepts(document)
        assert bool(solver.validate(schema, text, ignore="order")) == can_be_valid
        assert bool(arranged := solver.arrange(schema, text)) == can_be_valid
        if can_be_valid:
            assert Plain(new).accepts(from_xml(arranged.witness))
            assert sorted(arranged.witness) == sorted(text)
            assert (strictly := solver.validate(schema, text)) or "order is the only fault" in strictly.reason


@deciding(0.9)
@given(rngs)
def test_containment(answers, rng):
    (old, left), (new, right) = two_versions(rng)
    ours, theirs, result = Plain(old), Plain(new), solver.schema_subset(left, right, all_rules=True, timeout=5)
    answers.append(result.answer)
    if result.answer == "yes":
        assert all(theirs.accepts(one) for one in documents(rng, old, 100) if ours.accepts(one))
    assert result.answer != "unknown" or "values of" in result.reason
    for witness in [from_xml(fault["witness"]) for fault in result.details.get("faults", [])][:3]:
        assert ours.accepts(witness) and not theirs.accepts(witness)


@given(rngs)
def test_satisfiability(rng):
    definitions, schema = correct(lambda: [random_element(rng) for _ in range(DEFINITIONS)])
    result, plain = solver.schema_sat(schema), Plain(definitions)
    assert result.answer != "unknown"
    assert (
        plain.accepts(from_xml(result.witness))
        if result
        else not any(map(plain.accepts, documents(rng, definitions, 20)))
    )


def _paths(tree, above=""):
    name, _, children = tree
    yield (path := f"{above}/{name}")
    names = [child[0] for child in children if isinstance(child, tuple)]
    yield path + "".join(f"[{one}]" for one in names)
    yield from (one for child in children if isinstance(child, tuple) for one in _paths(child, path))


@given(rngs)
def test_queries(rng):
    (old, _), (new, schema) = two_versions(rng)
    plain = Plain(new)
    for document in documents(rng, old, 3):
        for query in list(dict.fromkeys(_paths(document)))[:4]:
            result = solver.query_sat(query, schema)
            assert result or not plain.accepts(document)
            assert not result or (plain.accepts(from_xml(result.witness)) and solver.query_match(query, result.witness))
            always = solver.query_implied(query, schema)
            assert always or not solver.query_match(query, always.witness)
            assert not always or not plain.accepts(document) or result


@pytest.mark.parametrize("model", ["(a, b)*, c?", "(a | b)*, c*, a?", "c*, (b, a?)*", "(a* & b*), c+"])
def test_arranging_makes_the_fewest_moves(model):
    schema = solver.parse_schema(
        f"start = element r {{ {model} }}" + "".join(f" {x} = element {x} {{ text }}" for x in "abc")
    )

    def document(children):
        return "<r>" + "".join(f"<{name}>{index}</{name}>" for index, name in children) + "</r>"

    def moves(order):
        subsequences = (one for size in range(6) for one in combinations(order, size))
        return len(order) - max(len(one) for one in subsequences if list(one) == sorted(one))

    is_valid = cache(lambda word: bool(solver.validate(schema, document(enumerate(word)))))
    for word in list(product("abc", repeat=5))[::3]:
        stable = (
            one for one in permutations(range(5)) if all(i < j for i, j in combinations(one, 2) if word[i] == word[j])
        )
        if valid := [one for one in stable if is_valid(tuple(word[index] for index in one))]:
            arranged = solver.arrange(schema, document(enumerate(word))).witness
            assert moves([int(index) for index in re.findall(r"\d", arranged)]) == min(map(moves, valid)), word
