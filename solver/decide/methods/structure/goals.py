"""The small containments that a structural proof hands to the other methods."""

from typing import NamedTuple

from solver.decide.portfolio.method_table import TABLE
from solver.decide.portfolio.race import Portfolio
from solver.decide.questions import Containment
from solver.expr.nodes import Expr
from solver.expr.word import Counts

_TWO_SIDED = [method for method in TABLE if method.forcible]


class Goal(NamedTuple):
    """That `left` is within `right`."""

    left: Expr
    right: Expr

    def portfolio(self) -> Portfolio[Counts]:
        return Portfolio(Containment.as_written(self.left, self.right), methods=_TWO_SIDED)
