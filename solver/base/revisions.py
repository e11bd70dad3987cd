"""Files at a revision of the git repository around the current folder, which users write as git:REV:PATH.

Inside ure such a file has the path git:REV:./PATH. Its parent is then a folder of the same revision, so whatever it
includes comes from there too. git is given names only on its standard input, where none can pass for an option.
"""

import os
import re
from pathlib import Path
from typing import NamedTuple

from solver.base.errors import InputError

_REVISION = r"git:((?:[^:{]|\{[^}]*\})*):"  # a colon may stand in braces, as in main@{10:30}
_OFFLINE = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": ""}  # a partial clone would fetch what it lacks


class Stored(NamedTuple):
    revision: str
    relative: str  # to the current folder

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "Stored | None":
        match = re.fullmatch(_REVISION + r"\.(?:[/\\](.*))?", os.fspath(path), re.DOTALL)
        return cls(match[1], match[2] or "") if match else None

    @property
    def path(self) -> Path:
        return Path(f"git:{self.revision}:./{self.relative}")

    @property
    def address(self) -> Path:
        """The same however the file is reached."""
        whole = Path(os.path.abspath(self.relative))
        return Path(whole.anchor, f"git:{self.revision}:", *whole.parts[1:])

    def __str__(self) -> str:
        return f"git:{self.revision}:{os.path.normpath(self.relative)}"

    def content(self) -> bytes | None:
        relative = Path(os.path.relpath(self.relative or ".")).as_posix()
        reply = _ask(f"{self.revision}:./{relative}")
        return reply.content if reply.kind == b"blob" else None

    def read(self) -> bytes:
        if (content := self.content()) is None:
            raise InputError(f"cannot read it: {self._why_missing()}", source=str(self))
        return content

    def _why_missing(self) -> str:
        reply = _ask(f"{self.revision}^{{tree}}")
        if reply.kind == b"tree":
            return f"the revision {self.revision} has no file {self.relative}"
        return f"git says: {reply.complaint}" if reply.complaint else f"git knows no revision {self.revision}"


def in_a_revision(path: Path) -> Path:
    """From what a user wrote. Any other path stays as it is, and so does that of a real file with such a name."""
    written = os.fspath(path)
    if not written.startswith("git:") or os.path.lexists(path):
        return path
    match = re.fullmatch(_REVISION + "(.+)", written)
    if not match or not match[1]:
        raise InputError("expected git:REV:PATH, such as git:v1.0:orders.xsd", source=written)
    return Stored(match[1], os.path.relpath(match[2])).path


class _Reply(NamedTuple):
    kind: bytes = b""  # of the object, if there is one
    content: bytes = b""
    complaint: str = ""


def _ask(name: str) -> _Reply:
    import subprocess  # slow to load

    if not set(name).isdisjoint("\n\r\0"):
        return _Reply()
    command = ["git", "cat-file", "--batch", "--follow-symlinks"]
    try:
        done = subprocess.run(command, input=os.fsencode(name) + b"\n", capture_output=True, env=os.environ | _OFFLINE)
    except OSError as error:
        raise InputError(f"git is needed to read a revision, and cannot be run: {error.strerror}") from None
    header, _, rest = done.stdout.partition(b"\n")
    if found := re.fullmatch(rb"[0-9a-f]+ (blob|tree) ([0-9]+)", header):
        return _Reply(found[1], rest[: int(found[2])])
    complaint = done.stderr.decode(errors="replace").strip().partition("\n")[0] if done.returncode else ""
    return _Reply(complaint=complaint.removeprefix("fatal: "))
