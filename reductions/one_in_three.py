"""1-in-3 SAT as membership, which shows that membership is NP-hard (paper, Theorem 1)."""

from collections import Counter

from reductions.sources.formulas import Formula, Source, Valuation
from solver.expr.derivation import Derivation
from solver.expr.interval import OPTIONAL
from solver.expr.nodes import Expr, Repeat, Symbol, concat
from solver.expr.word import Word
from solver.proofs.certificates import Certificate


def one_in_three_problem(formula: Formula) -> tuple[Expr, Word]:
    """The word is a member exactly when some valuation makes one literal of each clause true.

    A literal that stands twice in a clause counts twice.
    """
    formula.require_plain("one-in-three")
    expr = concat(option for pair in _options(formula).values() for option in pair)
    clauses = (f"d{number}" for number in range(1, len(formula.clauses) + 1))
    variables = (f"v{variable}" for variable in range(1, formula.variables + 1))
    return expr, Word(dict.fromkeys([*clauses, *variables], 1))


def one_in_three_valuation(formula: Formula, derivation: Derivation) -> Valuation:
    """The valuation that a derivation of the word stands for."""
    taken = {step.expr for step in derivation.steps if step.takes}
    return {variable: true in taken for variable, (true, _) in _options(formula).items()}


def one_in_three_certificate(source: Source) -> Certificate | None:
    """A solution says which options are taken. Weights of the clauses give weights of the symbols.

    A variable's symbol makes its lighter option weigh nothing. No option is then negative, or odd in a parity.
    """
    formula, _, valuation, of_clauses = source
    if valuation is not None:
        options = _options(formula).items()
        return Certificate(
            Counter((true if valuation[variable] else false).body for variable, (true, false) in options)
        )
    if of_clauses is None:
        return None
    weights = {f"d{number}": weight for number, weight in enumerate(of_clauses, 1)}
    occurrences = formula.occurrences()
    for variable in range(1, formula.variables + 1):
        sums = [sum(of_clauses[number - 1] for number in occurrences[literal]) for literal in (variable, -variable)]
        weights[f"v{variable}"] = -min(sums)
    return Certificate(weights=weights)


def _options(formula: Formula) -> dict[int, tuple[Repeat, Repeat]]:
    occurrences = formula.occurrences()

    def option(literal: int) -> Repeat:
        names = [f"v{abs(literal)}", *(f"d{number}" for number in occurrences[literal])]
        return Repeat(concat(map(Symbol, names)), OPTIONAL)

    return {variable: (option(variable), option(-variable)) for variable in range(1, formula.variables + 1)}
