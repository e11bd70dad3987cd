"""Reading the `.dims` notation: one `label -> expression` a rule."""

import re
from collections.abc import Iterator

from solver.base.errors import InputError
from solver.expr.nodes import Expr, Symbol, branches_of
from solver.expr.parser import parse_content_model, parse_rule
from solver.schema.model.schema import Schema


def parse_dims(text: str) -> Schema:
    """The root is the first rule's label, unless a `root:` line comes before it."""
    rules: dict[str, Expr] = {}
    lines: dict[str, int] = {}
    roots: list[str] = []
    for line, rule in _rule_texts(text):
        try:
            if not rules and not roots and (roots := _roots_in(rule)):
                continue
            label, expr = parse_rule(rule)
        except InputError as error:
            error.line = line + (error.line or 1) - 1
            raise
        if label in rules:
            raise InputError(f"a second rule for {label}; the first is on line {lines[label]}", line, 1)
        rules[label], lines[label] = expr, line
    if not rules and not roots:
        raise InputError("a schema needs at least one rule, such as: book -> title || author+", 1, 1)
    return Schema(None, rules).with_roots(roots or [next(iter(rules))])


def _roots_in(text: str) -> list[str]:
    """The labels of a line such as `root: a | b`. A rule has none."""
    if not (head := re.match(r"\s*root\s*:", text)) or re.search("->|→", text):
        return []
    branches = branches_of(parse_content_model(" " * head.end() + text[head.end() :]))
    if len(names := [branch.name for branch in branches if isinstance(branch, Symbol)]) < len(branches):
        raise InputError("root: takes labels with | between them", 1, head.end() + 1)
    return names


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
