"""IDs and references of one document. Only the IDs are kept, and the references that no ID has answered yet."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.model.id_types import ID
from solver.schema.reports.violations import Violation
from solver.schema.validation.messages import quoted
from solver.xml.documents.names import shown
from solver.xml.documents.reader import Reader


class Use(NamedTuple):
    """One ID, or one reference."""

    attribute: str
    value: str
    is_id: bool


def uses_in(patterns: Patterns, element: str, flat: list[str]) -> Iterator[Use]:
    """`flat` has the names and the values of its attributes in turn."""
    if types := patterns.id_types.get(patterns.name(element)):
        for name, text in zip(flat[::2], flat[1::2], strict=True):
            if type := types.get(patterns.name(name)):
                yield from (Use(name, value, type == ID) for value in text.split())


class IdTable:
    """The IDs seen so far, and the references that are still open."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.lines: dict[str, int] = {}  # of the IDs
        self.open: dict[str, Violation] = {}  # which it will be unless its ID comes

    def identify(self, element: str, value: str, line: int) -> str | None:
        """What is wrong with it, if anything."""
        if value in self.lines:
            first = self._reader.line_in_words(self.lines[value], line)
            return f"{shown(element)} has the ID {quoted(value)}, which is at {first} too"
        self.lines[value] = line
        self.open.pop(value, None)
        return None

    def is_new(self, value: str) -> bool:
        return value not in self.lines and value not in self.open


def dangling(element: str, use: Use) -> str:
    holder = f"the attribute {shown(use.attribute)} of {shown(element)}"
    return f"{holder} refers to {quoted(use.value)}, but no element has that ID"
