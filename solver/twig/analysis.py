"""Satisfiability, implication and containment of queries: the routing, and the rechecks."""

import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property
from itertools import count

from solver.base import deadline, trace
from solver.base.errors import ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.base.phrases import clipped
from solver.decide.result import Result
from solver.expr.interval import STAR
from solver.expr.nodes import Repeat, Symbol, choice
from solver.schema.analysis.graphs import Graph, existential_graph, universal_graph
from solver.schema.analysis.trimming import Trimmed
from solver.schema.instances.generator import InstanceGenerator, too_large, with_witness
from solver.schema.instances.values import ValueAssignment
from solver.schema.model.aspects import ATTRIBUTES, TEXT
from solver.schema.model.schema import Schema
from solver.schema.validation.recheck import Recheck
from solver.twig import disjunction_free
from solver.twig.elements import Elements, neutral_text
from solver.twig.embedding import certain, possible
from solver.twig.fixpoint import TypeFixpoint
from solver.twig.homomorphism import maps_into
from solver.twig.matching import count_matches
from solver.twig.obligations import Obligations
from solver.twig.query import Query
from solver.xml.documents.tree import MARK, Skeleton, Tree, grow

_SECONDS_TO_EXPLAIN = 1.0
_SECONDS_TO_GUESS = 0.2


def all_trees(*queries: Query) -> Trimmed:
    """A schema of all trees, as far as the queries can tell."""
    return all_trees_over([step.label for query in queries for step in query.steps])


def all_trees_over(asked: Iterable[str | None]) -> Trimmed:
    """It has these labels and one more."""
    labels = dict.fromkeys(filter(None, asked))
    other = next(name for name in (f"other{number or ''}" for number in count()) if name not in labels)
    names = [other, *labels]
    return Trimmed(Schema(None, dict.fromkeys(names, Repeat(choice(map(Symbol, names)), STAR))), names)


