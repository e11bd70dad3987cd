"""Which class an expression is in, and whether some DIME has its language."""

from dataclasses import dataclass

from solver.base import deadline
from solver.base.deadline import OutOfTime
from solver.base.errors import OutOfReach
from solver.decide.routing.containment import decide_equiv
from solver.dime.candidate import candidate_dime
from solver.dime.characterizing import CharacterizingTuple
from solver.dime.form import Atom, Dime
from solver.dime.recognition import as_dime, why_not_dime
from solver.expr.elimination import without_recursion
from solver.expr.facts import is_single_occurrence, symbols
from solver.expr.grammars import NOTHING
from solver.expr.nodes import Choice, Expr, bottom_up
from solver.expr.normal import normalize
from solver.expr.twins import without_twins


def equivalent_dime(expr: Expr) -> Dime | None:
    """A DIME with the language of `expr`, if there is one."""
    if dime := as_dime(expr):
        return dime
    normal = normalize(expr)
    if dime := as_dime(normal):
        return _in_written_order(dime, expr)
    # Restricting a DIME gives a DIME, so a sample of the symbols can rule one out cheaply.
    (sample,) = without_twins([normal], keep=2)
    if sample is not normal and not equivalent_dime(sample):
        return None
    candidate = candidate_dime(normal)
    return _in_written_order(candidate, expr) if candidate and decide_equiv(normal, candidate.to_expr()) else None


def dime_within(seconds: float, expr: Expr) -> Dime | None:
    """For callers that have a slower way to go on if none is found in time."""
    if dime := as_dime(expr):
        return dime
    with deadline.time_slice(seconds):
        return equivalent_dime(expr)
    return None


def _in_written_order(dime: Dime, expr: Expr) -> Dime:
    position = {symbol: index for index, symbol in enumerate(symbols(expr))}.__getitem__

    def first(atom: Atom) -> int:
        return min(map(position, atom.required + atom.optional))

    def ordered(atom: Atom) -> Atom:
        required, optional = (tuple(sorted(names, key=position)) for names in (atom.required, atom.optional))
        return atom._replace(required=required, optional=optional)

    clauses = [clause._replace(atoms=tuple(sorted(map(ordered, clause.atoms), key=first))) for clause in dime.clauses]
    return Dime(sorted(clauses, key=lambda clause: first(clause.atoms[0])))


@dataclass(frozen=True)
class Explanation:
    """`kind` is the class of the expression as written: IME, DIME, single-occurrence or general."""

    expr: Expr
    kind: str
    why_not_dime: str | None
    reduced: Expr  # the reduced DIME, or else the normal form
    equivalent_dime: Expr | None
    tuple: CharacterizingTuple | None
    complete: bool  # False if the search for an equivalent DIME ran out of time

    def to_json(self) -> dict[str, object]:
        return {
            "expr": str(self.expr),
            "class": self.kind,
            "why_not_dime": self.why_not_dime,
            "reduced": str(self.reduced),
            "equivalent_dime": self.equivalent_dime and str(self.equivalent_dime),
            "tuple": self.tuple and self.tuple.to_json(),
            "complete": self.complete,
        }

    def __str__(self) -> str:
        lines = [f"class: {self.kind}"]
        if self.why_not_dime:
            missing = "none exists" if self.complete else "unknown, out of time"
            lines += [f"not a DIME: {self.why_not_dime}", f"normal form: {self.reduced}"]
            lines.append(f"equivalent DIME: {self.equivalent_dime or missing}")
        else:
            lines.append(f"reduced: {self.reduced}")
        return "\n".join(lines + ([str(self.tuple)] if self.tuple else []))


def classify(expr: Expr) -> tuple[str, str | None]:
    """The class of `expr` as written, and why it is not a DIME."""
    if why := why_not_dime(expr):
        return "single-occurrence" if is_single_occurrence(expr) else "general", why
    return "DIME" if any(isinstance(node, Choice) for node in bottom_up(expr)) else "IME", None


def explain_expression(expr: Expr, timeout: float | None) -> Explanation:
    """All that `ure explain` shows. If time runs out, the explanation is marked as incomplete."""
    if expr is NOTHING:
        return Explanation(expr, "general", "it has no word", expr, None, None, complete=True)
    kind, why_not = classify(expr) if expr.is_plain else ("general", "its definitions are recursive")
    dime, reduced, complete = None, expr, True
    try:
        with deadline.time_limit(timeout):
            plain = without_recursion(expr)
            reduced = normalize(plain) if why_not else expr
            dime = equivalent_dime(plain)
    except (OutOfTime, OutOfReach):
        complete = False
    found, constraints = (dime.to_expr(), CharacterizingTuple(dime)) if dime else (None, None)
    reduced = reduced if why_not else found or reduced
    return Explanation(expr, kind, why_not, reduced, found, constraints, complete)
