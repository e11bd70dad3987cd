"""Problem lines: reading them, and deciding one."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import count
from typing import Any, NamedTuple

from solver.base.errors import InputError
from solver.base.limits import headroom
from solver.base.phrases import as_json_text, listed
from solver.base.places import check_brackets
from solver.decide import api as expressions
from solver.decide.portfolio.method_table import AUTO
from solver.decide.result import Result

Problem = Mapping[str, Any]

EXPRESSION_KINDS = {
    "member": ("expr", "word"),
    "subset": ("left", "right"),
    "equiv": ("left", "right"),
    "overlap": ("left", "right"),
}
KINDS = EXPRESSION_KINDS | {
    "validate": ("schema", "document"),
    "arrange": ("schema", "document"),
    "schema-sat": ("schema",),
    "schema-subset": ("left", "right"),
    "schema-equiv": ("left", "right"),
    "schema-diff": ("left", "right"),
    "query-sat": ("query", "schema"),
    "query-implied": ("query", "schema"),
    "query-subset": ("left", "right"),
    "query-equiv": ("left", "right"),
}
_COMPARISONS = ("schema-subset", "schema-equiv", "schema-diff")
_OF_VALIDATE = ("xinclude", "fragment")
_STRING = r'"(?:[^"\\]|\\.)*+"'
_ODD_SPACE = "\\s\u200b\ufeff"


class Entry(NamedTuple):
    """One line of a problem file. `fault` says why it cannot be decided, if it cannot."""

    number: int
    problem: Problem
    fault: str | None = None
    position: int = 0  # among the problems, counted from 1

    @property
    def expected(self) -> str | None:
        return None if self.fault else self.problem.get("expected")


def read_entries(lines: Iterable[str | Problem]) -> Iterator[Entry]:
    """An entry for each line that is not blank. A bad line gives an entry with its error, and does not raise."""
    positions = count(1)
    for number, line in enumerate(_unwrapped(iter(lines)), 1):
        if isinstance(line, str) and re.fullmatch(f"[{_ODD_SPACE}]*", line):
            continue
        problem: Problem = {}
        try:
            problem = load_object(line) if isinstance(line, str) else line
            problem = {**problem, **{key: _keyword(problem[key]) for key in ("problem", "expected") if key in problem}}
            _check(problem)
        except InputError as error:
            yield Entry(number, problem, error.message, next(positions))
        else:
            yield Entry(number, problem, None, next(positions))


def _keyword(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _unwrapped(lines: Iterator[str | Problem]) -> Iterator[str | Problem]:
    """If the whole input is one JSON array, its items are the lines. Only then is it read ahead."""
    for first in lines:
        if isinstance(first, str) and re.match(f"[{_ODD_SPACE}]*\\[[{_ODD_SPACE}]*([{{\\]]|$)", first):
            yield from _items_of([first, *lines])
            return
        yield first
        if not isinstance(first, str) or first.strip():
            break
    yield from lines


def _items_of(lines: list[str | Problem]) -> list[str | Problem]:
    """An array with a fault in it is one bad line. Text that does not even end as one is JSON Lines after all."""
    text = "\n".join(map(str, lines))
    try:
        return [item if isinstance(item, dict) else json.dumps(item) for item in _load(text)]
    except InputError:
        return [text] if text.rstrip().rpartition("\n")[2].strip() in ("]", "}]") else lines


def load_object(line: str) -> dict[str, Any]:
    """Parses a line of JSON that must be an object."""
    if not isinstance(value := _load(line), dict):
        raise InputError("expected a JSON object")
    return value


@headroom()
def _load(line: str) -> Any:
    if line.count("[") + line.count("{") > 100:
        # Python's JSON reader recurses in C.
        check_brackets(re.sub(_STRING, "", line).replace("{", "[").replace("}", "]"), "[]")
    if not line.isascii():
        line = re.sub(f"({_STRING})|[{_ODD_SPACE}]", lambda match: match[1] or " ", line)
    try:
        return json.loads(line, strict=False, parse_constant=str)
    except json.JSONDecodeError as error:
        place = f"column {error.colno}"
        if error.lineno > 1:
            place = f"line {error.lineno} of the array, {place}"
        raise InputError(f"not JSON at {place}: {error.msg}") from None


@headroom()
def dump_object(value: Mapping[str, object]) -> str:
    return as_json_text(value)


def _check(problem: Problem) -> None:
    kind = problem.get("problem")
    if not isinstance(kind, str) or kind not in KINDS:
        found = "is missing" if kind is None else f"is {kind!r}"
        raise InputError(f'"problem" {found}: use {listed(KINDS, most=len(KINDS))}')
    for key in KINDS[kind]:
        if not isinstance(problem.get(key), str) and not (key == "schema" and _names_its_schema(problem)):
            raise InputError(f'a {kind} problem needs "{key}" as text')
    if problem.get("expected") not in (None, "yes", "no"):
        raise InputError('"expected" must be "yes" or "no"')
    for key in _flags_of(kind):
        if not isinstance(problem.get(key, False), bool):
            raise InputError(f'"{key}" must be true or false')
    if kind in _COMPARISONS and not isinstance(problem.get("accept", []), list | tuple | str):
        raise InputError('"accept" must be a list of the ids of breaks')
    if kind not in EXPRESSION_KINDS:
        if not isinstance(problem.get("strict", False), bool):
            raise InputError('"strict" must be true or false')
        if not isinstance(problem.get("ignore", []), list | tuple | str):
            raise InputError('"ignore" must be a list, such as ["order"]')
        if not isinstance(problem.get("with", []), list | tuple | str):
            raise InputError('"with" must be a list of the texts of XSDs')


def _flags_of(kind: str) -> tuple[str, ...]:
    """The keys that only this kind has, and that are true or false."""
    if kind.startswith("query"):
        return ("nodes",)
    if kind in _COMPARISONS:
        return ("types",)
    return _OF_VALIDATE if kind == "validate" else ()


def _names_its_schema(problem: Problem) -> bool:
    return problem["problem"] == "validate" and any(problem.get(key) is True for key in ("doctype", "own"))


def decide_problem(problem: Problem, method: str = AUTO, timeout: float | None = None) -> Result:
    """Calls the function of the API that the line's kind names, with the line's fields."""
    kind = problem["problem"]
    arguments = {key: problem.get(key) for key in KINDS[kind]}
    if kind in EXPRESSION_KINDS:
        arguments["method"] = method
    elif method != AUTO:
        raise InputError(f"the method {method} does not apply to a {kind} problem")
    else:
        arguments |= {key: problem[key] for key in ("strict", "ignore", "xsd_version") if key in problem}
        arguments |= {"with_": problem["with"]} if "with" in problem else {}
    if kind in _COMPARISONS:
        arguments |= {key: problem[key] for key in ("types", "accept") if key in problem}
    if kind in ("query-subset", "query-equiv"):
        arguments |= {"schema": problem.get("schema"), "nodes": problem.get("nodes", False)}
    if kind.startswith("query"):
        arguments["namespaces"] = problem.get("namespaces")
    if kind == "validate":
        arguments |= {key: problem[key] for key in _OF_VALIDATE if key in problem}
    if _names_its_schema(problem):
        arguments |= {key: problem.get(key) is True for key in ("doctype", "own")}
    return _function(kind)(**arguments, timeout=timeout)


def _function(kind: str) -> Callable[..., Result]:
    module: object = expressions
    if kind.startswith("query"):
        from solver.twig import api as queries

        module = queries
    elif kind not in EXPRESSION_KINDS:
        from solver.schema import api as schemas

        module = schemas
    function: Callable[..., Result] = getattr(module, kind.replace("-", "_"))
    return function
