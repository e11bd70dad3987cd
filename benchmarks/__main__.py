"""Run the benchmarks, and write each one's figures into its marked place in the docs."""

import compileall
import os
import platform
import re
import signal
import sys
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

import solver
from benchmarks import (
    algebra,
    containment,
    dimes,
    grammars,
    hardness,
    loading,
    prices,
    proofs,
    relax_ng,
    source_level,
    thresholds,
    trees,
    validation,
    xsds,
)
from solver.backends.loading import load
from solver.decide.portfolio.method_table import TABLE

_ROOT = Path(__file__).parent.parent
_DOCS = _ROOT / "docs"
_DATA = Path(os.environ.get("URE_DATA", _ROOT.parent / "shared" / "data"))


def _machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ", ".join(
        f"{name} {version(name)}" for name in ("z3-solver", "cvc5", "islpy", "ortools", "python-sat", "python-flint")
    )
    processor = model[1] if model else platform.machine()
    return f"Measured on one core of {processor}, with Python {platform.python_version()}, {packages}."


_GENERATED: dict[str, Callable[[], str]] = {
    "machine": _machine,
    "fresh": lambda: containment.fresh(seed=1_220),
    "proofs-fresh": lambda: proofs.fresh(seed=1_224),
    "one-in-three": source_level.one_in_three,
    "dime": dimes.against_z3,
    "dime-growth": dimes.growth,
    "start-up": dimes.start_up,
    "xsd-growth": loading.growth,
    "unfolding": trees.unfolding,
    "thresholds": thresholds.run,
    "hardness": hardness.run,
}
_ON_DATA: dict[str, Callable[[], str]] = {
    "containment": lambda: containment.suites(_DATA, _DOCS / "cactus.svg"),
    "outside-3": lambda: containment.of_a_file(_DATA / "outside-3.jsonl"),
    "proofs-outside": lambda: proofs.of_a_file(_DATA / "outside.jsonl"),
    "proofs-outside-2": lambda: proofs.of_a_file(_DATA / "outside-2.jsonl"),
    "proofs-outside-3": lambda: proofs.of_a_file(_DATA / "outside-3.jsonl"),
    "proofs-search": lambda: proofs.resting_on_search(_DATA, seed=1_225),
    "algebra": lambda: algebra.run(_DATA),
    "grammars": lambda: grammars.run(_DATA),
    "prices": lambda: prices.run(_DATA),
    "unsat": lambda: source_level.through("unsat", _DATA),
    "twig-sat": lambda: source_level.through("twig-sat", _DATA),
    "qbf": lambda: source_level.qbf(_DATA),
    "schemas": lambda: trees.schemas(_DATA),
    "validation": lambda: validation.run(_DATA),
    "xsd-start-up": lambda: loading.start_up(_DATA),
    "xsd-versions": lambda: xsds.versions(_DATA),
    "relax-ng": lambda: relax_ng.run(_DATA),
    "queries": lambda: trees.queries(_DATA),
}


def _record(name: str, figures: str) -> None:
    place = re.compile(f"(<!-- measured: {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in _DOCS.glob("*.md"):
        text, found = place.subn(lambda match: f"{match[1]}{figures}\n{match[2]}", page.read_text(encoding="utf-8"))
        if found:
            page.write_text(text, encoding="utf-8")


def main(names: list[str]) -> None:
    sections = _GENERATED | _ON_DATA
    if unknown := set(names) - sections.keys():
        sys.exit(f"no benchmark is called {min(unknown)}; there are: {', '.join(sections)}")
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that the contestant under way is stopped too
    os.environ["URE_CACHE_DIR"] = ""  # only the benchmarks of the cache have one
    # As in an installed package, so that no command is charged for compiling its source.
    for package in ("solver", "reductions", "ure_cli", "ure_check"):
        compileall.compile_dir(_ROOT / package, quiet=1)
    # Load the engine before any process is forked, as the peers are.
    for method in TABLE:
        method.planners()
    for name in ("smt", "sat", "lattice", "ilp"):
        solver.member("(a^3 | a^5)*", "a^8", method=name)
    solver.subset("a[8,*]", "(a^3 | a^5)*")
    solver.query_sat("//a")
    load("ortools.linear_solver.python.model_builder_helper")
    for name in names or sections:
        if name in _ON_DATA and not _DATA.is_dir():
            print(f"{name}: skipped, since URE_DATA does not name the data folder", file=sys.stderr)
            continue
        figures = sections[name]()
        _record(name, figures)
        print(f"## {name}\n\n{figures}\n", flush=True)


main(sys.argv[1:])
