"""What may be a symbol: an XML 1.0 name, other than the sign of the empty word."""

import re
from functools import cache

from solver.base.errors import InputError

_ASCII_NAME = re.compile(r"[A-Za-z_:][-A-Za-z0-9_:.]*")
NAME_START = (
    "A-Za-z_:\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffc\U00010000-\U000effff"
)
NAME_PART = f"-{NAME_START}0-9.\xb7\u0300-\u036f\u203f\u2040"


@cache
def _unicode_name() -> re.Pattern[str]:
    # Compiling these ranges takes milliseconds, which ASCII input shouldn't pay.
    return re.compile(f"[{NAME_START}][{NAME_PART}]*")


def valid_prefix(name: str) -> int:
    """How many leading characters of `name` form an XML name."""
    match = (_ASCII_NAME if name.isascii() else _unicode_name()).match(name)
    return match.end() if match else 0


def check_symbol(name: object) -> None:
    if not isinstance(name, str) or name in ("", "ε") or valid_prefix(name) < len(name):
        raise InputError(f"{name!r} cannot be a symbol: a symbol is an XML name, such as title or mml:mi")
