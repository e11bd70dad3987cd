"""The one place where files are opened to be read, decompressed and decoded.

While a schema is read at a git revision, a path that leads into the work tree means that revision's file.
"""

import codecs
import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import cast

from solver.base import footprint
from solver.base.errors import InputError, warn
from solver.base.revisions import stored_for

FilePath = str | os.PathLike[str]
CHUNK = 1 << 16

_COMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


def display_name(path: FilePath) -> str:
    return "<stdin>" if os.fspath(path) == "-" else str(stored_for(path) or os.fspath(path))


def is_file(path: FilePath) -> bool:
    """A file that was looked for in vain goes into the footprint too: the result may change once it is there."""
    found = stored.content() is not None if (stored := stored_for(path)) else os.path.isfile(path)
    if recording := footprint.current():
        recording.probes |= dict.fromkeys(_names_of(path), found)
        if stored and not found and os.path.isfile(stored.relative):
            warn(f"{os.path.normpath(stored.relative)} is not read for {stored.revision}, which has no such file")
    return found


def as_read(path: Path) -> Path:
    """With the revision in it, if one takes the place of the work tree now."""
    return stored.path if (stored := stored_for(path)) else path


def _names_of(path: FilePath) -> list[str]:
    return [os.fspath(path), *([os.fspath(stored.path)] if (stored := stored_for(path)) else [])]


def address_of(path: Path) -> Path:
    """The same for all paths to one file."""
    return stored.address if (stored := stored_for(path)) else path.resolve()


def read_chunks(path: FilePath, progress: Callable[[int], None] | None = None) -> Iterator[bytes]:
    """The bytes of a file, or of standard input for `-`, decompressed and as they arrive.

    `progress` is told how far into the file on disk the reading is.
    """
    if (recording := footprint.current()) is None:
        return _chunks(path, progress)
    recording.contents |= dict.fromkeys(_names_of(path))
    content = b"".join(_chunks(path, progress))
    recording.contents |= dict.fromkeys(_names_of(path), content)
    return (content[start : start + CHUNK] for start in range(0, len(content), CHUNK))


def _chunks(path: FilePath, progress: Callable[[int], None] | None) -> Iterator[bytes]:
    with _blame(path), ExitStack() as stack:
        raw = stack.enter_context(_open(path))
        head = raw.peek(10)
        stream = cast(io.BufferedIOBase, raw)
        if module := compressor_of(head):
            stream = stack.enter_context(import_module(module).open(raw))
        while chunk := stream.read1(CHUNK):
            if progress and raw.seekable():
                progress(raw.tell())
            yield chunk


def compressor_of(head: bytes) -> str | None:
    """The module that decompresses a file with these first bytes, or None for a plain file."""
    if head.startswith(b"BZh") and head[4:10] not in (b"1AY&SY", b"\x17rE8P\x90"):
        return None  # "BZh" is also the start of a symbol
    return next((module for magic, module in _COMPRESSORS.items() if head.startswith(magic)), None)


def _open(path: FilePath) -> io.BufferedReader:
    if stored := stored_for(path):
        return io.BufferedReader(cast(io.RawIOBase, io.BytesIO(stored.read())))
    if os.fspath(path) != "-":
        return open(path, "rb")
    try:
        # A reader of our own: a thread blocked on sys.stdin's lock would abort Python's shutdown.
        return open(sys.stdin.fileno(), "rb", closefd=False)
    except io.UnsupportedOperation:
        return io.BufferedReader(cast(io.RawIOBase, sys.stdin.buffer))
    except AttributeError:
        raise InputError("it is closed", source=display_name(path)) from None


@contextmanager
def _blame(path: FilePath) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # Each decompressor has exceptions of its own, with no common base.
        damaged = isinstance(error, OSError | EOFError | ValueError)
        if not damaged and type(error).__module__ not in ("zlib", "_lzma"):
            raise
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError(f"cannot read it: {cause}", source=display_name(path)) from None


def marked_encoding(head: bytes) -> tuple[str | None, int]:
    """The encoding that the first bytes give away, and the length of its byte-order mark."""
    if head[:2].isascii() and b"\0" not in head[:4]:
        return None, 0
    for encoding in ("utf-8", *_WIDE_ENCODINGS):
        if head.startswith(mark := "\ufeff".encode(encoding)):
            return encoding, len(mark)
    for encoding in _WIDE_ENCODINGS:
        first = head[: len(" ".encode(encoding))].decode(encoding, "replace")
        if "\t" <= first <= "\xff" and len(first) == 1:
            return encoding, 0
    return None, 0


def take_head(chunks: Iterator[bytes], size: int) -> bytes:
    """Consume at least `size` leading bytes, if there are as many."""
    head = b""
    while len(head) < size and (chunk := next(chunks, None)) is not None:
        head += chunk
    return head


def transcode(head: bytes, rest: Iterator[bytes], encoding: str, source: str) -> Iterator[bytes]:
    """A stream in `encoding` as UTF-8."""
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    chunk: bytes | None = head
    try:
        while chunk is not None:
            text = decoder.decode(chunk)
            line += text.count("\n")
            yield text.encode()
            chunk = next(rest, None)
        yield decoder.decode(b"", final=True).encode()
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
        raise InputError(f"these bytes are not {encoding}: {error.reason}", line, source=source) from None
    except UnicodeError as error:
        raise InputError(f"these bytes are not {encoding}: {error}", line, source=source) from None


def read_lines(path: FilePath) -> Iterator[str]:
    """The lines of a text file, without their ends, each as soon as it is complete."""
    return decode_lines(read_chunks(path), display_name(path))


def read_text(path: FilePath) -> str:
    return "\n".join(read_lines(path))


def decode_lines(chunks: Iterator[bytes], source: str) -> Iterator[str]:
    """Lines of UTF-8, or of the encoding of a byte order mark. Others are read as Windows-1252, with a warning."""
    head = take_head(chunks, 4)
    encoding, mark = marked_encoding(head)
    pieces = transcode(head[mark:], chunks, encoding, source) if encoding else chain([head], chunks)
    warned = False
    for number, line in enumerate(_split_lines(pieces), 1):
        try:
            yield line.decode()
        except UnicodeDecodeError:
            if not warned:
                warn(f"{source}:{number}: not UTF-8, so read as Windows-1252; save it as UTF-8 if that is wrong")
            warned = True
            yield line.decode("cp1252", "replace")


def _split_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    # Latin-1 maps bytes to themselves, which lets the library's newline decoder work on bytes.
    newlines = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder("latin-1")(), translate=True)
    pending: list[str] = []
    for chunk in chunks:
        complete, line_end, tail = newlines.decode(chunk).rpartition("\n")
        if line_end:
            yield from "".join([*pending, complete]).encode("latin-1").split(b"\n")
            pending.clear()
        pending.append(tail)
    # A DOS end-of-file mark is not content.
    if last := "".join(pending).rstrip("\x1a"):
        yield last.encode("latin-1")
