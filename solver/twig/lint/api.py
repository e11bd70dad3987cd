"""`query lint` as a function."""

import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from solver.base.deadline import DEFAULT_TIMEOUT
from solver.base.errors import InputError, warn
from solver.base.limits import collector_paused
from solver.base.phrases import counted
from solver.decide.result import Result, decided
from solver.schema.formats.load_options import LoadOptions, SchemaLike
from solver.schema.formats.sources import Further
from solver.schema.model.aspects import IMPORTS, Ignore
from solver.schema.model.declarations import Place
from solver.schema.model.schema import Schema
from solver.schema.reports.accepted import Accept, Accepted
from solver.twig.lint.checking import Checker, PathSite, Site
from solver.twig.lint.files import FileNode, Files, Lines
from solver.twig.lint.graph import Productions
from solver.twig.lint.interpreter import NEVER, ONLY_IN_WILDCARD, Model, Outcome, Scope
from solver.twig.lint.schematron import HOSTS, Schematron
from solver.twig.lint.xslt import Stylesheets, is_a_stylesheet
from solver.twig.naming import Bindings, checked_bindings
from solver.twig.schema_patterns import apart_from_wildcards
from solver.xml.documents.names import namespace_of, shown

File = str | os.PathLike[str]
_METHOD = "productions"
_WORSE = [None, ONLY_IN_WILDCARD, NEVER]


class Fault(NamedTuple):
    """A path that can match nothing."""

    kind: str
    id: str
    file: str
    line: int
    path: str
    step: str
    reason: str

    @property
    def former_ids(self) -> tuple[str, ...]:
        return ()


def query_lint(
    files: File | Iterable[File],
    schema: SchemaLike,
    *,
    since: SchemaLike | None = None,
    accept: Accept = (),
    namespaces: Bindings | None = None,
    root: str | None = None,
    ignore: Ignore = (),
    with_: Further = (),
    xsd_version: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
) -> Result:
    """Can each XPath in the files match something? A no lists those that cannot in `details["faults"]`."""

    def decide() -> Result:
        options, ignores_wildcards = apart_from_wildcards(LoadOptions(root, True, ignore, with_, xsd_version))
        bindings = checked_bindings(namespaces)
        accepted, loaded, read = Accepted.read(accept), options.of(schema), Files()
        given = [files] if isinstance(files, str | os.PathLike) else files
        contents = [read.content_of(Path(file) if isinstance(file, os.PathLike) else file) for file in given]
        checker = _checked(contents, read, loaded, bindings)
        dead = {where: outcome for where, outcome in checker.outcomes().items() if outcome.kind}
        faults = _faults(dead, ignores_wildcards)
        passed = accepted.among(list(faults.values()))
        if since is not None:
            before = _checked(contents, read, options.of(since, "since"), bindings).outcomes()
            faults = {where: faults[where] for where in faults if _has_got_worse(before.get(where), dead[where])}
        for site, cause in checker.skipped.items():
            warn(f"{site.place}: {cause}")
        return _result(list(faults.values()), passed, checker, since is not None)

    with collector_paused():
        return decided(timeout, decide)


def _checked(contents: list[FileNode | Lines], files: Files, schema: Schema, bindings: Bindings) -> Checker:
    if schema.closed and not (schema.globals or schema.grammar or schema.named_roots):
        schema = schema.with_roots(schema.rules)  # it is the document that names the root of a DTD
    checker, stylesheets = Checker(Model(Productions(schema))), []
    for content in contents:
        if isinstance(content, Lines):
            _check_lines(content, checker, bindings)
        elif is_a_stylesheet(content):
            stylesheets.append(content)
        elif namespace_of(content.tag) in HOSTS:
            Schematron(content, files, checker, bindings).check()
        else:
            message = f"expected XSLT, Schematron, an XSD or RELAX NG, not the element {shown(content.tag)}"
            raise InputError(message, content.place.line, content.column, content.place.file)
    Stylesheets(stylesheets, files, checker, bindings).check()
    return checker


def _check_lines(text: Lines, checker: Checker, bindings: Bindings) -> None:
    scope = Scope(bindings, "" if bindings else None)
    for number, line in enumerate(text.lines, 1):
        if (written := line.strip().removeprefix("\ufeff")) and not written.startswith("#"):
            checker.value(written, Site(Place(text.name, number)), checker.model.any_node, scope)


def _has_got_worse(before: Outcome | None, now: Outcome) -> bool:
    """A path has no outcome where its context is dead."""
    return before is not None and _WORSE.index(before.kind) < _WORSE.index(now.kind)


def _faults(dead: dict[PathSite, Outcome], ignores_wildcards: bool) -> dict[PathSite, Fault]:
    """An id has no line number, so that it outlasts other edits of the file."""
    faults, seen = {}, Counter[str]()
    for where, outcome in sorted(dead.items()):
        (file, line), owner = where.site.place, " ".join(where.site.owner.split())
        id = f"{Path(file).name}: {outcome.path}" + (f" in {owner}" if owner else "")
        seen[id] += 1
        id += f" ({seen[id]})" if seen[id] > 1 else ""
        kind = NEVER if ignores_wildcards else outcome.kind or NEVER
        faults[where] = Fault(kind, id, file, line, outcome.path, outcome.step, outcome.reason)
    return faults


def _result(faults: list[Fault], passed: set[str], checker: Checker, is_a_change: bool) -> Result:
    checked, skipped = len(checker.checked), len(checker.skipped)
    entries = [fault._asdict() | ({"accepted": True} if fault.id in passed else {}) for fault in faults]
    details = {"checked": checked, "skipped": skipped, "faults": entries}
    details |= {} if checker.model.productions.is_whole else {"ignored": [IMPORTS]}
    failing = [fault for fault in faults if fault.id not in passed]
    tally = f"in {counted(checked, 'expression')}" + (f"; {skipped:,} more could not be read" if skipped else "")
    dead = "newly dead path" if is_a_change else "dead path"
    if failing:
        return Result("no", _METHOD, f"{counted(len(failing), dead)} {tally}", details=details)
    if not checked:
        why = "no expression could be read" if skipped else "the files have no XPath"
        return Result("unknown", _METHOD, why, details=details)
    reason = f"no {dead} was found{' that is not accepted' * bool(faults)} {tally}"
    return Result("yes", _METHOD, reason, details=details)
