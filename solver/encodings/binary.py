"""Bounded numbers in binary, with sums as networks of adders (Warners 1998; Eén and Sörensson 2006).

A formula grows with the digits of its counts. Unit propagation draws less from it than from a unary one.
"""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from solver.encodings.circuit import FALSE, TRUE
from solver.encodings.numbers import CircuitArithmetic, Number

Digits = list[int]  # literals, the lowest first
_GATES_AN_ADDER = 10


class _Digit(NamedTuple):
    """A literal that is worth 2 to the power of `place`."""

    place: int
    literal: int


class _InBinary(Number):
    __slots__ = ("digits",)
    digits: Digits


def digits_of(number: Number) -> Digits:
    """Any number that `Binary` gives is a constant, a single bit, or has its digits."""
    if isinstance(number, _InBinary):
        return number.digits
    return _constant_digits(number.low) if number.low == number.high else [number.at_least(1)]


def _constant_digits(value: int) -> Digits:
    return [TRUE if value >> place & 1 else FALSE for place in range(value.bit_length())]


def _placed(digits: Digits, shift: int = 0) -> list[_Digit]:
    return [_Digit(place, literal) for place, literal in enumerate(digits, shift)]


class Binary(CircuitArithmetic):
    """Only `fresh` makes inputs. Every other result is a function of its arguments, and so can be negated."""

    def fresh(self, high: int) -> Number:
        digits = [self.circuit.fresh() for _ in range(high.bit_length())]
        self.constraints.append(self._compared(digits, _constant_digits(high)))
        return self._number(0, high, digits)

    def scaled(self, number: Number, factor: int) -> Number:
        shifts = [place for place in range(factor.bit_length()) if factor >> place & 1]
        self.circuit.spend(len(shifts) * number.high.bit_length())
        digits = [digit for shift in shifts for digit in _placed(digits_of(number), shift)]
        return self._sum(number.low * factor, number.high * factor, digits)

    def total(self, numbers: Sequence[Number]) -> Number:
        digits = [digit for number in numbers for digit in _placed(digits_of(number))]
        return self._sum(sum(number.low for number in numbers), sum(number.high for number in numbers), digits)

    def floor(self, number: Number, divisor: int) -> Number:
        """By long division."""
        if divisor == 1:
            return number
        width = divisor.bit_length() + 1
        subtracted = _placed(_constant_digits(2**width - divisor))  # as its two's complement
        remainder: Digits = []
        quotient: Digits = []
        for digit in reversed(digits_of(number)):
            remainder = [digit, *remainder][:width]
            fits = self._compared(_constant_digits(divisor), remainder)
            remainder = self._either(fits, self._added(_placed(remainder) + subtracted, width), remainder)
            quotient.append(fits)
        return self._number(number.low // divisor, number.high // divisor, quotient[::-1])

    def ceiling(self, number: Number, divisor: int) -> Number:
        return self.floor(self.total([number, self.constant(divisor - 1)]), divisor)

    def greatest(self, numbers: Sequence[Number]) -> Number:
        def greater(one: Number, other: Number) -> Number:
            digits = self._either(self.at_most(one, other), digits_of(other), digits_of(one))
            return self._number(max(one.low, other.low), max(one.high, other.high), digits)

        return reduce(greater, numbers)

    def least(self, numbers: Sequence[Number]) -> Number:
        def lesser(one: Number, other: Number) -> Number:
            digits = self._either(self.at_most(one, other), digits_of(one), digits_of(other))
            return self._number(min(one.low, other.low), min(one.high, other.high), digits)

        return reduce(lesser, numbers)

    def at_most(self, smaller: Number, larger: Number) -> int:
        if smaller is larger or smaller.high <= larger.low:
            return TRUE
        return FALSE if larger.high < smaller.low else self._compared(digits_of(smaller), digits_of(larger))

    def _number(self, low: int, high: int, digits: Digits) -> Number:
        if low == high:
            return self.constant(low)
        digits = digits[: high.bit_length()]
        number = _InBinary(low, high, lambda bound: self._compared(_constant_digits(bound), digits))
        number.digits = digits
        return number

    def _sum(self, low: int, high: int, digits: list[_Digit]) -> Number:
        return self._number(low, high, self._added(digits, high.bit_length()))

    def _added(self, digits: Iterable[_Digit], width: int) -> Digits:
        """The lowest digits of the sum. An adder makes one digit and a carry of three in the same place."""
        columns = defaultdict[int, deque[int]](deque)
        for place, literal in digits:
            if literal != FALSE:
                columns[place].append(literal)
        for place in range(width):
            column = columns[place]
            while len(column) > 1:
                self.circuit.spend(_GATES_AN_ADDER)
                first, second, third = (column.popleft() if column else FALSE for _ in range(3))
                column.append(self._differ(self._differ(first, second), third))
                columns[place + 1].append(self._majority(first, second, third))
        return [columns[place][0] if columns[place] else FALSE for place in range(width)]

    def _compared(self, smaller: Digits, larger: Digits) -> int:
        """The literal for smaller <= larger. The highest place in which they differ decides."""
        self.circuit.spend(len(smaller) + len(larger))
        holds = TRUE
        for ours, theirs in zip_longest(smaller, larger, fillvalue=FALSE):
            holds = self._majority(-ours, theirs, holds)
        return holds

    def _either(self, condition: int, if_true: Digits, if_false: Digits) -> Digits:
        self.circuit.spend(len(if_true) + len(if_false))
        return [self._if(condition, *pair) for pair in zip_longest(if_true, if_false, fillvalue=FALSE)]

    def _if(self, condition: int, if_true: int, if_false: int) -> int:
        circuit = self.circuit
        return circuit.any([circuit.all([condition, if_true]), circuit.all([-condition, if_false])])

    def _differ(self, one: int, other: int) -> int:
        return self._if(one, -other, other)

    def _majority(self, first: int, second: int, third: int) -> int:
        circuit = self.circuit
        return circuit.any([circuit.all([first, second]), circuit.all([third, circuit.any([first, second])])])
