"""The validation of a witness, under a schema of any format."""

from dataclasses import replace
from functools import cached_property

from solver.decide.result import Answer, Result
from solver.schema.model.schema import Schema
from solver.schema.validation.results import result_of
from solver.schema.validation.single_type.automaton import Automaton
from solver.schema.validation.single_type.competing_particles import validator_for
from solver.schema.validation.single_type.streaming import run
from solver.xml.documents.reader import Reader
from solver.xml.documents.tree import Tree


class Recheck:
    """It relies on no rewriting of the rules, and does not judge a DTD's declarations."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema

    @cached_property
    def _automaton(self) -> Automaton:
        schema = self._schema
        return Automaton(replace(schema, dtd_facts=schema.dtd_facts._replace(flaws=())), finds_dimes=False)

    def answer(self, tree: Tree) -> Answer:
        return self.result(tree if self._schema.counts_only else tree.to_xml()).answer

    def result(self, document: Tree | str, all_errors: bool = False) -> Result:
        """All errors include a reference with no target, even if an element was passed over that might hold one."""
        reader = Reader(document, namespaces=bool(self._schema.globals or self._schema.grammar))
        if not self._schema.grammar:
            single_type = validator_for(self._automaton, reader, all_errors)
            single_type.log.minds_gaps = self._schema.constraints.have_gaps or not all_errors
            return run(single_type, reader)
        from solver.schema.validation.general import validating

        validator = validating.validator_for(self._schema, reader, all_errors)
        validator.lists_values = False
        return result_of(self._schema, validating.run(validator).violations)
