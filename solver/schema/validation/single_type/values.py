"""The verdicts on texts and on lists of attributes, remembered under one bound."""

from typing import Any

from solver.schema.model.declarations import Text
from solver.xml.datatypes.acceptors import Acceptor
from solver.xml.datatypes.datatype import Datatype, Invalid
from solver.xml.datatypes.primitives import Scope

NO_ACCEPTOR = Acceptor(None)
_OTHER_SPACES = frozenset("\t\r\n")
_MOST_KNOWN, _LONGEST_KNOWN = 40_000, 200


class KnownValues:
    """Only what is valid is kept. When the tables are full they are all emptied, and fill again with what is in use."""

    def __init__(self, is_for_a_dtd: bool) -> None:
        self._is_for_a_dtd = is_for_a_dtd
        self._texts: dict[Datatype | Text, dict[str, None]] = {}
        self._acceptors: dict[Datatype, Acceptor] = {}
        self._tables: list[dict[Any, Any]] = []
        self._size = 0
        self.has_overflowed = False

    def new_table(self) -> dict[Any, Any]:
        """An empty table, which is cleared along with the others when the bound is reached."""
        table: dict[Any, Any] = {}
        self._tables.append(table)
        return table

    def texts_of(self, allowed: Datatype | Text) -> dict[str, None] | None:
        """The table of the texts that are known to be valid here. None if every text is."""
        if allowed is Text.ANY:
            return None
        if (known := self._texts.get(allowed)) is None:
            known = self._texts[allowed] = self.new_table()
        return known

    def acceptor_of(self, allowed: Datatype | Text) -> Acceptor:
        """For the texts that are in no table."""
        if isinstance(allowed, Text):
            return NO_ACCEPTOR
        return self._acceptors.get(allowed) or self._acceptors.setdefault(allowed, Acceptor(allowed))

    def remember(self, table: dict[Any, Any], key: object, length: int, value: object = None) -> None:
        """Adds an entry, unless its text is long. If there are too many, all are dropped first."""
        if length > _LONGEST_KNOWN:
            return
        if self._size >= _MOST_KNOWN:
            self._size, self.has_overflowed = 0, True
            for full in self._tables:
                full.clear()
        self._size += 1
        table[key] = value

    def expected_for(self, text: str, datatype: Datatype, known: dict[str, None], scope: Scope) -> str | None:
        """What the text should have been; None if it is valid."""
        # The parser has turned tabs and line ends into spaces, except those written by number. A DTD keeps these.
        if self._is_for_a_dtd and datatype.whitespace == "collapse" and not _OTHER_SPACES.isdisjoint(text):
            return "tokens with nothing but spaces around them"
        try:
            datatype.value(text, scope)
        except Invalid as expected:
            return str(expected)
        if not datatype.needs_scope:
            self.remember(known, text, len(text))
        return None
