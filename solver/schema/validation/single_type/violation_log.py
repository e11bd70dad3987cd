"""What one validation has found so far, and when that is enough to stop."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.schema.model.schema import Schema
from solver.schema.reports.violations import Violation
from solver.schema.validation.single_type.automaton import PROGRESS, TEXTS, State
from solver.schema.validation.single_type.locator import Locator, Spot
from solver.xml.documents.reader import Reader


class Refused(Exception):
    """Stops the parser once the answer and its message are known."""


class Accepted(Exception):
    """Stops the parser at the root of a document that is known to be valid."""


class Trial(NamedTuple):
    """A subtree whose faults count only if no competing declaration takes it."""

    faults: list[Violation]
    doubts: list[Violation]
    earlier_breaches: int
    had_gaps: bool


class ViolationLog:
    """The violations and doubts of one validation. It raises Refused when no more are wanted."""

    def __init__(self, schema: Schema, reader: Reader, all_errors: bool) -> None:
        self.reader, self._all_errors = reader, all_errors
        self.violations: list[Violation] = []
        self.doubts: list[Violation] = []  # elements that could not be judged
        self.only_order = True
        self.can_be_mended = True  # by `arrange`, for sure, if order is the only fault
        self.has_gaps = schema.constraints.have_gaps  # whether an element was passed over that may hold IDs or fields
        self.minds_gaps = True
        self.document: State = {PROGRESS: None, TEXTS: None}
        # The states of the ancestors. Overflowing pushes `document` out, which spares each event a test.
        self.stack: deque[State] = deque(maxlen=MAX_DOCUMENT_DEPTH)
        self.locator = Locator(schema, reader, self.stack)
        # The rest is for competitions.py.
        self.is_of_a_subtree = False  # then its first element is not the root
        self.is_unsure = False  # whether another order could give other keys and IDs
        self._trials: list[Trial] = []
        self._holds, self._held = 0, list[Violation]()

    @property
    def is_clean(self) -> bool:
        """Whether every value that has been checked so far is known to be valid."""
        return not self.violations and not self._trials

    def check_depth(self) -> None:
        if self.stack and self.stack[0] is not self.document:
            raise self.reader.too_deep()

    def fault(self, state: State, message: str, may_be_order: bool = False) -> None:
        self.check_depth()
        self.add(self.locator.at(self.locator.spot(state), message), may_be_order)

    def add(self, violation: Violation, may_be_order: bool = False) -> None:
        """Reading goes on after a fault that may be one of order alone, to find out whether it is."""
        if self._trials:
            if self._all_errors or not self._trials[-1].faults:
                self._trials[-1].faults.append(violation)
            return
        if self._all_errors or not self.violations:
            self.violations.append(violation)
        if not may_be_order:
            self.not_only_order()

    def not_only_order(self) -> None:
        """Notes that no order would make the document valid."""
        self.only_order = False
        if not self._all_errors:
            raise Refused

    def doubt(self, spot: Spot, why: str) -> None:
        self._add_doubt(self.locator.at(spot, why))

    def _add_doubt(self, doubt: Violation) -> None:
        self.has_gaps = True
        if not (doubts := self._trials[-1].doubts if self._trials else self.doubts):
            doubts.append(doubt)

    def breach(self, spot: Spot, message: str) -> None:
        """Of a constraint."""
        self._add_breach(self.locator.at(spot, message))

    def _add_breach(self, breach: Violation) -> None:
        if self._holds:
            self._held.append(breach)
        elif self.is_unsure:
            self._add_doubt(replace(breach, message=f"{breach.message}, unless a wildcard takes another child"))
        else:
            self.add(breach)

    def lack(self, spot: Spot, message: str) -> None:
        """A breach that rests on something not being there. In a gap, it may be there after all."""
        if not (self.has_gaps and self.minds_gaps):
            self.breach(spot, message)

    def hold_breaches(self) -> None:
        """Until it is known whether the children of an element could be shared out in another way."""
        self._holds += 1

    def release_breaches(self) -> None:
        """Ends one hold. When none is left, the breaches of constraints that were held are added."""
        self._holds -= 1
        if not self._holds:
            held, self._held = self._held, []
            for breach in held:
                self._add_breach(breach)

    def begin_trial(self) -> None:
        self._trials.append(Trial([], [], len(self._held), self.has_gaps))

    def end_trial(self, owns_breaches: bool) -> Trial:
        """`owns_breaches` says that the constraints which were broken in the subtree reach no further."""
        trial = self._trials.pop()
        if owns_breaches:
            trial.faults.extend(self._held[trial.earlier_breaches :])
            del self._held[trial.earlier_breaches :]
        self.has_gaps = trial.had_gaps
        return trial

    def uphold(self, trial: Trial) -> None:
        """Makes what a trial has found part of the result."""
        self.has_gaps |= bool(trial.faults)
        for fault in trial.faults:
            self.add(fault)
        for doubt in trial.doubts:
            self._add_doubt(doubt)
