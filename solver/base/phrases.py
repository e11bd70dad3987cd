"""Small pieces of English that messages share."""

import json
import re
from collections.abc import Iterable

# What ends a line, drives a terminal or turns the direction of text round; and the start of a CI runner's ##[command].
UNSAFE_IN_A_LOG = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]|#(?=#\[)")


def times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def listed(names: Iterable[str], joiner: str = "or", most: int = 8) -> str:
    """Such as "a, b or c". A list that is longer than `most` ends in the number of those left out."""
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def clipped(text: str, most: int = 72) -> str:
    return text if len(text) <= most else text[: most - 4] + " ..."


def one_line(text: str, most: int = 200) -> str:
    return clipped(" ".join(text.split()), most)


def printable(line: str) -> str:
    """Users' text stays within the line, and is no command to a terminal or to a CI runner."""
    line = UNSAFE_IN_A_LOG.sub(lambda one: r"\x23" if one[0] == "#" else ascii(one[0])[1:-1], line)
    return line.replace(":", r"\x3a", 1) if line.lstrip().startswith("::") else line


def as_json_text(value: object) -> str:
    """One line of JSON, in which whatever is unsafe in a log is escaped."""
    line = json.dumps(value, ensure_ascii=False)
    return UNSAFE_IN_A_LOG.sub(lambda character: f"\\u{ord(character[0]):04x}", line)
