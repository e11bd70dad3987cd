"""The method `ilp`: integer linear programming, by CP-SAT's branch and cut with clause learning (Perron and Didier).

It suits problems whose linear relaxation says much, such as 0/1 programs with large coefficients. CP-SAT needs a bound
for each variable. Its "no" counts only if all bounds are proven, and no sum can overflow within them.
"""

from collections.abc import Callable, Mapping
from functools import partial

from solver.backends.cp_sat import LARGEST_SUM, CpSat
from solver.base import prices
from solver.base.errors import GaveUp, NotApplicable
from solver.decide.methods.sat.plans import SMALL_COUNT
from solver.decide.questions import DerivedWord, Found, Membership, Overlap, Plan, Planners, Search, Start
from solver.encodings.integer_programs import IntegerProgram
from solver.encodings.linear import Linear, Model, constant
from solver.encodings.presburger import Presburger, WordVariables
from solver.expr.derivation import UseCounts, complete
from solver.expr.facts import count_ranges, edge_count, largest_bound, symbols
from solver.expr.interval import least
from solver.expr.nodes import Expr, Repeat, Symbol, bottom_up
from solver.expr.word import Counts

_TOO_LARGE = f"a sum of its counts could pass {LARGEST_SUM:,}"
# A symbol with no bound is looked for up to this multiple of the largest number in the problem.
_GUESSED_COPIES = 100
_FEW_SYMBOLS, _FEW_INEQUALITIES = 10, 3


def plan_member(question: Membership) -> list[Plan[UseCounts]]:
    largest = max(question.word.values(), default=0)
    if largest > LARGEST_SUM:
        raise NotApplicable(_TOO_LARGE)
    return [_plan(partial(_derivation, question.expr, question.word), [question.expr], largest)]


def plan_overlap(question: Overlap) -> list[Plan[Counts]]:
    sides = [question.left, question.right]
    return [_plan(partial(_common_word, *sides), sides, max(map(largest_bound, sides)))]


def _plan(start: Start[Found], exprs: list[Expr], largest_count: int) -> Plan[Found]:
    """Each turn starts afresh, so turns are few and grow fast."""
    cost = prices.CP_SAT_PLAN + prices.CP_SAT_PLAN_EDGE * edge_count(*exprs)
    slack = {node.body for node in bottom_up(*exprs) if isinstance(node, Repeat) and node.interval.slack != 0}
    inequalities = sum(isinstance(body, Symbol) for body in slack)
    if len(symbols(*exprs)) <= _FEW_SYMBOLS and inequalities <= _FEW_INEQUALITIES:
        # The relaxation of a few equations says little, and tables and lattices are made for them.
        return Plan(start, cost, share=0.25, patience=2)
    if largest_count <= SMALL_COUNT:
        return Plan(start, cost, share=4, patience=2)
    return Plan(start, cost, share=10, patience=20)


def _derivation(expr: Expr, word: Counts) -> Search[UseCounts]:
    uses, program = Presburger(expr, "e"), IntegerProgram()
    program.require(uses, {symbol: constant(count) for symbol, count in word.items()})
    return _search(program, program.upper_bounds({}, longest=sum(word.values())), uses.use_counts)


def _common_word(left: Expr, right: Expr) -> Search[Counts]:
    ours, theirs = count_ranges(left), count_ranges(right)
    word = WordVariables(symbol for symbol in symbols(left) if symbol in ours and symbol in theirs)
    program = IntegerProgram(list(word.names.values()))
    uses = {left: Presburger(left, "l"), right: Presburger(right, "r")}
    for of_a_side in uses.values():
        program.require(of_a_side, word.counts)
    highs = {name: least(ours[symbol].high, theirs[symbol].high) for symbol, name in word.names.items()}
    guess = _GUESSED_COPIES * max(largest_bound(left), largest_bound(right))
    box = {name: guess if high is None else high for name, high in highs.items()}

    def read(model: Model) -> Counts:
        found = word.read(model)
        return DerivedWord(found, {side: complete(side, uses[side].use_counts(model), found) for side in uses})

    search = _search(program, program.upper_bounds(box, longest=sum(box.values())), read)

    def within_the_guess() -> Counts:
        if (found := search()) is None:
            raise GaveUp("a symbol is unbounded on both sides, and no short word is on both")
        return found

    return within_the_guess if None in highs.values() else search


def _search(program: IntegerProgram, bounds: Mapping[str, int], read: Callable[[Model], Found]) -> Search[Found]:
    if len(bounds) < len(program.names):
        raise GaveUp("it finds no bound for one of its variables")
    rows = list(program.rows(bounds))
    if max([*bounds.values(), *(_magnitude(row.term, bounds) for row in rows)], default=0) > LARGEST_SUM:
        raise GaveUp(_TOO_LARGE)
    cp_sat = CpSat({name: bounds[name] for name in program.names}, rows)
    return lambda: None if (model := cp_sat.solve()) is None else read(model)


def _magnitude(term: Linear, bounds: Mapping[str, int]) -> int:
    return abs(term.constant) + sum(abs(factor) * max(bounds[name], 1) for name, factor in term.coefficients.items())


ILP_PLANNERS = Planners(member=plan_member, overlap=plan_overlap)
