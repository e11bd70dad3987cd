from itertools import product

from hypothesis import given

from solver.semilinear.monoids import Monoid, thinned
from tests.helpers import examples, rngs

BOX = list(product(range(9), repeat=3))


def sums_of(generators):
    found = {(0, 0, 0)}
    for word in BOX:
        if any(tuple(a - b for a, b in zip(word, one, strict=True)) in found for one in generators):
            found.add(word)
    return found


@examples(20)
@given(rngs)
def test_search_and_tables_agree_with_plain_sums(rng):
    generators = frozenset(rng.sample([word for word in BOX if 0 < max(word) < 5], rng.choice([3, 6, 20])))
    monoid, sums = Monoid(generators), sums_of(generators)
    assert {word for word in BOX if word in monoid} == sums_of(thinned(generators)) == sums
    assert monoid._table
