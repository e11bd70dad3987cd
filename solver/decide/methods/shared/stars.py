"""What can be added to any word of a language."""

from solver.expr.algebra import powers_of, product
from solver.expr.interval import STAR
from solver.expr.nodes import Expr
from solver.expr.normal import iterate


def stars_of(expr: Expr) -> Expr:
    """The product of E* for each part E[l,*]. Adding one of its words to a word of `expr` gives one of `expr` again."""
    return product([iterate(base, STAR) for base, interval in powers_of([expr]).items() if interval.high is None])
