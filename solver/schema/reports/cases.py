"""Results as a report for CI sees them: a case for each document or comparison, with its findings."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from solver.base.errors import InputError
from solver.decide.result import Result
from solver.schema.reports.summary import Entry, coverage_lines, with_hint

Level = Literal["failure", "error", "accepted", "addition"]  # an error is a question that got no answer


class Finding(NamedTuple):
    """One annotation, or one failure of a test case."""

    level: Level
    title: str
    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    witness: str | None = None

    @property
    def place(self) -> str:
        return ":".join(str(part) for part in (self.file, self.line, self.column) if part)


class Case(NamedTuple):
    """One document or one comparison, as a test case."""

    name: str
    verdict: str
    findings: list[Finding]
    notes: list[str]  # what the verdict covers


def of_a_document(name: str, outcome: Result | InputError) -> Case:
    """The case for a validation, or for a document that could not be read."""
    if isinstance(outcome, InputError):
        finding = Finding("error", "bad input", outcome.message, outcome.source or name, outcome.line, outcome.column)
        return Case(name, "not read", [finding], [])
    errors: Any = outcome.details.get("errors", [])
    findings = [
        Finding("failure", one["path"], one["message"], one["file"], one["line"], one["column"]) for one in errors
    ]
    if outcome.answer != "yes" and not findings:
        findings = [Finding("failure" if outcome.answer == "no" else "error", outcome.answer, outcome.reason, name)]
    return Case(name, {"yes": "valid", "no": "invalid"}.get(outcome.answer, "unknown"), findings, [*_notes(outcome)])


def of_a_comparison(name: str, result: Result) -> Case:
    """The case for a comparison, with a finding for each break, addition and undecided place."""
    details: Any = result.details
    breaks = details.get("breaks") or details.get("faults", [])
    findings = [_of_an_entry(one, _level(one)) for one in breaks]
    findings += [_of_an_entry(one, "addition") for one in details.get("additions", [])]
    doubts = details.get("undecided", [])
    if result.answer == "unknown":
        findings += [Finding("error", "undecided", doubt) for doubt in doubts or [result.reason]]
    notes = [f"undecided: {doubt}" for doubt in doubts if result.answer != "unknown"]
    notes += [f"step: {details['step'] or 'unknown'}"] if "step" in details else []
    return Case(name, result.answer, findings, [*notes, *_notes(result)])


def of_a_lint(name: str, result: Result) -> Case:
    """The case for some files of XPaths, with a finding for each dead path."""
    faults: Any = result.details.get("faults", [])
    findings = [
        Finding(_level(one), one["id"], f"{one['path']}: {one['reason']}", one["file"], one["line"]) for one in faults
    ]
    findings += [Finding("error", "undecided", result.reason)] if result.answer == "unknown" else []
    return Case(name, result.answer, findings, [result.reason, *_notes(result)])


def _level(entry: Entry) -> Level:
    return "accepted" if entry.get("accepted") else "failure"


def _of_an_entry(entry: Entry, level: Level) -> Finding:
    """It stands on the new side if it can, which is the one that a pull request shows."""
    place = entry.get("right") or entry.get("left") or {}
    message = f"{entry['path']}: {with_hint(entry, entry['reason'])}"
    return Finding(level, entry["id"], message, place.get("file"), place.get("line"), None, entry["witness"])


def _notes(result: Result) -> Iterator[str]:
    yield from coverage_lines(result.details)
    if result.ignored:
        yield f"not checked: {', '.join(result.ignored)}"
