"""Satisfiability and containment of schemas.

Once the left schema is trimmed, every word of every rule occurs in some valid document. So containment
holds exactly when the roots agree and each trimmed rule is within the right schema's rule for that label.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.containment import side_by_side
from solver.decide.methods import DIME, costliest
from solver.decide.result import Result
from solver.documents.tree import Tree
from solver.expr.word import Word
from solver.schema.model import Schema
from solver.schema.trimming import Trimmed
from solver.schema.validation.streaming import is_valid

_SECONDS_TO_RETRY = 2.0


def with_document(result: Result, tree: Tree, check: Callable[[], bool]) -> Result:
    """`result` with `tree` as its rechecked witness, unless that is too large to print."""
    if tree.size > MAX_WITNESS_ELEMENTS:
        size = f"{tree.size:,}" if tree.size < 10**15 else f"about 10^{len(str(tree.size)) - 1}"
        return replace(result, reason=f"{result.reason}; the witness has {size} elements, too large to print")
    ensure(check(), "the witness document passes its recheck")
    return replace(result, witness=tree.to_xml())


def decide_schema_sat(schema: Schema) -> Result:
    trimmed, root = Trimmed(schema), schema.the_root()
    if not trimmed.roots:
        why = f"{root} has no finite tree: each word of its rule needs a label that has none"
        return Result("no", "trimming", why, details={"label": root})
    tree = trimmed.smallest[root]
    return with_document(Result("yes", "trimming", "a valid document exists"), tree, lambda: is_valid(schema, tree))


class _Side(NamedTuple):
    """That the documents of `trimmed`, on the side `name`, are valid under `other`."""

    name: str
    trimmed: Trimmed
    other: Schema

    @property
    def other_name(self) -> str:
        return "right" if self.name == "left" else "left"


class _Fault(NamedTuple):
    side: _Side
    element: Tree  # valid on its own side, and invalid at its root on the other
    reason: str
    method: str

    def document(self) -> Tree:
        return self.side.trimmed.document_with(self.element)


def decide_schema_subset(left: Schema, right: Schema, every_rule: bool = False) -> Result:
    return _compare([_side("left", left, right)], every_rule)


def decide_schema_equiv(left: Schema, right: Schema, every_rule: bool = False) -> Result:
    return _compare([_side("left", left, right), _side("right", right, left)], every_rule)


def _side(name: str, schema: Schema, other: Schema) -> _Side:
    return _Side(name, Trimmed(schema), other.with_root(other.the_root()))


def _compare(sides: list[_Side], every_rule: bool) -> Result:
    methods: list[str] = []
    found = _faults(sides, methods)
    if (first := next(found, None)) is None:
        both_ways = "the schemas have the same valid documents"
        one_way = "each useful rule on the left is within its rule on the right"
        return Result("yes", costliest(methods).name, both_ways if len(sides) > 1 else one_way)
    faults, complete = [first], False
    # The answer is known by now, and is not put at risk for a longer list.
    with deadline.time_slice(0.8 * deadline.remaining()):
        for fault in found if every_rule else ():
            faults.append(fault)
        complete = True
    side, element, reason, method = shown = _printable(first)
    details: dict[str, object] = {"label": element.label} | ({"side": side.name} if len(sides) > 1 else {})
    if every_rule:
        listed = [{"label": f.element.label, "side": f.side.name, "reason": f.reason} for f in faults]
        details |= {"faults": listed, "complete": complete}
        method = costliest([*methods, *(fault.method for fault in faults)]).name
    result, tree = Result("no", method, reason, details=details), shown.document()
    return with_document(result, tree, lambda: is_valid(side.trimmed.schema, tree) and not is_valid(side.other, tree))


def _printable(fault: _Fault) -> _Fault:
    """The shortest word may have a huge subtree. Then look again, without the labels that have only those."""
    if fault.document().size <= MAX_WITNESS_ELEMENTS:
        return fault
    trimmed = fault.side.trimmed
    light = {
        label: rule for label, rule in trimmed.rules.items() if trimmed.smallest[label].size <= MAX_WITNESS_ELEMENTS
    }
    with deadline.time_slice(min(_SECONDS_TO_RETRY, deadline.remaining() / 2)):
        side = fault.side._replace(trimmed=Trimmed(Schema(trimmed.roots[0], light, closed=True)))
        return next((other for other in _faults([side], []) if other.document().size <= MAX_WITNESS_ELEMENTS), fault)
    return fault


def _faults(sides: list[_Side], methods: list[str]) -> Iterator[_Fault]:
    for side in sides:
        for root in side.trimmed.roots:
            if root != side.other.root:
                reason = f"the root is {root} on the {side.name} and {side.other.root} on the {side.other_name}"
                yield _Fault(side, side.trimmed.smallest[root], reason, DIME.name)
    pending = [
        (side, label, rule) for side in sides for label in side.trimmed.rules if (rule := side.other.rule(label))
    ]
    problems = [(side.trimmed.rules[label], rule) for side, label, rule in pending]
    for index, result in side_by_side(problems):
        side, label, _ = pending[index]
        if isinstance(word := result.witness, Word):
            reason = (
                f"{label} may have the children {word} on the {side.name}, but {result.reason} on the {side.other_name}"
            )
            yield _Fault(side, Tree(label, side.trimmed.forest(word)), reason, result.method or DIME.name)
        else:
            methods.append(result.method or DIME.name)
    for side in sides:
        for label in side.trimmed.rules:
            if side.other.rule(label) is None:
                yield _Fault(
                    side,
                    side.trimmed.smallest[label],
                    f"{label} is not declared on the {side.other_name}",
                    DIME.name,
                )
