"""From an answer to a proof of it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

from solver.base import deadline, prices
from solver.base.dovetailing import turns
from solver.expr.nodes import Expr
from solver.expr.parser import parse
from solver.proofs.certificates import Certificate
from solver.proofs.containment import ContainmentProofs
from solver.proofs.normalizing import Normalizer
from solver.proofs.oracle import Oracle
from solver.proofs.proof_log import ProofLog, within
from solver.proofs.refutation.search import Refutation
from solver.proofs.separation import SeparationProofs
from solver.proofs.term_translator import TermTranslator
from ure_check.derivations import Take
from ure_check.proofs import goals_of
from ure_check.rules import SINCE, WITHIN, Goal, derive, project, weigh
from ure_check.terms import Term

_FIRST_EFFORT, _GROWTH, _MOST_PASSES = 0.01, 4, 7
_EFFORT_OF_A_SYMBOL = 10 * prices.STEP
_ATTEMPTS_IN_A_PASS = 30
_SEARCH_SHARE, _SMALL_SHARE = 8, 0.3
_FEW_SYMBOLS = 12
_SEARCHING_METHODS = ("sat", "word-by-word", "interval", "remainder", "ilp")


class _Way(NamedTuple):
    prove: Callable[[Goal, float], bool]  # given the effort of the pass
    share: float = 1


def find_proof(
    claim: dict[str, str], evidence: dict[str, str], method: str | None = None, certificate: Certificate | None = None
) -> dict[str, Any] | None:
    """It runs until it has a proof, gives up, or is out of time.

    `evidence` has the witness, and its side. The `method` that gave the answer only says which way to try first.
    """
    proof_log = ProofLog()
    goals = goals_of(proof_log.terms, claim, evidence)
    unproved = [goal for goal in goals if not goal.is_trivial]
    if unproved := [goal for goal in unproved if not (certificate and _shows(certificate, proof_log, goal))]:
        texts = [claim[key] for key in ("left", "right") if key in claim]
        search = _Search(proof_log, unproved, texts, rests_on_search=bool(certificate) or method in _SEARCHING_METHODS)
        if not all(search.proves(goal) for goal in unproved):
            return None
    written = proof_log.written(goals)
    # The oldest version that will do, so that an older checker can read as many proofs as possible.
    version = max((SINCE.get(step["by"], 1) for step in written["steps"]), default=1)
    return {"version": version, "claim": claim, **evidence, **written}


def _shows(certificate: Certificate, proof_log: ProofLog, goal: Goal) -> bool:
    """Enters the steps that the certificate gives for this goal, if it gives any."""
    if goal.relation != WITHIN and certificate.weights is not None:
        return proof_log.apply(proof_log.has, goal, weigh, certificate.weights)
    if goal.relation != WITHIN and certificate.kept is not None:
        return proof_log.apply(lambda rest: Refutation(proof_log, rest).by_cuts(), goal, project, certificate.kept)
    if goal.relation != WITHIN or certificate.taken is None:
        return False
    root, translator = goal.right, TermTranslator(proof_log.terms)
    owners = {branch: base for base in root.factors if base.is_choice for branch in base.branches}
    owners |= dict.fromkeys(root.factors, root)
    parts = ((translator.term(part), times) for part, times in certificate.taken.items())
    takes = [Take(owners[part], part, times) for part, times in parts if part in owners]
    return proof_log.apply(proof_log.has, goal, derive, takes, [])


class _Search:
    def __init__(self, proof_log: ProofLog, goals: list[Goal], texts: list[str], rests_on_search: bool) -> None:
        self._texts = texts
        self._rests_on_search = rests_on_search
        self._proof_log, self._translator = proof_log, TermTranslator(proof_log.terms)
        alphabet = sorted(
            {name for left, _, right in goals for side in (left, right) for name in self._translator.alphabet(side)}
        )
        self._oracle = oracle = Oracle(self._translator, alphabet)
        # Any step on large terms costs something, so the first pass must allow for that.
        self._first_effort = max(_FIRST_EFFORT, _EFFORT_OF_A_SYMBOL * len(alphabet))
        self._containment = ContainmentProofs(proof_log, self._translator, oracle)
        self._separation = SeparationProofs(proof_log, self._translator, oracle)

    def proves(self, goal: Goal) -> bool:
        if goal.relation == WITHIN and goal.left.word is not None:
            return self._containment.prove(goal)
        for way, effort in turns(self._ways(goal), self._first_effort, _GROWTH, _MOST_PASSES):
            self._containment.begin_pass(effort)
            self._separation.begin_pass(effort)
            with deadline.effort_slice(way.share * _ATTEMPTS_IN_A_PASS * effort):
                if way.prove(goal, effort):
                    return True
        return False

    def _ways(self, goal: Goal) -> list[_Way]:
        """On a small goal the other rules go first, since their proofs can be read."""
        refutation = Refutation(self._proof_log, goal)
        by_cuts = _Way(lambda *_: refutation.by_cuts(), 1 if self._rests_on_search else _SMALL_SHARE)
        by_lemmas = _Way(lambda *_: refutation.by_lemmas(), _SEARCH_SHARE if self._rests_on_search else _SMALL_SHARE)
        if goal.relation == WITHIN:
            others = [_Way(self._as_it_stands), _Way(self._normalized, share=4), _Way(self._by_linear_sets)]
        else:
            others = [_Way(self._apart), by_cuts]
        if not self._rests_on_search or len(self._translator.alphabet(goal.right)) <= _FEW_SYMBOLS:
            return [*others, by_lemmas]
        if goal.relation == WITHIN:
            return [by_lemmas, *others]
        return [by_lemmas._replace(share=1), by_cuts, by_lemmas, _Way(self._apart)]

    def _as_it_stands(self, goal: Goal, _: float) -> bool:
        return self._containment.prove(goal)

    def _by_linear_sets(self, goal: Goal, effort: float) -> bool:
        return self._containment.by_linear_sets(goal, _ATTEMPTS_IN_A_PASS * effort)

    def _apart(self, goal: Goal, _: float) -> bool:
        return self._separation.prove(goal)

    @cached_property
    def _written(self) -> dict[Term, Expr]:
        return {self._translator.term(expr): expr for expr in map(parse, self._texts)}

    def _normalized(self, goal: Goal, effort: float) -> bool:
        proof_log, prove = self._proof_log, self._containment.prove
        left, right = (
            Normalizer(proof_log, self._translator, self._oracle, prove, is_left).normalized(
                self._written[side], 8 * effort
            )
            for side, is_left in ((goal.left, True), (goal.right, False))
        )
        if (left, right) == (goal.left, goal.right) or not prove(within(left, right)):
            return False
        return proof_log.via(prove, within(goal.left, right), left) and proof_log.via(prove, goal, right)
