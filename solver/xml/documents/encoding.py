"""XML in any encoding that it marks or declares, as UTF-8. expat itself knows only a few."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from solver.base.errors import InputError
from solver.base.files import marked_encoding, take_head, transcode

_DECLARED = re.compile(rb"\s*<\?xml\s[^>]*?encoding\s*=\s*[\"']([^\"'>]*)[\"']")
_LONGEST_DECLARATION = 1_000
_ALIASES = {"windows-31j": "cp932", "x-sjis": "shift_jis", "windows-874": "cp874", "x-mac-roman": "mac_roman"}


def codec_named(name: str) -> str | None:
    """Python's name for an encoding of text. None if it has no such codec."""
    try:
        encoding = codecs.lookup(_ALIASES.get(name.lower(), name)).name
        "".encode(encoding), b"<".decode(encoding, "replace")  # refuses codecs that are not for text
    except (LookupError, ValueError):
        return None
    return encoding


def declared_encoding(head: bytes, source: str) -> str | None:
    """The encoding that the first bytes name, if they are readable as ASCII and name one."""
    if not (match := _DECLARED.match(head)):
        return None
    name = match[1].decode("latin-1")
    if (encoding := codec_named(name)) is None:
        raise InputError(f"unknown encoding {name!r}", 1, source=source)
    # A declaration that reads as ASCII was saved again in a narrow encoding, whatever it says.
    return None if encoding.startswith(("utf-8", "utf-16", "utf-32")) else encoding


def encoding_of(head: bytes, source: str) -> tuple[str, int]:
    """Also the length of the byte-order mark. That outranks the declaration, which editors leave as it was."""
    encoding, mark = marked_encoding(head)
    return encoding or declared_encoding(head, source) or "utf-8", mark


def as_utf8(chunks: Iterator[bytes], source: str) -> Iterator[bytes]:
    """The chunks of a document in UTF-8, without a byte order mark."""
    # No more than is needed, so that a document on a pipe is judged as it arrives.
    head = take_head(chunks, 4)
    while b">" not in head and len(head) < _LONGEST_DECLARATION and (more := take_head(chunks, 1)):
        head += more
    encoding, mark = encoding_of(head, source)
    return chain([head[mark:]], chunks) if encoding == "utf-8" else transcode(head[mark:], chunks, encoding, source)
