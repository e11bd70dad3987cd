"""The breaks that a maintainer has accepted: one id a line, and comments after a # at the start of a line."""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

from solver.base.errors import InputError, warn
from solver.base.files import display_name, read_lines

# A `str` is the text of such a file, and any other iterable has its lines.
Accept = str | os.PathLike[str] | Iterable[str]


class Identified(Protocol):
    """A break, or a dead path."""

    @property
    def id(self) -> str: ...

    @property
    def former_ids(self) -> Collection[str]: ...


class Accepted(NamedTuple):
    """The ids of accepted breaks."""

    places: Mapping[str, str]  # of the line that has each id

    @classmethod
    def read(cls, accept: Accept) -> "Accepted":
        """From a file, from the text of one, or from a list of its lines."""
        if isinstance(accept, os.PathLike):
            source, lines = display_name(accept), list(read_lines(accept))
        else:
            source, lines = "<accept>", accept.splitlines() if isinstance(accept, str) else list(accept)
        if not all(isinstance(line, str) for line in lines):
            raise InputError("the accepted breaks must be given by their ids, as text")
        ids = ((" ".join(line.strip("\ufeff\u200b").split()), number) for number, line in enumerate(lines, 1))
        # An id may have been copied from the terminal, where ##[ is escaped.
        return cls(
            {id.replace(r"\x23#[", "##["): f"{source}:{number}" for id, number in ids if id and not id.startswith("#")}
        )

    def among(self, breaks: Sequence[Identified]) -> set[str]:
        """The ids of those that pass. A former id does not count where it is still that of one of the breaks."""
        current = {one.id for one in breaks}
        heirs = [one for one in breaks if one.former_ids and one.id not in self.places]
        heirs = [one for one in heirs if all(id in self.places and id not in current for id in one.former_ids)]
        for id, place in self.places.items():
            if successors := [one.id for one in heirs if id in one.former_ids]:
                warn(f"{place}: {id} may accept more than was meant; write in its place: {'; '.join(successors)}")
            elif id not in current:
                warn(f"{place}: no break was found with the id {id}")
        return (current & self.places.keys()) | {one.id for one in heirs}


NONE_ACCEPTED = Accepted({})
