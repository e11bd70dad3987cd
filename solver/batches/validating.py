"""Validate many documents against one schema file."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from solver.base.deadline import OutOfTime
from solver.base.errors import InputError, WorkerDied
from solver.batches.executors import run_in_order
from solver.batches.running import GRACE_SECONDS
from solver.decide.result import Result
from solver.schema.api import Reading, read_schema, validate
from solver.schema.model.schema import Schema

# Once a worker, since a large schema takes longer to read than a small document.
_schema_in_worker = lru_cache(maxsize=1)(read_schema)


def validate_files(
    schema: str | None,
    documents: Sequence[str],
    reading: Reading,
    load_entities: bool,
    all_errors: bool,
    timeout: float | None,
    jobs: int,
    progress: Callable[[int], None] | None,
) -> Iterator[tuple[str, Result | InputError]]:
    """With no schema, each has its DOCTYPE. A bad schema raises. A bad document is that document's outcome."""
    parsed = None if schema is None else read_schema(schema, reading.root)
    (parsed or Schema(None, {})).read(ignore=reading.ignore)  # a bad option is no one document's fault
    options = {**reading._asdict(), "doctype": schema is None, "all_errors": all_errors, "timeout": timeout}
    options["load_entities"] = load_entities

    def here(document: str) -> Result:
        return validate(parsed, Path(document), progress=progress, **options)

    # Workers have no share in standard input, and a pipe can be read only once.
    files = [path for path in (schema, *documents) if path is not None]
    pooled = jobs > 1 and len(documents) > 1 and not any(path == "-" or Path(path).is_fifo() for path in files)
    work = partial(_in_worker, schema, options) if pooled else here
    for document, outcome in run_in_order(
        work, documents, jobs if pooled else None, None, timeout and timeout + GRACE_SECONDS
    ):
        try:
            yield document, outcome()
        except InputError as error:
            yield document, error
        except (OutOfTime, WorkerDied) as error:
            yield document, Result("unknown", reason=str(error) or "out of time")


def _in_worker(schema: str | None, options: dict[str, Any], document: str) -> Result:
    return validate(schema and _schema_in_worker(schema), Path(document), **options)
