"""From an answer to the text of a proof, which the checker has read back."""

import json
from collections.abc import Mapping
from typing import Any

import ure_check
from solver.base import deadline, trace
from solver.base.limits import collector_paused, headroom
from solver.base.memo import memo_scope
from solver.decide.result import Result
from solver.expr.word import Word
from solver.proofs.certificates import Certificate
from solver.proofs.proof_log import EngineBudget
from solver.proofs.search import find_proof
from ure_check.proofs import TEXTS


@headroom()
def checked_proof(
    problem: Mapping[str, Any], result: Result, timeout: float | None, certificate: Certificate | None = None
) -> str | None:
    """The text of a proof that the checker accepts, or None if none was found in time."""
    if result.answer == "unknown" or problem["problem"] not in TEXTS:
        return None
    sides = {key: problem[key] for key in TEXTS[problem["problem"]]}
    texts = {key: str(Word(side) if isinstance(side, Mapping) else side) for key, side in sides.items()}
    claim = {"problem": problem["problem"], **texts, "answer": result.answer}
    evidence = {} if result.witness is None else {"witness": str(result.witness)}
    evidence |= {"side": str(result.details["side"])} if "side" in result.details else {}
    trace.note(lambda: "searching for a proof")
    try:
        with deadline.time_limit(timeout), memo_scope(), trace.indented():
            if (proof := find_proof(claim, evidence, result.method, certificate)) is None:
                return None
            with collector_paused():
                ure_check.check(text := _as_text(proof), EngineBudget())
            return text
    except Exception as error:  # the search is not trusted, so even a fault in it costs only the proof
        cause = repr(error)
        trace.note(lambda: f"no proof: {cause}")
        return None


def _as_text(proof: Mapping[str, Any]) -> str:
    """One term or step a line."""

    def written(value: Any) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value)
        return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"

    return "{\n" + ",\n".join(f' "{key}": {written(value)}' for key, value in proof.items()) + "\n}\n"
