"""The member of a language that is nearest to a word: the fewest symbols added and removed."""

from collections import Counter
from dataclasses import dataclass

from solver.backends.smt import SmtSolver
from solver.base.errors import ensure
from solver.decide.routing.definitions import decide_member
from solver.encodings.grammar_flow import flow_of
from solver.encodings.linear import total, variable
from solver.encodings.presburger import WordVariables
from solver.expr.facts import flat_parts, independent_groups
from solver.expr.grammars import terminals
from solver.expr.nodes import Expr
from solver.expr.word import Counts, Word


@dataclass(frozen=True)
class Repair:
    """A member of the language, with what has to be added to the given word and removed from it."""

    word: Word
    add: Word
    remove: Word

    @property
    def distance(self) -> int:
        return sum(self.add.values()) + sum(self.remove.values())

    @property
    def advice(self) -> str:
        steps = [f"{verb} {change}" for verb, change in (("add", self.add), ("remove", self.remove)) if change]
        return " and ".join(steps) or "no change"

    def to_json(self) -> dict[str, object]:
        return {"distance": self.distance, "word": dict(self.word), "add": dict(self.add), "remove": dict(self.remove)}

    def __str__(self) -> str:
        return f"{self.word}\ndistance: {self.distance} ({self.advice})"


def nearest_member(expr: Expr, word: Word) -> Repair:
    """Parts with no symbol in common are mended one by one, since their distances add up."""
    nearest = Counter[str]()
    for (group,) in independent_groups(flat_parts(expr)) if expr.is_plain else [[expr]]:
        share = Word({symbol: word.get(symbol, 0) for symbol in terminals(group)})
        nearest.update(share if decide_member(group, share) else _nearest(group, share))
    ensure(bool(decide_member(expr, Word(nearest))), "the nearest word is a member")
    return Repair(Word(nearest), Word(nearest - Counter(word)), Word(Counter(word) - nearest))


def _nearest(expr: Expr, outsider: Word) -> Counts:
    counts, uses = WordVariables(terminals(expr)), flow_of(expr, "e")
    gaps = {symbol: f"d{name}" for symbol, name in counts.names.items()}
    formulas = list(uses.formulas(counts.counts))
    for symbol, gap in gaps.items():
        difference = counts.counts[symbol].shifted(-outsider.get(symbol, 0))
        formulas += [f"(<= {difference} {gap})", f"(<= {difference.times(-1)} {gap})"]
    solver = SmtSolver([*counts.names.values(), *gaps.values(), *uses.variables], formulas)
    spent = total(map(variable, gaps.values()))

    def distance(word: Counts) -> int:
        return sum(abs(word.get(symbol, 0) - outsider.get(symbol, 0)) for symbol in gaps)

    model = solver.solve()
    ensure(model is not None, "every language has a word")
    best, too_near = counts.read(model or {}), 0
    while too_near + 1 < distance(best):
        bound = (too_near + distance(best)) // 2
        if (model := solver.solve([f"(<= {spent} {bound})"])) is None:
            too_near = bound
        else:
            best = counts.read(model)
    return best
