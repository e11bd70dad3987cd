"""What the maker of a problem knows of its answer, in a form from which a proof follows with little or no search."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from solver.expr.nodes import Expr
from solver.expr.word import Counts


class Certificate(NamedTuple):
    """Why a word is in one language, or outside another."""

    taken: Mapping[Expr, int] | None = None  # inside a product: the copies of each of its optional parts or branches
    weights: Mapping[str, int] | None = None  # outside: weights of the symbols that set the word apart
    kept: Sequence[str] | None = None  # outside: symbols on which the linear relaxation already fails
    witness: Counts | None = None  # the word, for a containment that fails
