import logging
import re

import pytest

import solver
from reductions import unsat_problem
from reductions.instances.random_problems import random_problem
from solver.base import deadline
from solver.batches.problems import decide_problem
from tests.helpers import pigeons, python


def test_an_unknown_shows_what_was_tried_and_what_refused(ure):
    outcome = ure("subset", *map(str, unsat_problem(pigeons(14))), "--timeout", 1, "--trace")
    assert outcome.status == 3 and "trace" not in outcome.out
    assert "trace: the method halves does not apply: it does not decide subset problems" in outcome.err
    assert re.search(r"trace: interval (is not done|runs out of time) \(effort [\d.]+ s, time [\d.]+ s\)", outcome.err)


@pytest.mark.parametrize(
    "arguments",
    [
        ("member", "a*", "a"),
        ("overlap", "a", "a*"),
        ("batch", "examples/problems.jsonl", "--jobs", 2),
        ("validate", "examples/dblp.dims", "examples/dblp.xml"),
        ("schema", "subset", "examples/dblp.dims", "examples/dblp.dtd"),
        ("query", "sat", "//book", "--schema", "examples/dblp.dims"),
    ],
)
def test_whatever_decides_takes_it(ure, arguments):
    assert "trace: the answer is " in ure(*arguments, "--trace").err
    assert "trace" not in ure(*arguments).err


def test_in_python_it_is_a_log_and_changes_nothing(caplog, monkeypatch):
    monkeypatch.setattr(deadline, "_BACKSTOP_SECONDS", 60)
    problems = [random_problem(5, index) for index in range(30)]
    plain = list(map(decide_problem, problems))
    assert not caplog.records
    with caplog.at_level(logging.DEBUG, "solver"):
        assert list(map(decide_problem, problems)) == plain
        caplog.clear()
        list(solver.batch([{"problem": "member", "expr": "a", "word": "a"}], jobs=1))
    assert caplog.messages[:2] == ["line 1", "routing: whether a is in a"]


def test_when_off_it_does_not_even_load_logging():
    assert python("import sys, solver; solver.subset('a', 'a?'); print('logging' in sys.modules)") == "False\n"
