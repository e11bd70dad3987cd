"""The flow encoding of any expression, with no elimination of its recursion (Verma, Seidl and Schwentick 2005).

Each rule's body is used as often as all bodies together refer to it. That alone would let a cycle of rules feed itself.
So each recursive rule has a distance, and if it is used, it is entered from outside its group or from a nearer rule.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from solver.base.components import components
from solver.base.errors import ensure
from solver.encodings.linear import Description, Linear, Model, conjunction, constant, disjunction, total
from solver.encodings.presburger import Presburger
from solver.expr.derivation import Derivation, DerivationStep, Replay, complete, replayed
from solver.expr.grammars import NOTHING, Grammar, recursive_groups
from solver.expr.nodes import Expr, Reference, Symbol
from solver.expr.word import Word


class _Entry(NamedTuple):
    """One way into a rule: each of these terms is at least 0."""

    is_taken: Linear
    is_nearer: Linear | None


class GrammarFlow(Presburger):
    """The constraints under which some counts are a word of a grammar."""

    _HAS_RANGES = False

    def _encode(self, expr: Expr) -> None:
        assert isinstance(expr, Grammar)
        self._grammar = expr
        super()._encode(expr.start)
        self._uses = {name: self._fresh(boolean=False) for name in expr.rules}
        self._flows = {name: self._flow(body, self._uses[name], None) for name, body in expr.rules.items()}
        callers = defaultdict[Reference, dict[Reference | None, Linear]](dict)
        for caller, flow in [(None, self._root), *self._flows.items()]:
            for name, calls in flow.references.items():
                callers[name][caller] = calls
        self.equations += [total(callers[name].values()).plus(uses, -1) for name, uses in self._uses.items()]
        self._entries: dict[Reference, list[_Entry]] = {}
        for group in recursive_groups(expr.rules, expr.start):
            if group.is_recursive:
                self._add_entries(group.names, callers)

    def _add_entries(
        self, group: list[Reference], callers: Mapping[Reference, Mapping[Reference | None, Linear]]
    ) -> None:
        distances: dict[Reference | None, Linear] = {name: self._fresh(boolean=False) for name in group}
        for name in group:
            entries = self._entries[name] = []
            for caller, calls in callers[name].items():
                is_nearer = distances[name].plus(distances[caller], -1).shifted(-1) if caller in distances else None
                if caller is not name:
                    entries.append(_Entry(calls.shifted(-1), is_nearer))

    def formulas(self, counts: Mapping[str, Linear]) -> Iterator[str]:
        yield from super().formulas(counts)
        for name, entries in self._entries.items():
            ways = (conjunction(f"(<= 0 {term})" for term in entry if term) for entry in entries)
            yield disjunction([f"(<= {self._uses[name]} 0)", *ways])

    def connections(self, model: Model) -> list[Linear]:
        """Each recursive rule stays unused, or keeps the way by which the model enters it."""
        kept = []
        for name, entries in self._entries.items():
            ways = (entry.is_taken for entry in entries if all(term.value(model) >= 0 for term in entry if term))
            kept.append(next(ways) if self._uses[name].value(model) else self._uses[name].times(-1))
        return kept

    def derivation(self, model: Model) -> Derivation:
        """The model's decisions, replayed against the rules as they were written."""
        rules, start = self._grammar.rules, self._grammar.start
        used = {name: times for name, uses in self._uses.items() if (times := uses.value(model))}
        replays: dict[Reference | None, Replay] = {
            None: replayed(start, complete(start, self._root.use_counts(model), None))
        }
        for name, times in used.items():
            use_counts = complete(rules[name], self._flows[name].use_counts(model), None, times)
            replays[name] = replayed(rules[name], use_counts, times)
        leaves = Counter[Expr]()
        for replay in replays.values():
            leaves.update(replay.leaves)
        ensure(
            {name: n for name, n in leaves.items() if isinstance(name, Reference)} == used, "each use has a reference"
        )
        calls = {name: [one for one in replay.leaves if isinstance(one, Reference)] for name, replay in replays.items()}
        reached = [name for group in components(calls, [None])[::-1] for name in group[::-1]]
        ensure(len(reached) == len(replays), "each rule that is used is reached from the start")
        steps = replays[None].steps
        for name in filter(None, reached):
            own = replays[name].steps
            opening = own.pop(0).takes if own and own[0].expr is rules[name] else ((rules[name], used[name]),)
            steps += [DerivationStep(name, used[name], opening), *own]
        return Derivation(Word({one.name: n for one, n in leaves.items() if isinstance(one, Symbol)}), tuple(steps))


class _NoFlow(Presburger):
    def _encode(self, expr: Expr) -> None:
        self.equations.append(constant(1))


def flow_of(expr: Expr, tag: str) -> Presburger:
    """The encoding of any expression. `tag` keeps variable names apart."""
    encoding = Presburger if expr.is_plain else _NoFlow if expr is NOTHING else GrammarFlow
    return encoding(expr, tag)


def by_uses(expr: Expr, counts: Mapping[str, Linear], tag: str = "r") -> Description:
    """That the counts are a word of `expr`. Its variables are existential, so it cannot be negated."""
    uses = flow_of(expr, tag)
    return uses.variables, list(uses.formulas(counts))
