import subprocess
from pathlib import Path

import pytest

import reductions
import solver
from tests.helpers import needs


@pytest.mark.parametrize(
    ("tool", "format"),
    [pytest.param(tool, format, marks=needs(tool)) for tool, format in [("depqbf", "qdimacs"), ("cvc5", "smt2")]],
)
def test_other_solvers_find_the_stated_status(tool, format, tmp_path):
    problems = [
        line for answer in ("yes", "no") for line in reductions.generate("qbf", variables=4, count=2, answer=answer)
    ]
    for problem, written in zip(problems, solver.encode_all(problems, tmp_path, format=format), strict=True):
        status = "sat" if (problem["expected"] == "yes") == (format == "qdimacs") else "unsat"
        assert f" {status}" in Path(written["file"]).read_text()[:300]
        assert subprocess.run([tool, written["file"]], capture_output=True, text=True).stdout.strip().lower() == status


def test_every_id_gets_its_own_file_inside_the_folder(tmp_path):
    ids = ["../up", "/abs", "..", "x", "x", "X", "a|b\n(exit)", "é" * 400, None, 7, "\ud800"]
    problems = [{"problem": "member", "expr": "a", "word": "a", "id": name} for name in ids]
    files = {Path(line["file"]) for line in solver.encode_all(problems, tmp_path / "out")}
    assert files == set((tmp_path / "out").iterdir())
    assert len(files) == len(ids)
    assert all(path.read_text().count("(exit)") == 1 for path in files)


def test_a_file_has_the_header_of_the_smt_lib_library(tmp_path):
    (drawn,) = reductions.generate("laws", variables=1)
    crafted = {"id": "x", "problem": "overlap", "left": "a", "right": "b"}
    (first,), (second,) = solver.encode_all([drawn], tmp_path), solver.encode_all([crafted], tmp_path, license='"x"')
    assert Path(first["file"]).read_text().splitlines()[3:6] == [
        '(set-info :license "https://creativecommons.org/licenses/by/4.0/")',
        '(set-info :category "random")',
        "(set-info :status unsat)",
    ]
    lines = Path(second["file"]).read_text().splitlines()
    assert lines[:6] + lines[-2:] == [
        "(set-info :smt-lib-version 2.6)",
        "(set-logic QF_LIA)",
        "(set-info :source |ure, the overlap problem x|)",
        '(set-info :license """x""")',
        '(set-info :category "crafted")',
        "(set-info :status unknown)",
        "(check-sat)",
        "(exit)",
    ]
    with pytest.raises(solver.InputError, match="one line"):
        solver.encode_all([crafted], tmp_path, license="a\n(exit)")


def test_lines_that_do_not_fit_are_named(ure, tmp_path):
    lines = '{"id": "o", "problem": "overlap", "left": "a*", "right": "a*"}\n'
    lines += '{"problem": "member", "expr": "a", "word": "a"}'
    outcome = ure("encode", "--from", "-", "--output-dir", tmp_path, "--format", "dimacs", stdin=lines)
    assert outcome.status == 0
    assert "line 1 (o) is skipped" in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["line-2.cnf"]
