"""From a candidate break to a counterexample: a document that the validator accepts on our side only."""

import re
from dataclasses import replace
from functools import cached_property
from itertools import islice

from solver.base.errors import InputError, ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.schema.inclusion.listing import CheckedWitness
from solver.schema.inclusion.single_type.candidates import ENTITY_MARK, CandidateBreak
from solver.schema.inclusion.single_type.pairs import Side
from solver.schema.instances.generator import InstanceGenerator
from solver.schema.model.schema import Schema
from solver.schema.reports.kinds import topic_of
from solver.schema.validation.recheck import Recheck
from solver.xml.documents.dtd_files import entity_declaration
from solver.xml.documents.tree import Tree

_MOST_ATTEMPTS = 40


class WitnessChecker:
    """Builds documents for candidate breaks, and has both validators judge them."""

    def __init__(self, side: Side) -> None:
        self._side = side
        self._by_rule = side.schema.counts_only and side.other.counts_only

    @cached_property
    def _tools(self) -> tuple[InstanceGenerator, Recheck, Recheck]:
        side = self._side
        return (
            InstanceGenerator(side.trimmed, prefixed=not side.other.globals),
            self._judge(side.schema),
            self._judge(side.other),
        )

    def _judge(self, schema: Schema) -> Recheck:
        """The witness for a type has a root that nothing declares."""
        return Recheck(replace(schema, root=None, roots=()) if self._side.with_types and schema.globals else schema)

    def proof(self, candidate: CandidateBreak) -> CheckedWitness | None:
        """The first of the candidate's attempts that passes the check, or None."""
        proofs = (
            self._checked(candidate, self._document(candidate, one))
            for one in islice(candidate.attempts(), _MOST_ATTEMPTS)
        )
        return next(filter(None, proofs), None)

    def _document(self, candidate: CandidateBreak, tree: Tree) -> Tree:
        """The attempt may have been made for another label with the same type."""
        if candidate.is_whole:
            return tree
        pair = candidate.pair
        element = Tree(pair.label, tree.children, tree.text, attributes=tree.attributes, in_order=tree.in_order)
        return self._side.document(pair, element)

    def _checked(self, candidate: CandidateBreak, tree: Tree) -> CheckedWitness | None:
        if tree.size > MAX_WITNESS_ELEMENTS:
            return CheckedWitness(tree, None) if self._by_rule or topic_of(candidate.edit) == "children" else None
        generator, ours, theirs = self._tools
        document = generator.document(tree, lambda one: theirs.answer(one.root) == "no").root
        if candidate.entity:
            return self._with_its_entity(candidate.entity, tree, document.to_xml())
        holds = ours.answer(document) == "yes" and theirs.answer(document) == "no"
        if holds and candidate.evidence:
            holds = candidate.evidence in theirs.result(document.to_xml(), all_errors=True).reason
        # With types, a value may be missing or a wildcard may yield to a declaration. That leaves a doubt.
        ensure(holds or not self._by_rule, "the witness document passes its recheck")
        return CheckedWitness(tree, document.to_xml()) if holds else None

    def _with_its_entity(self, name: str, tree: Tree, marked: str) -> CheckedWitness | None:
        witness, (_, ours, theirs) = marked.replace(ENTITY_MARK, f"&{name};"), self._tools
        answers = _answer(ours, self._side.schema, witness), _answer(theirs, self._side.other, witness)
        return CheckedWitness(tree, witness) if answers == ("yes", "no") else None


def _answer(judge: Recheck, dtd: Schema, document: str) -> str:
    """The entities that the document needs are declared in it, as that DTD has them."""
    texts, needed = dict(dtd.dtd_facts.entities), _references(document)
    for name in needed:  # grows as it goes
        needed += [inner for inner in _references(texts.get(name, "")) if inner not in needed]
    if any(texts.get(name, "").startswith(("SYSTEM ", "PUBLIC ")) for name in needed):
        return "unknown"
    declarations = "".join(entity_declaration(name, texts[name]) for name in needed if name in texts)
    root = re.split(r"[\s/>]", document[1:])[0]
    try:
        return judge.result(f"<!DOCTYPE {root} [{declarations}]>{document}").answer
    except InputError:
        return "no"


def _references(text: str) -> list[str]:
    return re.findall(r"&(?!(?:lt|gt|amp|quot|apos);)([^#;]+);", text)
