"""Problems about sums of whole numbers, decided in plain ways that the engine does not use."""

from collections.abc import Sequence
from heapq import heappop, heappush

from solver.base import deadline


def least_sums(coins: Sequence[int]) -> list[int | None]:
    """For each remainder modulo the smallest coin, the least sum of coins that leaves it, by Dijkstra's algorithm."""
    modulus = min(coins)
    least: list[int | None] = [None] * modulus
    heap = [0]
    while heap:
        deadline.check()
        if least[(amount := heappop(heap)) % modulus] is None:
            least[amount % modulus] = amount
            for coin in coins:
                if least[(amount + coin) % modulus] is None:
                    heappush(heap, amount + coin)
    return least


def frobenius_number(coins: Sequence[int]) -> int:
    """The largest amount that the coins, which have no common divisor, cannot pay; -1 if they pay all."""
    return max(amount or 0 for amount in least_sums(coins)) - min(coins)


def can_pay(coins: Sequence[int], amount: int) -> bool:
    least = least_sums(coins)[amount % min(coins)]
    return least is not None and least <= amount


def has_split(columns: Sequence[tuple[int, ...]], target: tuple[int, ...]) -> bool:
    """Whether some of the columns add up to the target. Two sorted lists of sums are walked toward each other."""
    base = 1 + max(sum(map(sum, columns)), *target)

    def number(column: tuple[int, ...]) -> int:
        return sum(entry * base**row for row, entry in enumerate(column))

    numbers, wanted = [number(column) for column in columns], number(target)
    rising, falling = _subset_sums(numbers[::2]), _subset_sums(numbers[1::2])
    for low in rising:
        while falling and low + falling[-1] > wanted:
            falling.pop()
        if falling and low + falling[-1] == wanted:
            return True
    return False


def _subset_sums(numbers: list[int]) -> list[int]:
    sums = [0]
    for number in numbers:
        deadline.check()
        sums = sorted(sums + [earlier + number for earlier in sums])
    return sums
