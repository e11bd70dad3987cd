"""`ure bench`: each solver on each formula, with a result file that can be resumed."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from importlib.util import find_spec
from pathlib import Path
from types import UnionType
from typing import BinaryIO, NamedTuple

from reductions.commands import Command, words_of
from reductions.competition.formulas import FormulaFile, formulas_below
from reductions.competition.processes import CRASH, MISSING, Run, run_solver
from reductions.competition.scores import RunLine, Scores
from solver.base.deadline import DEFAULT_TIMEOUT, check_timeout
from solver.base.errors import InputError, WorkerDied, reading
from solver.base.files import FilePath
from solver.base.writing import refuse_to_replace
from solver.batches.executors import run_in_order
from solver.batches.problems import dump_object, load_object
from solver.batches.resuming import append_line, open_results, whole_lines

_VERSION = 1
# A stored run stands for another only if these are the same.
_SETTING = ("version", "file", "digest", "solver", "command", "timeout")
_TYPES: dict[str, type | UnionType] = {
    "outcome": str,
    "answer": str | None,
    "seconds": int | float,
    "cpu_seconds": int | float,
    "reason": str,
}


class _Job(NamedTuple):
    formula: FormulaFile
    solver: str
    command: list[str]
    timeout: float | None

    def line(self, run: Run) -> RunLine:
        name, _, digest, status = self.formula
        setting = (_VERSION, name, digest, self.solver, self.command, self.timeout)
        return {**dict(zip(_SETTING, setting, strict=True)), "status": status, **run._asdict()}


def bench(
    directory: FilePath,
    solver: Mapping[str, Command] | Iterable[str],
    *,
    timeout: float | None = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    cluster: str | None = None,
    output: FilePath | None = None,
    resume: bool = False,
    plot: FilePath | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Scores:
    """Runs each solver on each formula below the directory. `solver` maps names to commands, or has NAME=COMMANDs.

    `progress` is called with the number of runs that are done, and the number of all.
    """
    check_timeout(timeout)
    timeout, commands = float(timeout) if timeout else None, _commands(solver)
    formulas = formulas_below(Path(directory))
    _check_outputs(formulas, output, resume, plot)
    everything = [_Job(formula, *entrant, timeout) for formula in formulas for entrant in commands.items()]
    with ExitStack() as stack:
        results = None if output is None else stack.enter_context(open_results(Path(output), resume))
        runs = _stored(results) if results and resume else {}
        pending = [job for job in everything if _key(job) not in runs]
        report = progress or (lambda *_: None)
        report(len(everything) - len(pending), len(everything))
        outcomes = stack.enter_context(closing(run_in_order(_run, pending, jobs, cluster)))
        for done, (job, outcome) in enumerate(outcomes, len(everything) - len(pending) + 1):
            run = runs[_key(job)] = _settled(outcome)
            if results:
                append_line(results, job.line(run))
            report(done, len(everything))
    scores = Scores([job.line(runs[_key(job)]) for job in everything], timeout)
    if plot is not None:
        from reductions.competition.cactus import Panel, draw

        times = {name: scores.times(name) for name in commands}
        draw([Panel(Path(directory).resolve().name, scores.files, times)], timeout, Path(plot))
    return scores


def _commands(solvers: Mapping[str, Command] | Iterable[str]) -> dict[str, list[str]]:
    commands: dict[str, list[str]] = {}
    for name, command in solvers.items() if isinstance(solvers, Mapping) else map(_split, _several(solvers)):
        if name in commands:
            raise InputError(f"two solvers are called {name}")
        with reading(f"the solver {name}"):
            commands[name] = words_of(command)
    if not commands:
        raise InputError("name at least one solver, as in --solver cadical=cadical")
    return commands


def _several(texts: Iterable[str]) -> Iterable[str]:
    return [texts] if isinstance(texts, str) else texts


def _split(text: str) -> tuple[str, Command]:
    name, is_named, command = text.partition("=")
    if not is_named or len(name.split()) != 1:
        raise InputError(f"a solver is written NAME=COMMAND, with no space in its name; found {text!r}")
    return name.strip(), command


def _check_outputs(formulas: list[FormulaFile], output: FilePath | None, resume: bool, plot: FilePath | None) -> None:
    """Before the first run, so that no hour of solving ends in an error."""
    if resume and output is None:
        raise InputError("--resume needs --output")
    for path in (output, plot):
        if path is not None:
            refuse_to_replace([formula.path for formula in formulas], path)
    if plot is None:
        return
    if Path(plot).suffix.lower() != ".svg" or not Path(plot).parent.is_dir():
        raise InputError("the plot must be a .svg file in a folder that exists", source=os.fspath(plot))
    if output is not None and Path(output).resolve() == Path(plot).resolve():
        raise InputError("--output and --plot name the same file")
    if not find_spec("matplotlib"):
        raise InputError('a plot needs matplotlib: install the "plot" extra')


def _run(job: _Job) -> Run:
    return run_solver(job.command, job.formula.path, job.timeout)


def _settled(outcome: Callable[[], Run]) -> Run:
    try:
        return outcome()
    except Exception as error:
        # Dask has its own name for a dead worker.
        if isinstance(error, WorkerDied) or type(error).__name__ == "KilledWorker":
            return Run(CRASH, reason=str(error))
        raise


def _key(run: _Job | RunLine) -> str:
    line = run.line(Run(MISSING)) if isinstance(run, _Job) else run
    return dump_object({key: line.get(key) for key in _SETTING})


def _stored(results: BinaryIO) -> dict[str, Run]:
    """A run with another setting stays in the file, unused. One that could not start is tried again."""
    runs = {}
    for number, raw in enumerate(whole_lines(results, b'{"version":'), 1):
        if not (text := raw.decode("utf-8-sig", errors="replace").strip()):
            continue
        try:
            line = load_object(text)
        except InputError:
            line = {}
        if line.get("version") != _VERSION or not all(isinstance(line.get(key, ...), _TYPES[key]) for key in _TYPES):
            raise InputError("this is not a result of ure bench, so nothing was resumed", number, source=results.name)
        if line["outcome"] != MISSING:
            runs[_key(line)] = Run(**{key: line[key] for key in Run._fields})
    return runs
