"""Random schemas, documents and queries. The schemas may be recursive and have dead labels."""

from random import Random

from reductions.instances.random_expressions import (
    alphabet,
    random_dime,
    random_expression,
    random_interval,
    word_inside,
    word_near,
)
from solver.expr.interval import OPTIONAL
from solver.expr.nodes import EMPTY, Choice, Expr, Repeat, Symbol, concat, fold, rebuild
from solver.schema.model.schema import Schema
from solver.twig.parser import parse_twig
from solver.twig.query import Query
from solver.xml.documents.tree import Tree

_MOST_ELEMENTS = 40


def random_schema(rng: Random, size: int = 4) -> Schema:
    """A schema with `size` labels, whose rules are all disjunction-free, all DIMEs, or unrestricted."""
    labels = alphabet(size)
    style = rng.choice(["IMS", "DIMS", "general"])

    def rule(position: int) -> Expr:
        # Mostly later labels, so that most labels have a finite tree.
        pool = labels if rng.random() < 0.4 else labels[position + 1 :]
        if not pool:
            return EMPTY
        if style == "general":
            expr = random_expression(rng, rng.randint(1, 4), pool, largest=2)
        else:
            names = rng.sample(pool, rng.randint(1, min(3, len(pool))))
            expr = _renamed(random_dime(rng, len(names), largest=2), dict(zip(labels, names, strict=False)), style)
        return (
            Repeat(expr, rng.choice([OPTIONAL, random_interval(rng, 1)]))
            if pool is labels and rng.random() < 0.3
            else expr
        )

    return Schema(labels[0], {label: rule(position) for position, label in enumerate(labels)})


def _renamed(expr: Expr, names: dict[str, str], style: str) -> Expr:
    def renamed(node: Expr, below: list[Expr]) -> Expr:
        if isinstance(node, Symbol):
            return Symbol(names[node.name])
        return concat(below) if style == "IMS" and isinstance(node, Choice) else rebuild(node, below)

    return fold(expr, renamed)[expr]


def random_document(rng: Random, schema: Schema) -> str:
    """Valid or nearly so, with siblings in any order and one tag a line."""
    room, sloppiness = _MOST_ELEMENTS, rng.choice([0, 0.1, 0.3])

    def element(label: str) -> Tree:
        nonlocal room
        word = (word_near if rng.random() < sloppiness else word_inside)(rng, schema.rule(label) or EMPTY)
        names = [name for name, count in word.items() for _ in range(min(count, _MOST_ELEMENTS))][:room]
        room -= len(names)
        return Tree(
            label,
            [(element(name), 1) for name in rng.sample(names, len(names))],
            rng.choice(["", "", "x", "y"]),
        )

    return element(schema.the_root()).to_xml()


def random_query(rng: Random, labels: list[str], size: int = 4) -> Query:
    """A query of `size` steps. Most start at the first label, which is a random schema's root."""

    def path(steps: int, test: str | None = None) -> str:
        text = test or rng.choice([*labels, *labels[1:], "*", "*"])
        if rng.random() < 0.1:
            text += f'[.="{rng.choice(["x", "y", ""])}"]'
        steps -= 1
        while steps and rng.random() < 0.45:
            steps -= (inner := rng.randint(1, steps))
            text += f"[{rng.choice(['', '', './/'])}{path(inner)}]"
        return text + (rng.choice(["/", "/", "//"]) + path(steps) if steps else "")

    return parse_twig("//" + path(size) if rng.random() < 0.3 else "/" + path(size, labels[0]))
