"""The sizes at which other solvers pass a second and a minute on each generated family."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import reductions
import solver
from benchmarks.harness import table

_QUICK, _LIMIT = 1.0, 60.0
_SEED = 1_225
_SIZES = (16, 32, 48, 64, 100, 150, 200, 300, 500, 700, 1_000, 2_000, 4_000, 8_000)


class _Entrant(NamedTuple):
    program: str
    format: str


class _Family(NamedTuple):
    name: str
    construct: str | None
    answer: str


_ENTRANTS = {
    "CaDiCaL": _Entrant("cadical", "dimacs"),
    "DepQBF": _Entrant("depqbf", "qdimacs"),
    "Z3": _Entrant(str(Path(sys.executable).with_name("z3")), "smt2"),
    "cvc5": _Entrant("cvc5", "smt2"),
}


def _families() -> Iterator[_Family]:
    """At random, only the answer that can be planted has a label at every size."""
    for name, planted, constructs in (
        ("one-in-three", "yes", ("parity", "pigeonhole")),
        ("unsat", "no", ("parity", "pigeonhole")),
        ("qbf", "yes", ("parity",)),
    ):
        yield _Family(name, None, planted)
        yield from (_Family(name, construct, answer) for construct in constructs for answer in ("yes", "no"))
        if name == "one-in-three":
            yield _Family(name, "locked", "yes")


def _seconds(family: _Family, size: int, entrant: _Entrant) -> float:
    """The limit, if it gives no answer."""
    lines = reductions.generate(
        family.name, construct=family.construct, answer=family.answer, variables=size, seed=_SEED
    )
    with TemporaryDirectory() as folder:
        list(solver.encode_all(lines, folder, format=entrant.format))
        scores = reductions.bench(folder, {"it": [entrant.program]}, timeout=_LIMIT)
    if scores.wrong:
        raise RuntimeError(f"{family}, {size}: {scores}")
    return min(scores.times("it"), default=_LIMIT)


def _cell(family: _Family, entrant: _Entrant) -> str:
    if (family.name, entrant.format) == ("qbf", "dimacs") or not shutil.which(entrant.program):
        return ""
    passed: dict[float, str] = {}
    for size in _SIZES:
        seconds = _seconds(family, size, entrant)
        passed = {mark: f"{size:,}" for mark in (_QUICK, _LIMIT) if seconds >= mark} | passed
        if _LIMIT in passed:
            break
    cell = f"{passed.get(_QUICK, '–')} / {passed.get(_LIMIT, '–')}"
    print(*family, entrant.program, cell, file=sys.stderr)
    return cell


def run() -> str:
    rows = [
        [f"`{family.name}`", family.construct or "planted", family.answer]
        + [_cell(family, entrant) for entrant in _ENTRANTS.values()]
        for family in _families()
    ]
    return table(["family", "construction", "answer", *_ENTRANTS], rows)
