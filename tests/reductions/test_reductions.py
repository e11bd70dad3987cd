import bz2
import gzip
import json
import lzma
import warnings

import pytest
from hypothesis import given

import reductions
import solver
from reductions import Formula, generate, parse_dimacs, read_dimacs
from reductions.instances.families import FAMILIES, REDUCTIONS
from reductions.sources import source_solvers
from solver.batches.problems import decide_problem
from tests.helpers import formulas, pigeons, rngs, table, true_literals, valuations

TWO_CLAUSES = Formula(4, [[1, -2, 3], [-1, 3, -4]])


def test_the_papers_example_of_theorem_1():
    expr, word = reductions.one_in_three_problem(TWO_CLAUSES)
    assert str(word) == "d1 d2 v1 v2 v3 v4"
    assert expr is solver.parse("(v1,d1)?, (v1,d2)?, v2?, (v2,d1)?, (v3,d1,d2)?, v3?, v4?, (v4,d2)?")


def test_the_papers_example_of_theorem_2():
    left, right = reductions.qbf_problem(Formula(4, [[1, -2, 3], [-1, 3, -4], [2, -3]], universal=[1, 2]))
    assert left is solver.parse("d1, d2, d3, (t1,d1 | f1,d2), (t2,d3 | f2,d1)")
    assert right is solver.parse("(t1,d1* | f1,d2*), (t2,d3* | f2,d1*), (d1*,d2* | d3*), (ε | d2*)")


def test_the_papers_example_of_theorem_3():
    left, right = reductions.unsat_problem(Formula(4, [*TWO_CLAUSES.clauses, [2, -3, -4]]))
    assert left is solver.parse("(a1_1 | a2_1), (a3_2 | a1_2), (a1_3,a2_3 | a3_3), (ε | a2_4,a3_4)")
    assert right is solver.parse("((a1_1|a1_2|a1_3)+ | (a2_1|a2_3|a2_4)+ | (a3_2|a3_3|a3_4)+)[0,2]")


def test_the_papers_example_of_proposition_3():
    schema, query = reductions.twig_sat_problem(TWO_CLAUSES)
    assert str(query) == "/r[.//c1][.//c2]"
    assert schema == solver.parse_schema(
        "r -> (t1|f1), (t2|f2), (t3|f3), (t4|f4)\nt1 -> c1\nf1 -> c2\nt2 -> ε\nf2 -> c1\n"
        "t3 -> c1, c2\nf3 -> ε\nt4 -> ε\nf4 -> c2"
    )


def every_valuation(formula):
    return valuations(range(1, formula.variables + 1))


@given(formulas())
def test_one_in_three(formula):
    def solves(valuation):
        return set(true_literals(formula, valuation)) <= {1}

    result = solver.member(*reductions.one_in_three_problem(formula))
    assert bool(result) == any(map(solves, every_valuation(formula))) == source_solvers.has_one_in_three(formula)
    assert not result or solves(reductions.one_in_three_valuation(formula, result.derivation))


@given(formulas())
def test_unsat_and_twig_sat(formula):
    satisfiable = any(all(true_literals(formula, valuation)) for valuation in every_valuation(formula))
    schema, query = reductions.twig_sat_problem(formula)
    contained, met = (
        solver.subset(*reductions.unsat_problem(formula), method="interval"),
        solver.query_sat(query, schema),
    )
    assert satisfiable == (not contained) == bool(met) == source_solvers.is_satisfiable(formula)
    if satisfiable:
        assert all(true_literals(formula, reductions.unsat_valuation(formula, contained.witness)))
        assert all(true_literals(formula, reductions.twig_sat_valuation(formula, met.witness)))


@given(formulas(quantified=True))
def test_qbf(formula):
    def answerable(move):
        return any(all(true_literals(formula, move | answer)) for answer in valuations(formula.existential))

    true = all(map(answerable, valuations(formula.universal)))
    assert source_solvers.is_true(formula) == true
    for method in ("auto", "sat"):
        result = solver.subset(*reductions.qbf_problem(formula), method=method)
        assert bool(result) == true
        assert result or not answerable(reductions.qbf_valuation(formula, result.witness))


@given(formulas(quantified=True))
def test_dimacs_round_trips(formula):
    assert parse_dimacs(formula.to_dimacs()) == formula


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_dimacs_in_the_wild(file, compress):
    text = "c a comment\np cnf  4   2 \n 1 -2\n3 0 -1 3\nc another\n-4 0\n%\n0"
    assert read_dimacs(file("f", compress(text.encode()))) == TWO_CLAUSES


