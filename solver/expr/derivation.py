"""Derivations: the certificate of a membership "yes", and the plain check that it gets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.base.errors import ensure
from solver.base.limits import headroom
from solver.base.phrases import times
from solver.expr.interval import Interval, multiply
from solver.expr.nodes import Choice, Concat, Expr, Reference, Repeat, Symbol, fold, rebuild, top_down
from solver.expr.printer import brief
from solver.expr.word import Counts, Word

# For a choice, how often each branch is taken; for a repetition, how often its body is.
UseCounts = Mapping[Expr, Sequence[int]]


@dataclass(frozen=True)
class DerivationStep:
    """`expr` is used `times` times in all, and those uses take each of `takes` so many times."""

    expr: Expr
    times: int
    takes: tuple[tuple[Expr, int], ...]

    @headroom()
    def __str__(self) -> str:
        taken = ", ".join(f"{brief(part)} {times(count)}" for part, count in self.takes) or "nothing"
        used = "" if self.times == 1 else f", used {times(self.times)},"
        return f"{brief(self.expr)}{used} takes {taken}"


@dataclass(frozen=True)
class Derivation:
    """How `word` comes from an expression: a step for each choice and repetition used, outermost first."""

    word: Word
    steps: tuple[DerivationStep, ...]

    def to_json(self) -> list[dict[str, object]]:
        return [
            {
                "expr": str(step.expr),
                "times": step.times,
                "takes": [{"expr": str(part), "times": count} for part, count in step.takes],
            }
            for step in self.steps
        ]

    def __str__(self) -> str:
        return "\n".join(map(str, self.steps))


class Replay(NamedTuple):
    """The steps of a derivation, and how often it uses each symbol and each reference."""

    steps: list[DerivationStep]
    leaves: dict[Expr, int]


def derive(expr: Expr, use_counts: UseCounts) -> Derivation:
    steps, leaves = replayed(expr, use_counts)
    return Derivation(
        Word({node.name: used for node, used in leaves.items() if isinstance(node, Symbol)}), tuple(steps)
    )


def replayed(expr: Expr, use_counts: UseCounts, root_uses: int = 1) -> Replay:
    """Replay the decisions from the root, checking each against the definitions."""
    uses: Counter[Expr] = Counter({expr: root_uses})
    leaves: dict[Expr, int] = {}
    steps = []
    for node in top_down(expr):
        if not (used := uses[node]):
            continue
        if isinstance(node, Symbol | Reference):
            leaves[node] = used
            continue
        given = [used] * len(node.children) if isinstance(node, Concat) else use_counts[node]
        takes = tuple((child, n) for child, n in zip(node.children, given, strict=True) if n)
        if isinstance(node, Choice):
            ensure(min(given) >= 0 and sum(given) == used, "a choice splits its uses among its branches")
        elif isinstance(node, Repeat):
            allowed = Interval(node.interval.low * used, multiply(node.interval.high, used))
            ensure(allowed.holds(given[0]), "a repetition keeps to its interval")
        if not isinstance(node, Concat):
            steps.append(DerivationStep(node, used, takes))
        for child, count in takes:
            uses[child] += count
    return Replay(steps, leaves)


def complete(expr: Expr, solved: UseCounts, word: Counts | None, root_uses: int = 1) -> UseCounts:
    """Add what the encodings leave out: uses that give the empty word, and each leaf's share of the word's symbols."""
    # A node with no symbol may be shared with another expression, so what `solved` has for it may be too much.
    own = {node: given for node, given in solved.items() if node.leaves}
    uses: Counter[Expr] = Counter({expr: root_uses})
    use_counts: dict[Expr, list[int]] = {}
    for node in top_down(expr):
        used = uses[node]
        given = [used] * len(node.children)
        if isinstance(node, Choice | Repeat):
            given = use_counts[node] = list(own.get(node, [0] * len(node.children)))
        if isinstance(node, Repeat):
            given[0] = max(given[0], node.interval.low * used)
        elif isinstance(node, Choice) and node.nullable:
            given[[branch.nullable for branch in node.children].index(True)] += used - sum(given)
        for child, count in zip(node.children, given, strict=True):
            uses[child] += count
    for node, given in use_counts.items():
        if word is not None and isinstance(node, Repeat) and isinstance(node.body, Symbol):
            wanted = given[0] + word.get(node.body.name, 0) - uses[node.body]
            most = multiply(node.interval.high, uses[node])
            share = wanted if most is None else min(wanted, most)
            uses[node.body] += share - given[0]
            given[0] = share
    return use_counts


def with_names(derivation: Derivation, names: Mapping[Expr, Reference]) -> Derivation:
    """The same steps, in which each part that has a name is called by it."""
    if not (steps := derivation.steps):
        return derivation
    first, *others = (step.expr for step in steps)
    short = fold(first, lambda node, below: names.get(node) or rebuild(node, below), *others)
    renamed = (
        DerivationStep(short[step.expr], step.times, tuple((short[part], count) for part, count in step.takes))
        for step in steps
    )
    return Derivation(derivation.word, tuple(renamed))
