"""CP-SAT, of the package ortools, for linear constraints over bounded natural numbers.

It computes with integers of 64 bits. It is fed the text form of its model, through the module below `cp_model`, since
that one imports pandas. It has one worker and a fixed seed, and is limited by its own count of its work. So every run
takes the same path.
"""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from solver.backends.loading import load
from solver.backends.threads import in_a_thread
from solver.base import deadline, prices
from solver.base.deadline import OutOfTime
from solver.base.errors import InternalError, ensure
from solver.encodings.integer_programs import Row
from solver.encodings.linear import Model

# No sum may pass this. Version 9.15 adds up some coefficients in 32 bits, and then calls solvable models infeasible.
LARGEST_SUM = 2**31 - 1
_LONGEST_CALL = 1e9
# Most reports of a wrong "infeasible" lead to the presolve, and our models are no slower without it.
_SETTINGS = "num_workers: 1 random_seed: 0 catch_sigint_signal: false cp_model_presolve: false"


class CpSat:
    """`bounds` has the greatest value of each variable. The solver is loaded at the first call."""

    def __init__(self, bounds: Mapping[str, int], rows: Iterable[Row]) -> None:
        self._names = list(bounds)
        numbers = {name: number for number, name in enumerate(bounds)}
        lines = [f"variables {{ domain: [0, {most}] }}" for most in bounds.values()]
        for (coefficients, constant), is_equation in rows:
            deadline.check(prices.BOUND_TERM * (4 + len(coefficients)))
            terms = f"vars: {[numbers[name] for name in coefficients]} coeffs: {list(coefficients.values())}"
            domain = [-constant, -constant if is_equation else LARGEST_SUM]
            lines.append(f"constraints {{ linear {{ {terms} domain: {domain} }} }}")
        self._text = "\n".join(lines)

    def solve(self) -> Model | None:
        """A solution, or None if there is none. Running out of time raises, and the next call starts afresh."""
        deadline.check(prices.CP_SAT_CALL + prices.CP_SAT_CHARACTER * len(self._text))
        api = load("ortools.sat.python.cp_model_helper")
        model, engine, seconds = api.CpModelProto(), api.SolveWrapper(), deadline.remaining()
        ensure(model.parse_text_format(self._text), "CP-SAT can read its model")
        engine.set_parameters(self._parameters(api, seconds))
        response = in_a_thread(lambda: engine.solve(model), engine.stop_search, seconds)
        deadline.charge(prices.CP_SAT_UNIT * response.deterministic_time)
        if response.status == api.OPTIMAL:
            return dict(zip(self._names, response.solution, strict=True))
        if response.status == api.INFEASIBLE:
            return None
        raise OutOfTime if response.status == api.UNKNOWN else InternalError(f"CP-SAT failed: {response.solution_info}")

    def _parameters(self, api: Any, seconds: float) -> Any:
        parameters = api.SatParameters()
        ensure(parameters.parse_text_format(_SETTINGS), "CP-SAT can read its settings")
        parameters.max_time_in_seconds = min(max(seconds, 0), _LONGEST_CALL)
        if (effort := deadline.remaining_effort()) < math.inf:
            parameters.max_deterministic_time = effort / prices.CP_SAT_UNIT
        return parameters
