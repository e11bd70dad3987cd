"""The formulas below a folder, each with the status that it states."""

import os
import re
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.files import read_chunks, read_lines
from solver.base.phrases import listed
from solver.encodings.export.formats import SUFFIXES

_SUFFIXES = (*SUFFIXES.values(), ".dimacs")
_COMPRESSED = (".gz", ".bz2", ".xz")
_IN_A_COMMENT = re.compile(r"^[ \t]*[c*][ \t]+status:[ \t]*(\w+)", re.MULTILINE)
_SET_INFO = re.compile(r"\(\s*set-info\s+:status\s+(\w+)")
_CHECK_SAT = re.compile(r"\(\s*check-sat")
_NO_COMMAND = re.compile(r';.*|\|[^|]*\||"[^"]*"')


class FormulaFile(NamedTuple):
    """A file of a benchmark suite."""

    name: str  # its path below the folder
    path: Path
    digest: str
    status: str | None  # sat or unsat, if it says


def formulas_below(folder: Path) -> list[FormulaFile]:
    """In the order of their names. A folder that cannot be read is an error, since its formulas would go unchecked."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot read this folder: {error.strerror}", source=error.filename)

    paths, seen = [], set[Path]()
    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        folders.sort()
        if (address := Path(parent).resolve()) in seen:
            folders.clear()
        else:
            seen.add(address)
            paths += [Path(parent, name) for name in names if _suffix(Path(name)) in _SUFFIXES]
    if not paths:
        raise InputError(f"no file below it ends in {listed(_SUFFIXES)}", source=str(folder))
    return [
        FormulaFile(path.relative_to(folder).as_posix(), path.absolute(), _digest(path), _status(path))
        for path in sorted(paths)
    ]


def _suffix(path: Path) -> str:
    return (path.with_suffix("") if path.suffix in _COMPRESSED else path).suffix.lower()


def _digest(path: Path) -> str:
    digest = sha256()
    for chunk in read_chunks(path):
        digest.update(chunk)
    return digest.hexdigest()[:16]


def _status(path: Path) -> str | None:
    if _suffix(path) == ".smt2":
        commands = _NO_COMMAND.sub(" ", "\n".join(read_lines(path)))
        if len(_CHECK_SAT.findall(commands)) > 1:
            raise InputError("it has several check-sat commands, and bench scores one answer a file", source=str(path))
        stated = _SET_INFO.search(commands)
    else:
        stated = next(filter(None, map(_IN_A_COMMENT.match, read_lines(path))), None)
    status = stated[1].lower() if stated else None
    return status if status in ("sat", "unsat") else None
