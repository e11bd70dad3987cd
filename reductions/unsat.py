"""Unsatisfiability as containment of expressions in which no symbol repeats (paper, Theorem 3)."""

from reductions.sources.formulas import Formula, Source, Valuation
from solver.expr.interval import PLUS, Interval
from solver.expr.nodes import EMPTY, Choice, Expr, Repeat, Symbol, choice, concat
from solver.expr.word import Counts
from solver.proofs.certificates import Certificate


def unsat_problem(formula: Formula) -> tuple[Expr, Expr]:
    """The left side is within the right exactly when the formula is unsatisfiable."""
    formula.require_plain("unsat")
    if not formula.clauses:
        return EMPTY, Symbol("a")  # the paper's [0,k-1] is no interval for k = 0
    by_clause, by_literal = _symbols(formula)
    variables = sorted({abs(literal) for literal in by_literal})
    left = concat(Choice((concat(by_literal.get(v, ())), concat(by_literal.get(-v, ())))) for v in variables)
    # An empty clause has no branch but still counts, so the bound then admits all the others.
    branches = [Repeat(choice(symbols), PLUS) if symbols else EMPTY for symbols in by_clause]
    return left, Repeat(choice(branches), Interval(0, len(branches) - 1))


def unsat_valuation(formula: Formula, witness: Counts) -> Valuation:
    """The satisfying valuation that a word of the left side only stands for."""
    _, by_literal = _symbols(formula)

    def is_true(variable: int) -> bool:
        if variable in by_literal:
            return by_literal[variable][0].name in witness
        return -variable in by_literal and by_literal[-variable][0].name not in witness

    return {variable: is_true(variable) for variable in range(1, formula.variables + 1)}


def unsat_certificate(source: Source) -> Certificate | None:
    """A solution gives the word of its true literals. One from each clause is too many for the right side."""
    if (valuation := source.valuation) is None:
        return None
    by_clause, by_literal = _symbols(source.formula)
    true = [symbols for literal, symbols in by_literal.items() if valuation[abs(literal)] == (literal > 0)]
    word = {symbol.name: 1 for symbols in true for symbol in symbols}
    kept = [next(symbol.name for symbol in symbols if symbol.name in word) for symbols in by_clause]
    return Certificate(taken=dict.fromkeys(map(concat, true), 1), kept=kept, witness=word)


def _symbols(formula: Formula) -> tuple[list[list[Symbol]], dict[int, list[Symbol]]]:
    """A symbol for each occurrence of a literal. A tautology needs two for one variable."""
    by_clause: list[list[Symbol]] = []
    by_literal: dict[int, list[Symbol]] = {}
    for number, clause in enumerate(map(dict.fromkeys, formula.clauses), 1):
        by_clause.append([])
        for literal in clause:
            symbol = Symbol(f"a{number}_{abs(literal)}" + ("n" if literal < 0 and -literal in clause else ""))
            by_clause[-1].append(symbol)
            by_literal.setdefault(literal, []).append(symbol)
    return by_clause, by_literal
