"""Numbers of words by length, as power series that are cut off at one length."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from solver.base import deadline

Polynomial = Mapping[int, int]  # from exponents to coefficients


class Series(NamedTuple):
    """A polynomial over a product of factors 1 - x^d. `periods` counts the factors by their d."""

    numerator: Polynomial
    periods: Counter[int]

    def times(self, other: "Series", longest: int) -> "Series":
        return Series(_product(self.numerator, other.numerator, longest), self.periods + other.periods)

    def plus(self, other: "Series", longest: int) -> "Series":
        periods, numerator = self.periods | other.periods, Counter[int]()
        for term in (self, other):
            numerator.update(_product(term.numerator, _expanded(periods - term.periods, longest), longest))
        return Series(numerator, periods)

    def total_up_to(self, longest: int) -> int:
        """Bostan and Mori's method: times Q(-x), the denominator Q is even, which halves the length."""
        numerator, denominator = self.numerator, _expanded(self.periods + Counter([1]), longest)
        while longest:
            mirrored = {power: -factor if power % 2 else factor for power, factor in denominator.items()}
            numerator = _halved(_product(numerator, mirrored, longest), longest % 2)
            denominator = _halved(_product(denominator, mirrored, longest), 0)
            longest //= 2
        return numerator.get(0, 0)


def polynomial(coefficients: Polynomial) -> Series:
    return Series(coefficients, Counter())


def geometric(step: int, low: int, high: int | None) -> Series:
    """The sum of x^(step * n) for n from `low` to `high`."""
    if low == high:
        return polynomial({step * low: 1})
    return Series({step * low: 1} | ({} if high is None else {step * (high + 1): -1}), Counter([step]))


def _product(first: Polynomial, second: Polynomial, longest: int) -> Polynomial:
    product = defaultdict[int, int](int)
    for power, factor in first.items():
        deadline.check()
        for other_power, other_factor in second.items():
            if power + other_power <= longest:
                product[power + other_power] += factor * other_factor
    return {power: factor for power, factor in product.items() if factor}


def _expanded(periods: Counter[int], longest: int) -> Polynomial:
    product: Polynomial = {0: 1}
    for period in periods.elements():
        product = _product(product, {0: 1, period: -1}, longest)
    return product


def _halved(terms: Polynomial, parity: int) -> Polynomial:
    return {power // 2: factor for power, factor in terms.items() if power % 2 == parity}
