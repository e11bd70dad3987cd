"""PAR-2, the score of the SAT competitions, and the answers that contradict something."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from reductions.competition.processes import ANSWERED, CRASH, MISSING, TIMEOUT, UNKNOWN, UNREADABLE
from solver.base.phrases import counted, printable

RunLine = dict[str, Any]
_FAILURES = (MISSING, CRASH, UNREADABLE)


def par2(times: Sequence[float], total: int, limit: float) -> float:
    """The mean time, where each of the `total` that is not among the solved `times` counts twice the limit."""
    return (sum(times) + 2 * limit * (total - len(times))) / total


@dataclass(frozen=True)
class Score:
    """One solver's. Each run is in one of the five counts."""

    solved: int
    wrong: int  # against the file's status; or, if it has none, against another solver
    timeouts: int
    unknown: int
    failed: int  # missing, crashed or unreadable
    par2: float | None  # None if there is no limit and something is not solved
    cpu_seconds: float


class Scores:
    """What `bench` found. `runs` has a line for each solver and file."""

    def __init__(self, runs: Sequence[RunLine], timeout: float | None) -> None:
        self.runs = list(runs)
        self._timeout = timeout
        self._answers = defaultdict[str, set[str]](set)
        self._by_solver = defaultdict[str, list[RunLine]](list)
        for run in runs:
            self._answers[run["file"]].add(run["answer"])
            self._by_solver[run["solver"]].append(run)
        self.files = len(self._answers)
        self.wrong = [run for run in runs if self._is_wrong(run)]
        self.failed = [run for run in runs if run["outcome"] in _FAILURES]
        self.solvers: Mapping[str, Score] = {name: self._score(name) for name in self._by_solver}

    def _is_wrong(self, run: RunLine) -> bool:
        others = {run["status"]} if run["status"] else self._answers[run["file"]]
        return run["answer"] is not None and {run["answer"], *others} >= {"sat", "unsat"}

    def times(self, solver: str) -> list[float]:
        """Of the files that it solved."""
        answered = (run for run in self._by_solver[solver] if run["outcome"] == ANSWERED)
        return [run["seconds"] for run in answered if not self._is_wrong(run)]

    def _score(self, solver: str) -> Score:
        runs, times = self._by_solver[solver], self.times(solver)
        outcomes = Counter("wrong" if self._is_wrong(run) else run["outcome"] for run in runs)
        has_a_score = self._timeout or len(times) == len(runs)
        return Score(
            solved=len(times),
            wrong=outcomes["wrong"],
            timeouts=outcomes[TIMEOUT],
            unknown=outcomes[UNKNOWN],
            failed=sum(outcomes[failure] for failure in _FAILURES),
            par2=round(par2(times, len(runs), self._timeout or 0), 4) if has_a_score else None,
            cpu_seconds=round(sum(run["cpu_seconds"] for run in runs), 4),
        )

    def to_json(self) -> dict[str, object]:
        solvers = {name: asdict(score) for name, score in self.solvers.items()}
        return {"files": self.files, "solvers": solvers, "wrong": self.wrong, "failed": self.failed}

    def __str__(self) -> str:
        return "\n".join(map(printable, [*self._table(), *self._findings()]))

    def _table(self) -> Iterator[str]:
        rows = [["solver", f"solved of {self.files}", "wrong", "timeout", "unknown", "failed", "PAR-2, s", "CPU, s"]]
        for name, score in self.solvers.items():
            counts = (score.solved, score.wrong, score.timeouts, score.unknown, score.failed)
            mean = "-" if score.par2 is None else f"{score.par2:.2f}"
            rows.append([name, *map(str, counts), mean, f"{score.cpu_seconds:.2f}"])
        first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        for name, *cells in rows:
            yield "  ".join([name.ljust(first), *map(str.rjust, cells, widths)])

    def _findings(self) -> Iterator[str]:
        for run in self.wrong:
            against = f"its status is {run['status']}" if run["status"] else "another solver says the opposite"
            yield f"wrong: {run['solver']} says {run['answer']} on {run['file']}, but {against}"
        alike = defaultdict[tuple[str, str], list[RunLine]](list)
        for run in self.failed:
            alike[run["outcome"], run["solver"]].append(run)
        for (outcome, solver), (first, *others) in alike.items():
            more = f" and {counted(len(others), 'more file')}" if others else ""
            yield f"{outcome}: {solver} on {first['file']}{more}: {first['reason']}"
