"""The breaks that a maintainer has accepted: one id a line, and comments after a # at the start of a line."""

import os
from collections.abc import Container, Iterable, Mapping
from typing import NamedTuple

from solver.base.errors import InputError, warn
from solver.base.files import display_name, read_lines

# A `str` is the text of such a file, and any other iterable has its lines.
Accept = str | os.PathLike[str] | Iterable[str]


class Accepted(NamedTuple):
    places: Mapping[str, str]  # of the line that has each id

    @classmethod
    def read(cls, accept: Accept) -> "Accepted":
        if isinstance(accept, os.PathLike):
            source, lines = display_name(accept), list(read_lines(accept))
        else:
            source, lines = "<accept>", accept.splitlines() if isinstance(accept, str) else list(accept)
        if not all(isinstance(line, str) for line in lines):
            raise InputError("the accepted breaks must be given by their ids, as text")
        ids = ((" ".join(line.strip("\ufeff\u200b").split()), number) for number, line in enumerate(lines, 1))
        return cls({id: f"{source}:{number}" for id, number in ids if id and not id.startswith("#")})

    def warn_of_the_unused(self, found: Container[str]) -> None:
        for id, place in self.places.items():
            if id not in found:
                warn(f"{place}: no break was found with the id {id}")


NONE_ACCEPTED = Accepted({})
