"""The forms in which a document is given, and its bytes in UTF-8."""

import os
from collections.abc import Callable, Iterator
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.files import CHUNK, FilePath, display_name, read_chunks
from solver.xml.documents.encoding import as_utf8


class Held(NamedTuple):
    """A document that has been read already, and the file that it came from."""

    content: str | bytes
    path: FilePath | None


# XML text, its bytes, or a file. Path("-") is standard input.
Document = str | bytes | os.PathLike[str]
Progress = Callable[[int], None]


def path_of(document: object) -> FilePath | None:
    if isinstance(document, Held):
        return document.path
    return document if isinstance(document, os.PathLike) else None


def name_of(document: object) -> str:
    """For messages."""
    path = path_of(document)
    return "<text>" if path is None else display_name(path)


def chunks_of(document: Document | Held, progress: Progress | None) -> Iterator[bytes]:
    content, name = document.content if isinstance(document, Held) else document, name_of(document)
    if isinstance(content, str):
        if "<" not in content and content.strip():
            raise InputError("this is not XML text; to name a file, pass a pathlib.Path", 1, 1, name)
        return _sliced(content.removeprefix("\ufeff").encode(errors="surrogatepass"))
    if isinstance(content, bytes):
        return as_utf8(_sliced(content), name)
    if not isinstance(content, os.PathLike):
        raise InputError(f"expected XML text or a path, not {type(content).__name__}")
    return as_utf8(read_chunks(os.fspath(content), progress), name)


def _sliced(data: bytes) -> Iterator[bytes]:
    return (data[start : start + CHUNK] for start in range(0, len(data), CHUNK))


def can_be_reread(document: Document | Held) -> bool:
    """A pipe cannot. Nor can /dev/stdin, whose readers share one position on some systems."""
    if not isinstance(document, os.PathLike):
        return isinstance(document, str | bytes | Held)
    path = os.fspath(document)
    return path != "-" and not path.startswith(("/dev/std", "/dev/fd/")) and os.path.isfile(path)


def for_rereading(document: Document | Held) -> Document | Held:
    """In memory, if it could otherwise be read only once."""
    if isinstance(document, os.PathLike) and not can_be_reread(document):
        return Held(b"".join(read_chunks(document)), document)
    return document
