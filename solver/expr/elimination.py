"""A grammar as a plain expression, by the rule of Hopkins and Kozen (1999).

The least solution of X = f(X) is f(0) || f'(f(0))*, where f' is the derivative by X and 0 is the empty language. Names
are eliminated one by one, as in Gaussian elimination. For an automaton this is state elimination.

The result shares its parts. Written out as a tree it can be exponentially larger, so nothing here does that.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Mapping
from typing import TypeVar

from solver.base import deadline, prices
from solver.base.errors import OutOfReach
from solver.base.limits import MAX_ELIMINATED_NODES, MAX_OPERATOR_DEPTH, headroom
from solver.base.memo import memoized
from solver.expr.algebra import power, product, union
from solver.expr.grammars import Grammar, recursive_groups
from solver.expr.interval import OPTIONAL, STAR, Interval, add
from solver.expr.nodes import EMPTY, Choice, Expr, Reference, Repeat

_T = TypeVar("_T")
_Values = Mapping[Expr, Expr | None]  # None is the empty language
# A sum of names, each with its coefficient. The part with no name stands under the empty word.
_LinearForm = dict[Expr, Expr]
_NO_NAMES = frozenset[Expr]()


@memoized(lambda expr: isinstance(expr, Grammar))
def without_recursion(expr: Expr) -> Expr:
    """Any other expression passes through."""
    if not isinstance(expr, Grammar):
        return expr
    with headroom():
        return _Elimination().solution(expr)


class _Elimination:
    def __init__(self) -> None:
        self._solved: dict[Expr, Expr] = {}
        self._names: dict[Expr, frozenset[Expr]] = {}

    def solution(self, grammar: Grammar) -> Expr:
        for group in recursive_groups(grammar.rules, grammar.start):
            self._solve({name: self._evaluated(grammar.rules[name], self._solved) for name in group.names})
        return self._evaluated(grammar.start, self._solved)

    def _solve(self, bodies: dict[Expr, Expr]) -> None:
        """The name that ties the fewest others together goes first."""
        users = defaultdict[Expr, set[Expr]](set)
        for name, body in bodies.items():
            for other in self._names_in(body):
                users[other].add(name)
        in_terms_of_later: dict[Expr, Expr] = {}
        while bodies:
            deadline.check(prices.NODE_VISIT * len(bodies))
            name = min(bodies, key=lambda one: len(users[one]) * len(self._names_in(bodies[one])))
            own = in_terms_of_later[name] = self._least_solution(name, bodies.pop(name))
            for other in self._names_in(own):
                users[other] |= users[name]
                users[other].discard(name)
            for user in users[name] & bodies.keys():
                bodies[user] = self._collected(self._evaluated(bodies[user], {name: own}))
        for name, body in reversed(in_terms_of_later.items()):
            self._solved[name] = self._evaluated(body, self._solved)

    def _least_solution(self, name: Expr, body: Expr) -> Expr:
        first = self._evaluated(body, {name: None})
        if (slope := self._over(body, {name}, _derivative, lambda _: None)) is None:
            return first
        return product([first, power(self._evaluated(slope, {name: first}), STAR)])

    def _evaluated(self, expr: Expr, values: _Values) -> Expr:
        def step(node: Expr, below: list[Expr | None]) -> Expr | None:
            return _rebuilt(node, below) if below else values[node]

        result = self._over(expr, values, step, lambda node: node)
        assert result is not None, "each name has a word in whose derivation it does not recur"
        if len(self._names) > MAX_ELIMINATED_NODES or result.depth > MAX_OPERATOR_DEPTH:
            raise OutOfReach("the definitions are too large to be written without recursion")
        return result

    def _collected(self, expr: Expr) -> Expr:
        """A linear body with each name once, at its top. Otherwise each later step would copy the way to them."""
        form = self._over(expr, self._names_in(expr), _linear_form, _constant_form)
        return expr if form is None else union(product(term) for term in form.items())

    def _over(
        self, expr: Expr, names: Container[Expr], step: Callable[[Expr, list[_T]], _T], constant: Callable[[Expr], _T]
    ) -> _T:
        """A fold that does not enter the parts which have none of the names."""
        known: dict[Expr, _T] = {}

        def value(node: Expr) -> _T:
            if not any(name in names for name in self._names_in(node)):
                return constant(node)
            if node not in known:
                deadline.check()
                known[node] = step(node, [value(child) for child in node.children])
            return known[node]

        return value(expr)

    def _names_in(self, node: Expr) -> frozenset[Expr]:
        if node not in self._names:
            below = [names for child in node.children if (names := self._names_in(child))]
            own = frozenset([node]) if isinstance(node, Reference) else _NO_NAMES
            self._names[node] = own.union(*below) if below else own
        return self._names[node]


def _rebuilt(node: Expr, below: list[Expr | None]) -> Expr | None:
    alive = [child for child in below if child is not None]
    if isinstance(node, Repeat):
        return power(alive[0], node.interval) if alive else None if node.interval.low else EMPTY
    if isinstance(node, Choice):
        return union(alive) if alive else None
    return product(alive) if len(alive) == len(below) else None


def _derivative(node: Expr, below: list[Expr | None]) -> Expr | None:
    """The words with one occurrence of the name taken out."""
    if not below:
        return EMPTY
    if isinstance(node, Repeat):
        (low, high), (slope,) = node.interval, below
        if slope is None or high == 0:
            return None
        return product([slope, power(node.body, Interval(max(low - 1, 0), add(high, -1)))])
    terms = []
    for place, slope in enumerate(below):
        if slope is not None:
            others = () if isinstance(node, Choice) else (*node.children[:place], *node.children[place + 1 :])
            terms.append(product([slope, *others]))
    return union(terms) if terms else None


def _constant_form(node: Expr) -> _LinearForm | None:
    return {EMPTY: node}


def _linear_form(node: Expr, below: list[_LinearForm | None]) -> _LinearForm | None:
    """None if some word may have two names."""
    forms = [form for form in below if form is not None]
    if len(forms) < len(below) or (isinstance(node, Repeat) and node.interval != OPTIONAL):
        return None
    if not below:
        return {node: EMPTY}
    if isinstance(node, Choice | Repeat):
        coefficients = defaultdict[Expr, list[Expr]](list, {EMPTY: [EMPTY]} if isinstance(node, Repeat) else {})
        for form in forms:
            for name, coefficient in form.items():
                coefficients[name].append(coefficient)
        return {name: union(own) for name, own in coefficients.items()}
    named = [form for form in forms if form.keys() != {EMPTY}]
    factors = [form[EMPTY] for form in forms if form.keys() == {EMPTY}]
    return {name: product([own, *factors]) for name, own in named[0].items()} if len(named) == 1 else None
