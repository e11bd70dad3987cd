"""Where a violation is: its place in the document, the path of its element, and the rule that it breaks."""

import sys
from collections import deque
from typing import NamedTuple

from solver.expr.printer import show
from solver.schema.model.schema import Schema
from solver.schema.reports.violations import Violation
from solver.schema.validation.results import violation_at
from solver.schema.validation.single_type.automaton import COMPLETE, GOVERNING, PROGRESS, State
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.xml.documents.names import shown
from solver.xml.documents.reader import Reader

_LONGEST_PATH = 200
_LONGEST_RULE = 300
_COLUMN_BITS = 36


class Spot(NamedTuple):
    """A tag at which a violation may have to be reported later."""

    line: int
    column: int
    path: str
    governing: GoverningType | None


def packed_place(line: int, column: int) -> int:
    """As one number, since one is kept for each key."""
    return line << _COLUMN_BITS | column


class Locator(NamedTuple):
    """For the tag that the reader is at."""

    schema: Schema
    reader: Reader
    ancestors: deque[State]

    def spot(self, state: State) -> Spot:
        return Spot(self.reader.line, self.reader.column, sys.intern(self._path(state)), state.get(GOVERNING))

    def at(self, spot: Spot, message: str) -> Violation:
        line, column, path, governing = spot
        return violation_at(self.reader, line, column, path, message, self._rule(governing) if governing else None)

    def shown_place(self, place: int, seen_from: Spot) -> str:
        line, column = divmod(place, 1 << _COLUMN_BITS)
        return f"{self.reader.line_in_words(line, seen_from.line)}, column {column}"

    def at_root(self, root: str, message: str) -> Violation:
        """A violation at the root's start tag."""
        schema = self.schema
        rule = schema.rule(root) if root in (schema.named_roots or [root]) and not schema.globals else None
        written = f"{root} -> {show(rule, _LONGEST_RULE)}" if rule else None
        return violation_at(self.reader, self.reader.line, self.reader.column, f"/{shown(root)}", message, written)

    def _rule(self, governing: GoverningType) -> str | None:
        if self.schema.globals:
            place = governing.type.place or governing.element.place
            return place and str(place)
        return f"{governing.name} -> {show(governing.type.rule, _LONGEST_RULE)}"

    def _path(self, state: State) -> str:
        depth = len(self.ancestors)
        visible = range(max(1, depth - _LONGEST_PATH), depth)
        names = [_name(ancestor) for ancestor in (*(self.ancestors[index] for index in visible), state)]
        return ("/" if visible.start == 1 else "/.../") + "/".join(names)


def _name(state: State) -> str:
    name: str = state.get(COMPLETE, "") if state[PROGRESS] is None else state[GOVERNING].name
    return name
