"""Results for people and for scripts. Users' text is written as it is, never as markup."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Protocol

from solver.base.phrases import printable
from solver.decide.result import Result
from ure_cli import status

_MOST_STEPS = 40
_OF_COMPARISONS = {"faults", "undecided", "roots", "breaks"}


class Showable(Protocol):
    """A report that prints as text through `str`, and as JSON."""

    def to_json(self) -> Mapping[str, object]: ...


def write(text: str) -> None:
    sys.stdout.write(text if text.endswith("\n") else text + "\n")
    sys.stdout.flush()


def remark(line: str) -> None:
    """On standard error."""
    print(printable(line), file=sys.stderr)


def write_json(value: Mapping[str, object]) -> None:
    from solver.batches.problems import dump_object

    write(dump_object(value))


def show_report(report: Showable, as_json: bool, complete: bool = True) -> int:
    """Prints a report. It gives the exit status, which is "unknown" for one that is not complete."""
    if as_json:
        write_json(report.to_json())
    else:
        write(str(report))
    return status.YES if complete else status.UNKNOWN


def show(result: Result, as_json: bool) -> int:
    """Prints a result, and gives the exit status for its answer."""
    if as_json:
        write_json(result.to_json())
    else:
        write("\n".join(map(printable, _lines(result))))
        if isinstance(result.witness, str):
            write(f"witness:\n{result.witness}")
    return status.OF_ANSWER[result.answer]


def _lines(result: Result) -> Iterator[str]:
    yield result.answer
    if isinstance(result.witness, Mapping):
        yield f"witness: {result.witness}"
    yield f"reason: {result.reason}"
    if result.details.keys() & _OF_COMPARISONS:
        from solver.schema.reports.summary import summary_lines

        yield from summary_lines(result.details, result.reason, is_plain=result.method != "types")
    if result.ignored:
        yield not_checked(result.ignored)
    if result.derivation:
        steps = result.derivation.steps
        yield from (f"  {step}" for step in steps[:_MOST_STEPS])
        if len(steps) > _MOST_STEPS:
            yield f"  and {len(steps) - _MOST_STEPS} more steps, which --json lists"
    if "proof" in result.details:
        yield f"proof: {result.details['proof']}"
    if result.method:
        yield f"method: {result.method}"


def not_checked(ignored: Iterable[str]) -> str:
    return f"not checked: {', '.join(ignored)}"


@contextmanager
def progress(label: str, total: int | None, wanted: bool = True) -> Iterator[Callable[..., None]]:
    """A bar on standard error, if that is a terminal. What it yields takes the amount done, and perhaps a new total."""
    if not wanted or not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
    )
    console = Console(stderr=True, soft_wrap=True, markup=False, highlight=False, emoji=False)
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done, total=None: bar.update(task, completed=done, total=total)
