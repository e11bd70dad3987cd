"""Symbols have any name. One that is no XML name is written in quotes, as in JSON."""

import re
from functools import cache

from solver.base.errors import InputError
from solver.base.phrases import as_json_text

_ASCII_NAME = re.compile(r"[A-Za-z_:][-A-Za-z0-9_:.]*")
_SURROGATE = re.compile("[\ud800-\udfff]")
_SPACES_IN_XML_NAMES = {"\u1680", "\ufeff"}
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
    if not isinstance(name, str) or not name or (not name.isascii() and _SURROGATE.search(name)):
        raise InputError(f"{name!r} cannot be a symbol: a symbol is text of one or more characters")


def spelled(name: str) -> str:
    """As the notation writes the symbol."""
    is_bare = valid_prefix(name) == len(name) and name != "ε" and _SPACES_IN_XML_NAMES.isdisjoint(name)
    return name if is_bare else as_json_text(name)
