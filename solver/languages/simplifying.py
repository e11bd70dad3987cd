"""A shorter way to write a language, by a greedy search in which every step is proved."""

import re
from collections.abc import Hashable, Iterator

from solver.base import deadline, prices
from solver.decide.routing.classification import equivalent_dime
from solver.decide.routing.containment import decide_equiv
from solver.dime.recognition import as_dime
from solver.expr.facts import count_ranges
from solver.expr.nodes import Expr, bottom_up, fold, rebuild
from solver.expr.normal import normalize
from solver.expr.printer import Style, show
from solver.expr.smaller import smaller_than
from solver.expr.tokens import QUOTED
from solver.expr.weights import least_weights

_EFFORT_FOR_A_PROOF = 0.3
_PATIENCE = 0.6  # the effort after which a search that has gained nothing stops
_MOST_PRINTED_LEAVES = 20_000  # past about this many, shared parts are printed once
_LONGEST_SEARCH = 4  # times its patience, however much it gains


def simplest(expr: Expr, patience: float = _PATIENCE) -> Expr:
    """The shortest equivalent expression that was found. `patience` is the effort for one attempt."""
    search = _Search(expr)
    with deadline.time_slice(0.8 * deadline.remaining()):
        search.offer(normalize(expr))
        with deadline.effort_slice(patience):
            if dime := equivalent_dime(expr):
                search.offer(dime.to_expr())
        with deadline.effort_slice(_LONGEST_SEARCH * patience):
            while search.improves(patience):
                pass
    return search.best


def no_longer_than(typed: str, simpler: Expr) -> str:
    """The most readable spelling that is no longer than what the user typed."""
    bare = show(simpler, style=Style.BARE)
    spellings = (simpler.short(), bare, re.sub(f"({QUOTED})| ", r"\1", bare))
    return next((text for text in spellings if len(text) <= len(typed.strip())), typed.strip())


class _Search:
    def __init__(self, expr: Expr) -> None:
        self.best, self._rank = expr, _rank(expr)
        self._most_in_plain_style = len(str(expr))
        self._outline = _outline(expr)
        self._refused: set[Expr] = set()
        self._forms: dict[Expr, list[Expr]] = {}

    def improves(self, patience: float) -> bool:
        with deadline.effort_slice(patience):
            for candidate in self._candidates():
                if self.offer(candidate):
                    return True
        return False

    def offer(self, candidate: Expr) -> bool:
        """Take it if it is better, and proved to have the same language."""
        if candidate in self._refused:
            return False
        deadline.check(prices.STEP * (min(candidate.leaves, _MOST_PRINTED_LEAVES) + 1))
        self._refused.add(candidate)
        if (rank := _rank(candidate)) >= self._rank or len(str(candidate)) > self._most_in_plain_style:
            return False
        if _outline(candidate) != self._outline or not _is_proved(self.best, candidate):
            return False
        self.best, self._rank = candidate, rank
        return True

    def _candidates(self) -> Iterator[Expr]:
        for part in bottom_up(self.best):
            if part.children:
                for form in self._other_forms(part):
                    yield _replaced(self.best, part, form)
        yield from smaller_than(self.best)

    def _other_forms(self, part: Expr) -> list[Expr]:
        if part not in self._forms:
            forms = self._forms[part] = [normalize(part)]
            with deadline.effort_slice(_EFFORT_FOR_A_PROOF / 2):
                forms += [dime.to_expr()] if (dime := equivalent_dime(part)) else []
        return [form for form in self._forms[part] if form is not part]


def _rank(expr: Expr) -> tuple[int, bool]:
    """Shorter is better, and then a DIME."""
    return len(expr.short()), as_dime(expr) is None


def _outline(expr: Expr) -> Hashable:
    """Facts that equal languages share, and that cost far less than a proof."""
    return least_weights(expr, lambda _: 1)[expr], frozenset(count_ranges(expr).items())


def _is_proved(one: Expr, other: Expr) -> bool:
    with deadline.effort_slice(_EFFORT_FOR_A_PROOF):
        return bool(decide_equiv(one, other))
    return False


def _replaced(expr: Expr, old: Expr, new: Expr) -> Expr:
    return fold(expr, lambda node, below: new if node is old else rebuild(node, below))[expr]
