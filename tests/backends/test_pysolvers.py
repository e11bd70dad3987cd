import sys
from types import SimpleNamespace

import pysolvers
import pytest

import solver
from solver.backends.pysolvers import checked_module


@pytest.mark.parametrize(
    "change",
    [
        {"cadical195_solve_lim": lambda handle, assumptions: 1},
        {"cadical195_solve_lim": lambda handle, assumptions, main: None},
        {"cadical195_acc_stats": lambda handle: {}},
        {"glucose41_model": None},
    ],
)
def test_another_build_is_refused_by_name(monkeypatch, change):
    monkeypatch.setitem(sys.modules, "pysolvers", SimpleNamespace(**vars(pysolvers) | change))
    checked_module.cache_clear()
    with pytest.raises(solver.InternalError, match="python-sat is not as ure expects"):
        solver.member("(a | a || b)*", "a b", method="sat")
