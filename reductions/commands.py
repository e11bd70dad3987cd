"""The command line of a user's program. No shell ever sees it."""

import shlex
from collections.abc import Sequence

from solver.base.errors import InputError

Command = str | Sequence[str]  # a text that is split into words, or the words


def words_of(command: Command) -> list[str]:
    """A text is split as a shell would split it, with nothing expanded."""
    try:
        words = shlex.split(command) if isinstance(command, str) else list(command)
    except ValueError as error:
        raise InputError(f"cannot split the command into words: {error}") from None
    if not words:
        raise InputError("the command is empty")
    return words
