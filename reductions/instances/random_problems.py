"""Small problems of every kind, for differential testing."""

from collections.abc import Callable
from dataclasses import replace
from random import Random

from reductions.instances.dimes.stream import CLASSES
from reductions.instances.families import EXPRESSION_FAMILIES, REDUCTIONS
from reductions.instances.lines import Line
from reductions.instances.random_counts import counted_problem
from reductions.instances.random_expressions import (
    alphabet,
    random_dime,
    random_expression,
    random_single_occurrence,
    word_inside,
    word_near,
)
from reductions.instances.random_trees import random_document, random_query, random_schema
from reductions.instances.random_xsds import typed_problem
from reductions.instances.rewriting import equivalent_to, narrowed, widened
from reductions.instances.rich_xsds import edited_pair
from reductions.sources.formulas import Formula
from solver.expr.nodes import Expr
from solver.twig.query import Query

_Draw = Callable[[Random], Expr]
_EXPRESSION_CLASSES: list[_Draw] = [
    lambda rng: random_dime(rng, rng.randint(1, 4), largest=2),
    lambda rng: random_dime(rng, rng.randint(1, 3), largest=3),
    lambda rng: random_single_occurrence(rng, rng.randint(1, 4), largest=2, bounded=rng.random() < 0.5),
    lambda rng: random_expression(rng, rng.randint(1, 6), alphabet(rng.randint(1, 3)), largest=3),
    lambda rng: random_expression(rng, rng.randint(1, 6), alphabet(3), largest=2, bounded=True),
]

_LARGEST_SIZES = {"monoid": 2, "packing": 2, "exact-cover": 10}


def _member(rng: Random) -> Line:
    expr = rng.choice(_EXPRESSION_CLASSES)(rng)
    word = (word_inside if rng.random() < 0.3 else word_near)(rng, expr)
    return {"problem": "member", "expr": str(expr), "word": str(word)}


def _pair(rng: Random) -> Line:
    kind, draw = rng.choice(["subset"] * 4 + ["equiv", "overlap"]), rng.choice(_EXPRESSION_CLASSES)
    left = draw(rng)
    if kind == "overlap" or rng.random() < 0.5:
        right = rng.choice([draw, draw, rng.choice(_EXPRESSION_CLASSES)])(rng)
    else:
        right = equivalent_to(rng, rng.choice([widened, narrowed, narrowed])(rng, left), rng.choice([0, 0.5]))
    return {"problem": kind, "left": str(left), "right": str(right)}


def _overlap_with_intervals(rng: Random) -> Line:
    lows = {name: rng.randint(0, 6) for name in alphabet(rng.randint(1, 2))}
    box = " || ".join(f"{name}[{low},{low + rng.randint(0, 3)}]" for name, low in lows.items())
    return {"problem": "overlap", "left": box, "right": str(random_expression(rng, 5, list(lows), largest=3))}


def _powers(rng: Random) -> Line:
    words = ["a", "b", "a || a", "a || b", "b || b"]
    left, right = (" | ".join(rng.sample(words, count)) for count in (2, rng.randint(2, 4)))
    copies = rng.choice(["^2", "^3", "[0,3]"])
    return {"problem": "subset", "left": f"({left}){copies}", "right": f"({right}){copies}"}


def _family(rng: Random) -> Line:
    # `counted_problem` draws from these, with smaller numbers.
    family = rng.choice([name for name in EXPRESSION_FAMILIES if name not in ("frobenius", "knapsack", "market-split")])
    return EXPRESSION_FAMILIES[family].draw(rng, rng.randint(1, _LARGEST_SIZES.get(family, 6)))


def _reduced(rng: Random) -> Line:
    """The formulas are untidy on purpose: repeated literals, tautologies, empty clauses, unused variables."""
    family, variables = rng.choice(list(REDUCTIONS)), rng.randint(1, 5)
    literals = [sign * variable for variable in range(1, variables + 1) for sign in (1, -1)]
    sizes = rng.choices([0, 1, 2, 3], [1, 10, 20, 20], k=rng.randint(0, 3 if family == "one-in-three" else 8))
    universal = range(1, rng.randint(0, variables) + 1) if family == "qbf" else ()
    formula = Formula(variables, [rng.choices(literals, k=size) for size in sizes], universal)
    reduction = REDUCTIONS[family]
    return reduction.line(formula) | {"expected": reduction.answer(reduction.holds(formula))}


def _schema(rng: Random) -> Line:
    kind = rng.choice(["validate", "validate", "schema-sat", "schema-subset", "schema-subset", "schema-equiv"])
    schema = random_schema(rng, rng.randint(2, 4))
    if kind == "validate":
        return {"problem": kind, "schema": str(schema), "document": random_document(rng, schema)}
    if kind == "schema-sat":
        return {"problem": kind, "schema": str(schema)}
    label = rng.choice(list(schema.rules))
    changed = {label: rng.choice([widened, narrowed, narrowed])(rng, schema.rules[label])}
    return {
        "problem": kind,
        "left": str(schema),
        "right": str(replace(schema, rules={**schema.rules, **changed})),
    }


def _query(rng: Random) -> Line:
    kind = rng.choice(["query-sat", "query-implied", "query-subset", "query-subset", "query-equiv"])
    schema = random_schema(rng, rng.randint(2, 4))
    first, second = (random_query(rng, list(schema.rules), rng.randint(2, 5)) for _ in range(2))
    if kind in ("query-sat", "query-implied"):
        return {"problem": kind, "schema": str(schema), "query": str(first)}
    left, right = rng.sample([first, _varied(rng, first) if rng.random() < 0.6 else second], 2)
    line: Line = {"problem": kind, "left": str(left), "right": str(right), "nodes": rng.random() < 0.4}
    return line | ({"schema": str(schema)} if rng.random() < 0.85 else {})


def _varied(rng: Random, query: Query) -> Query:
    index = rng.randrange(1, len(query.steps))
    step = query.steps[index]
    if rng.random() < 0.4:
        return query.keeping(set(range(len(query.steps))) - {index})
    changed = rng.choice([step._replace(descendant=not step.descendant), step._replace(label=None)])
    return Query((*query.steps[:index], changed, *query.steps[index + 1 :]), query.selected)


_WEIGHTS: dict[Callable[[Random], Line], int] = {
    _member: 17,
    _pair: 26,
    _overlap_with_intervals: 2,
    _powers: 4,
    counted_problem: 15,
    _family: 4,
    _reduced: 6,
    _schema: 11,
    _query: 19,
    typed_problem: 6,
    edited_pair: 2,
    CLASSES["dime"].random_case: 40,
    CLASSES["dims"].random_case: 6,
}


def random_problem(seed: int, index: int) -> Line:
    """The problem at one position of a seed's stream. It does not depend on those before it."""
    rng = Random(f"crosscheck {seed} {index}")
    (draw,) = rng.choices(list(_WEIGHTS), list(_WEIGHTS.values()))
    return {"id": f"crosscheck-s{seed}-{index}", **draw(rng)}
