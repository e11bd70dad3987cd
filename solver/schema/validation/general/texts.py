"""The text since the last tag. It is looked at only at the next one, so its place is counted back from there."""

from typing import NamedTuple

from solver.xml.documents.names import XML_SPACE
from solver.xml.documents.reader import Reader

_KEPT = 100  # characters of a long text whose value does not matter


class TextPosition(NamedTuple):
    """A place in the document."""

    line: int
    column: int


class _Mark(str):
    """An empty first piece that knows where the text begins. It goes when the pieces do."""

    spot: TextPosition

    def __new__(cls, spot: TextPosition) -> "_Mark":
        mark = super().__new__(cls)
        mark.spot = spot
        return mark


class PendingText:
    """The pieces of text that expat has reported since the last tag."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.pieces: list[str] = []

    def follow_comments(self) -> None:
        """They hide lines, as includes do. So the place of a text is noted before them."""
        parser = self._reader.parser
        self._reader.before_an_include = self._note
        parser.CommentHandler = lambda _: self._note()
        parser.ProcessingInstructionHandler = lambda *_: self._note()

    def shorten(self) -> None:
        """What is kept is blank just if the text was."""
        if len(self.pieces) > 1:
            self._note()
            self.pieces[bool(self._noted_spot()) :] = ["".join(self.pieces).lstrip(XML_SPACE)[:_KEPT]]

    def spot(self, tag: TextPosition) -> TextPosition:
        """Of its first character that is not blank. It lies after `tag`."""
        return max(self._noted_spot() or self._counted_back(), tag)

    def _note(self) -> None:
        if not self._noted_spot() and any(piece.strip(XML_SPACE) for piece in self.pieces):
            self.pieces.insert(0, _Mark(self._counted_back()))

    def _noted_spot(self) -> TextPosition | None:
        return first.spot if self.pieces and isinstance(first := self.pieces[0], _Mark) else None

    def _counted_back(self) -> TextPosition:
        whole = "".join(self.pieces)
        own = whole.lstrip(XML_SPACE)
        if not (lines := own.count("\n")):
            return TextPosition(self._reader.line, max(self._reader.column - len(own), 1))
        indent = whole[: len(whole) - len(own)].rpartition("\n")[2]
        return TextPosition(self._reader.line - lines, len(indent) + 1)
