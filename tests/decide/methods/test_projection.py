"""A projection follows Z3's model, so a model that is no solution must stop it."""

import pytest

from solver.base.errors import InternalError
from solver.decide.methods.smt.projection import project
from solver.encodings.linear import Linear, constant

TWICE = Linear({"x": 1, "n": -2})  # x = 2n


def test_a_solution_is_projected():
    region = project([TWICE], [Linear({"n": 1}, -1)], {"x": 4, "n": 2}, {"x"})
    assert [x for x in range(7) if region.holds({"x": x})] == [2, 4, 6]


@pytest.mark.parametrize(
    ("equations", "bounds"),
    [
        ([TWICE, Linear({"n": 1}, -3)], []),
        ([TWICE], [constant(-1)]),
        ([TWICE, constant(1)], []),
        ([], [Linear({"n": 1}, -3), Linear({"n": -1}, 2)]),
    ],
)
def test_a_model_that_is_no_solution_is_refused(equations, bounds):
    with pytest.raises(InternalError):
        project(equations, bounds, {"x": 4, "n": 2}, {"x"})
