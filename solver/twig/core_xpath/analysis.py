"""Satisfiability, implication and containment of queries beyond twigs. Each is the search for a model of a formula."""

from dataclasses import replace
from typing import NamedTuple

from solver.base import deadline, trace
from solver.base.errors import OutOfReach
from solver.base.phrases import clipped
from solver.decide.result import Answer, Result
from solver.schema.instances.generator import too_large
from solver.schema.model.aspects import CONSTRAINTS
from solver.schema.model.schema import Schema
from solver.twig.core_xpath.formulas import TRUE, Formulas
from solver.twig.core_xpath.node_types import NodeTypes
from solver.twig.core_xpath.universe import Universe
from solver.twig.core_xpath.vocabulary import Vocabulary
from solver.twig.core_xpath.witnesses import Question, Witness, Witnesses
from solver.twig.fixpoint import TypeFixpoint
from solver.twig.paths import LocationPath, PathQuery
from solver.xml.documents.tree import Tree

NEEDS_A_WILDCARD = ", but only through a wildcard of the schema"
_METHOD, _SECONDS_TO_EXPLAIN = "types", 1.0


class _Found(NamedTuple):
    tree: Tree
    witness: Witness | None  # None if the tree is too large
    needs_a_wildcard: bool


class PathAnalysis:
    """Questions about the queries of a vocabulary, or about parts of them, under one schema."""

    def __init__(self, schema: Schema, vocabulary: Vocabulary, ignores_wildcards: bool) -> None:
        self._universe, self._formulas = Universe(schema, vocabulary), Formulas(vocabulary)
        self.view, self._ignores_wildcards = self._universe.view, ignores_wildcards

    def sat(self, query: PathQuery) -> Result:
        if found := self._found(Question(query)):
            return _shown("yes", "this valid document satisfies the query", found)
        if not self._universe.trimmed.roots:
            return Result("no", _METHOD, "the schema has no valid document")
        with deadline.time_slice(min(_SECONDS_TO_EXPLAIN, deadline.remaining() / 2)):
            if len(query.paths) == 1:
                return Result("no", _METHOD, self._blame(query.paths[0]))
        return Result("no", _METHOD, "no valid document satisfies the query")

    def _blame(self, path: LocationPath) -> str:
        steps = path.steps
        starts = (PathQuery((LocationPath(steps[:end]),)) for end in range(1, len(steps)))
        met = next((index for index, start in enumerate(starts) if self.is_impossible(Question(start))), len(steps) - 1)
        before = f"after {clipped(LocationPath(steps[:met]).absolute)}" if met else "at the start"
        return f"the step {'//' * steps[met].is_deep}{clipped(str(steps[met]))} cannot be met {before}"

    def implied(self, query: PathQuery) -> Result:
        if found := self._found(Question(None, query)):
            return _shown("no", "this valid document does not satisfy the query", found)
        return Result("yes", _METHOD, "every valid document satisfies the query")

    def subset(
        self, left: PathQuery, right: PathQuery, nodes: bool, sides: tuple[str, str] = ("left", "right")
    ) -> Result:
        if found := self._found(Question(left, right, nodes)):
            claim = (
                f"selects {found.witness.node if found.witness else 'a node'}" if nodes else "holds in this document"
            )
            return _shown("no", f"only the {sides[0]} query {claim}", found)
        claim = "selects every node that the {} selects" if nodes else "holds wherever the {} does"
        return Result("yes", _METHOD, f"the {sides[1]} query {claim.format(sides[0])}")

    def is_impossible(self, question: Question) -> bool:
        """False if that is not certain."""
        return self._tree(question, self._ignores_wildcards, takes_doubtful=True) is None

    def _found(self, question: Question) -> _Found | None:
        """The search that lets in most decides that there is no document. The others find plainer ones."""
        universe = self._universe
        if (widest := self._tree(question, self._ignores_wildcards, takes_doubtful=True)) is None:
            return None
        trees, needs_a_wildcard = [widest], False
        if universe.has_doubts:
            trees[:0] = filter(None, [self._tree(question, self._ignores_wildcards, takes_doubtful=False)])
        if universe.has_wildcards and not self._ignores_wildcards:
            declared = self._tree(question, hides_wild=True, takes_doubtful=universe.has_doubts)
            trees[:0], needs_a_wildcard = filter(None, [declared]), declared is None
        for tree in trees:
            if too_large(Result("yes"), tree) and not universe.has_doubts:
                return _Found(tree, None, needs_a_wildcard)
            if not too_large(Result("yes"), tree) and (witness := Witnesses(universe, question).confirmed(tree)):
                return _Found(tree, witness, needs_a_wildcard)
        hint = "; --ignore constraints looks past keys and references" * universe.schema.checks(CONSTRAINTS)
        raise OutOfReach(f"a document has the right shape, but no values were found with which it is valid{hint}")

    def _tree(self, question: Question, hides_wild: bool, takes_doubtful: bool) -> Tree | None:
        trace.note(lambda: "the query is no plain twig, so types computes what each label can match")
        formulas, (holds, fails, nodes) = self._formulas, question
        wanted = formulas.all_of(
            formulas.of_query(holds, nodes) if holds else TRUE,
            formulas.negated(formulas.of_query(fails, nodes)) if fails else TRUE,
        )
        if not self._universe.trimmed.roots:
            return None
        types = NodeTypes(self._universe, formulas, wanted, hides_wild, takes_doubtful)
        return TypeFixpoint(self._universe.trimmed, types).witness()


def _shown(answer: Answer, reason: str, found: _Found) -> Result:
    result = Result(answer, _METHOD, reason + NEEDS_A_WILDCARD * found.needs_a_wildcard)
    return replace(result, witness=found.witness.xml) if found.witness else too_large(result, found.tree) or result
