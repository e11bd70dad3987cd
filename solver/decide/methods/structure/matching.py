"""Hand the parts of one concatenation to the parts of another, copy by copy.

If F is within G, then F[l,u] || X is within G[l,u] || Y whenever X is within Y. So matched copies leave
both sides, and what remains is a smaller goal that implies the original one.
"""

from collections.abc import Callable

from solver.expr.algebra import from_powers, power, powers_of
from solver.expr.interval import NEVER, Interval, least
from solver.expr.nodes import Expr

Fits = Callable[[Expr, Expr], bool]


class Matching:
    """An unbounded part on the right keeps its star however many copies it takes."""

    def __init__(self, left: Expr, right: Expr) -> None:
        self._left, self._right = powers_of([left]), powers_of([right])

    def rest(self) -> tuple[Expr, Expr]:
        return from_powers(self._left), from_powers(self._right)

    def cancel_equals(self) -> None:
        for base in self._left.keys() & self._right.keys():
            self._move(base, base, needed_only=False)

    def match(self, fits: Fits, likeness: Callable[[Expr, Expr], float]) -> None:
        """Fill what the right side needs first, and only then what it merely allows."""
        pairs = sorted(((f, g) for f in self._left for g in self._right), key=lambda pair: -likeness(*pair))
        for needed_only in (True, False):
            for base, slot in pairs:
                have, room = self._left[base], self._right[slot]
                if NEVER in (have, room) or (needed_only and not room.low):
                    continue
                if (have.low or not needed_only) and fits(base, slot):
                    self._move(base, slot, needed_only)
                elif have != (1, 1) and fits(power(base, have), slot):
                    self._left[base], self._right[slot] = NEVER, _after(room, Interval(1, 1))

    def _move(self, base: Expr, slot: Expr, needed_only: bool) -> None:
        have, room = self._left[base], self._right[slot]
        sure = least(have.low, room.low if needed_only else room.high) or 0
        have, room = have.minus(Interval(sure, sure)) or have, _after(room, Interval(sure, sure))
        if not needed_only:
            # Optional copies may take only the room that is optional too.
            spare = Interval(0, least(have.slack, room.slack))
            have, room = have.minus(spare) or have, _after(room, spare)
        self._left[base], self._right[slot] = have, room


def _after(room: Interval, taken: Interval) -> Interval:
    low = max(room.low - taken.low, 0)
    return Interval(low, None if room.high is None or taken.high is None else room.high - taken.high)
