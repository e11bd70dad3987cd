"""Quick acceptance of a text by one regular expression, which matches only valid texts of its datatype.

It has no use for the value, and so is several times faster than `Datatype.value`. A text that it does not match may
still be valid: it takes none that has white space to be normalized, and only as much as `spelling_of` can express.
"""

import re
from collections.abc import Callable

from solver.expr.interval import Interval
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.matching import for_re, may_backtrack, needs_unicode
from solver.xml.datatypes.patterns import tree_of
from solver.xml.datatypes.primitives import STRINGS

Accepts = Callable[[str], object]  # true only for a valid text

TEXTS_BEFORE_COMPILING = 100  # which takes about as long as checking so many
_LONGEST_TEXT = 1_000  # a match cannot be interrupted
_NORMALIZED = {"preserve": "", "replace": r"(?=[^\t\n\r]*+\Z)", "collapse": r"(?=[^\t\n\r ]++(?: [^\t\n\r ]++)*+\Z)"}


class Acceptor:
    """`accepts` takes nothing until it has been asked often enough. With no datatype it never does."""

    __slots__ = ("_datatype", "_texts", "accepts")

    def __init__(self, datatype: Datatype | None) -> None:
        self._datatype, self._texts = datatype, 0
        self.accepts: Accepts = self._count if datatype else _nothing

    def _count(self, text: str) -> object:
        self._texts += 1
        if self._datatype is None or self._texts <= TEXTS_BEFORE_COMPILING:
            return False
        self.accepts = _compiled(self._datatype)
        return self.accepts(text)


def _nothing(_: str) -> bool:
    return False


def _compiled(datatype: Datatype) -> Accepts:
    if datatype.assertions or datatype.needs_scope:
        return _nothing
    if datatype.choices is not None:
        return _nothing  # a table of known texts serves them better
    if not datatype.members and not datatype.item:
        return _of_an_atomic_type(datatype)
    if datatype.patterns:
        return _nothing
    if datatype.item:
        return _of_a_list(_compiled(datatype.item), datatype.length)
    members = [_compiled(member) for member in datatype.members]
    return lambda text: any(accepts(text) for accepts in members)


def _of_a_list(item: Accepts, length: Interval) -> Accepts:
    def accepts(text: str) -> bool:
        items = text.split(" ")
        return text.isprintable() and all(items) and length.holds(len(items)) and all(map(item, items))

    return accepts


def _of_an_atomic_type(datatype: Datatype) -> Accepts:
    from solver.xml.datatypes.spellings import spelling_of

    written = [pattern.written for pattern in datatype.patterns if not pattern.is_built_in]
    if any(may_backtrack(tree_of(pattern, is_ascii=True)) for pattern in written):
        return _nothing
    trees, (low, high), _ = spelling_of(datatype, takes_less=True, is_ascii=True)
    high = _LONGEST_TEXT if high is None else min(high, _LONGEST_TEXT)
    if low > high:
        return _nothing
    character = r"[\x00-\x7f]" if any(needs_unicode(pattern.written) for pattern in datatype.patterns) else "."
    may_have_spaces = datatype.primitive in (*STRINGS, "base64Binary")
    conditions = [
        rf"(?={character}{{{low},{high}}}+\Z)",
        _NORMALIZED[datatype.whitespace] if may_have_spaces else "",
        *(rf"(?={for_re(tree)}\Z)" for tree in trees),
    ]
    return re.compile("".join(conditions), re.DOTALL).match
