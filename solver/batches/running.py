"""Decide a stream of problems. Whatever goes wrong with one costs only its own line."""

import os
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from solver.base import trace
from solver.base.deadline import DEFAULT_TIMEOUT, OutOfTime, check_timeout
from solver.base.errors import InputError, WorkerDied
from solver.base.files import FilePath, read_lines
from solver.base.limits import headroom
from solver.base.phrases import counted
from solver.base.writing import made_folder, refuse_to_replace, write_or_remove
from solver.batches import worker
from solver.batches.executors import run_in_order
from solver.batches.problems import Entry, Problem, decide_problem, read_entries
from solver.decide.portfolio.method_table import AUTO, chosen
from solver.decide.result import Result

ResultLine = dict[str, Any]
Problems = Iterable[str | Problem] | os.PathLike[str] | str
# A worker gets this long past the timeout to stop by itself.
GRACE_SECONDS = 0.8


def entries_of(problems: Problems) -> Iterator[Entry]:
    """The entries of a file, of a text, or of an iterable of lines or problems."""
    if isinstance(problems, os.PathLike):
        return read_entries(read_lines(problems))
    return read_entries(problems.split("\n") if isinstance(problems, str) else problems)


def batch(
    problems: Problems,
    *,
    method: str = AUTO,
    timeout: float | None = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    cluster: str | None = None,
    proofs: FilePath | None = None,
) -> Iterator[ResultLine]:
    """A result line for each problem, in order. `problems` is a path, JSON Lines, or mappings.

    The proof of the Nth answer is written to N.json in the folder `proofs`.
    """
    keep_from_the_proofs([problems] if isinstance(problems, os.PathLike) else [], proofs)
    return (line for _, line in decide_entries(entries_of(problems), method, timeout, jobs, cluster, proofs))


def keep_from_the_proofs(files: list[FilePath], proofs: FilePath | None) -> None:
    """Refuses if one of these files would be replaced by a proof that the batch writes."""
    if proofs is not None:
        for path in Path(proofs).glob("*.json"):
            if path.stem.isdigit():
                refuse_to_replace(files, path)


def decide_entries(
    entries: Iterable[Entry],
    method: str,
    timeout: float | None,
    jobs: int | None,
    cluster: str | None,
    proofs: FilePath | None = None,
) -> Generator[tuple[Entry, ResultLine], None, None]:
    """Each entry with its result, in the order of the input, however many workers there are."""
    chosen(method)
    check_timeout(timeout)
    folder = None if proofs is None else made_folder(Path(proofs))
    decide = partial(_decide, method=method, timeout=timeout, proves=folder is not None)
    seconds = timeout and timeout * (1 if folder is None else 2) + GRACE_SECONDS
    for entry, outcome in run_in_order(decide, entries, jobs, cluster, seconds):
        line = {"id": entry.problem.get("id"), **_settled(entry, outcome, timeout)}
        if folder is not None:
            # A worker may be on another machine, so it hands over the text.
            write_or_remove(folder / f"{entry.position}.json", text := line.pop("proof", None))
            line["proof"] = "checked" if text else "none"
        yield entry, line


@headroom()
def _decide(entry: Entry, method: str, timeout: float | None, proves: bool) -> ResultLine:
    if entry.fault:
        raise InputError(entry.fault)
    trace.note(lambda: f"line {entry.number}")
    result = decide_problem(entry.problem, method, timeout)
    if not proves:
        return result.to_json()
    from solver.proofs.certifying import checked_proof

    worker.keep(line := result.to_json())
    return line | {"proof": checked_proof(entry.problem, result, timeout)}


def _settled(entry: Entry, outcome: Callable[[], ResultLine], timeout: float | None) -> ResultLine:
    try:
        return outcome()
    except worker.Unfinished as cut:
        return dict(cut.args[0])
    except OutOfTime:
        return Result("unknown", reason=f"out of time after {timeout} s", seconds=timeout or 0).to_json()
    except MemoryError:
        return Result("unknown", reason="out of memory").to_json()
    except InputError as error:
        return error_line(f"line {entry.number}: {error}")
    except Exception as error:
        # Memory that runs out is the usual cause of a dead worker. Dask has its own name for one.
        if isinstance(error, WorkerDied) or type(error).__name__ == "KilledWorker":
            return Result("unknown", reason=str(error)).to_json()
        return error_line(f"line {entry.number}: internal error: {error!r}") | {"internal": True}


def error_line(reason: str) -> ResultLine:
    return {"answer": "error", "method": None, "reason": reason, "seconds": 0.0}


@dataclass
class Summary:
    """The counts that a batch prints at its end, and from which its exit status follows."""

    answers: Counter[str] = field(default_factory=Counter)
    mismatches: int = 0
    internal_errors: int = 0

    def add(self, entry: Entry, line: ResultLine) -> bool:
        """Count a result. True if it contradicts the problem's `expected`."""
        differs = {entry.expected, line["answer"]} == {"yes", "no"}
        self.answers[line["answer"]] += 1
        self.mismatches += differs
        self.internal_errors += bool(line.get("internal"))
        return differs

    def __str__(self) -> str:
        answers = ", ".join(f"{self.answers[answer]} {answer}" for answer in ("yes", "no", "unknown", "error"))
        return f"{counted(self.answers.total(), 'problem')}: {answers}; {self.mismatches} not as expected"
