"""What one validation has found so far, and when that is enough to stop."""

from collections import deque

from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.documents.reader import Reader
from solver.schema.findings.violations import Violation
from solver.schema.model.schema import Schema
from solver.schema.validation.automaton import PROGRESS, TEXTS, State
from solver.schema.validation.locator import Locator, Spot


class Rejected(Exception):
    """Stops the parser once the answer and its message are known."""


class Reports:
    def __init__(self, schema: Schema, reader: Reader, all_errors: bool) -> None:
        self.reader, self._all_errors = reader, all_errors
        self.violations: list[Violation] = []
        self.doubts: list[Violation] = []  # elements that could not be judged
        self.only_order = True
        self.can_be_mended = True  # by `arrange`, for sure, if order is the only fault
        self.has_gaps = schema.constraints.have_gaps  # whether an element was passed over that may hold IDs or fields
        self.document: State = {PROGRESS: None, TEXTS: None}
        # The states of the ancestors. Overflowing pushes `document` out, which spares each event a test.
        self.stack: deque[State] = deque(maxlen=MAX_DOCUMENT_DEPTH)
        self.locator = Locator(schema, reader, self.stack)

    def check_depth(self) -> None:
        if self.stack and self.stack[0] is not self.document:
            raise self.reader.too_deep()

    def fault(self, state: State, message: str, may_be_order: bool = False) -> None:
        self.check_depth()
        self.add(self.locator.at(self.locator.spot(state), message), may_be_order)

    def add(self, violation: Violation, may_be_order: bool = False) -> None:
        """Reading goes on after a fault that may be one of order alone, to find out whether it is."""
        if self._all_errors or not self.violations:
            self.violations.append(violation)
        if not may_be_order:
            self.not_only_order()

    def not_only_order(self) -> None:
        self.only_order = False
        if not self._all_errors:
            raise Rejected

    def doubt(self, spot: Spot, why: str) -> None:
        self.has_gaps = True
        self.doubts = self.doubts or [self.locator.at(spot, why)]

    def breach(self, spot: Spot, message: str) -> None:
        """Of a constraint."""
        self.add(self.locator.at(spot, message))

    def lack(self, spot: Spot, message: str) -> None:
        """A breach that rests on something not being there. In a gap, it may be there after all."""
        if not self.has_gaps:
            self.breach(spot, message)
