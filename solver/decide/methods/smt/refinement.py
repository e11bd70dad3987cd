"""General containment by CEGAR on Z3: counterexample-guided abstraction refinement (Clarke and others 2000).

It decides a ∀∃ sentence of Presburger arithmetic by lazy quantifier elimination (Monniaux 2010), so Z3 sees no
quantifier.

Ask for a word of the left side that is not yet covered. If the right side rejects it, it is the
witness. Otherwise its derivation widens into a region of the right side, which is marked as covered.
Regions lie within the right language and there are finitely many, so this is exact and it ends.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain

from solver.backends.smt import SmtSolver
from solver.decide.methods.smt.projection import project
from solver.encodings.grammar_flow import flow_of
from solver.encodings.linear import Description, Linear, Model, total, variable
from solver.encodings.presburger import WordVariables
from solver.encodings.regions import Region
from solver.encodings.terms import by_intervals
from solver.expr.facts import is_single_occurrence
from solver.expr.grammars import terminals
from solver.expr.nodes import Expr
from solver.expr.word import Counts

Describe = Callable[[Mapping[str, Linear]], Description]


class Language:
    """An expression loaded into Z3 once, to be asked about many words over `word`'s symbols."""

    def __init__(self, expr: Expr, word: WordVariables, also: Describe | None = None) -> None:
        self.word = word
        self._uses = flow_of(expr, "e")
        names, formulas = also(word.counts) if also else ((), ())
        self.solver = SmtSolver(
            [*word.names.values(), *self._uses.variables, *names], chain(self._uses.formulas(word.counts), formulas)
        )

    def derivation(self, word: Counts) -> Model | None:
        return self.solver.solve(self.word.fixed_to(word))

    def region(self, derivation: Model) -> Region:
        """Fixing which unbounded repetitions are open leaves a polyhedron of derivations to project."""
        equations = list(self._uses.equations)
        bounds: list[Linear] = [variable(name) for name in self._uses.variables]
        bounds += self._uses.connections(derivation)
        for count, allowed in self._uses.ranges(self.word.counts):
            above, below = count.plus(total(allowed.low), -1), total(allowed.high).plus(count, -1)
            opening = total(allowed.openers).shifted(-1)
            if opening.value(derivation) >= 0:
                bounds += [above, opening]
            elif above == below.times(-1):
                equations.append(above)
            else:
                bounds += [above, below]
        return project(equations, bounds, derivation, set(self.word.names.values()))


class Refinement:
    """Keeps its regions between calls, so it can be cut short and called again. `also` narrows the left side."""

    def __init__(
        self, left: Expr, right: Expr, also: Describe | None = None, word: WordVariables | None = None
    ) -> None:
        self._word = word or WordVariables(terminals(left))
        self._left, self._right = Language(left, self._word, also), Language(right, self._word)
        self.regions: list[Region] = []

    def __call__(self, longest: int | None = None) -> Counts | None:
        """A word of the left side only, of at most `longest` symbols."""
        while (model := self._left.solver.solve(_no_longer(self._word, longest))) is not None:
            word = self._word.read(model)
            if (derivation := self._right.derivation(word)) is None:
                return word
            self.regions.append(region := self._right.region(derivation))
            self._left.solver.add(f"(not {region})")
        return None


class OneCall:
    """A word of the left side that also meets a description with no quantifier."""

    def __init__(self, left: Expr, describe: Describe) -> None:
        self._word = word = WordVariables(terminals(left))
        inside, (names, formulas) = flow_of(left, "l"), describe(word.counts)
        names = [*word.names.values(), *inside.variables, *names]
        self._solver = SmtSolver(names, [*inside.formulas(word.counts), *formulas])

    def __call__(self, longest: int | None = None) -> Counts | None:
        model = self._solver.solve(_no_longer(self._word, longest))
        return None if model is None else self._word.read(model)


def _no_longer(word: WordVariables, longest: int | None) -> Iterable[str]:
    return [] if longest is None else [f"(<= {total(word.counts.values())} {longest})"]


def complete_search(left: Expr, right: Expr) -> Refinement | OneCall:
    """A single-occurrence right side needs no refinement, as its complement has no quantifier."""
    if is_single_occurrence(right):
        return OneCall(left, partial(by_intervals, right, member=False))
    return Refinement(left, right)
