import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

import reductions
import solver
from reductions.instances.random_problems import random_problem
from solver.base import deadline
from solver.base.limits import collector_paused
from solver.batches.problems import decide_problem
from tests.helpers import ROOT, python


@pytest.mark.parametrize("package", [solver, reductions])
def test_the_public_names_exist_and_are_documented(package):
    assert all(getattr(package, name).__doc__ for name in package.__all__)


RELEASED = {
    solver: """Derivation Explanation Expr InputError InputWarning InternalError LimitError Minimization Query Result
        Schema SchemaExplanation UndecidedError UreError Word batch encode equiv explain member overlap parse
        parse_query parse_schema parse_word query_equiv query_implied query_lint
        query_match query_minimize query_sat query_subset
        read_schema schema_convert schema_equiv schema_explain schema_graph schema_infer schema_sat schema_subset
        subset validate""",
    reductions: """Disagreement Formula Report crosscheck equivalent_to generate one_in_three_problem
        one_in_three_valuation parse_dimacs qbf_problem qbf_valuation random_dime random_expression
        random_single_occurrence read_dimacs twig_sat_problem twig_sat_valuation unsat_problem unsat_valuation
        word_inside word_near""",
}


@pytest.mark.parametrize("package", RELEASED)
def test_released_names_stay_public(package):
    assert set(RELEASED[package].split()) <= set(package.__all__)


def test_threads_get_the_same_answers():
    problems = [random_problem(3, index) for index in range(120)]
    with ThreadPoolExecutor(6) as pool:
        together = [result.answer for result in pool.map(decide_problem, problems)]
    assert together == [decide_problem(problem).answer for problem in problems]


@pytest.mark.large
def test_nothing_is_left_changed_or_behind():
    report = python(
        """
import gc, logging, signal, sys, threading, psutil, solver

def state():
    handlers = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGALRM)]
    settings = sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.isenabled(), list(logging.root.handlers)
    return handlers, signal.pthread_sigmask(signal.SIG_BLOCK, []), settings, psutil.Process().children()

def memory_after(calls):
    for n in range(calls):
        solver.member("(a^3 | a^5 | b)* || b?", {"a": 8 + n % 20}, method="sat" if n % 10 else "smt")
    return psutil.Process().memory_info().rss

before = state()
solver.subset("a[8,*]", "(a^3 | a^5)*")
list(solver.batch(['{"problem": "member", "expr": "a", "word": "a"}'], jobs=2))
warm, later = memory_after(300), memory_after(2000)
print(state() == before, later - warm < 5_000_000)
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print("interruptible")
"""
    )
    assert report.split() == ["True", "True", "interruptible"]


def test_solvers_are_freed_without_the_cycle_collector():
    report = python(
        """
import gc, solver
gc.disable()
for left in ("a[8,*]", "a[7,*]", "(a^3 | a^5 || b?)[1,2]"):
    solver.subset(left, "(a^3 | a^5)* || b*")
solver.query_sat("/r[a][b]", "r -> (a | b)^2 | c")
print(sum(type(thing).__name__ in ("SatSolver", "_Native") for thing in gc.get_objects()))
"""
    )
    assert report.strip() == "0"


@pytest.mark.parametrize("method", ["sat", "smt"])
def test_ctrl_c_reaches_the_caller(method):
    report = python(
        f"""
import signal, reductions, solver
from tests.helpers import pigeons
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.alarm(1)
try:
    solver.subset(*reductions.unsat_problem(pigeons(14)), method="{method}", timeout=0)
except KeyboardInterrupt:
    print(solver.subset("a[8,*]", "(a^3 | a^5)*").answer)
"""
    )
    assert report.strip() == "yes"


@pytest.mark.parametrize(
    ("make", "shown"),
    [
        (lambda: solver.parse("a | b*"), "parse('a | b*')"),
        (lambda: solver.parse_word("a a"), "Word({'a': 2})"),
        (lambda: solver.parse_query("a[b]"), "parse_query('/a[b]')"),
        (lambda: solver.parse_schema("r -> a*"), "parse_schema('r -> a*"),
        (lambda: solver.member("a* | a", "a"), "Result('yes', method="),
        (lambda: solver.subset("a*", "a+"), "witness=Word({})"),
        (lambda: solver.validate("r -> a", "<r/>"), "r lacks a"),
        (lambda: solver.explain("a | b"), "kind='DIME'"),
        (lambda: solver.schema_explain("r -> a, a"), "'r': 'IME'"),
        (lambda: solver.query_minimize("a[b][b]"), "parse_query('/a[b]')"),
        (lambda: reductions.Formula(1, [[1]]), "clauses=((1,),)"),
    ],
)
def test_values_pickle_and_show_themselves(make, shown):
    value = make()
    assert pickle.loads(pickle.dumps(value)) == value
    assert shown in repr(value)


def test_errors_pickle_with_their_place():
    with pytest.raises(solver.InputError) as caught:
        solver.subset("a", "a |")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.source, copy.column) == (str(caught.value), "right", 4)


@pytest.mark.parametrize(
    "call",
    [
        lambda: solver.member(None, "a"),
        lambda: solver.member("a", 3),
        lambda: solver.subset("a", "a", timeout=-1),
        lambda: solver.subset("a", "a", timeout=float("nan")),
        lambda: solver.validate("r -> a", "doc.xml"),
        lambda: solver.validate("r -> a", 3),
        lambda: solver.schema_infer([]),
        lambda: solver.encode("validate", "a", "a"),
    ],
)
def test_bad_arguments_raise_our_error(call):
    with pytest.raises(solver.InputError):
        call()


def test_an_abandoned_slice_frees_what_it_held():
    class Solver:
        pass

    def work():
        held = Solver()
        references.append(weakref.ref(held))
        raise deadline.OutOfTime

    references = []
    with collector_paused():
        with deadline.time_slice(1):
            work()
        assert references[0]() is None


def test_no_test_fixes_its_own_number_of_examples():
    files = [path.name for path in (ROOT / "tests").rglob("*.py") if "max_examples" + "=" in path.read_text("utf-8")]
    assert sorted(files) == ["conftest.py", "helpers.py"]
