"""A problem file as a folder of formulas, each with its expected status."""

import os
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import Any
from urllib.parse import quote

from solver.base.deadline import DEFAULT_TIMEOUT, OutOfTime, check_timeout, time_limit
from solver.base.errors import InputError, OutOfReach
from solver.base.files import FilePath
from solver.base.limits import headroom
from solver.base.writing import refuse_to_replace, write_whole
from solver.batches.problems import EXPRESSION_KINDS, Entry
from solver.batches.running import Problems, entries_of
from solver.decide.api import question_to_encode
from solver.encodings.export.formats import SUFFIXES, Exporter
from solver.encodings.export.questions import Header

_LONGEST_NAME = 200


def encode_all(
    problems: Problems,
    output_dir: FilePath,
    *,
    format: str = "smt2",
    timeout: float | None = DEFAULT_TIMEOUT,
    counts: str | None = None,
    shuffle: int | None = None,
    license: str | None = None,
) -> Iterator[dict[str, Any]]:
    """Write a file for each problem, as the result is read. Each item has `file`, or else `skipped` or `error`."""
    exporter = Exporter(format, counts, shuffle, license)
    check_timeout(timeout)
    folder, taken = Path(output_dir), set[str]()
    inputs = [problems] if isinstance(problems, os.PathLike) else []
    return (
        {
            "line": entry.number,
            "id": entry.problem.get("id"),
            **_exported(entry, folder, exporter, timeout, taken, inputs),
        }
        for entry in entries_of(problems)
    )


@headroom()
def _exported(
    entry: Entry, folder: Path, exporter: Exporter, timeout: float | None, taken: set[str], inputs: Sequence[FilePath]
) -> dict[str, str]:
    if entry.fault:
        return {"error": entry.fault}
    if (kind := entry.problem["problem"]) not in EXPRESSION_KINDS:
        return {"skipped": f"{exporter.format} holds problems about expressions, not {kind}"}
    try:
        question = question_to_encode(kind, *(entry.problem[key] for key in EXPRESSION_KINDS[kind]))
    except InputError as error:
        return {"error": str(error)}
    name = _free_name(entry, taken)
    try:
        with time_limit(timeout):
            formula = exporter.text(question, _header(entry, name, exporter))
    except (InputError, OutOfTime, OutOfReach) as error:
        return {"skipped": str(error) or "out of time"}
    taken.add(name.lower())
    folder.mkdir(parents=True, exist_ok=True)
    if (path := folder / (name + SUFFIXES[exporter.format])).is_symlink():
        return {"skipped": f"{path} is a symbolic link, which could lead out of the folder"}
    refuse_to_replace(inputs, path)
    write_whole(path, formula.encode())
    return {"file": str(path)}


def _free_name(entry: Entry, taken: set[str]) -> str:
    """Percent-encoding leaves nothing that a path, a comment or an SMT-LIB symbol gives a meaning to."""
    written = entry.problem.get("id")
    stem = f"line-{entry.number}" if written in (None, "") else quote(str(written), safe="", errors="backslashreplace")
    stem = (f"%{ord(stem[0]):X}{stem[1:]}" if stem[0] in ".-" else stem)[:_LONGEST_NAME]
    names = (f"{stem}~{copy}" if copy > 1 else stem for copy in count(1))
    # Some file systems do not tell capitals from small letters.
    return next(name for name in names if name.lower() not in taken)


def _header(entry: Entry, name: str, exporter: Exporter) -> Header:
    kind, parameters = entry.problem["problem"], entry.problem.get("parameters")
    is_constructed = isinstance(parameters, dict) and "construct" in parameters
    is_random = entry.problem.get("seed") is not None and not is_constructed
    return Header(
        source=f"ure, the {kind} problem {name}",
        category="random" if is_random else "crafted",
        expected=entry.expected or "unknown",
        status=exporter.status(kind, entry.expected),
    )
