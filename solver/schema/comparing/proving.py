"""From a fault to a document that the validator accepts on the fault's side, and refuses on the other."""

from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from solver.base.errors import ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.documents.tree import Tree
from solver.schema.comparing.faults import Fault
from solver.schema.comparing.pairs import Side
from solver.schema.findings.kinds import topic_of
from solver.schema.model.schema import Schema
from solver.schema.validation.streaming import Recheck
from solver.schema.witnesses.realiser import Realiser

_MOST_ATTEMPTS = 40


class Proof(NamedTuple):
    tree: Tree  # of labels
    witness: str | None  # None if the tree is too large to print


class Prover:
    def __init__(self, side: Side) -> None:
        self._side = side
        self._by_rule = side.schema.counts_only and side.other.counts_only

    @cached_property
    def _tools(self) -> tuple[Realiser, Recheck, Recheck]:
        side = self._side
        return (
            Realiser(side.trimmed, prefixed=not side.other.globals),
            self._judge(side.schema),
            self._judge(side.other),
        )

    def _judge(self, schema: Schema) -> Recheck:
        """The witness for a type has a root that nothing declares."""
        return Recheck(replace(schema, root=None, roots=()) if self._side.with_types and schema.globals else schema)

    def proof(self, fault: Fault) -> Proof | None:
        proofs = (self._checked(fault, self._document(fault, one)) for one in islice(fault.attempts(), _MOST_ATTEMPTS))
        return next(filter(None, proofs), None)

    def _document(self, fault: Fault, tree: Tree) -> Tree:
        """The attempt may have been made for another label with the same type."""
        pair = fault.pair
        element = Tree(pair.label, tree.children, tree.text, attributes=tree.attributes, in_order=tree.in_order)
        return self._side.document(pair, element)

    def _checked(self, fault: Fault, tree: Tree) -> Proof | None:
        if tree.size > MAX_WITNESS_ELEMENTS:
            return Proof(tree, None) if self._by_rule or topic_of(fault.edit) == "children" else None
        realiser, ours, theirs = self._tools
        document = realiser.document(tree, lambda one: theirs.answer(one.root) == "no").root
        holds = ours.answer(document) == "yes" and theirs.answer(document) == "no"
        # With types, a value may be missing or a wildcard may yield to a declaration. That leaves a doubt.
        ensure(holds or not self._by_rule, "the witness document passes its recheck")
        return Proof(tree, document.to_xml()) if holds else None
