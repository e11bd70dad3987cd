"""Bounded numbers in a circuit: what the unary and the binary encoding have in common."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Container, Sequence

from solver.encodings.circuit import FALSE, TRUE, Circuit


class Number:
    """One of low, low + step, ..., high."""

    __slots__ = ("_built", "_threshold", "high", "low", "step")

    def __init__(self, low: int, high: int, threshold: Callable[[int], int], step: int = 1) -> None:
        self.low, self.high, self.step = low, high, step
        self._threshold = threshold
        self._built: dict[int, int] = {}

    def at_least(self, bound: int) -> int:
        """The literal for "the number is at least `bound`". It is built when it is first asked for."""
        if bound <= self.low or bound > self.high:
            return TRUE if bound <= self.low else FALSE
        bound += (self.low - bound) % self.step
        if bound not in self._built:
            self._built[bound] = self._threshold(bound)
        return self._built[bound]

    def value(self, true: Container[int]) -> int:
        """Under the true literals of a model, in which all of its thresholds must have been built."""
        return self.low + sum([self.at_least(k) in true for k in range(self.low + 1, self.high + 1)])

    def values(self, start: int, stop: int) -> range:
        """The values that decide comparisons within [start, stop]: those inside, and the next above."""
        first = max(self.low, start + (self.low - start) % self.step)
        return range(first, min(self.high, max(first, stop + self.step - 1)) + 1, self.step)


class _Constant(Number):
    __slots__ = ()

    def __init__(self, value: int) -> None:
        self.low, self.high, self.step = value, value, 1


class _Bit(Number):
    """Most numbers are 0 or 1, and need no table of thresholds."""

    __slots__ = ("literal",)

    def __init__(self, literal: int) -> None:
        self.low, self.high, self.step, self.literal = 0, 1, 1, literal

    def at_least(self, bound: int) -> int:
        return self.literal if bound == 1 else TRUE if bound < 1 else FALSE


_SMALL_CONSTANTS = {value: _Constant(value) for value in range(3)}


class CircuitArithmetic(ABC):
    """Arithmetic on numbers. `constraints` collects what must hold of its fresh inputs."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.constraints: list[int] = []
        self._owed: deque[Callable[[], list[int]]] = deque()

    def require(self, constraints: Callable[[], list[int]]) -> None:
        """They are built by `settle`. If that is cut short, the thresholds that they had asked for are kept."""
        self._owed.append(constraints)

    def require_at_most(self, smaller: Number, larger: Number) -> None:
        self.require(lambda: [self.at_most(smaller, larger)])

    def settle(self) -> None:
        """Builds the constraints that were put off. It can be resumed after the end of a turn."""
        while self._owed:
            self.constraints += self._owed[0]()
            self._owed.popleft()

    def constant(self, value: int) -> Number:
        return _SMALL_CONSTANTS.get(value) or _Constant(value)

    def bit(self, literal: int) -> Number:
        return _Bit(literal) if abs(literal) != TRUE else self.constant(int(literal == TRUE))

    @abstractmethod
    def fresh(self, high: int) -> Number:
        """An unknown number between 0 and `high`."""

    @abstractmethod
    def scaled(self, number: Number, factor: int) -> Number: ...

    @abstractmethod
    def floor(self, number: Number, divisor: int) -> Number: ...

    @abstractmethod
    def ceiling(self, number: Number, divisor: int) -> Number: ...

    @abstractmethod
    def greatest(self, numbers: Sequence[Number]) -> Number: ...

    @abstractmethod
    def least(self, numbers: Sequence[Number]) -> Number: ...

    @abstractmethod
    def total(self, numbers: Sequence[Number]) -> Number: ...

    @abstractmethod
    def at_most(self, smaller: Number, larger: Number) -> int:
        """The literal for smaller <= larger."""
