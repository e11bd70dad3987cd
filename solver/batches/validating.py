"""Validate many documents against one schema file."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path

from solver.base.deadline import OutOfTime
from solver.base.errors import InputError, WorkerDied
from solver.batches.executors import run_in_order
from solver.batches.running import GRACE_SECONDS
from solver.decide.result import Result
from solver.schema.api import read_schema, validate

# Once a worker, since a large DTD takes longer to read than a small document.
_schema_in_worker = lru_cache(maxsize=1)(read_schema)


def validate_files(
    schema: str,
    documents: Sequence[str],
    root: str | None,
    all_errors: bool,
    timeout: float | None,
    jobs: int,
    progress: Callable[[int], None] | None,
) -> Iterator[tuple[str, Result | InputError]]:
    """A bad schema raises. A bad document is that document's outcome."""
    parsed = read_schema(schema, root)

    def here(document: str) -> Result:
        return validate(parsed, Path(document), all_errors=all_errors, timeout=timeout, progress=progress)

    # Workers have no share in standard input.
    pooled = jobs > 1 and len(documents) > 1 and "-" not in (schema, *documents)
    work = partial(_in_worker, schema, root, all_errors, timeout) if pooled else here
    for document, outcome in run_in_order(
        work, documents, jobs if pooled else None, None, timeout and timeout + GRACE_SECONDS
    ):
        try:
            yield document, outcome()
        except InputError as error:
            yield document, error
        except (OutOfTime, WorkerDied) as error:
            yield document, Result("unknown", reason=str(error) or "out of time")


def _in_worker(schema: str, root: str | None, all_errors: bool, timeout: float | None, document: str) -> Result:
    return validate(_schema_in_worker(schema, root), Path(document), all_errors=all_errors, timeout=timeout)
