"""Commands about schemas."""

import os
import sys
from pathlib import Path
from typing import Any

import click

import solver
from solver.base.errors import InputError
from solver.base.files import display_name
from solver.base.phrases import printable
from solver.decide.result import Result
from ure_cli import comparisons, display, options, reporting, status

_LARGE_FILE = 20_000_000


@click.command()
@click.argument("files", metavar="SCHEMA DOC...", nargs=-1, required=True)
@click.option("--doctype", is_flag=True, help="Take no SCHEMA: check each DOC against its own DOCTYPE.")
@click.option("--own", is_flag=True, help="Take no SCHEMA: check each DOC against all the schemas that it names.")
@click.option("--glob", "is_glob", is_flag=True, help="Take each DOC as a pattern, such as 'docs/**/*.xml'.")
@click.option("--xinclude", is_flag=True, help="Resolve xi:include first, from local files or through a catalog.")
@click.option("--fragment", is_flag=True, help="Let any element of the schema be the root.")
@click.option("--all-errors", is_flag=True, help="Go on after the first violation.")
@options.reading
@options.load_entities
@options.jobs
@options.timeout(0, "a document")
@options.trace
@options.as_json
@reporting.option
def validate(files: tuple[str, ...], doctype: bool, is_glob: bool, as_json: bool, format: str, **settings: Any) -> int:
    """Is each document valid?

    SCHEMA is an XSD, a WSDL, a DTD, RELAX NG or a .dims file. A DOC may be compressed, and - is standard input.

    \b
    Example:
      ure validate examples/dblp.dims examples/dblp.xml
    """
    from solver.batches.validating import Job, validate_files
    from solver.schema.formats.load_options import LoadOptions
    from solver.schema.validation.options import ValidationOptions

    reporting.check(format, as_json)
    schema, documents = (None, files) if doctype or settings["own"] else (files[0], files[1:])
    if not documents:
        raise click.UsageError("Missing argument 'DOC...'.")
    documents = _matching(documents) if is_glob else documents
    reading = LoadOptions(*(settings.pop(name) for name in LoadOptions._fields))
    if doctype and (settings["own"] or reading.with_):
        raise click.UsageError("--doctype cannot go with --own or --with")
    if doctype and reading.root:
        raise click.UsageError("--root cannot go with --doctype, since the DOCTYPE names the root")
    if settings["fragment"] and reading.root:
        raise click.UsageError("--root cannot go with --fragment, which allows any root")
    sizes = [os.path.getsize(document) if os.path.isfile(document) else 0 for document in documents]
    codes, done, ignored = set(), 0, dict[str, None]()
    outcomes: list[tuple[str, Result | InputError]] = []
    with display.progress("kB", sum(sizes) // 1000, wanted=sum(sizes) > _LARGE_FILE) as advance:
        own, timeout, jobs = (settings.pop(name) for name in ("own", "timeout", "jobs"))
        checking = ValidationOptions(**settings, progress=lambda read: advance((done + read) // 1000))
        results = validate_files(Job(schema, own, reading, checking, timeout), documents, jobs)
        for size, (document, outcome) in zip(sizes, results, strict=True):
            codes.add(status.OF_ANSWER[outcome.answer] if isinstance(outcome, Result) else status.BAD_INPUT)
            if format == reporting.TEXT:
                _show_validity(display_name(document), outcome, as_json)
            else:
                outcomes.append((display_name(document), outcome))
            ignored |= dict.fromkeys(outcome.ignored if isinstance(outcome, Result) else ())
            advance((done := done + size) // 1000)
    if outcomes:
        from solver.schema.reports.cases import of_a_document

        reporting.write(format, [of_a_document(*pair) for pair in outcomes])
    elif ignored and not as_json:
        # Standard output keeps to one line a verdict, for scripts.
        print(display.not_checked(ignored), file=sys.stderr)
    return next((code for code in (status.BAD_INPUT, status.NO, status.UNKNOWN) if code in codes), status.YES)


def _matching(patterns: tuple[str, ...]) -> tuple[str, ...]:
    """A pattern that finds nothing would pass for ever, so it is an error."""
    import glob

    found: list[str] = []
    for pattern in patterns:
        if not (files := sorted(filter(os.path.isfile, glob.glob(pattern, recursive=True)))):
            raise InputError("no file matches this pattern", source=pattern)
        found += files
    return tuple(dict.fromkeys(found))


def _show_validity(name: str, outcome: Result | InputError, as_json: bool) -> None:
    from solver.batches.running import error_line

    if as_json:
        display.write_json(
            {"id": name, **(outcome.to_json() if isinstance(outcome, Result) else error_line(str(outcome)))}
        )
    if isinstance(outcome, InputError):
        print(f"error: {outcome}", file=sys.stderr)
    elif not as_json:
        texts = {
            "yes": printable(f"{name}: valid"),
            "no": outcome.reason,
            "unknown": printable(f"{name}: unknown: {outcome.reason}"),
        }
        display.write(texts[outcome.answer])


@click.command()
@click.argument("file", metavar="SCHEMA")
@click.argument("document", metavar="DOC")
@click.option("--output", "-o", metavar="FILE", help="Write it here, whole or not at all. FILE may be DOC.")
@options.reading
@options.load_entities
@options.timeout(0, "the document")
@options.trace
@options.as_json
def arrange(file: str, document: str, output: str | None, as_json: bool, **settings: Any) -> int:
    """Put a document's children into an order that the schema accepts.

    It moves as few as it can, and changes nothing else. If no order will do, the exit status is 1.

    \b
    Example:
      ure arrange examples/orders.xsd examples/orders-shuffled.xml
    """
    target = None if output in (None, "-") else output
    result = solver.arrange(Path(file), Path(document), output=target, **settings)
    if as_json:
        return display.show(result, as_json)
    if not isinstance(result, solver.Arrangement):
        print(result.reason if result.answer == "no" else printable(f"unknown: {result.reason}"), file=sys.stderr)
        return status.OF_ANSWER[result.answer]
    if target is None:
        sys.stdout.buffer.write(result.content or b"")
    if result.ignored:
        print(display.not_checked(result.ignored), file=sys.stderr)
    return status.YES


@click.group()
def schema() -> None:
    """Analyse, convert and infer schemas.

    A schema is an XSD, a DTD, RELAX NG or .dims notation. Its content tells which.

    \b
    Example:
      ure schema explain examples/events.dims
    """


@schema.command()
@click.argument("file", metavar="SCHEMA")
@options.reading
@options.deciding
def sat(file: str, **settings: Any) -> int:
    """Is any document valid?

    \b
    Example:
      ure schema sat examples/events.dims
    """
    return options.decide(solver.schema_sat, {}, schema=Path(file), **settings)


@schema.command()
@click.argument("file", metavar="SCHEMA")
@click.option("--count", type=click.IntRange(1), metavar="N", help="Write so many random documents.")
@click.option("--seed", type=int, metavar="S", help="For random documents. The same seed gives the same bytes.")
@click.option("--cover", is_flag=True, help="Write a few documents that together use every element and attribute.")
@click.option("--output-dir", metavar="DIR", help="The folder for the documents, as sample-1.xml and so on.")
@click.option("--strict", is_flag=True, hidden=True, expose_value=False)  # a sample always meets all that a DTD says
@options.loading
@options.deciding
def sample(file: str, as_json: bool, **settings: Any) -> int:
    """Write a valid document with one of each optional part that fits.

    The exit status is 1 if no document is valid, and 3 if --cover had to leave something out.

    \b
    Example:
      ure schema sample examples/orders.xsd
    """
    if settings["output_dir"] is None and (settings["cover"] or (settings["count"] or 1) > 1):
        raise click.UsageError("--cover and --count write several files: name their folder with --output-dir")
    result = options.call(solver.schema_sample, {}, schema=Path(file), **settings)
    if as_json:
        return display.show(result, as_json)
    if files := result.details.get("files"):
        assert isinstance(files, list)
        display.write("\n".join(map(printable, files)))
    elif isinstance(result, solver.Samples):
        sys.stdout.buffer.write(result.documents[0].encode())
    if result.answer != "yes":
        print(printable(f"{result.answer}: {result.reason}"), file=sys.stderr)
    if result.ignored:
        print(display.not_checked(result.ignored), file=sys.stderr)
    return status.OF_ANSWER[result.answer]


for _command in comparisons.COMMANDS:
    schema.add_command(_command)


@schema.command()
@click.argument("file", metavar="SCHEMA")
@options.loading
@options.deciding
def explain(file: str, as_json: bool, **settings: Any) -> int:
    """Show the class of each rule, and the useless labels.

    \b
    Example:
      ure schema explain examples/dblp.dtd
    """
    explanation = options.call(solver.schema_explain, {}, schema=Path(file), **settings)
    return display.show_report(explanation, as_json, not explanation.undecided)


@schema.command()
@click.argument("file", metavar="SCHEMA")
@click.option("--to", type=click.Choice(["dims", "xsd", "rng"]), default="dims", show_default=True)
@options.reading
def convert(file: str, **settings: Any) -> None:
    """Write the schema in .dims notation, as XSD 1.1 or as RELAX NG, with the same valid documents.

    \b
    Example:
      ure schema convert examples/dblp.dtd
    """
    display.write(solver.schema_convert(Path(file), **settings))


@schema.command()
@click.argument("file", metavar="SCHEMA")
@click.option("--kind", type=click.Choice(["both", "existential", "universal"]), default="both", show_default=True)
@options.loading
def graph(file: str, **settings: Any) -> None:
    """Write the dependency graphs as Graphviz DOT.

    \b
    Example:
      ure schema graph examples/dblp.dims
    """
    display.write(solver.schema_graph(Path(file), **settings))


@schema.command()
@click.argument("documents", metavar="DOC...", nargs=-1, required=True)
@click.option("--loose", is_flag=True, help="Widen the counts that were seen to ?, + and *.")
@options.load_entities
def infer(documents: tuple[str, ...], **settings: Any) -> None:
    """Learn a schema that accepts the documents.

    \b
    Example:
      ure schema infer examples/events.xml
    """
    display.write(str(solver.schema_infer(map(Path, documents), **settings)))


COMMANDS = (validate, arrange, schema)
