"""Small pieces of English that messages share."""

from collections.abc import Iterable


def times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def listed(names: Iterable[str], joiner: str = "or", most: int = 8) -> str:
    items = list(names)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def clipped(text: str, most: int = 72) -> str:
    return text if len(text) <= most else text[: most - 4] + " ..."


def one_line(text: str, most: int = 200) -> str:
    return clipped(" ".join(text.split()), most)
