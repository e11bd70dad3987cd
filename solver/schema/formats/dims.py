"""The `.dims` notation: one `label -> expression` a rule."""

import re
import textwrap
from collections.abc import Iterator

from solver.base.errors import InputError
from solver.expr.nodes import EMPTY, Expr
from solver.expr.parser import parse_rule
from solver.schema.model import Schema

_WIDTH = 100


def parse_dims(text: str) -> Schema:
    rules: dict[str, Expr] = {}
    lines: dict[str, int] = {}
    for line, rule in _rule_texts(text):
        try:
            label, expr = parse_rule(rule)
        except InputError as error:
            error.line = line + (error.line or 1) - 1
            raise
        if label in rules:
            raise InputError(f"a second rule for {label}; the first is on line {lines[label]}", line, 1)
        rules[label], lines[label] = expr, line
    if not rules:
        raise InputError("a schema needs at least one rule, such as: book -> title || author+", 1, 1)
    return Schema(next(iter(rules)), rules)


def _rule_texts(text: str) -> Iterator[tuple[int, str]]:
    """Each rule with the number of its first line. An indented line with no arrow of its own continues one."""
    start, pending = 0, list[str]()
    for number, whole in enumerate(re.split(r"\r\n|\r|\n", text.removeprefix("\ufeff")), 1):
        line = whole.partition("#")[0]
        if _starts_rule(line) or (line.strip() and not pending):
            if pending:
                yield start, "\n".join(pending)
            start, pending = number, [line]
        elif pending:
            pending.append(line)
    if pending:
        yield start, "\n".join(pending)


def _starts_rule(line: str) -> bool:
    before_arrow, *rest = re.split("->|→", line, maxsplit=1)
    return bool(line[:1].strip() or (rest and before_arrow.strip()))


def write_schema(schema: Schema) -> str:
    # An XSD is shown by its labels, with all its roots.
    roots = schema.natural_roots() if schema.globals else [schema.the_root()]
    rules = {**dict.fromkeys(roots, EMPTY), **schema.rules}
    lines = [_wrapped(f"{label} -> {rule}") for label, rule in rules.items()]
    if (
        schema.closed
        and not schema.globals
        and (undeclared := [label for label in schema.labels() if label not in rules])
    ):
        lines += [
            "",
            "# Used but never declared. These rules have no finite tree, so the elements cannot occur.",
        ]
        lines += [f"{label} -> {label}" for label in undeclared]
    return "\n".join(lines) + "\n"


def _wrapped(rule: str) -> str:
    # Lines break before an operator, never after the label.
    glued = rule.replace("| ", "|\xa0").replace(" -> ", "\xa0->\xa0")
    lines = textwrap.wrap(glued, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
    return "\n".join(lines).replace("\xa0", " ")
