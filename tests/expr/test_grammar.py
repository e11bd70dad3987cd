"""The hand-written parser against a parser generated from the grammar."""

import json
from collections import Counter
from functools import reduce
from pathlib import Path
from random import Random

import pytest
from lark import Lark, Token, UnexpectedInput

from solver import InputError, parse, parse_word
from solver.expr.grammars import NO_WORD, resolved
from solver.expr.interval import OPTIONAL, PLUS, STAR, Interval
from solver.expr.nodes import EMPTY, Choice, Concat, Reference, Repeat, Symbol
from solver.expr.parser import parse_content_model, parse_rule

GRAMMAR = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
MEANINGS = {
    "symbol": Symbol,
    "quoted": lambda text: Symbol(json.loads(text)),
    "unquoted": json.loads,
    "empty": lambda: EMPTY,
    "no_word": lambda: parse_content_model("{}"),  # refused, except in a system
    "concat": lambda *parts: Concat(parts),
    "choice": lambda *branches: Choice(branches),
    "repeat": lambda body, intervals: reduce(Repeat, intervals, body),
    "star": lambda: [STAR],
    "plus": lambda: [PLUS],
    "optional": lambda: [OPTIONAL],
    "or_none": lambda intervals: [*intervals, OPTIONAL],
    "infinity": lambda *_: None,
    "exactly": lambda count: [Interval(int(count), int(count))],
    "between": lambda low, high: [Interval(int(low), high and int(high))],
    "letter": lambda name, count: Counter({name: int(count or 1)}),
    "nothing": lambda _: Counter(),
    "word": lambda *letters: dict(sum(letters, Counter())),
    "rule": lambda label, expr: (label, expr),
}
SEEDS = {
    "expression": (
        parse_content_model,
        "( a || inf ? ) [ 2 , * ] | ε , b ^ { [ 1 , 2 ] ^ ? } & ( ) { 3 } ^ { 2 , } ^ + [ 1 , ∞ ]",
    ),
    "system": (parse, 'X = a || Y ? | { } ; Y = ( X | "X" ) { 2 } ; Z = ∅ * ; X | Z | "b/0"'),
    "word": (parse_word, 'a ^ 3 , b ( ) ε , inf ^ { 2 } a "a" "/\\u0030" ^ 2'),
    "rule": (parse_rule, "r -> ( a- | b ) *"),
}


def meaning(tree, meanings=MEANINGS):
    if tree is None or isinstance(tree, Token):
        return tree and str(tree)
    if tree.data == "system":
        return meaning_of_a_system(*tree.children)
    return meanings[tree.data](*(meaning(child, meanings) for child in tree.children))


def meaning_of_a_system(*children):
    names = [str(name) for name in children[:-1:2]]
    if len(set(names)) < len(names):
        raise InputError("a name is defined twice")
    leaves = {"symbol": lambda name: (Reference if name in names else Symbol)(name), "no_word": lambda: NO_WORD}
    *bodies, start = (meaning(tree, MEANINGS | leaves) for tree in [*children[1::2], children[-1]])
    return resolved(dict(zip(map(Reference, names), bodies, strict=True)), start).expr


@pytest.mark.parametrize("start", SEEDS)
def test_damaged_text_reads_as_the_grammar_says(start):
    reference, rng, seen = Lark(GRAMMAR, parser="lalr", lexer="basic", start=start), Random(start), Counter()
    read, seed = SEEDS[start]
    for _ in range(1_500):
        tokens = seed.split()
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(tokens))
            tokens[place : place + rng.randint(0, 2)] = rng.choices([*seed.split(), "$", "→"], k=rng.randint(0, 1))
        text = rng.choice([" ", " ", ""]).join(tokens)
        try:
            wanted = meaning(reference.parse(text))
        except (UnexpectedInput, InputError):
            with pytest.raises(InputError):
                read(text)
            seen["bad"] += 1
        else:
            assert read(text) == wanted, text
            seen["good"] += 1
    assert min(seen["good"], seen["bad"]) > 100
