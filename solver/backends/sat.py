"""CaDiCaL, through python-sat.

CaDiCaL cannot be interrupted, so it runs in slices of conflicts, sized to take a fraction of a
second. Between slices Python checks the deadline and handles Ctrl-C.
"""

import time
from collections.abc import Iterable, Sequence

from solver.backends.loading import load
from solver.base import deadline

_SLICE_SECONDS = 0.25
_FIRST_SLICE = 1_000


class SatSolver:
    def __init__(self, clauses: Iterable[Sequence[int]] = ()) -> None:
        # python-sat's class installs a SIGINT handler in solve(), and leaves the signal blocked if it
        # fires. Its extension module, which the class calls, has an argument that turns this off.
        self._api = load("pysolvers")
        self._handle = self._api.cadical195_new()
        self._conflicts = _FIRST_SLICE
        self.add(clauses)

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self._api.cadical195_add_cl(self._handle, clause)

    def solve(self, assumptions: Sequence[int] = ()) -> set[int] | None:
        """The true variables of a model, or None if there is none. Running out of time raises."""
        while True:
            deadline.check()
            started = time.monotonic()
            self._api.cadical195_cbudget(self._handle, self._conflicts)
            status = self._api.cadical195_solve_lim(self._handle, assumptions, 0)
            if status > 0:
                return {literal for literal in self._api.cadical195_model(self._handle) or () if literal > 0}
            if status < 0:
                return None
            speed_up = min(2.0, _SLICE_SECONDS / max(time.monotonic() - started, 1e-6))
            self._conflicts = max(100, int(self._conflicts * speed_up))

    def __del__(self) -> None:
        if hasattr(self, "_handle"):
            self._api.cadical195_del(self._handle, None)
