"""A result file that survives a kill: each line is flushed whole, and only a torn last line is ever dropped."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from solver.base.errors import InputError
from solver.batches.problems import Entry, load_object
from solver.batches.running import ResultLine


def open_results(path: Path, resume: bool) -> BinaryIO:
    if not resume and path.is_file() and path.stat().st_size:
        raise InputError("it holds results already: add --resume to carry on, or remove it", source=str(path))
    try:
        return open(path, "a+b" if resume else "ab")
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}", source=str(path)) from None


def finished(results: BinaryIO, entries: Iterator[Entry]) -> Iterator[tuple[Entry, ResultLine]]:
    """Pair the stored results with their problems, which are consumed. The file is then ready for more."""
    results.seek(0)
    whole = 0
    for number, raw in enumerate(results, 1):
        if not raw.endswith(b"\n") and b'{"id":'.startswith(raw[:6]):
            break
        entry, line = next(entries, None), _stored(raw)
        if entry is None or line is None or line.get("id") != entry.problem.get("id"):
            raise InputError(
                "this is not a result of these problems, so nothing was resumed", number, source=results.name
            )
        whole += len(raw)
        yield entry, line
    results.truncate(whole)
    results.seek(0, os.SEEK_END)


def _stored(raw: bytes) -> ResultLine | None:
    try:
        line = load_object(raw.decode(errors="replace"))
    except InputError:
        return None
    return line if raw.endswith(b"\n") and line.get("answer") in ("yes", "no", "unknown", "error") else None
