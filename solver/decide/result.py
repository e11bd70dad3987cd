"""Three-valued results."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from solver.base import trace
from solver.base.deadline import OutOfTime, time_limit
from solver.base.errors import OutOfReach, UndecidedError
from solver.base.limits import headroom
from solver.base.memo import memo_scope
from solver.expr.derivation import Derivation
from solver.expr.word import Word

Answer = Literal["yes", "no", "unknown"]


@dataclass(frozen=True, repr=False)
class Result:
    """An answer with its evidence. `bool` is true for yes, false for no, and raises for unknown."""

    answer: Answer
    method: str | None = None
    reason: str = ""
    witness: Word | str | None = None
    derivation: Derivation | None = None
    details: Mapping[str, object] = field(default_factory=dict)
    seconds: float = field(default=0.0, compare=False)

    def __bool__(self) -> bool:
        if self.answer == "unknown":
            raise UndecidedError(f"the answer is unknown: {self.reason}")
        return self.answer == "yes"

    @property
    def ignored(self) -> list[str]:
        """What the schemas say and the answer does not cover."""
        found = self.details.get("ignored")
        return list(found) if isinstance(found, list) else []

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints."""
        line: dict[str, object] = {"answer": self.answer, "method": self.method}
        if self.witness is not None:
            line["witness"] = self.witness if isinstance(self.witness, str) else dict(self.witness)
        if self.derivation is not None:
            line["derivation"] = self.derivation.to_json()
        return {**line, **self.details, "reason": self.reason, "seconds": round(self.seconds, 6)}

    def __repr__(self) -> str:
        witness = "" if self.witness is None else f", witness={self.witness!r}"
        return f"Result({self.answer!r}, method={self.method!r}{witness}, reason={self.reason!r})"


def decided(timeout: float | None, decide: Callable[[], Result]) -> Result:
    """Run a procedure under a deadline. Running out of time or memory is the answer "unknown"."""
    started = time.perf_counter()
    try:
        with headroom(), memo_scope(), time_limit(timeout):
            result = decide()
    except OutOfTime:
        result = Result("unknown", reason=f"out of time after {time.perf_counter() - started:.1f} s")
    except OutOfReach as error:
        result = Result("unknown", reason=str(error))
    except MemoryError:
        result = Result("unknown", reason="out of memory")
    if result.seconds:
        return result  # an inner call has timed it
    seconds = time.perf_counter() - started
    trace.note(lambda: f"the answer is {result.answer}, {_source(result)} (time {seconds:.4f} s)")
    return replace(result, seconds=seconds)


def _source(result: Result) -> str:
    return f"by {result.method}" if result.method else result.reason
