"""The words that meet a condition, by cutting the set of all words into simple sets. Z3 rechecks the result."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial

from solver.base import deadline
from solver.base.errors import ensure
from solver.base.union_find import UnionFind
from solver.decide.routing.formulas import is_described_by
from solver.encodings.linear import Linear, conjunction, constant
from solver.expr.grammars import NOTHING
from solver.expr.nodes import Expr, concat, parts_of
from solver.languages.algebra.cutting import readably
from solver.languages.algebra.operations import with_twins
from solver.languages.algebra.results import rechecking, tidy
from solver.languages.conditions.syntax import And, Comparison, Condition, Formula, Not
from solver.semilinear.parikh import Alphabet
from solver.semilinear.simple.congruences import Congruence
from solver.semilinear.simple.linear_constraints import LinearConstraint
from solver.semilinear.simple.sets import SimpleSet, all_words, need_room
from solver.semilinear.simple.unions import reduced


def words_that_meet(condition: Condition) -> Expr:
    """Conjuncts that share no symbol are solved apart, since their languages multiply."""
    tied, conjuncts = UnionFind[str](), list(_conjuncts(condition.formula))
    firsts = []
    for conjunct in conjuncts:
        names = [name for term in _terms(conjunct, condition) for name in term.coefficients]
        firsts.append(names[0] if names else "")
        for name in names:
            tied.merge(name, into=names[0])
    groups = defaultdict[str, list[Formula]](list, {tied.find(name): [] for name in condition.symbols})
    for first, conjunct in zip(firsts, conjuncts, strict=True):
        groups[tied.find(first)].append(conjunct)
    factors: list[Expr] = []
    for leader, own in groups.items():
        symbols = {name: symbol for name, symbol in condition.symbols.items() if tied.find(name) == leader}
        if (factor := _solved(Condition(And(tuple(own)), symbols, condition.remainders))) is NOTHING:
            return NOTHING
        factors += parts_of(factor)
    return concat(factors)


def _conjuncts(formula: Formula) -> Iterator[Formula]:
    if isinstance(formula, And):
        for operand in formula.operands:
            yield from _conjuncts(operand)
    else:
        yield formula


def _terms(formula: Formula, condition: Condition) -> Iterator[Linear]:
    """With those within its remainders."""
    if isinstance(formula, Comparison):
        yield formula.term
        for name in formula.term.coefficients.keys() & condition.remainders.keys():
            yield from _terms(Comparison(condition.remainders[name].term, None, None), condition)
    else:
        for operand in [formula.operand] if isinstance(formula, Not) else formula.operands:
            yield from _terms(operand, condition)


def _solved(condition: Condition) -> Expr:
    """Symbols that count alike in every term are interchangeable, so one stands for them all."""
    terms = list(_terms(condition.formula, condition))
    classes = defaultdict[tuple[int, ...], list[str]](list)
    for name in condition.symbols:
        classes[tuple(term.coefficients.get(name, 0) for term in terms)].append(name)
    twins = {condition.symbols[names[0]]: [condition.symbols[name] for name in names] for names in classes.values()}
    axes, alphabet = [names[0] for names in classes.values()], Alphabet(twins)
    found = readably(reduced(_Cutter(condition, axes).parts(condition.formula, all_words(len(axes)), True)), alphabet)
    found = tidy(found, list(twins)) or NOTHING
    with rechecking():
        formula = partial(_as_smt, condition, dict(zip(axes, twins, strict=True)))
        ensure(is_described_by(found, list(twins), formula), "the result has just the words that meet the condition")
    return with_twins(found, twins)


class _Cutter:
    def __init__(self, condition: Condition, axes: list[str]) -> None:
        self._remainders, self._axes = condition.remainders, axes

    def parts(self, formula: Formula, piece: SimpleSet, wanted: bool) -> Iterator[SimpleSet]:
        """The piece's words on which the formula has the wanted truth value, as disjoint sets."""
        if isinstance(formula, Not):
            yield from self.parts(formula.operand, piece, not wanted)
        elif isinstance(formula, Comparison):
            yield from self._compared(formula, piece, wanted, {})
        else:
            holding = [piece]
            for operand in formula.operands:
                if not wanted:
                    yield from (part for one in holding for part in self.parts(operand, one, False))
                holding = reduced(part for one in holding for part in self.parts(operand, one, True))
            yield from holding if wanted else []

    def _compared(
        self, comparison: Comparison, piece: SimpleSet, wanted: bool, known: Mapping[str, int]
    ) -> Iterator[SimpleSet]:
        """It takes each value of a remainder in turn. `known` has those that have been taken."""
        deadline.check()
        term, low, high = comparison
        if (name := self._innermost(term, known)) is None:
            shift = term.value(known)
            bounds = LinearConstraint(self._form(term), *(None if end is None else end - shift for end in (low, high)))
            yield from bounds.inside(piece) if wanted else bounds.outside(piece)
            return
        inner, modulus = self._remainders[name]
        values = range(modulus)
        if wanted and low == high == 0 and term.coefficients.keys() - known.keys() == {name}:
            only = -term.value(known) // term.coefficients[name]
            values = values[only : only + 1] if only >= 0 else values[:0]
        need_room(values.stop - values.start)
        for value in values:
            for part in Congruence(self._form(inner), (value - inner.value(known)) % modulus, modulus).inside(piece):
                yield from self._compared(comparison, part, wanted, {**known, name: value})

    def _innermost(self, term: Linear, known: Mapping[str, int]) -> str | None:
        for name in term.coefficients:
            if name in self._remainders and name not in known:
                return self._innermost(self._remainders[name].term, known) or name
        return None

    def _form(self, term: Linear) -> tuple[int, ...]:
        return tuple(term.coefficients.get(name, 0) for name in self._axes)


def _as_smt(condition: Condition, symbols: Mapping[str, str], counts: Mapping[str, Linear]) -> str:
    """Over the `counts` of these variables' `symbols`. Any other count is 0."""

    def of_a_term(term: Linear) -> str:
        multiples = (f"(* {constant(factor)} {of_a_variable(name)})" for name, factor in term.coefficients.items())
        return f"(+ 0 {constant(term.constant)} {' '.join(multiples)})"

    def of_a_variable(name: str) -> str:
        if remainder := condition.remainders.get(name):
            return f"(mod {of_a_term(remainder.term)} {remainder.modulus})"
        return str(counts[symbols[name]]) if name in symbols else "0"

    def of_a_formula(formula: Formula) -> str:
        if isinstance(formula, Not):
            return f"(not {of_a_formula(formula.operand)})"
        if isinstance(formula, And):
            return conjunction(map(of_a_formula, formula.operands))
        ends = ((">=", formula.low), ("<=", formula.high))
        return conjunction(
            f"({sign} {of_a_term(formula.term)} {constant(end)})" for sign, end in ends if end is not None
        )

    return of_a_formula(condition.formula)
