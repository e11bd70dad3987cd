"""Whether a text matches a pattern.

`re` is fast, but where a repetition can split a text in many ways it tries them all, and cannot be interrupted. Such a
pattern runs as an automaton, whose states are its partial derivatives (Antimirov 1996): the rests that are still to be
matched.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

from solver.base import deadline, prices
from solver.xml.datatypes.patterns import END, Characters, Either, Node, Repeated, parts_of, tree_of

_Rest = tuple[Node, ...]
Rests = frozenset[_Rest]
Matcher = Callable[[str], object]  # true for a match. Datatypes keep theirs, so it has to pickle

_MOST_COUNTER_VALUES, _MOST_STEPS_KEPT = 1_000, 20_000


def matcher_of(pattern: str) -> Matcher:
    """The tables of Unicode take longer to load than a small document takes to validate, and most texts are ASCII."""
    return partial(_by_alphabet, pattern) if needs_unicode(pattern) else _matcher(pattern, False)


def needs_unicode(pattern: str) -> bool:
    return re.search(r"\\[dDwWpP]", pattern) is not None


def _by_alphabet(pattern: str, text: str) -> object:
    return _matcher(pattern, text.isascii())(text)


@lru_cache(2_000)
def _matcher(pattern: str, is_ascii: bool) -> Matcher:
    tree = tree_of(pattern, is_ascii)
    # With large counts within counts, the states would be large in their turn.
    if may_backtrack(tree) and _counter_values(tree) <= _MOST_COUNTER_VALUES:
        return partial(_by_automaton, frozenset([(tree,)]))
    return re.compile(for_re(tree)).fullmatch


def may_backtrack(node: Node, is_repeated: bool = False) -> bool:
    """Whether there is a choice to make within a repetition."""
    if is_repeated and isinstance(node, Either) and len(node.branches) > 1:
        return True
    if isinstance(node, Repeated):
        return (is_repeated and node.low != node.high) or may_backtrack(node.body, is_repeated or node.high != 1)
    return any(may_backtrack(part, is_repeated) for part in parts_of(node))


def _counter_values(node: Node) -> int:
    own = (node.high or node.low or 1) if isinstance(node, Repeated) else 1
    return own * max(map(_counter_values, parts_of(node)), default=1)


def _by_automaton(rests: Rests, text: str) -> bool:
    for character in text:
        if not (rests := _known_rests_after(rests, ord(character))):
            return False
    return _known_to_end(rests)


def can_end(rests: Rests) -> bool:
    return () in _unfolded(rests)


def rests_after(rests: Rests, point: int) -> Rests:
    heads = ((rest[0], rest[1:]) for rest in _unfolded(rests) if rest)
    return frozenset(rest for head, rest in heads if isinstance(head, Characters) and head.has(point))


_known_rests_after = lru_cache(_MOST_STEPS_KEPT)(rests_after)
_known_to_end = lru_cache(_MOST_STEPS_KEPT)(can_end)


def _unfolded(rests: Rests) -> Iterator[_Rest]:
    """The same words, as rests that are empty or start with a set of characters."""
    pending, seen = list(rests), set(rests)
    while pending:
        deadline.check(prices.PATTERN_REST)
        if not (rest := pending.pop()) or isinstance(first := rest[0], Characters):
            yield rest
            continue
        if isinstance(first, Either):
            options = [branch + rest[1:] for branch in first.branches]
        else:
            again = Repeated(first.body, max(first.low - 1, 0), first.high and first.high - 1)
            options = [rest[1:]] if first.low == 0 else []
            if first.high != 0:
                options.append((first.body, again, *rest[1:]))
        pending += [option for option in options if option not in seen]
        seen.update(options)


def for_re(node: Node) -> str:
    """The pattern in the syntax of `re`."""
    if isinstance(node, Characters):
        if len(node.edges) == 2 and node.edges[1] - node.edges[0] == 1:
            return re.escape(chr(node.edges[0]))
        # `re` compiles a set in time that follows its size, so a large one is written as a negation.
        is_large = sum(stop - start for start, stop in node.stretches()) > END // 2
        stretches = (~node if is_large else node).stretches()
        ranges = "".join(f"\\U{start:08x}-\\U{stop - 1:08x}" for start, stop in stretches)
        if not ranges:
            return "(?s:.)" if is_large else "(?!)"
        return f"[^{ranges}]" if is_large else f"[{ranges}]"
    if isinstance(node, Either):
        return "(?:" + "|".join(["".join([for_re(part) for part in branch]) for branch in node.branches]) + ")"
    return f"{for_re(node.body)}{{{node.low},{'' if node.high is None else node.high}}}"
