"""Each stated limit, from both sides."""

import json
import pickle
import resource

import pytest

import reductions
import solver
from solver import LimitError
from solver.base import limits
from tests.helpers import pigeons, spawn


def nested(levels, innermost="z"):
    return "".join(f"(a{n % 3} | b || " for n in range(levels)) + innermost + ")*" * levels


def laughs(levels):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(levels))
    return f'<!DOCTYPE r [<!ENTITY e0 "lol">{entities}]><r>&e{levels};</r>'


def deep(levels):
    return "<a>" * levels + "</a>" * levels


SIDES = {
    "brackets": (limits.MAX_BRACKET_DEPTH, lambda n: solver.member("(" * n + "a" + ")" * n, "a")),
    "operators": (limits.MAX_OPERATOR_DEPTH, lambda n: solver.subset("a" + "?" * n, "a" + "*" * n)),
    "DTD brackets": (limits.MAX_BRACKET_DEPTH, lambda n: solver.validate(f"<!ELEMENT a {'(' * n}a{')?' * n}>", "<a/>")),
    "predicates": (limits.MAX_BRACKET_DEPTH, lambda n: solver.query_sat("/a" + "[a" * n + "]" * n, "a -> a? | b")),
    "steps": (limits.MAX_QUERY_STEPS, lambda n: solver.query_implied("/a" * n, "a -> a")),
    "digits": (limits.MAX_COUNT_DIGITS, lambda n: solver.member("(a^3 | a^5)*", "a^" + "9" * n)),
    "validated depth": (limits.MAX_DOCUMENT_DEPTH, lambda n: solver.validate("a -> a?", deep(n))),
    "matched depth": (limits.MAX_DOCUMENT_DEPTH, lambda n: solver.query_match("//a[a]", deep(n))),
    "inferred depth": (limits.MAX_DOCUMENT_DEPTH, lambda n: solver.schema_infer(deep(n))),
    "entities": (5, lambda n: solver.validate("r -> ()", laughs(n if n == 5 else 9))),
    "variables": (limits.MAX_SOURCE_VARIABLES, lambda n: reductions.parse_dimacs(f"p cnf {n} 1\n{n} 0")),
}


@pytest.mark.parametrize("name", SIDES)
def test_at_the_limit_and_past_it(name):
    limit, action = SIDES[name]
    assert action(limit)
    with pytest.raises(LimitError):
        action(limit + 1)


def test_the_size_of_a_cnf():
    assert "p cnf" in solver.encode("member", "(a^3 | a^5)*", "a^300", format="dimacs")
    with pytest.raises(LimitError, match="too large for CNF"):
        solver.encode("member", "(a^3 | a^5)*", {"a": 10**30}, format="dimacs", counts="unary")


@pytest.mark.large
def test_the_size_of_a_witness():
    limit = limits.MAX_WITNESS_ELEMENTS
    assert solver.schema_sat(f"r -> a^{limit - 1}").witness.count("<a/>") == limit - 1
    result = solver.schema_sat(f"r -> a^{limit}")
    assert (result.answer, result.witness) == ("yes", None)
    assert "too large to print" in result.reason


def test_counts_beyond_pythons_digit_limit(ure):
    big = "1" + "0" * 6_000
    assert solver.subset(f"(a^{big})^{big}", "a[0,5]").witness == {"a": 10**12_000}
    assert f'{{"a": {big}}}' in ure("subset", f"a^{big}", "a?", "--json").out


@pytest.mark.parametrize("levels", [150, limits.MAX_BRACKET_DEPTH])
def test_deep_expressions_just_work(levels):
    expr = solver.parse(nested(levels))
    assert pickle.loads(pickle.dumps(expr)) is expr is solver.parse(str(expr))
    assert json.dumps(solver.member(expr, "a0 b a1").to_json())
    assert solver.subset(expr, nested(levels, "z+"))
    assert solver.overlap(expr, "a0+")
    assert solver.explain(expr).kind == "general"
    assert solver.encode("subset", expr, expr)


@pytest.mark.large
def test_a_wide_choice_just_works():
    wide = solver.parse(" | ".join(f"s{n}" for n in range(100_000)))
    assert solver.member(wide, "s77")
    assert solver.subset(wide, "s0 | s1").witness == {"s2": 1}
    assert solver.explain(wide).to_json()["tuple"]["truncated"]


def test_a_long_chain_of_rules():
    schema = solver.parse_schema("\n".join(f"a{n} -> a{n + 1} | z" for n in range(5_000)))
    assert solver.query_sat("//a5000", schema).witness.count("<a") == 5_001


@pytest.mark.parametrize("method", ["auto", "sat", "smt"])
def test_a_timeout_is_unknown(method):
    result = solver.subset(*reductions.unsat_problem(pigeons(14)), method=method, timeout=0.3)
    assert result.answer == "unknown" and "out of time" in result.reason
    with pytest.raises(solver.UndecidedError):
        bool(result)


@pytest.mark.parametrize(("method", "megabytes"), [("sat", 200), ("smt", 80)])
def test_a_solver_out_of_memory_is_unknown(method, megabytes):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    left, right = "(a | b || c)[0,1000] || (a | b | c)[0,1000]", "(a^2 | a^3 || b | b^2 | c^3 | a || c)* || b?"
    with spawn("subset", left, right, "--method", method, "--timeout", 20, preexec_fn=cap) as process:
        out, errors = process.communicate()
    assert (process.returncode, out) == (3, "unknown\nreason: out of memory\n")
    assert "Traceback" not in errors