class Analysis:
    """Questions about twigs under one trimmed schema. `use_of_wildcards` ends the reason if a witness has one."""

    def __init__(self, trimmed: Trimmed, use_of_wildcards: Callable[[Query], str] = lambda _: "") -> None:
        self.trimmed, self._use_of_wildcards = trimmed, use_of_wildcards
        self._existential = existential_graph(trimmed)

    @cached_property
    def _universal(self) -> Graph:
        return universal_graph(self.trimmed)

    def sat(self, query: Query) -> Result:
        """Whether some valid document satisfies the query. A no names the step that is to blame, if time allows."""
        started = time.monotonic()
        method, tree = self.satisfying(query)
        if tree is not None:
            reason = "this valid document satisfies the query"
            reason += self._use_of_wildcards(query) if self._has_a_wild_element(tree) else ""
            return self._shown(Result("yes", method, reason), tree, query, None)
        if not self.trimmed.roots:
            return Result("no", method, "the schema has no valid document")
        return self._blame(query, method, _SECONDS_TO_EXPLAIN + time.monotonic() - started)

    def _has_a_wild_element(self, tree: Tree) -> bool:
        elements, unfolded = [tree], self.trimmed.unfolded
        seen = {tree}
        for element in elements:  # grows as it goes
            elements += (new := [child for child, _ in element.children if child not in seen])
            seen.update(new)
        return any(unfolded.variant(element.label).is_wild for element in elements)

    def satisfying(self, query: Query, mark: bool = False) -> tuple[str, Tree | None]:
        """A valid document that satisfies the query; with `mark`, the selected element is marked."""
        embedding = possible(query, self._existential)
        roots = [root for root in self.trimmed.roots if embedding.meets(0, root)]
        if not roots:
            trace.note(lambda: "the query does not fit into the graph of possible children")
            return "graph", None
        if disjunction_free.embedding_decides_sat(query, self.trimmed):
            trace.note(lambda: "no choice gets in the way, so graph decides")
            return "graph", disjunction_free.satisfying_tree(embedding, self.trimmed, roots[0], mark)
        trace.note(lambda: "the schema has choices, so sat looks for a document")
        obligations = Obligations(embedding, self.trimmed, mark)
        return "sat", next(filter(None, (obligations.meet(root, frozenset([0])) for root in roots)), None)

    def _blame(self, query: Query, method: str, seconds: float) -> Result:
        """Bisect for the first step that cannot be met together with those written before it."""
        fine, broken = 0, len(query.steps)
        with deadline.time_slice(min(seconds, deadline.remaining() / 2)):
            while broken - fine > 1:
                middle = (fine + broken) // 2
                met = self.satisfying(query.keeping(range(middle)))[1] is not None
                fine, broken = (middle, broken) if met else (fine, middle)
        step = query.keeping(range(broken)).show(broken - 1).removeprefix(".")
        before = f" after {clipped(str(query.keeping(range(broken - 1))))}" if broken > 1 else " at the start"
        return Result("no", method, f"the step {step} cannot be met{before}", details={"step": broken})

    def implied(self, query: Query) -> Result:
        """Whether every valid document satisfies the query."""
        embedding = certain(query, self._universal)
        if not (roots := [root for root in self.trimmed.roots if not embedding.meets(0, root)]):
            why = "what the query asks for is required" if self.trimmed.roots else "the schema has no valid document"
            return Result("yes", "graph", why)
        method, tree = (
            "graph",
            disjunction_free.least_tree(self.trimmed, self._universal, roots[0], neutral_text(query)),
        )
        if tree is None:
            method, tree = "types", self.by_types(None, query)
        if tree is None:
            return Result("yes", method, "every valid document satisfies the query")
        return self._shown(Result("no", method, "this valid document does not satisfy the query"), tree, None, query)

    def subset(self, left: Query, right: Query, nodes: bool, sides: tuple[str, str] = ("left", "right")) -> Result:
        """Whether the right query holds wherever the left one does, or with `nodes` selects all that it selects."""
        method, tree = self.separating(left, right, nodes)
        if tree is None:
            claim = "selects every node that the {} selects" if nodes else "holds wherever the {} does"
            return Result("yes", method, f"the {sides[1]} query {claim.format(sides[0])}")
        claim = f'selects the element with {MARK}="true"' if nodes else "holds in this document"
        return self._shown(Result("no", method, f"only the {sides[0]} query {claim}"), tree, left, right, nodes)

    def separating(self, left: Query, right: Query, nodes: bool) -> tuple[str, Tree | None]:
        """The method that decided, and a valid tree that only the left query accepts, if there is one."""
        positions = possible(left, self._existential).positions(self.trimmed.roots)
        if not positions[0] or maps_into(certain(right, self._universal), left, positions, nodes):
            return "graph", None
        # The first document that satisfies the left query often fails the right one already.
        with deadline.time_slice(_SECONDS_TO_GUESS):
            method, tree = self.satisfying(left, nodes)
            if tree is None:
                return method, None
            if tree.size <= MAX_WITNESS_ELEMENTS and not count_matches(right, self._named(tree), nodes):
                return method, tree
        return "types", self.by_types(left, right, nodes)

    def by_types(self, left: Query | None, right: Query | None, nodes: bool = False) -> Tree | None:
        trace.note(lambda: "no shortcut applies, so types computes what each label can match")
        return TypeFixpoint(self.trimmed, Elements(self.trimmed, left, right, nodes)).witness()

    def _shown(
        self, result: Result, tree: Tree, holds: Query | None, fails: Query | None, nodes: bool = False
    ) -> Result:
        if (unprinted := too_large(result, tree)) is not None:
            return unprinted

        def meets_the_queries(skeleton_tree: Tree) -> bool:
            named = self._named(skeleton_tree)
            satisfied = holds is None or count_matches(holds, named, nodes) > 0
            return satisfied and not (fails and count_matches(fails, named, nodes))

        ensure(meets_the_queries(tree), "the witness meets the queries")
        schema = self.trimmed.unfolded.source
        compared = {text for step in fails.steps for text in step.texts} if fails else set()
        document = InstanceGenerator(self.trimmed, values=ValueAssignment(compared)).document(
            tree, lambda one: meets_the_queries(one.skeleton_tree)
        )
        # A query's text and the mark may be more than the schema allows.
        if Recheck(schema.read(ignore=[ATTRIBUTES, TEXT])).answer(document.root) == "yes":
            has_own_texts = any(element.text for _, element in tree.walk())
            return with_witness(_with_its_flaw(result, schema, document.root) if has_own_texts else result, document)
        ensure(schema.globals, "the witness document is valid")
        return Result("unknown", result.method, "the document that was found could not be shown to be valid")

    def _named(self, tree: Tree) -> Tree:
        """With the names that steps match in place of its labels."""

        def skeleton(key: tuple[Tree]) -> Skeleton:
            (element,) = key
            elements = (one for one in element.children if not self.trimmed.unfolded.is_reserved(one[0].label))
            children = [((child,), copies) for child, copies in elements]
            return Skeleton(self.trimmed.step_name(element.label), children, element.text or "", element.marked)

        return grow((tree,), skeleton)


def _with_its_flaw(result: Result, schema: Schema, document: Tree) -> Result:
    """The texts of queries are free, so a witness can have one that the schema's types forbid."""
    has_types = schema.declarations or schema.grammar
    if not has_types or Recheck(replace(schema, ignore=schema.ignore - {TEXT})).answer(document) == "yes":
        return result
    reason = f"{result.reason}; it is valid only with text ignored"
    return replace(result, reason=reason, details={**result.details, **schema.caveats()})
