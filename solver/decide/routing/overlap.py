"""Do two expressions have a word in common? The routing."""

from contextlib import suppress

from solver.base import trace
from solver.base.errors import ensure
from solver.decide.portfolio.method_table import DIME, ILP, LATTICE, MODULAR, RELAXATION, SMT, STRUCTURE, Method
from solver.decide.portfolio.race import Portfolio, Verdict
from solver.decide.questions import DerivedWord, Overlap
from solver.decide.result import Result
from solver.decide.routing.membership import accepts
from solver.decide.routing.workspace import ProblemWorkspace
from solver.decide.witness import MOST_LEAVES_TO_SHORTEN, in_written_order
from solver.dime.overlap import TooManyBacktracks, common_word
from solver.dime.recognition import as_dime
from solver.expr.derivation import derive
from solver.expr.nodes import Expr
from solver.expr.normal import normalize
from solver.expr.twins import without_twins
from solver.expr.word import Counts, Word

_MOST_BACKTRACKS = 10_000


def decide_overlap(left: Expr, right: Expr, forced: Method | None = None) -> Result:
    """The result, with a common word that has been rechecked on both sides."""
    question = Overlap(left, right, ProblemWorkspace(), forced=forced is not None)
    method, word, _, proof = Portfolio(question, forced).race() if forced else _routed(question)
    if word is None:
        shown = proof() if method in (MODULAR, RELAXATION) else ""
        return Result("no", method.name, shown or "no word is in both languages")
    if method in (SMT, LATTICE) or (method is ILP and left.leaves + right.leaves <= MOST_LEAVES_TO_SHORTEN):
        from solver.decide.methods.smt import plans, shortening

        word = shortening.shorten(plans.common_word(left, right), word).word
    witness = in_written_order(word, left)
    ensure(_has(left, word) and _has(right, word), "the witness is a word of both sides")
    return Result("yes", method.name, "both languages have this word", witness)


def _has(expr: Expr, word: Counts) -> bool:
    if isinstance(word, DerivedWord) and expr in word.derivations:
        return derive(expr, word.derivations[expr]).word == Word(word)
    return accepts(expr, word)


def _routed(question: Overlap) -> Verdict[Counts]:
    left, right = question.left, question.right
    trace.note(lambda: f"routing: {question}")
    first, second = (as_dime(side) or as_dime(normalize(side)) for side in (left, right))
    if first and second:
        trace.note(lambda: "both sides are DIMEs, so dime goes first")
        with suppress(TooManyBacktracks):
            return Verdict(DIME, common_word(first, second, _MOST_BACKTRACKS))
        trace.note(lambda: f"dime gives up after {_MOST_BACKTRACKS:,} backtracks")
    if left.nullable and right.nullable:
        trace.note(lambda: "both sides have the empty word")
        return Verdict(STRUCTURE, {})
    fewer_left, fewer_right = without_twins([left, right])
    verdict = Portfolio(Overlap(fewer_left, fewer_right, question.workspace)).race()
    # What was shown of the sides with fewer symbols need not be true of the user's.
    return verdict if (fewer_left, fewer_right) == (left, right) else verdict._replace(proof=str)
