"""Answers about DIMEs, and about schemas of them, that use no characterizing tuple.

Small languages are enumerated within a box. Let m be the greatest number in two DIMEs. If a word is in one of them
only, then so is a word with no count above m+1: its atoms can be taken fewer times until it just still exceeds a bound,
or has one more of a symbol than of another. Problems that no small box holds go to the interval method, which decides
all single-occurrence expressions.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from reductions.differential.plain_expressions import parse_plain
from reductions.differential.plain_trees import element_tree
from solver.batches.problems import KINDS, Problem
from solver.decide.portfolio.method_table import INTERVAL
from solver.decide.routing.containment import decide_subset
from solver.decide.routing.membership import decide_member
from solver.expr.algebra import as_word, from_word
from solver.expr.facts import flat_parts, independent_groups, largest_bound, restrict, symbols
from solver.expr.interval import OPTIONAL
from solver.expr.nodes import EMPTY, Expr, Symbol, as_power, branches_of
from solver.expr.normal import normalize
from solver.expr.parser import parse_word
from solver.expr.word import Word
from solver.schema.api import parse_schema
from solver.schema.model.schema import Schema
from solver.semilinear.evaluation.bitsets import Bits
from solver.semilinear.evaluation.evaluator import Evaluator
from solver.semilinear.evaluation.programs import program_of
from solver.semilinear.parikh import Alphabet

_MOST_WORDS_IN_A_BOX = 100_000
# The problems of a family share their expressions.
parsed = lru_cache(maxsize=8_192)(parse_plain)
parsed_schema = lru_cache(maxsize=1_024)(parse_schema)


def words_in_a_box(expr: Expr, names: Sequence[str], largest: int) -> int:
    """One bit for each word over `names` with counts up to `largest` + 1."""
    return _words_in_a_box(expr, tuple(names), largest)


@lru_cache(maxsize=4_096)
def _words_in_a_box(expr: Expr, names: tuple[str, ...], largest: int) -> int:
    return Evaluator(Bits((largest + 1,) * len(names)), program_of(expr, Alphabet(names)))()


class _Goal:
    """That each word of `left` is one of `right`."""

    def __init__(self, left: Expr, right: Expr) -> None:
        self.left, self.right = left, right
        self._names = sorted(symbols(left))
        self._largest = max(largest_bound(left), largest_bound(right), 1)
        self.is_small = math.log(self._largest + 2) * len(self._names) <= math.log(_MOST_WORDS_IN_A_BOX)

    def holds(self) -> bool:
        if self.is_small:
            ours, theirs = (words_in_a_box(side, self._names, self._largest) for side in (self.left, self.right))
            return not ours & ~theirs
        if (word := as_word(self.left)) is not None:
            return _has(self.right, Word(word))
        # The tuples may propose a witness, which saves a call of a solver if the interval method confirms it.
        witness = decide_subset(self.left, self.right).witness
        if isinstance(witness, Word) and _has(self.left, witness) and not _has(self.right, witness):
            return False
        return bool(decide_subset(self.left, self.right, INTERVAL))

    def parts(self) -> list["_Goal"]:
        """Smaller goals that hold together just if this one does."""
        if self.is_small or as_word(self.left) is not None:
            return [self]
        if self.left is self.right:
            return []
        # Languages with no symbol in common multiply, so containment holds group by group.
        groups = independent_groups(flat_parts(normalize(self.left)), flat_parts(normalize(self.right)))
        pairs = [(left, right) for left, right in groups if left is not right]
        if len(groups) == 1 and pairs:
            (left, right), (body, count) = pairs[0], as_power(pairs[0][0])
            cases = [EMPTY, *branches_of(body)] if count == OPTIONAL else branches_of(left)
            if len(cases) == 1:
                return [_Goal(left, right)]
            pairs = [(case, restrict(right, set(symbols(case)).__contains__) or right) for case in cases]
        return [part for left, right in pairs for part in _Goal(left, right).parts()]


def _has(expr: Expr, word: Word) -> bool:
    return bool(decide_member(expr, word, INTERVAL))


def by_enumeration(problem: Problem) -> bool | None:
    """It abstains unless all of the problem is small."""
    goals = _goals(problem)
    return all(goal.holds() for goal in goals) if all(goal.is_small for goal in goals) else None


def by_intervals(problem: Problem) -> bool | None:
    """It takes the problems that `by_enumeration` leaves."""
    goals = _goals(problem)
    return None if all(goal.is_small for goal in goals) else all(goal.holds() for goal in goals)


def _goals(problem: Problem) -> list[_Goal]:
    """The answer is yes if all of them hold."""
    return _goals_of(problem["problem"], *(problem[key] for key in KINDS[problem["problem"]]))


@lru_cache(maxsize=1)
def _goals_of(kind: str, first: str, second: str) -> list[_Goal]:
    if kind == "member":
        goals = [_Goal(from_word(parse_word(second)), parsed(first))]
    elif kind == "validate":
        goals = list(_of_a_document(parsed_schema(first), second))
    elif kind == "schema-subset":
        goals = list(_of_schemas(parsed_schema(first), parsed_schema(second)))
    else:
        forward = _Goal(parsed(first), parsed(second))
        goals = [forward, _Goal(forward.right, forward.left)] if kind == "equiv" else [forward]
    return [part for goal in goals for part in goal.parts()]


def _of_a_document(schema: Schema, document: str) -> Iterator[_Goal]:
    root = element_tree(document)
    yield _Goal(Symbol(root.tag), Symbol(schema.the_root()))
    contents = {(element.tag, Word(Counter(child.tag for child in element))) for element in root.iter()}
    yield from (_Goal(from_word(children), schema.rule(label) or EMPTY) for label, children in contents)


def _of_schemas(left: Schema, right: Schema) -> Iterator[_Goal]:
    """Only the labels that some valid document of the left side has are compared."""
    alive: set[str] = set()

    def usable(label: str) -> Expr | None:
        return restrict(left.rule(label) or EMPTY, alive.__contains__)

    while born := [label for label in left.labels() if label not in alive and usable(label)]:
        alive.update(born)
    if left.the_root() not in alive:
        return
    yield _Goal(Symbol(left.the_root()), Symbol(right.the_root()))
    reached = [left.the_root()]
    for label in reached:  # grows as it goes
        rule = usable(label) or EMPTY
        yield _Goal(rule, right.rule(label) or EMPTY)
        reached += [child for child in symbols(rule) if child not in reached]
