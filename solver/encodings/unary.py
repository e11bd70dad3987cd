"""Bounded numbers in the order encoding, with sums as totalizers (Bailleux and Boufkhad 2003).

A number is known by its thresholds: one literal for each "at least k".

A threshold is built only when it is asked for. So "at least one of n" and "all n" cost one gate
each, and a counter appears only where something really counts.
"""

from collections.abc import Sequence
from itertools import combinations
from math import gcd
from operator import attrgetter

from solver.encodings.circuit import TRUE
from solver.encodings.numbers import CircuitArithmetic, Number

_low, _high, _step = attrgetter("low"), attrgetter("high"), attrgetter("step")
# "Two of these" is said pair by pair up to here, which takes fewer gates than a counter.
_MOST_PAIRED = 4


def _length(values: range) -> int:
    return max(0, (values.stop - values.start + values.step - 1) // values.step)


class Unary(CircuitArithmetic):
    """Its size grows with the numbers themselves, and unit propagation draws all that follows from a sum."""

    def fresh(self, high: int) -> Number:
        self.circuit.spend(high)
        if high < 2:
            return self.bit(self.circuit.fresh()) if high else self.constant(0)
        wires = [self.circuit.fresh() for _ in range(high)]
        self.constraints += [self.circuit.any([wires[k - 1], -wires[k]]) for k in range(1, high)]
        return Number(0, high, lambda bound: wires[bound - 1])

    def scaled(self, number: Number, factor: int) -> Number:
        if factor < 2:
            return number if factor else self.constant(0)
        if number.low == number.high:
            return self.constant(number.low * factor)
        low, high, step = number.low * factor, number.high * factor, number.step * factor
        return Number(low, high, lambda bound: number.at_least(bound // factor), step)

    def floor(self, number: Number, divisor: int) -> Number:
        return Number(number.low // divisor, number.high // divisor, lambda k: number.at_least(k * divisor))

    def ceiling(self, number: Number, divisor: int) -> Number:
        low, high = -(-number.low // divisor), -(-number.high // divisor)
        return Number(low, high, lambda bound: number.at_least((bound - 1) * divisor + 1))

    def greatest(self, numbers: Sequence[Number]) -> Number:
        low, high = max(n.low for n in numbers), max(n.high for n in numbers)
        return Number(low, high, lambda bound: self.circuit.any(self._thresholds(numbers, bound)))

    def least(self, numbers: Sequence[Number]) -> Number:
        low, high = min(n.low for n in numbers), min(n.high for n in numbers)
        return Number(low, high, lambda bound: self.circuit.all(self._thresholds(numbers, bound)))

    def _thresholds(self, numbers: Sequence[Number], bound: int) -> list[int]:
        self.circuit.spend(len(numbers))
        return [number.at_least(bound) for number in numbers]

    def total(self, numbers: Sequence[Number]) -> Number:
        """The sum, as a totalizer whose outputs are built only when they are asked for."""
        if len(numbers) == 1:
            return numbers[0]
        terms, offset = [], 0
        for number in numbers:
            if number.low < number.high:
                terms.append(number)
            else:
                offset += number.low
        if not terms:
            return self.constant(offset)
        if len(terms) == 1 and not offset:
            return terms[0]
        steps = [*map(_step, terms)]
        low, high, least_step = offset + sum(map(_low, terms)), offset + sum(map(_high, terms)), min(steps)
        halves: list[Number] = []

        def threshold(bound: int) -> int:
            if len(terms) == 1:
                return terms[0].at_least(bound - offset)
            if bound - low <= least_step:
                return self.circuit.any([term.at_least(term.low + 1) for term in terms])
            if high - bound < least_step:
                return self.circuit.all([term.at_least(term.high) for term in terms])
            if bound - low == 2 and high - low == len(terms) <= _MOST_PAIRED:
                self.circuit.spend(len(terms))
                bits = [term.at_least(term.high) for term in terms]
                return self.circuit.any(map(self.circuit.all, combinations(bits, 2)))
            if not halves:
                halves.extend(map(self.total, (terms[: len(terms) // 2], terms[len(terms) // 2 :])))
            return self._sum_reaches(halves[0], halves[1], bound - offset)

        return Number(low, high, threshold, gcd(*steps))

    def _sum_reaches(self, one: Number, other: Number, bound: int) -> int:
        shares = one.values(bound - other.high, bound - other.low)
        self.circuit.spend(_length(shares))
        return self.circuit.any([self.circuit.all([one.at_least(k), other.at_least(bound - k)]) for k in shares])

    def at_most(self, smaller: Number, larger: Number) -> int:
        if smaller is larger or smaller.high <= larger.low:
            return TRUE
        if smaller.low == smaller.high:
            return larger.at_least(smaller.low)
        if larger.low == larger.high:
            return -smaller.at_least(larger.low + 1)
        bounds = smaller.values(larger.low + 1, larger.high + 1)
        self.circuit.spend(_length(bounds))
        return self.circuit.all([self.circuit.any([-smaller.at_least(k), larger.at_least(k)]) for k in bounds])
