"""Files at a revision of the git repository around the current folder, which users write as git:REV:PATH.

Inside ure such a file has the path git:REV:./PATH. Its parent is then a folder of the same revision, so whatever it
includes comes from there too. While it is read, any other path into the work tree leads to the revision as well.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from solver.base.checkout import Checkout
from solver.base.errors import InputError, reading

_REVISION = r"git:((?:[^:{]|\{[^}]*\})*):"  # a colon may stand in braces, as in main@{10:30}
_STORED = re.compile(_REVISION + r"\.(?:[/\\](.*))?", re.DOTALL)
_checkout: ContextVar[Checkout | None] = ContextVar("checkout", default=None)


class Stored(NamedTuple):
    """A file at a revision."""

    revision: str
    relative: str  # to the current folder

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "Stored | None":
        match = _STORED.fullmatch(os.fspath(path))
        return cls(match[1], match[2] or "") if match else None

    @property
    def path(self) -> Path:
        return Path(f"git:{self.revision}:./{self.relative}")

    @property
    def address(self) -> Path:
        """The same however the file is reached."""
        whole = self._checkout().resolved(self._in_the_work_tree)
        return Path(whole.anchor, f"git:{self.revision}:", *whole.parts[1:])

    def __str__(self) -> str:
        return f"git:{self.revision}:{os.path.normpath(self.relative)}"

    def content(self) -> bytes | None:
        with reading(str(self)):
            return self._checkout().content(self._in_the_work_tree)

    def read(self) -> bytes:
        """Its content. A file that the revision lacks is an InputError."""
        if (content := self.content()) is None:
            cause = f"the revision {self.revision} has no file {self.relative}"
            raise InputError(f"cannot read it: {cause}", source=str(self))
        return content

    @property
    def _in_the_work_tree(self) -> Path:
        return Path(os.path.abspath(self.relative))

    def _checkout(self) -> Checkout:
        if (current := _checkout.get()) and current.revision == self.revision:
            return current
        with reading(str(self)):
            return Checkout(self.revision)


def in_a_revision(path: Path) -> Path:
    """From what a user wrote. Any other path stays as it is, and so does that of a real file with such a name."""
    written = os.fspath(path)
    if not written.startswith("git:") or os.path.lexists(path):
        return path
    match = re.fullmatch(_REVISION + "(.+)", written)
    if not match or not match[1]:
        raise InputError("expected git:REV:PATH, such as git:v1.0:orders.xsd", source=written)
    return Stored(match[1], os.path.relpath(match[2])).path


@contextmanager
def at_the_revision_of(path: Path | None) -> Iterator[None]:
    """Within the block, that revision takes the place of the work tree. A path with no revision changes nothing."""
    stored = Stored.at(path) if path else None
    token = _checkout.set(stored._checkout() if stored else _checkout.get())
    try:
        yield
    finally:
        _checkout.reset(token)


def stored_for(path: str | os.PathLike[str]) -> Stored | None:
    """What is read for this path, if that is a file of a revision."""
    checkout, written = _checkout.get(), os.fspath(path)
    if (stored := Stored.at(written)) or checkout is None or written == "-":
        return stored
    inside = checkout.way_in(Path(written).absolute())
    return Stored(checkout.revision, os.path.relpath(inside)) if inside else None
