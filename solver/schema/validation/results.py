"""The result of a validation, whichever validator found it."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from solver.decide.result import Result
from solver.schema.model.schema import Schema
from solver.schema.reports.violations import Violation
from solver.xml.documents.reader import Reader


def violation_at(reader: Reader, line: int, column: int, path: str, message: str, rule: str | None) -> Violation:
    """At a line and a column that the reader has given."""
    if (line, column) == (reader.line, reader.column) and reader.is_at_an_unresolved_include():
        message += "; --xinclude would put what it includes in its place"
    file, number = reader.file_line(line)
    return Violation(file, number, column, path, message, rule)


def result_of(
    schema: Schema,
    violations: Sequence[Violation],
    doubts: Sequence[object] = (),
    hint: str = "",
    method: str = "stream",
) -> Result:
    """A violation makes it no, whatever is in doubt. `hint` is added to the message of the last one."""
    if violations:
        *earlier, last = violations
        shown = [*earlier, replace(last, message=last.message + hint)]
        return Result("no", method, "\n".join(map(str, shown)), details={"errors": [*map(asdict, shown)]})
    if doubts:
        return Result("unknown", method, str(doubts[0]))
    return Result("yes", method, "the document is valid", details=schema.caveats())
