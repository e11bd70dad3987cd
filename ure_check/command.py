"""Check files, and print each claim that holds."""

import json
import sys
from collections.abc import Sequence

from ure_check.budget import MOST_DIGITS, MOST_FILE_BYTES, MOST_FRAMES, SECONDS, Budget, NoProof, OverBudget, Rejected
from ure_check.proofs import check

_FAILURES = {NoProof: (2, "no proof"), Rejected: (1, "rejected"), OverBudget: (3, "past the budget")}


def check_files(paths: Sequence[str], seconds: float | None = SECONDS) -> int:
    """The exit status: 2 if a file is no proof, else 1 if one is rejected, else 3 if one is past its budget, else 0."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), MOST_FRAMES))
    if sys.get_int_max_str_digits():
        sys.set_int_max_str_digits(MOST_DIGITS)
    statuses = set()
    for path in paths:
        name = path if path.isprintable() else ascii(path)
        try:
            claim = check(content_of(path), Budget(seconds))
        except (NoProof, Rejected, OverBudget) as error:
            status, verdict = _FAILURES[type(error)]
            print(f"{name}: {verdict}: {error}", file=sys.stderr)
            statuses.add(status)
        else:
            print(f"{name}: checked: {json.dumps(claim)}", flush=True)
    return next((status for status, _ in _FAILURES.values() if status in statuses), 0)


def content_of(path: str) -> bytes:
    try:
        if path == "-":
            return sys.stdin.buffer.read(MOST_FILE_BYTES + 1)
        with open(path, "rb") as stream:
            return stream.read(MOST_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise NoProof(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None
