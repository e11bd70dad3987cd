"""Meeting in the middle with four lists."""

from itertools import product
from random import Random

import pytest
from hypothesis import given, strategies as st

import solver
from solver.decide.methods.halves import dividing, meeting, sums


@given(st.lists(st.sets(st.integers(0, 60), max_size=6), min_size=4, max_size=4), st.integers(0, 200))
def test_a_sum_of_four_is_found_if_there_is_one(sets, total):
    found = sums.SumOfFour(sets, total)()
    ways = [list(way) for way in product(*sets) if sum(way) == total]
    assert found in ways if ways else found is None


def test_quarters_against_all_subsets(monkeypatch):
    """The counts are so small that sums of four carry from one field into the next."""
    searches = []
    monkeypatch.setattr(dividing, "_LEAST_FOR_QUARTERS", 0)
    monkeypatch.setattr(meeting, "SumOfFour", lambda *given: searches.append(given) or sums.SumOfFour(*given))
    for seed in range(60):
        rng = Random(seed)
        parts = [[rng.choice([0, 0, 0, 1, 2, 3]) for _ in "abc"] for _ in range(8)]
        word = [rng.randint(2, 4) for _ in "abc"]
        reached = {(0, 0, 0)}
        for x, y, z in parts:
            reached |= {(a + x, b + y, c + z) for a, b, c in reached}
        expr = " || ".join(f"(a^{a} || b^{b} || c^{c})?" for a, b, c in parts)
        assert bool(solver.member(expr, dict(zip("abc", word, strict=True)), method="halves")) == (
            tuple(word) in reached
        )
    assert len(searches) >= 10


def test_a_crowded_residue_is_refused(monkeypatch):
    monkeypatch.setattr(sums, "_MOST_SUMS_A_RESIDUE", 100)
    expr = " || ".join(f"(a^{3**n})?" for n in range(30))
    with pytest.raises(solver.InputError, match="halves does not apply: it would take over"):
        solver.member(expr, {"a": 3**30}, method="halves")
