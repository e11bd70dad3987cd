"""Comparison of the published versions of real XSDs."""

from functools import cache, partial
from pathlib import Path

import solver
from benchmarks.harness import cross_check, limited, table

_LIMIT = 20.0


def _compare(left: solver.Schema, right: solver.Schema) -> str:
    return solver.schema_subset(left, right, all_rules=True).answer


def versions(data: Path) -> str:
    read, runs = cache(solver.read_schema), {}
    for line in (data / "xsd/pairs.tsv").read_text().splitlines()[1:]:
        left, right, separating = line.split("\t")
        run = limited(partial(_compare, read(data / "xsd" / left), read(data / "xsd" / right)), _LIMIT)
        cross_check(f"{left} and {right}", None if separating == "-" else "no", run)
        runs[f"`{left}` within `{right}`"] = run
    slowest = sorted(runs.items(), key=lambda item: -item[1].seconds)[:3]
    decided = sum(run.decided for run in runs.values())
    rows = [[name, run.answer, run] for name, run in slowest]
    return f"{decided} of {len(runs)} are decided. The slowest:\n\n{table(['question', 'answer', 's'], rows)}"
