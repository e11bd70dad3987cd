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
    assert not any("(exit)" in path.read_text() for path in files)


def test_lines_that_do_not_fit_are_named(ure, tmp_path):
    lines = (
        '{"id": "o", "problem": "overlap", "left": "a", "right": "a"}\n{"problem": "member", "expr": "a", "word": "a"}'
    )
    outcome = ure("encode", "--from", "-", "--output-dir", tmp_path, "--format", "dimacs", stdin=lines)
    assert outcome.status == 0
    assert "line 1 (o) is skipped" in outcome.err
    assert [path.name for path in tmp_path.iterdir()] == ["line-2.cnf"]
