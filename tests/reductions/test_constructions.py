import json

import pytest
from hypothesis import given, strategies as st

import solver
from reductions import generate, read_dimacs
from reductions.instances.families import REDUCTIONS
from solver.batches.problems import decide_problem
from tests.helpers import examples

CONSTRUCTIONS = [(family, name) for family, reduction in REDUCTIONS.items() for name in reduction.constructions]
BOTH_ANSWERS = [(family, name, answer) for family, name in CONSTRUCTIONS for answer in ("yes", "no")]
BOTH_ANSWERS.remove(("one-in-three", "locked", "no"))


def claims_in(folder):
    paths = sorted(folder.iterdir(), key=lambda path: int(path.stem))
    return [solver.check(path).details["claim"] for path in paths]


def claim_of(line):
    return {key: line[key] for key in ("problem", "expr", "word", "left", "right") if key in line} | {
        "answer": line["expected"]
    }


@pytest.mark.parametrize(("family", "construct", "answer"), BOTH_ANSWERS)
@examples(10)
@given(variables=st.integers(1, 23), seed=st.integers(0, 999))
def test_solvers_confirm_the_label(family, construct, answer, tmp_path_factory, variables, seed):
    folder = tmp_path_factory.mktemp("sources")
    (line,) = generate(family, construct=construct, variables=variables, seed=seed, answer=answer, source_dir=folder)
    (solved,) = generate(family, source=next(folder.iterdir()))
    assert line["expected"] == solved["expected"] == decide_problem(line).answer == answer
    assert claim_of(line) == claim_of(solved)
    assert line["label_source"] == "construction"


@pytest.mark.parametrize(("family", "construct"), CONSTRUCTIONS)
def test_the_size_is_about_what_was_asked(family, construct, tmp_path):
    lines = list(generate(family, construct=construct, variables=1_000, count=6, source_dir=tmp_path))
    assert all(900 <= read_dimacs(path).variables <= 1_100 for path in tmp_path.iterdir())
    assert {line["expected"] for line in lines} == ({"yes"} if construct == "locked" else {"yes", "no"})
    assert len({json.dumps(claim_of(line)) for line in lines}) == 6


@pytest.mark.parametrize("variables", [1, 7, 300])
@pytest.mark.parametrize(
    ("family", "options"),
    [
        *(("one-in-three", {"construct": name}) for name in REDUCTIONS["one-in-three"].constructions),
        ("one-in-three", {"answer": "yes"}),
        ("exact-cover", {}),
    ],
)
def test_these_proofs_need_no_search(family, options, variables, tmp_path, monkeypatch):
    monkeypatch.delattr("solver.proofs.search._Search.proves")
    lines = list(generate(family, variables=variables, count=4, proofs=tmp_path, **options))
    assert claims_in(tmp_path) == list(map(claim_of, lines))
    assert {(line["proof"], line["label_source"]) for line in lines} == {("checked", "construction")}


@pytest.mark.parametrize(
    ("family", "options", "label_source"),
    [
        ("unsat", {"construct": "parity", "variables": 8}, "construction"),
        ("unsat", {"construct": "pigeonhole", "variables": 200, "answer": "no"}, "construction"),
        ("qbf", {"construct": "parity", "variables": 60, "answer": "no"}, "construction"),
        ("packing", {"variables": 3}, "construction"),
        ("qbf", {"variables": 6}, "solver"),
        ("words", {"variables": 4}, "reference"),
    ],
)
def test_other_lines_get_a_proof_too(family, options, label_source, tmp_path):
    lines = list(generate(family, count=3, proofs=tmp_path, **options))
    assert claims_in(tmp_path) == list(map(claim_of, lines))
    assert {line["label_source"] for line in lines} == {label_source}


@pytest.mark.parametrize(("family", "label_source"), [("twig-sat", "solver"), ("narrowed", None)])
def test_a_line_with_no_proof_leaves_no_older_one(family, label_source, file):
    older = file("proofs/1.json", "{}")
    (line,) = generate(family, variables=4, proofs=older.parent)
    assert (line["proof"], line["label_source"], older.exists()) == ("none", label_source, False)


def test_each_of_several_files_has_its_own_proof(ure, file, tmp_path):
    first, second = file("a.cnf", "p cnf 1 1\n1 0"), file("b.cnf", "p cnf 1 2\n1 0\n-1 0")
    outcome = ure("generate", "unsat", "--from", first, "--from", second, "--proofs", tmp_path / "proofs")
    assert claims_in(tmp_path / "proofs") == list(map(claim_of, outcome.lines))


def test_a_planted_line_has_its_label_with_no_solver():
    (line,) = generate("unsat", variables=500, answer="no", timeout=0.001)
    assert line["expected"] == "no"
    assert "label_source" not in line


@pytest.mark.parametrize(
    ("family", "options", "phrase"),
    [
        ("qbf", {"construct": "pigeonhole"}, "use parity"),
        ("twig-sat", {"construct": "parity"}, "no construction"),
        ("laws", {"construct": "parity"}, "cannot go with"),
        ("unsat", {"construct": "parity", "clauses": 5}, "cannot go with"),
        ("one-in-three", {"construct": "locked", "answer": "no"}, "never no"),
    ],
)
def test_impossible_requests(family, options, phrase):
    with pytest.raises(solver.InputError, match=phrase):
        list(generate(family, **options))
