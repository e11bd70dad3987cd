"""Where a generated line's `expected` comes from, and its proof."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from reductions.instances.lines import Line
from solver.base.errors import ensure
from solver.base.writing import write_or_remove
from solver.batches.problems import EXPRESSION_KINDS, Problem, decide_problem
from solver.decide.result import Result
from solver.expr.word import Word
from solver.proofs.certificates import Certificate


class Instance(NamedTuple):
    """A line, with what is known of its label. The certificate is made only if a proof is wanted."""

    line: Line
    label_source: str
    certificate: Callable[[], Certificate | None]

    def with_label_source(self) -> Line:
        return self.line | {"label_source": self.label_source if "expected" in self.line else None}


def proved(instances: Iterable[Instance], folder: Path, timeout: float | None) -> Iterator[Line]:
    """The proof of the Nth line goes to N.json, as in a batch."""
    for position, instance in enumerate(instances, 1):
        can_be_proved = "expected" in instance.line and instance.line["problem"] in EXPRESSION_KINDS
        text = _proof(instance.line, instance.certificate(), timeout) if can_be_proved else None
        write_or_remove(folder / f"{position}.json", text)
        yield instance.with_label_source() | {"proof": "checked" if text else "none"}


def _proof(line: Problem, certificate: Certificate | None, timeout: float | None) -> str | None:
    from solver.proofs.certifying import checked_proof

    expected: Any = line["expected"]
    if certificate is None:
        result = decide_problem(line, timeout=timeout)
        ensure(result.answer in (expected, "unknown"), f"the engine agrees with the label of {line['id']}")
    else:
        result = Result(expected, witness=None if certificate.witness is None else Word(certificate.witness))
    return checked_proof(line, result, timeout, certificate)
