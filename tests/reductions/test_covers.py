"""The answers that packings and exact covers are built to have, against a general method."""

import pytest

from reductions import generate
from solver.batches.problems import decide_problem


@pytest.mark.parametrize(("family", "sizes"), [("packing", [1, 2, 3]), ("exact-cover", [1, 2, 5, 14])])
def test_the_expected_answers_are_right(family, sizes):
    lines = [line for size in sizes for line in generate(family, variables=size, count=5, seed=3)]
    expected = [line["expected"] for line in lines]
    assert set(expected) == {"yes", "no"}
    for method in ("smt", "remainder"):
        assert [decide_problem(line, method).answer for line in lines] == expected
