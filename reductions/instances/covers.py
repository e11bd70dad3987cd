"""Packings and exact covers as membership. A yes is planted, and a no has a reason by counting, so none is solved."""

from collections import Counter
from itertools import pairwise
from random import Random

from reductions.instances.lines import Line, member_line
from solver.expr.interval import STAR, Interval
from solver.expr.nodes import Expr, Repeat, Symbol, choice, concat, repeat
from solver.proofs.certificates import Certificate

_UNIT, _UNITS_A_BIN, _ITEMS_A_BIN = 3, 40, 3
_COLOURS, _LARGEST_SET, _DECOYS_AN_ELEMENT = 3, 5, 3


def packing(rng: Random, size: int) -> Line:
    """`size` bins. Weights are multiples of 3, and a bin has room for 2 more than such a multiple.

    The items are cut from full bins. For a no, one of them grows by 3, though the bins' 2 to spare are of no use.
    """
    cut = []
    for _ in range(size):
        cuts = [0, *sorted(rng.sample(range(1, _UNITS_A_BIN), _ITEMS_A_BIN - 1)), _UNITS_A_BIN]
        cut += [_UNIT * (end - start) for start, end in pairwise(cuts)]
    rng.shuffle(order := list(range(len(cut))))
    weights = [cut[item] for item in order]
    if not (fits := rng.random() < 0.5):
        weights[0] += _UNIT
    bins, room = [Symbol(f"b{number}") for number in range(size)], _UNIT * (_UNITS_A_BIN + 1) - 1
    places = [[concat([Symbol(f"i{n}"), repeat(bin_, Interval(n, n))]) for bin_ in bins] for n in weights]
    word = Counter(f"i{weight}" for weight in weights) | Counter({bin_.name: room for bin_ in bins})
    taken = Counter(own[item // _ITEMS_A_BIN] for own, item in zip(places, order, strict=True))
    taken.update(dict.fromkeys(bins, _UNIT - 1))
    return member_line(_with_slack(rng, places, bins, room), word, fits, Certificate(taken) if fits else None)


def _with_slack(rng: Random, places: list[list[Expr]], bins: list[Symbol], room: int) -> Expr:
    """Each item goes to one of its places, and the bins are filled up, in one of three spellings."""
    if (slack := rng.choice([STAR, Interval(0, room), None])) is None:
        return Repeat(choice([*dict.fromkeys(place for own in places for place in own), *bins]), STAR)
    return concat([*(choice(rng.sample(own, len(own))) for own in places), *(Repeat(bin_, slack) for bin_ in bins)])


def exact_cover(rng: Random, size: int) -> Line:
    """`size` elements. Each has a hidden colour, and the colours of every set add up to a multiple of 3.

    Some of the sets are a partition. For a no, one element changes colour first, and its set is left out: the colours
    of all elements then add up to no such multiple.
    """
    unplaced, sets = rng.sample(range(size), size), []
    colour: dict[int, int] = {}
    while unplaced:
        part = [unplaced.pop() for _ in range(min(rng.randint(2, _LARGEST_SET), len(unplaced)))]
        colours = [rng.randrange(_COLOURS) for _ in part[1:]]
        colour.update(zip(part, [-sum(colours), *colours], strict=True))
        sets.append(sorted(part))
    if not (has_cover := rng.random() < 0.5):
        colour[sets.pop(0)[0]] += 1
    partition = dict.fromkeys(map(_word_of, sets), 1)
    for _ in range(_COLOURS * _DECOYS_AN_ELEMENT * size):
        decoy = sorted(rng.sample(range(size), min(rng.randint(3, _LARGEST_SET), size)))
        if sum(colour[element] for element in decoy) % _COLOURS == 0:
            sets.append(decoy)
    rng.shuffle(sets)
    expr = Repeat(choice(dict.fromkeys(map(_word_of, sets)) or [concat([])]), STAR)
    weights = {f"e{element}": own for element, own in colour.items()}
    certificate = Certificate(partition) if has_cover else Certificate(weights=weights)
    return member_line(expr, {f"e{element}": 1 for element in range(size)}, has_cover, certificate)


def _word_of(members: list[int]) -> Expr:
    return concat(Symbol(f"e{element}") for element in members)
