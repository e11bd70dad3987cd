"""The exceptions and the warning that the library raises."""

import warnings

from solver.base import footprint
from solver.base.phrases import printable

_EXCERPT_REACH = 40


class UreError(Exception):
    """Base of every exception that the library raises on purpose."""


class InputError(UreError, ValueError):
    """Bad input. `line` and `column` count from 1, and are None where the fault has no place."""

    def __init__(
        self,
        message: str,
        line: int | None = None,
        column: int | None = None,
        source: str | None = None,
        text: str | None = None,
    ) -> None:
        super().__init__(message, line, column, source, text)
        self.message = message
        self.line = line
        self.column = column
        self.source = source
        self.text = text

    def __str__(self) -> str:
        numbers = [str(number) for number in (self.line, self.column) if number]
        if self.source:
            place = ":".join([self.source, *numbers])
        else:
            place = ", ".join(map(" ".join, zip(("line", "column"), numbers, strict=False)))
        return printable((f"{place}: " if place else "") + self.message) + self._caret()

    def _caret(self) -> str:
        if self.text is None or self.column is None:
            return ""
        start = max(0, self.column - 1 - _EXCERPT_REACH)
        excerpt = self.text[start : self.column + _EXCERPT_REACH]
        shown = "".join(char if char.isprintable() else " " for char in excerpt)
        return f"\n  {printable(shown)}\n  {' ' * (self.column - 1 - start)}^"


class LimitError(InputError):
    """The input is past one of the stated limits."""


class CircuitTooLarge(LimitError):
    """The counts are too large to write in unary."""


class UndecidedError(UreError):
    """An answer was needed, but time or memory ran out first."""


class InternalError(UreError):
    """One of the engine's checks on its own work failed. No answer is given in that case."""


class WorkerDied(UreError):
    """The process that ran a call ended without an answer."""


class InputWarning(UserWarning):
    """The input was read, but something about it deserves a look."""


class reading:
    """Within the block, any input error names the file or argument, unless an inner one is named already."""

    def __init__(self, role: str) -> None:
        self._role = role

    def __enter__(self) -> None:
        pass

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if isinstance(error, InputError):
            error.source = error.source or self._role


def warn(message: str) -> None:
    """Gives an InputWarning, and records it so that a cache can give it again."""
    if recording := footprint.current():
        recording.warnings.append(message)
    warnings.warn(printable(message), InputWarning, stacklevel=3)


def ensure(condition: object, claim: str) -> None:
    """An assertion that `python -O` keeps, since answers depend on it."""
    if not condition:
        raise InternalError(f"self-check failed: {claim}")


class OutOfReach(UndecidedError):
    """The answer depends on something that cannot be followed. A deciding function then answers "unknown"."""


class UnreadEntity(OutOfReach):
    """A document uses an external entity that was not read, and that could hold anything."""


class NotApplicable(InputError):
    """A method does not apply to a question. The message says why."""


class GaveUp(Exception):
    """A method has nothing left to try, or has reached its cap on memory. Its argument says why."""
