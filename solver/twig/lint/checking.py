"""The expressions of some files, checked one by one under one schema."""

from functools import lru_cache
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.phrases import one_line
from solver.schema.model.declarations import Place
from solver.twig.lint.expressions import parse_expression
from solver.twig.lint.interpreter import OF_ANOTHER_TREE, Interpreter, Model, Outcome, Scope
from solver.twig.lint.node_sets import Value
from solver.twig.lint.provenance import Origins

_parsed = lru_cache(5_000)(parse_expression)


class Site(NamedTuple):
    """Where an expression stands."""

    place: Place
    column: int = 0
    part: str = ""  # tells the expressions of one element apart
    owner: str = ""  # the template or the rule, as an id names it


class PathSite(NamedTuple):
    site: Site
    position: int


class Checker:
    """An expression is counted once, however often its file is included."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.checked: set[Site] = set()
        self.skipped: dict[Site, str] = {}  # with the cause
        self.built: set[str] = set()  # the names of the elements that stylesheets write
        self._outcomes: dict[PathSite, Outcome] = {}

    def value(self, written: str, site: Site, context: Value, scope: Scope, is_negated: bool = False) -> Value:
        return self._interpreted(written, site, context, context, scope, is_negated)

    def matched_by(self, pattern: str, site: Site, origins: Origins, scope: Scope) -> Value:
        """The nodes that a pattern can match are those that it selects from some node."""
        anywhere = Value(self.model.any_node.nodes, self.model.any_node.declared, origins=origins)
        return self._interpreted(pattern, site, anywhere, anywhere.opened(), scope, is_negated=False)

    def _interpreted(
        self, written: str, site: Site, context: Value, current: Value, scope: Scope, is_negated: bool
    ) -> Value:
        try:
            interpreter = Interpreter(self.model, _parsed(written), current)
            value = interpreter.value(context, scope, is_negated)
        except InputError as error:
            self.skip(site, written, error.message)
            return OF_ANOTHER_TREE
        self.checked.add(site)
        for position, outcome in interpreter.outcomes.items():
            # It is dead only if it is so in each context that it is used in.
            if not outcome.kind or PathSite(site, position) not in self._outcomes:
                self._outcomes[PathSite(site, position)] = outcome
        return value

    def skip(self, site: Site, written: str, cause: str) -> None:
        self.skipped[site] = f"{one_line(written, 60)} is skipped: {cause}"

    def outcomes(self) -> dict[PathSite, Outcome]:
        """A path that may start in another tree can match, unless it asks a familiar one for an unheard-of element."""
        provenance, productions = self.model.provenance, self.model.productions
        tainted, doubtful = provenance.tainted(trusts_the_familiar=True), provenance.tainted(trusts_the_familiar=False)

        def stands(outcome: Outcome) -> bool:
            is_unheard_of = productions.owns(outcome.name) and outcome.name not in productions.names | self.built
            return (tainted if is_unheard_of else doubtful).isdisjoint(outcome.origins)

        return {
            where: one if not one.kind or stands(one) else Outcome(one.position)
            for where, one in self._outcomes.items()
        }
