"""Problems with recursive definitions, as whole commands, beside SMT solvers on the same encoding."""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import reductions
import solver
from benchmarks.containment import LIMIT
from benchmarks.harness import Run, cross_check, table
from solver.batches.problems import KINDS, Problem

_PROGRAMS = Path(sys.executable).parent


def _seconds_of_ure(problem: Problem) -> float | None:
    words = [str(_PROGRAMS / "ure"), problem["problem"], *(problem[key] for key in KINDS[problem["problem"]])]
    started = time.perf_counter()
    status = subprocess.run([*words, "--timeout", str(LIMIT)], capture_output=True, check=False).returncode
    run = Run({0: "yes", 1: "no"}.get(status, "unknown"), time.perf_counter() - started)
    cross_check(problem["id"], problem["expected"], run)
    return run.seconds if run.decided else None


def run(data: Path) -> str:
    problems = list(map(json.loads, (data / "grammars.jsonl").read_text().splitlines()))
    rows = []
    for kind in ("member", "subset"):
        own = [problem for problem in problems if problem["problem"] == kind]
        with TemporaryDirectory() as folder:
            list(solver.encode_all(own, folder))
            scores = reductions.bench(folder, {"Z3": [str(_PROGRAMS / "z3")], "cvc5": ["cvc5"]}, timeout=LIMIT)
        times = {"ure": list(filter(None, map(_seconds_of_ure, own))), **{n: scores.times(n) for n in scores.solvers}}
        for name, solved in times.items():
            spread = [f"{median(solved):.2f}", f"{max(solved):.2f}"] if solved else ["", ""]
            rows.append([f"`{kind}`: {name}", f"{len(solved)}/{len(own)}", *spread])
    return table(["", "decided", "median, s", "slowest, s"], rows)
