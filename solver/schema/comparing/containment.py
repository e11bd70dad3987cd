"""Containment and equivalence of schemas: from faults to a result, with a rechecked document for each."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.portfolio.method_table import costliest
from solver.decide.result import Result
from solver.documents.tree import Tree
from solver.schema.comparing.origins import refuse_shared_files
from solver.schema.comparing.pairs import Fault, Side
from solver.schema.comparing.walking import Walk
from solver.schema.findings.breaks import Break
from solver.schema.model.schema import Schema
from solver.schema.validation.streaming import Recheck
from solver.schema.witnesses.realiser import Realiser, too_large

_SECONDS_TO_RETRY = 2.0


class _Proved(NamedTuple):
    side: Side
    fault: Fault
    tree: Tree
    witness: str | None  # None if the tree is too large to print

    def reported(self) -> Break:
        pair, topic, reason, _, _, place, _, hint = self.fault
        return Break(pair.name, self.side.name, reason, pair.path, topic, place, hint, self.witness)


class _Prover:
    """Turns the faults of one side into documents, and has the validator judge them on both sides."""

    def __init__(self, side: Side) -> None:
        self._side = side

    @cached_property
    def _tools(self) -> tuple[Realiser, Recheck, Recheck]:
        side = self._side
        return Realiser(side.trimmed, prefixed=not side.other.globals), Recheck(side.schema), Recheck(side.other)

    def proved(self, fault: Fault) -> _Proved | None:
        if fault.element is None:
            return None
        side, tree = self._side, self._side.document(fault.pair, fault.element)
        by_rule = side.schema.counts_only and side.other.counts_only
        if tree.size > MAX_WITNESS_ELEMENTS:
            return _Proved(side, fault, tree, None) if by_rule or fault.topic == "children" else None
        realiser, ours, theirs = self._tools
        document = realiser.document(tree, lambda one: theirs.answer(one.root) == "no").root
        holds = ours.answer(document) == "yes" and theirs.answer(document) == "no"
        # With types, a value may be missing or a wildcard may yield to a declaration. That leaves a doubt.
        ensure(holds or not by_rule, "the witness document passes its recheck")
        return _Proved(side, fault, tree, document.to_xml()) if holds else None


class _Breaks:
    """Each break once. `doubts` has the faults that could not be settled."""

    def __init__(self, sides: list[Side]) -> None:
        self.walk = Walk(sides)
        self._provers = {side: _Prover(side) for side in sides}
        self.doubts: dict[object, Fault] = {}

    def __iter__(self) -> Iterator[_Proved]:
        proved = set()
        for side, fault in self.walk:
            if (key := (side, fault.identity)) in proved:
                continue
            if found := self._provers[side].proved(fault):
                proved.add(key)
                self.doubts.pop(key, None)
                yield found
            else:
                self.doubts.setdefault(key, fault)


def decide_schema_subset(left: Schema, right: Schema, every_rule: bool = False) -> Result:
    left, right = _rooted(left, right)
    return _compare([Side("left", left, right)], every_rule)


def decide_schema_equiv(left: Schema, right: Schema, every_rule: bool = False) -> Result:
    left, right = _rooted(left, right)
    return _compare([Side("left", left, right), Side("right", right, left)], every_rule)


def _rooted(left: Schema, right: Schema) -> list[Schema]:
    refuse_shared_files(left.origin, right.origin)
    return [_rooted_beside(left, right), _rooted_beside(right, left)]


def _rooted_beside(schema: Schema, other: Schema) -> Schema:
    """A DTD with no clear root takes the other side's."""
    if schema.globals:
        return schema
    borrows = other.has_clear_roots and not schema.has_clear_roots
    borrowed = [name for name in map(other.name_of, other.natural_roots()) if name in schema.rules] if borrows else []
    return schema.with_roots(borrowed or schema.possible_roots())


def _compare(sides: list[Side], every_rule: bool) -> Result:
    breaks = _Breaks(sides)
    found = iter(breaks)
    if (first := next(found, None)) is None:
        return _without_a_break(sides, breaks)
    listed, complete = [first], False
    # The answer is known by now, and is not put at risk for a longer list.
    with deadline.time_slice(0.8 * deadline.remaining()):
        for one in found if every_rule else ():
            listed.append(one)
        complete = True
    side, fault, tree, witness = next((one for one in listed if one.witness), None) or _printable(first)
    details: dict[str, object] = {"label": fault.pair.name} | ({"side": side.name} if len(sides) > 1 else {})
    methods = [fault.method]
    if every_rule:
        details |= {"faults": [one.reported().to_json() for one in listed], "complete": complete}
        details |= {"undecided": [*map(_in_doubt, breaks.doubts.values())]} if breaks.doubts else {}
        methods += [*filter(None, breaks.walk.methods), *(one.fault.method for one in listed)]
    hint = f"; --ignore {fault.hint} looks past that" if fault.hint else ""
    result = Result("no", _method(methods), fault.reason + hint, witness, details=details)
    unprinted = too_large(result, tree)
    return result if unprinted is None else unprinted


def _without_a_break(sides: list[Side], breaks: _Breaks) -> Result:
    schema, other, method = sides[0].schema, sides[0].other, _method([*filter(None, breaks.walk.methods)])
    if doubts := [*map(_in_doubt, breaks.doubts.values())]:
        return Result("unknown", method, doubts[0], details={"undecided": doubts})
    if len(sides) > 1:
        reason = "the schemas have the same valid documents"
    elif schema.counts_only and other.counts_only:
        reason = "each useful rule on the left is within its rule on the right"
    elif not sides[0].trimmed.roots:
        reason = "the left side has no valid document"
    else:
        reason = "every valid document of the left side is valid on the right"
    if schema.globals and other.globals:
        reason += "; xsi:type was considered only for derived complex types"
    return Result("yes", method, reason, details=schema.caveats_of_structure(other))


def _in_doubt(fault: Fault) -> str:
    why = f"it seems that {fault.reason}, but no document was found to show it" if fault.element else fault.reason
    return f"{fault.pair.path}: {why}" + (f" ({fault.place})" if fault.place else "")


def _method(names: list[str]) -> str:
    return "types" if "types" in names else costliest(names).name


def _printable(found: _Proved) -> _Proved:
    """The shortest word may have a huge subtree. Then look again, without the labels that have only those."""
    side, trimmed = found.side, found.side.trimmed
    if side.schema.globals:
        return found
    small = {label for label, tree in trimmed.smallest.items() if tree.size <= MAX_WITNESS_ELEMENTS}
    light = {label: rule for label, rule in trimmed.rules.items() if label in small}
    declared = {label: one for label, one in side.schema.declarations.items() if label in light}
    with deadline.time_slice(min(_SECONDS_TO_RETRY, deadline.remaining() / 2)):
        lighter = Side(side.name, replace(side.schema, rules=light, closed=True, declarations=declared), side.other)
        return next((other for other in _Breaks([lighter]) if other.witness), found)
    return found
