"""∀∃ QBF as containment, which shows that containment is Π2P-hard (paper, Theorem 2)."""

from collections import Counter

from reductions.sources.formulas import Formula, Source, Valuation
from solver.expr.interval import ONCE, STAR, Interval
from solver.expr.nodes import Choice, Expr, Symbol, concat, repeat
from solver.expr.word import Counts
from solver.proofs.certificates import Certificate


def qbf_problem(formula: Formula) -> tuple[Expr, Expr]:
    """The left side is within the right exactly when the formula is true."""
    occurrences = formula.without_repeats().occurrences()

    def satisfied_by(literal: int, interval: Interval) -> list[Expr]:
        return [repeat(Symbol(f"d{number}"), interval) for number in occurrences[literal]]

    def universal(variable: int, interval: Interval) -> Expr:
        true = concat([Symbol(f"t{variable}"), *satisfied_by(variable, interval)])
        return Choice((true, concat([Symbol(f"f{variable}"), *satisfied_by(-variable, interval)])))

    def existential(variable: int) -> Expr:
        return Choice((concat(satisfied_by(variable, STAR)), concat(satisfied_by(-variable, STAR))))

    clauses = [Symbol(f"d{number}") for number in range(1, len(formula.clauses) + 1)]
    left = concat([*clauses, *(universal(variable, ONCE) for variable in formula.universal)])
    chosen = [existential(v) for v in formula.existential if occurrences[v] or occurrences[-v]]
    return left, concat([*(universal(variable, STAR) for variable in formula.universal), *chosen])


def qbf_valuation(formula: Formula, witness: Counts) -> Valuation:
    """The values of the universal variables for which no values of the others will do."""
    return {variable: f"t{variable}" in witness for variable in formula.universal}


def qbf_certificate(source: Source) -> Certificate | None:
    """Universal values that leave no solution give a word that is on the left side only."""
    if source.valuation is None:
        return None
    occurrences = source.formula.without_repeats().occurrences()
    word = Counter(f"d{number}" for number in range(1, len(source.formula.clauses) + 1))
    taken = {}
    for variable, is_true in source.valuation.items():
        satisfied = occurrences[variable if is_true else -variable]
        names = [f"{'t' if is_true else 'f'}{variable}", *(f"d{number}" for number in satisfied)]
        word.update(names)
        taken[concat(map(Symbol, names))] = 1
    return Certificate(taken=taken, witness=word)
