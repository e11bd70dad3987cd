"""Z3, fed with SMT-LIB text, which loads far faster than Python builds terms.

Each solver has a context of its own, since contexts are not thread-safe. Z3's timeout is only
cooperative, so its work runs in a helper thread: the caller stays free to take Ctrl-C, and walks away
from a call that overstays. The helper then frees the context when Z3 lets go.
"""

import math
import re
import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from solver.backends.loading import load
from solver.base import deadline
from solver.base.deadline import OutOfTime
from solver.base.errors import InternalError, ensure
from solver.encodings.linear import Model, script

_T = TypeVar("_T")
_GRACE_SECONDS = 0.2
_LONGEST_TIMEOUT_MS = 2**32 - 1
_VALUE = re.compile(r"\(define-fun (\S+) \(\) \w+\s+(\(-\s+)?(\w+)")


class _Native:
    """A context with one solver in it, freed with its last reference."""

    def __init__(self) -> None:
        self.z3 = z3 = load("z3")
        config = z3.Z3_mk_config()
        self.context = z3.Z3_mk_context_rc(config)
        z3.Z3_del_config(config)
        self._error_handler = z3.Z3_set_error_handler(self.context, z3.z3_error_handler)
        z3.Z3_set_ast_print_mode(self.context, z3.Z3_PRINT_SMTLIB2_COMPLIANT)
        self.solver = z3.Z3_mk_simple_solver(self.context)
        z3.Z3_solver_inc_ref(self.context, self.solver)

    def __del__(self) -> None:
        if hasattr(self, "solver"):
            self.z3.Z3_solver_dec_ref(self.context, self.solver)
            self.z3.Z3_del_context(self.context)

    def load(self, text: str) -> None:
        if text:
            self.z3.Z3_solver_from_string(self.context, self.solver, text)

    def check(self, lasting: str, passing: str, seconds: float) -> tuple[int, str]:
        """Z3's verdict, with the model or the reason for having none."""
        z3, context, solver = self.z3, self.context, self.solver
        self._configure(seconds)
        self.load(lasting)
        if passing:
            z3.Z3_solver_push(context, solver)
            self.load(passing)
        verdict, detail = z3.Z3_solver_check(context, solver), ""
        if verdict == z3.Z3_L_TRUE:
            model = z3.Z3_solver_get_model(context, solver)
            z3.Z3_model_inc_ref(context, model)
            detail = z3.Z3_model_to_string(context, model)
            z3.Z3_model_dec_ref(context, model)
        elif verdict == z3.Z3_L_UNDEF:
            detail = z3.Z3_solver_get_reason_unknown(context, solver)
        if passing:
            z3.Z3_solver_pop(context, solver, 1)
        return verdict, detail

    def _configure(self, seconds: float) -> None:
        z3, context = self.z3, self.context
        params = z3.Z3_mk_params(context)
        z3.Z3_params_inc_ref(context, params)
        milliseconds = math.ceil(min(max(seconds * 1000, 1), _LONGEST_TIMEOUT_MS))
        z3.Z3_params_set_uint(context, params, z3.Z3_mk_string_symbol(context, "timeout"), milliseconds)
        z3.Z3_params_set_bool(context, params, z3.Z3_mk_string_symbol(context, "ctrl_c"), False)
        z3.Z3_solver_set_params(context, self.solver, params)
        z3.Z3_params_dec_ref(context, params)


class SmtSolver:
    """An incremental solver for quantifier-free linear integer arithmetic."""

    def __init__(self, names: Iterable[str] = (), formulas: Iterable[str] = ()) -> None:
        self._native: _Native | None = None
        self._texts = [script(names, formulas)]
        self._loaded = 0

    def add(self, formula: str) -> None:
        self._texts.append(script((), [formula]))

    def solve(self, assumptions: Iterable[str] = ()) -> Model | None:
        """A model, or None if there is none. Running out of time raises."""
        deadline.check()
        if self._native is None:
            self._native, self._loaded = _Native(), 0
        native, lasting, passing = self._native, "".join(self._texts[self._loaded :]), script((), assumptions)
        seconds = deadline.remaining()
        # Nothing that Z3 holds is trusted after a call that was cut short: it is loaded afresh.
        self._native = None
        verdict, detail = _supervised(native, lambda: native.check(lasting, passing, seconds), seconds)
        if verdict == native.z3.Z3_L_UNDEF:
            raise MemoryError if "memory" in detail else OutOfTime
        self._native, self._loaded = native, len(self._texts)
        return _read_model(detail) if verdict == native.z3.Z3_L_TRUE else None


def _supervised(native: _Native, work: Callable[[], _T], seconds: float) -> _T:
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except Exception as error:
            outcome.append(error.with_traceback(None))

    helper = threading.Thread(target=run, name="ure-z3", daemon=True)
    try:
        helper.start()
    except RuntimeError:
        raise MemoryError from None
    try:
        helper.join(min(seconds + _GRACE_SECONDS, threading.TIMEOUT_MAX))
    finally:
        if not outcome:
            native.z3.Z3_interrupt(native.context)
    if not outcome:
        raise OutOfTime
    if not isinstance(outcome[0], Exception):
        result: _T = outcome[0]
        return result
    message = str(outcome[0])
    if isinstance(outcome[0], MemoryError) or "memory" in message or "alloc" in message:
        raise MemoryError
    raise OutOfTime if "cancel" in message or "timeout" in message else InternalError(f"Z3 failed: {message}")


def _read_model(text: str) -> Model:
    truth = {"true": 1, "false": 0}
    values = _VALUE.findall(text)
    ensure(len(values) == text.count("(define-fun") and (values or not text.strip()), "Z3's model can be read")
    return {
        name: truth[value] if value in truth else -int(value) if minus else int(value) for name, minus, value in values
    }
