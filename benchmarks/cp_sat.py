"""CP-SAT as a peer for membership and overlap, with one worker.

Its model is the one that a user would write: a variable for each choice and count, bounded by what fits in the word,
and an equation or a range for each symbol.
"""

from collections import Counter
from collections.abc import Mapping

from ortools.sat.python import cp_model

import solver
from solver.batches.problems import Problem
from solver.encodings.linear import BOOLEAN_PREFIX, Linear, constant, total, variable
from solver.encodings.presburger import Presburger
from solver.expr.facts import count_ranges, largest_bound
from solver.expr.interval import Interval, least
from solver.expr.nodes import Expr, Repeat, top_down

# CP-SAT needs bounds. Where the problem gives none, it looks at counts up to this one, and can only say yes.
_GUESSED_COUNT = 2**31
_LARGEST_NUMBER = 2**62


def decide(problem: Problem) -> str:
    if problem["problem"] == "member":
        word = solver.parse_word(problem["word"])
        return _answer([solver.parse(problem["expr"])], {name: Interval(n, n) for name, n in word.items()}, True)
    if problem["problem"] != "overlap":
        return "unknown"
    sides = [solver.parse(problem["left"]), solver.parse(problem["right"])]
    left, right = map(count_ranges, sides)
    highs = {name: least(left[name].high, right[name].high) for name in left if name in right}
    box = {name: Interval(0, _GUESSED_COUNT if high is None else high) for name, high in highs.items()}
    return _answer(sides, box, is_exact=None not in highs.values())


def _answer(exprs: list[Expr], box: Mapping[str, Interval], is_exact: bool) -> str:
    """Whether some word of the box is in all the expressions."""
    model, length = _Model(), sum(counts.high or 0 for counts in box.values())
    if max(length, *(_most_uses(expr, length) for expr in exprs), *map(largest_bound, exprs)) > _LARGEST_NUMBER:
        return "unknown"
    counts = {
        symbol: constant(low) if low == high else model.declare(f"w{number}", high or 0)
        for number, (symbol, (low, high)) in enumerate(box.items())
    }
    for number, expr in enumerate(exprs):
        model.require(Presburger(expr, f"e{number}_"), counts, _most_uses(expr, length))
    answer = model.answer()
    return answer if is_exact or answer == "yes" else "unknown"


def _most_uses(expr: Expr, length: int) -> int:
    """A word has a derivation in which a node gives the empty word only as often as its parents force it to."""
    most = Counter({expr: 1})
    for node in top_down(expr):
        forced = most[node] * (node.interval.low if isinstance(node, Repeat) else 1)
        for child in node.children:
            most[child] = most[child] + forced + length if child.nullable else length
    return max(most.values())


class _Model:
    def __init__(self) -> None:
        self._model = cp_model.CpModel()
        self._variables: dict[str, cp_model.IntVar] = {}
        self._most: dict[str, int] = {}

    def declare(self, name: str, most: int) -> Linear:
        self._variables[name], self._most[name] = self._model.new_int_var(0, most, name), most
        return variable(name)

    def require(self, uses: Presburger, counts: Mapping[str, Linear], most_uses: int) -> None:
        bounds = {name: 1 if name.startswith(BOOLEAN_PREFIX) else most_uses for name in uses.variables}
        ranges = list(uses.ranges(counts))
        for count, allowed in ranges[len(uses.repetitions) :]:
            for name, factor in total(allowed.low).coefficients.items():
                bounds[name] = min(bounds[name], count.value(self._most) // factor)
        for name, most in bounds.items():
            self.declare(name, most)
        for equation in uses.equations:
            self._model.add(self._sum(equation) == 0)
        for count, allowed in ranges:
            self._require_range(count, total(allowed.low), total(allowed.high), allowed.openers)

    def _require_range(self, count: Linear, low: Linear, high: Linear, openers: list[Linear]) -> None:
        above, below = self._sum(count.plus(low, -1)), self._sum(high.plus(count, -1))
        if low == high and not openers:
            self._model.add(above == 0)
            return
        self._model.add(above >= 0)
        if not openers:
            self._model.add(below >= 0)
        elif not any(opener.constant for opener in openers):
            is_open = self._model.new_bool_var("")
            self._model.add(self._sum(total(openers)) >= 1).only_enforce_if(is_open)
            self._model.add(below >= 0).only_enforce_if(~is_open)

    def _sum(self, term: Linear) -> cp_model.LinearExpr:
        variables = [self._variables[name] for name in term.coefficients]
        return cp_model.LinearExpr.weighted_sum(variables, list(term.coefficients.values())) + term.constant

    def answer(self) -> str:
        engine = cp_model.CpSolver()
        engine.parameters.num_workers = 1
        status = engine.solve(self._model)
        return {cp_model.OPTIMAL: "yes", cp_model.INFEASIBLE: "no"}.get(status, "unknown")
