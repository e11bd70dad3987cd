"""Results that are kept while one problem is decided, since its methods ask much the same of its expressions.

Nothing outlives the problem, so the effort that it takes does not depend on what was decided before.
"""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, TypeVar

_Key = TypeVar("_Key", bound=Hashable)
_T = TypeVar("_T")
_MOST_KEPT = 64


class _ThisThread(threading.local):
    kept: dict[Hashable, Any] | None = None


_this_thread = _ThisThread()


class memo_scope:
    """A block with a memo of its own, which is dropped at the end."""

    def __enter__(self) -> None:
        self._outer, _this_thread.kept = _this_thread.kept, {}

    def __exit__(self, *_: object) -> None:
        _this_thread.kept = self._outer


def memoized(is_worth_keeping: Callable[[_Key], bool]) -> Callable[[Callable[[_Key], _T]], Callable[[_Key], _T]]:
    """For a pure function, whose callers do not change what it returns. Work that changes goes in a Workspace."""

    def decorate(function: Callable[[_Key], _T]) -> Callable[[_Key], _T]:
        @wraps(function)
        def remembered(argument: _Key) -> _T:
            if not is_worth_keeping(argument) or (kept := _this_thread.kept) is None:
                return function(argument)
            key = function, argument
            value: _T = kept.pop(key) if key in kept else function(argument)
            kept[key] = value
            if len(kept) > _MOST_KEPT:
                del kept[next(iter(kept))]
            return value

        return remembered

    return decorate
