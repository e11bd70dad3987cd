"""Validate many documents against one schema file."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from solver.base.deadline import OutOfTime
from solver.base.errors import InputError, InputWarning, WorkerDied
from solver.batches.executors import run_in_order
from solver.batches.running import GRACE_SECONDS
from solver.decide.result import Result, decided
from solver.schema.formats.load_options import LoadedSchemas, LoadOptions
from solver.schema.formats.sources import as_tuple
from solver.schema.model.schema import Schema
from solver.schema.validation.hints.schema_choice import validation_of
from solver.schema.validation.options import ValidationOptions
from solver.xml.documents.doctype import KnownFiles

# A large schema takes longer to read than a small document.
_schemas_in_worker, _files_in_worker = LoadedSchemas(), KnownFiles()


class Job(NamedTuple):
    """What all documents of a run have in common. With no schema, each has its `own`, or its DOCTYPE."""

    schema: str | None
    own: bool
    load_options: LoadOptions
    options: ValidationOptions
    timeout: float | None


def validate_files(job: Job, documents: Sequence[str], jobs: int) -> Iterator[tuple[str, Result | InputError]]:
    """A bad schema raises; a bad document is its own outcome."""
    job = job._replace(load_options=job.load_options.settled())  # a bad option is no one document's fault
    parsed = None if job.schema is None else job.load_options.loaded(Path(job.schema))
    here = partial(_validated, job, parsed, LoadedSchemas(), KnownFiles())
    # Workers have no share in standard input, and a pipe can be read only once.
    files = [str(path) for path in (job.schema, *documents, *as_tuple(job.load_options.with_)) if path is not None]
    pooled = jobs > 1 and len(documents) > 1 and not any(path == "-" or Path(path).is_fifo() for path in files)
    work = partial(_in_worker, job._replace(options=job.options._replace(progress=None))) if pooled else here
    for document, outcome in run_in_order(
        work, documents, jobs if pooled else None, None, job.timeout and job.timeout + GRACE_SECONDS
    ):
        try:
            yield document, outcome()
        except InputError as error:
            yield document, error
        except (OutOfTime, WorkerDied) as error:
            yield document, Result("unknown", reason=str(error) or "out of time")


def _in_worker(job: Job, document: str) -> Result:
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # they have been shown already
        parsed = _schemas_in_worker.of(job.load_options, Path(job.schema)) if job.schema else None
    return _validated(job, parsed, _schemas_in_worker, _files_in_worker, document)


def _validated(job: Job, parsed: Schema | None, schemas: LoadedSchemas, files: KnownFiles, document: str) -> Result:
    options = job.options._replace(known_files=files)
    return decided(
        job.timeout, lambda: validation_of(Path(document), parsed, job.own, job.load_options, options, schemas)
    )
