"""Queries as formulas of modal logic over trees (Marx 2004), in negation normal form."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from solver.twig.core_xpath.vocabulary import Vocabulary
from solver.twig.paths import Condition, LocationPath, LocationStep, Operation, PathQuery

Direction = Literal["child", "descendant", "parent", "ancestor"]
# Two kinds of node that no query can select. An element has one as a child if it has text, or if it may have any.
OWN_TEXT, FREE_TEXT = "own text", "free text"


class Atom(NamedTuple):
    """A node has this value for this property."""

    property: Literal["kind", "key", "text", "marked", "origin"]
    value: object


@dataclass(frozen=True, eq=False)
class Formula:
    """`some` and `every` speak of the nodes in a direction. An empty `and` is true, and an empty `or` is false."""

    operator: Literal["is", "is not", "and", "or", "some", "every"]
    operands: tuple["Formula", ...] = ()
    atom: Atom | None = None
    direction: Direction | None = None


TRUE, FALSE = Formula("and"), Formula("or")
_DUALS = {"is": "is not", "and": "or", "some": "every"}
_DUALS |= {dual: operator for operator, dual in _DUALS.items()}


class Formulas:
    """Makes formulas, of which equal ones are one object."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._made = {(one.operator, one.operands, one.atom, one.direction): one for one in (TRUE, FALSE)}
        self._negations: dict[Formula, Formula] = {}

    def _interned(self, formula: Formula) -> Formula:
        return self._made.setdefault((formula.operator, formula.operands, formula.atom, formula.direction), formula)

    def has(self, property: Literal["kind", "key", "text", "marked", "origin"], value: object) -> Formula:
        return self._interned(Formula("is", atom=Atom(property, value)))

    def all_of(self, *operands: Formula) -> Formula:
        return self._joined(TRUE, FALSE, operands)

    def any_of(self, *operands: Formula) -> Formula:
        return self._joined(FALSE, TRUE, operands)

    def _joined(self, neutral: Formula, decisive: Formula, operands: Iterable[Formula]) -> Formula:
        flat = [part for one in operands for part in (one.operands if one.operator == neutral.operator else [one])]
        kept = tuple(dict.fromkeys(flat))
        if decisive in kept:
            return decisive
        return kept[0] if len(kept) == 1 else self._interned(Formula(neutral.operator, kept))

    def some(self, direction: Direction, body: Formula) -> Formula:
        """What a child must find at its parent is asked of the parent (Olteanu et al. 2002). That saves a guess."""
        conjuncts = body.operands if body.operator == "and" else (body,)
        at_the_parent = [one.operands[0] for one in conjuncts if one.direction == "parent"]
        if direction in ("parent", "ancestor") or not at_the_parent:
            return FALSE if body is FALSE else self._interned(Formula("some", (body,), direction=direction))
        rest = self.all_of(*[one for one in conjuncts if one.direction != "parent"])
        here = self.all_of(*at_the_parent, self.some("child", rest))
        if direction == "child":
            return here
        return self.any_of(here, self._interned(Formula("some", (here,), direction=direction)))

    def negated(self, formula: Formula) -> Formula:
        if formula not in self._negations:
            operands = tuple([self.negated(operand) for operand in formula.operands])
            dual = Formula(_DUALS[formula.operator], operands, formula.atom, formula.direction)  # type: ignore[arg-type]
            self._negations[formula] = self._interned(dual)
        return self._negations[formula]

    def simplified(self, formula: Formula, truth: Callable[[Formula], bool | None]) -> Formula:
        """At a node of which something is known. What it says of other nodes stays as it is."""
        if formula.operator not in ("and", "or"):
            return {None: formula, True: TRUE, False: FALSE}[truth(formula)]
        operands = [self.simplified(operand, truth) for operand in formula.operands]
        return self.all_of(*operands) if formula.operator == "and" else self.any_of(*operands)

    def of_query(self, query: PathQuery, must_be_marked: bool) -> Formula:
        """It holds at the document node if the query selects a node."""
        end = self.has("marked", True) if must_be_marked else TRUE
        return self.any_of(*[self._of_path(path, end) for path in query.paths])

    def _of_condition(self, condition: Condition) -> Formula:
        if not isinstance(condition, Operation):
            return self._of_path(condition, TRUE if condition.text is None else self._equal_to(condition.text))
        operands = [self._of_condition(operand) for operand in condition.operands]
        if condition.operator == "not":
            return self.negated(operands[0])
        return self.all_of(*operands) if condition.operator == "and" else self.any_of(*operands)

    def _equal_to(self, text: str) -> Formula:
        kind, has_it = partial(self.has, "kind"), self.has("text", text)
        own = self.some("child", self.all_of(kind(OWN_TEXT), has_it if text else TRUE))
        of_an_element = self.all_of(kind("element"), own if text else self.negated(own))
        return self.any_of(of_an_element, self.all_of(self.any_of(kind("attribute"), kind("text")), has_it))

    def _of_path(self, path: LocationPath, end: Formula) -> Formula:
        for step in reversed(path.steps):
            tests = [self.has("kind", step.kind)] if step.kind else []
            tests += [self.has("key", key)] if (key := self._vocabulary.key(step)) else []
            end = self._reaching(step, self.all_of(*tests, *[self._of_condition(one) for one in step.predicates], end))
        return end

    def _reaching(self, step: LocationStep, target: Formula) -> Formula:
        if step.axis == "child":
            return self.some("descendant" if step.is_deep else "child", target)
        here = target if step.axis == "self" else self.some(step.axis, target)
        if not step.is_deep:
            return here
        is_passed = self.any_of(*[self.has("kind", kind) for kind in ("element", "text", "comment")])
        return self.any_of(here, self.some("descendant", self.all_of(is_passed, here)))
