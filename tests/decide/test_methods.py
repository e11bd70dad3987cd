"""The table of methods, and the turns that they take."""

import pytest

import solver
from reductions.differential.contestants import CONTESTANTS
from solver.decide import methods
from solver.decide.turns import PAUSE, Finished, in_turns
from tests.helpers import ROOT, python


@pytest.mark.parametrize("method", methods.TABLE, ids=lambda method: method.name)
def test_a_row_reaches_every_reader(ure, method):
    assert method.name in CONTESTANTS
    assert f"| `{method.name}` |" in (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    outcome = ure("subset", "a[1,2]", "a[0,3]", "--method", method.name)
    if method.forcible:
        assert outcome.out == f"yes\nreason: {method.proof}\nmethod: {method.name}\n"
    else:
        assert outcome.status == 2


def test_both_directions_are_checked_before_either_runs():
    with pytest.raises(solver.InputError, match="the method sat does not apply"):
        solver.equiv("a", "b*", method="sat")


def test_a_forced_method_that_runs_out_of_room_is_refused():
    with pytest.raises(solver.InputError, match="the method sat does not apply: the counts are too large"):
        solver.member("(a^3 | a^5)*", {"a": 10**30}, method="sat")


def test_tasks_finish_in_the_order_of_their_length():
    def task(turns):
        yield from [PAUSE] * turns
        return turns

    assert list(in_turns(map(task, [2, 0, 1]))) == [Finished(1, 0), PAUSE, Finished(2, 1), PAUSE, Finished(0, 2)]


def test_tuples_load_no_other_method():
    code = "import sys, solver; solver.subset('a', 'a?'); print([m for m in sys.modules if 'arithmetic' in m])"
    assert python(code).strip() == "[]"
