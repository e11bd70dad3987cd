"""A result file that survives a kill: each line is flushed whole, and only a torn last line is ever dropped."""

import json
import os
from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO

from solver.base.errors import InputError, warn
from solver.base.limits import headroom
from solver.base.phrases import counted
from solver.base.writing import cannot_write, descriptor_of, opened_to_append
from solver.batches.problems import KINDS, Entry, decide_problem, dump_object, load_object
from solver.batches.running import ResultLine

_DIGEST = "problem_digest"
_OPTIONS = ("schema", "strict", "ignore", "xsd_version", "with", "types", "accept", "nodes", "doctype", "own")
_SECONDS_TO_CONFIRM = 1.0


def open_results(path: Path, resume: bool) -> BinaryIO:
    """Opens a result file to append to. One that has results already is refused without `resume`."""
    if not resume and path.is_file() and path.stat().st_size and descriptor_of(path) is None:
        raise InputError("it holds results already: add --resume to carry on, or remove it", source=str(path))
    try:
        return open(path, "a+b") if resume else opened_to_append(path)
    except OSError as error:
        raise cannot_write(path, error) from None


def append_line(results: BinaryIO, line: ResultLine) -> None:
    results.write(dump_object(line).encode(errors="backslashreplace") + b"\n")
    results.flush()


def whole_lines(results: BinaryIO, opening: bytes) -> Iterator[bytes]:
    """Once all are read, a last line that starts as ours do and is torn is dropped. The file is then ready for more."""
    results.seek(0)
    length = 0
    for raw in results:
        if not raw.endswith(b"\n") and opening.startswith(raw[: len(opening)]):
            break
        length += len(raw)
        yield raw
    results.truncate(length)
    results.seek(0, os.SEEK_END)


def with_its_problem(entry: Entry, line: ResultLine) -> ResultLine:
    """For a file that may be resumed."""
    return line | {_DIGEST: _digest(entry)}


@headroom()
def _digest(entry: Entry) -> str:
    """Of all that the answer depends on. A label such as `expected` may be corrected before resuming."""
    keys = () if entry.fault else ("problem", *KINDS[entry.problem["problem"]], *_OPTIONS)
    question = {key: entry.problem[key] for key in keys if key in entry.problem}
    return sha256(json.dumps(question, sort_keys=True).encode()).hexdigest()[:16]


def finished(results: BinaryIO, entries: Iterator[Entry]) -> Iterator[tuple[Entry, ResultLine]]:
    """Pair the stored results with their problems, which are consumed. The file is then ready for more."""
    unconfirmed = 0
    for number, raw in enumerate(whole_lines(results, b'{"id":'), 1):
        entry, line = next(entries, None), _stored(raw)
        if entry is None or line is None or (belongs := _belongs(line, entry)) is False:
            raise InputError(
                "this is not a result of these problems, so nothing was resumed", number, source=results.name
            )
        unconfirmed += belongs is None
        yield entry, line
    if unconfirmed:
        kept = f"{counted(unconfirmed, 'result')} of an earlier release"
        warn(f"{results.name}: {kept} could be matched to their problems only by id and position")


def _belongs(line: ResultLine, entry: Entry) -> bool | None:
    """A line of version 1 has no digest. Its problem is decided again, if that is quick. None if it is not."""
    if line.get("id") != entry.problem.get("id"):
        return False
    if _DIGEST in line:
        return bool(line[_DIGEST] == _digest(entry))
    if line["answer"] not in ("yes", "no"):
        return True  # it claims nothing
    try:
        answer = "error" if entry.fault else decide_problem(entry.problem, timeout=_SECONDS_TO_CONFIRM).answer
    except InputError:
        return False
    return None if answer == "unknown" else answer == line["answer"]


def _stored(raw: bytes) -> ResultLine | None:
    try:
        line = load_object(raw.decode(errors="replace"))
    except InputError:
        return None
    return line if raw.endswith(b"\n") and line.get("answer") in ("yes", "no", "unknown", "error") else None
