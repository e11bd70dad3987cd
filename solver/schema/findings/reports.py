"""Reports for CI. Whatever a schema or a document says stays text in each of them."""

import re
from collections.abc import Callable, Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement

from solver.documents.tree import indented
from solver.schema.findings.cases import Case, Finding, Level

_COMMANDS: dict[Level, str] = {"failure": "error", "error": "warning", "addition": "notice"}
_TAGS: dict[Level, str] = {"failure": "failure", "error": "error", "accepted": "skipped"}
_HEADINGS: dict[Level, str] = {
    "failure": "Failures",
    "error": "Undecided",
    "accepted": "Accepted",
    "addition": "Additions",
}


def as_github(cases: Sequence[Case]) -> str:
    """Workflow commands, one a line. An accepted break has none."""
    return "".join(_annotation(one) for case in cases for one in case.findings if one.level in _COMMANDS)


def _annotation(finding: Finding) -> str:
    is_in_the_tree = finding.file is not None and not finding.file.startswith(("git:", "<"))
    place = {"file": finding.file, "line": finding.line, "col": finding.column} if is_in_the_tree else {}
    properties = {**place, "title": finding.title}
    written = ",".join(f"{key}={_percent_escaped(str(value), ':,')}" for key, value in properties.items() if value)
    message = finding.message + (f"\n\n{finding.witness.rstrip()}" if finding.witness else "")
    return f"::{_COMMANDS[finding.level]} {written}::{_percent_escaped(message)}\n"


def _percent_escaped(text: str, more: str = "") -> str:
    return re.sub(f"[%\r\n{more}]", lambda match: f"%{ord(match[0]):02X}", _printable(text))


def _printable(text: str) -> str:
    """A file's name can hold what XML and terminals cannot."""
    return "".join(one if one.isprintable() or one in "\t\r\n" else ascii(one)[1:-1] for one in text)


def as_junit(cases: Sequence[Case]) -> str:
    root = Element("testsuites", name="ure")
    for case in cases:
        suite = SubElement(root, "testsuite", name=_printable(case.name))
        for finding in case.findings:
            _add_test(suite, case, finding)
        if not case.findings:
            SubElement(suite, "testcase", name=case.verdict, classname=_printable(case.name))
        if case.notes:
            SubElement(suite, "system-out").text = _printable("\n".join(case.notes))
    for element in (root, *root):
        tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
        element.attrib |= {name: str(len(element.findall(f".//{tag}"))) for name, tag in tags.items()}
    return indented(root).encode("ascii", "xmlcharrefreplace").decode()


def _add_test(suite: Element, case: Case, finding: Finding) -> None:
    name = f"{finding.title} at {finding.line}:{finding.column}" if finding.column else finding.title
    attributes = {"name": name, "classname": case.name, "file": finding.file, "line": finding.line}
    test = SubElement(suite, "testcase", {key: _printable(str(value)) for key, value in attributes.items() if value})
    outcome = {"message": _printable(finding.message)} if finding.level in _TAGS else {}
    text = "\n".join(filter(None, (finding.place, finding.message, finding.witness)))
    SubElement(test, _TAGS.get(finding.level, "system-out"), outcome).text = _printable(text)


def as_markdown(cases: Sequence[Case]) -> str:
    return "\n\n".join(block for case in cases for block in _blocks(case)) + "\n"


def _blocks(case: Case) -> Iterator[str]:
    yield f"### {_code(case.name)}: {case.verdict}"
    for level, heading in _HEADINGS.items():
        if findings := [finding for finding in case.findings if finding.level == level]:
            yield f"**{heading}: {len(findings)}**"
            yield "\n".join(map(_item, findings))
    yield from map(_text, case.notes)


def _item(finding: Finding) -> str:
    place = f" ({_code(finding.place)})" if finding.place else ""
    return f"- {_code(finding.title)}{place}: {_text(finding.message)}"


def _text(text: str) -> str:
    """A forge makes links of mentions, references and addresses even when they are escaped, but not in code."""
    words = _printable(text).split()
    return " ".join(
        word if re.fullmatch(r"\(?(--)?[^\W_]+(-[^\W_\d]+)*[,;:)]?", word) else _code(word) for word in words
    )


def _code(text: str) -> str:
    text = re.sub("[\r\n]", " ", _printable(text))
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


WRITERS: dict[str, Callable[[Sequence[Case]], str]] = {"github": as_github, "junit": as_junit, "markdown": as_markdown}