def test_a_header_that_miscounts_is_a_warning():
    with pytest.warns(solver.InputWarning, match="header says 2 variables and 7 clauses"):
        assert parse_dimacs("p cnf 2 7\n1 -2 3 0\n-1 3 -4") == TWO_CLAUSES


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("p cnf 2 1\ne 1 0\na 2 0\n1 2 0", "not forall-exists"),
        ("p cnf 3 1\na 1 0\ne 2 0\na 3 0\n1 2 0", "not forall-exists"),
        ("p cnf 2 1\na 1 0\n1 2 0", "2 is not quantified"),
        ("p cnf 2 1\na 1 0\ne 1 2 0\n1 2 0", "quantified twice"),
        ("p cnf 2 1\n1 x 0", "2:3: expected a whole number"),
        ("p wcnf 2 1 5\n1 0", "header"),
        ("", "not DIMACS"),
    ],
)
def test_bad_dimacs(text, phrase):
    with pytest.raises(solver.InputError, match=phrase):
        parse_dimacs(text)


@pytest.mark.parametrize("family", REDUCTIONS)
def test_generate_into_batch(ure, family):
    generated = ure("generate", family, "--vars", 12, "--count", 16)
    assert {line["expected"] for line in generated.lines} == {"yes", "no"}
    assert ure("batch", "-", stdin=generated.out).status == 0


@pytest.mark.parametrize("family", FAMILIES)
def test_the_same_seed_gives_the_same_lines(family):
    first, again, other = (list(generate(family, variables=6, count=3, seed=seed)) for seed in (0, 0, 1))
    assert json.dumps(first) == json.dumps(again)
    assert [{**line, "id": 0, "seed": 0} for line in first] != [{**line, "id": 0, "seed": 0} for line in other]
    assert all(line["family"] == family and line["seed"] == 0 and line["parameters"]["vars"] == 6 for line in first)


@pytest.mark.parametrize("answer", ["yes", "no"])
@pytest.mark.parametrize("family", [*REDUCTIONS, "words"])
def test_a_wanted_answer(family, answer):
    for line in generate(family, variables=9, count=3, answer=answer):
        assert line["expected"] == decide_problem(line).answer == answer


@pytest.mark.parametrize("variables", range(4))
@pytest.mark.parametrize("family", REDUCTIONS)
def test_tiny_sizes(family, variables):
    for line in generate(family, variables=variables, count=2):
        assert decide_problem(line).answer == line["expected"]


def test_sources_are_written_beside_the_lines(tmp_path):
    (line,) = generate("qbf", variables=6, universal=2, source_dir=tmp_path / "new")
    (again,) = generate("qbf", source=tmp_path / "new" / f"{line['id']}.qdimacs")
    assert [again[key] for key in ("left", "right", "expected")] == [line[key] for key in ("left", "right", "expected")]


def test_a_source_that_is_too_hard_has_no_expected():
    (line,) = generate("unsat", source=pigeons(13), timeout=0.05)
    assert "expected" not in line


@pytest.mark.parametrize(
    ("family", "options"),
    [
        ("unsat", {"source": Formula(2, [[1, 2]], [1])}),
        ("unsat", {"universal": 2}),
        ("unsat", {"clauses": 1, "answer": "yes"}),
        ("qbf", {"variables": 2, "universal": 3}),
        ("laws", {"clauses": 3}),
        ("sudoku", {}),
    ],
)
def test_impossible_requests(family, options):
    with pytest.raises(solver.InputError):
        list(generate(family, **options))


def test_real_formulas(data, some):
    for name, answer in some(table(data / "answers.tsv")):
        with warnings.catch_warnings(action="ignore"):
            formula = read_dimacs(data / name)
        if formula.variables <= 100:
            for family in ["qbf"] if name.startswith("qbf") else ["unsat", "twig-sat"]:
                holds = decide_problem(REDUCTIONS[family].line(formula)).answer == REDUCTIONS[family].answer_if_holds
                assert holds == (answer in ("SAT", "TRUE")), (name, family)


def random_circuit(rng):
    """Gates over three universal and three free existential inputs, some defined one way only."""
    clauses, wires = [], list(range(1, 7))
    for gate in range(7, 7 + rng.randint(1, 8)):
        a, b, c = (wire * rng.choice([1, -1]) for wire in rng.sample(wires, 3))
        both = [[-gate, a], [-gate, b], [gate, -a, -b]]
        either = [[-gate, -a, b], [-gate, a, c], [gate, -a, -b], [gate, a, -c]]
        clauses += [clause for clause in rng.choice([both, either, [[-gate, a], [gate, -a]]]) if rng.random() < 0.9]
        wires.append(gate)
    clauses += [[wire * rng.choice([1, -1]) for wire in rng.sample(wires, rng.randint(1, 3))] for _ in range(3)]
    return Formula(len(wires), clauses, universal=[1, 2, 3])


@given(rngs)
def test_qbf_with_gates(rng):
    formula = random_circuit(rng)
    assert bool(solver.subset(*reductions.qbf_problem(formula), method="sat")) == source_solvers.is_true(formula)
