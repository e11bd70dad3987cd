"""The one place where files are written. No output is half-written, and none takes the place of an input."""

import os
import re
import stat
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from solver.base.errors import InputError
from solver.base.files import FilePath, compressor_of, display_name

_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}
_SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def _identity(path: FilePath | int) -> tuple[int, int] | None:
    """Of a regular file, whatever its name."""
    try:
        facts = os.stat(path)
    except (OSError, ValueError):
        return None
    return (facts.st_dev, facts.st_ino) if stat.S_ISREG(facts.st_mode) else None


def refuse_to_replace(inputs: Iterable[FilePath], output: FilePath) -> None:
    """An input `-` is the file behind standard input, if there is one."""
    if identity := _identity(output):
        for path in inputs:
            if _identity(0 if os.fspath(path) == "-" else path) == identity:
                raise InputError(
                    f"it is the input {display_name(path)}, so it is not written", source=os.fspath(output)
                )


def descriptor_of(path: Path) -> int | None:
    """If the path names a stream that is open already, as /dev/stdout does. Opening it anew would lose its place."""
    if os.fspath(path) in _STREAMS:
        return _STREAMS[os.fspath(path)]
    if named := re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]+)", os.fspath(path)):
        return int(named[1])
    identity = _identity(path)
    return next((number for number in _STREAMS.values() if identity and _identity(number) == identity), None)


def opened_to_append(path: Path) -> BinaryIO:
    """A file, or the open descriptor that a path such as /dev/stdout stands for."""
    if (descriptor := descriptor_of(path)) is None:
        return open(path, "ab")
    sys.stdout.flush()
    return open(descriptor, "wb", closefd=False)


def write_whole(path: Path, content: bytes, mode: int | None = None) -> None:
    """The file has its old content or all of the new, whatever happens. A symbolic link is followed."""
    try:
        if descriptor_of(path) is not None or (path.exists() and not path.is_file()):
            with opened_to_append(path) as stream:  # a stream or a device cannot be replaced
                stream.write(content)
        else:
            _replace(path.resolve(), content, mode)
    except OSError as error:
        raise cannot_write(path, error) from None


def made_folder(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", source=str(folder)) from None
    return folder


def cannot_write(path: Path, error: OSError) -> InputError:
    return InputError(f"cannot write it: {error.strerror or error}", source=str(path))


def _replace(target: Path, content: bytes, mode: int | None) -> None:
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.{threading.get_ident()}")
    try:
        with open(draft, "xb") as stream:
            if mode or target.exists():
                draft.chmod(mode or target.stat().st_mode & 0o7777)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        with suppress(OSError):
            draft.unlink()


def write_or_remove(path: Path, text: str | None) -> None:
    """With no text, an older file must not pass for this run's."""
    if text is not None:
        write_whole(path, text.encode())
    elif path.is_file() and descriptor_of(path) is None:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"cannot remove this older file: {error.strerror}", source=str(path)) from None


def compressed_for(path: Path, content: bytes) -> bytes:
    """As the file is compressed now, or else as its name suggests."""
    module = _SUFFIXES.get(path.suffix)
    if path.is_file() and descriptor_of(path) is None:
        with suppress(OSError), open(path, "rb") as stream:
            module = compressor_of(head) if (head := stream.read(10)) else module
    return bytes(import_module(module).compress(content)) if module else content
