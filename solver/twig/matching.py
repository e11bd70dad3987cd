"""Match a query against a document in one streaming pass, and count the nodes that it selects.

Sets of steps are bit masks. An open element knows which steps its children have met so far. A node that
may be selected waits, in a group with those that have got equally far, for its ancestors to close:
only then are their predicates known.
"""

from functools import lru_cache

from solver.base import deadline
from solver.base.bitsets import mask_of, members
from solver.base.errors import warn
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.twig.naming import NamespaceWatch
from solver.twig.query import Query
from solver.xml.documents.names import XML_SPACE
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Document
from solver.xml.documents.tree import MARK, Tree

_CACHED = 4_096


class _Open:
    __slots__ = ("marked", "met", "text", "waiting", "whole")

    def __init__(self, text: list[str] | None, marked: bool) -> None:
        self.text, self.marked = text, marked
        self.met = 0
        self.whole = ""  # the start of what XPath compares: all the text inside, untrimmed
        self.waiting: dict[int, int] = {}


def count_matches(
    query: Query, document: Document | Tree, marked_only: bool = False, load_entities: bool = False
) -> int:
    """The number of nodes that the query selects. With `marked_only`, only marked ones count."""
    reader, steps = Reader(document, load_entities=load_entities), query.steps
    descendants = mask_of(index for index, step in enumerate(steps) if step.descendant)
    predicates = [mask_of(child for child in below if child not in query.spine) for below in query.children]
    texts = {text for step in steps for text in step.texts}
    text_labels = {step.label for step in steps if step.texts}
    selected, outside_spine = 1 << query.selected, ~mask_of(query.spine)
    stack = [_Open(None, False)]
    enough = 1 + max(map(len, texts), default=0)
    watch = NamespaceWatch([step.label for step in steps if step.label], reader)
    may_warn = bool(texts) and not isinstance(document, Tree)

    @lru_cache(_CACHED)
    def matched(label: str, text: str | None, met: int) -> int:
        deadline.check()
        fitting = (i for i, step in enumerate(steps) if step.takes(label) and all(t == text for t in step.texts))
        return mask_of(index for index in fitting if not predicates[index] & ~met)

    @lru_cache(_CACHED)
    def advanced(progress: int, here: int) -> int:
        deadline.check()
        return progress & descendants | here & mask_of(steps[index].parent for index in members(progress) if index)

    def start(name: str, attributes: list[str]) -> None:
        keeps_text = name in text_labels or None in text_labels
        stack.append(_Open([] if keeps_text else None, not marked_only or MARK in attributes[::2]))
        if len(stack) > MAX_DOCUMENT_DEPTH + 1:
            raise reader.too_deep()
        if (watch.is_on_alert or "xmlns" in attributes) and not isinstance(document, Tree):
            watch.opened(name, attributes, len(stack))

    def compare_with_xpath(name: str, text: str | None, whole: str) -> None:
        nonlocal may_warn
        asked = (literal for step in steps if step.takes(name) for literal in step.texts)
        if (text in texts or whole in texts) and any((literal == text) != (literal == whole) for literal in asked):
            may_warn = False
            warn(f"{reader.name}:{reader.line}: = compares the own text of {name}, trimmed; XPath would differ here")

    def characters(data: str) -> None:
        if may_warn:
            stack[-1].whole = (stack[-1].whole + data[:enough])[:enough]
        if (pieces := stack[-1].text) is not None:
            pieces.append(data)
            if len(pieces) > 64:
                pieces[:] = [_squeezed("".join(pieces), max(map(len, texts)))]

    def end(name: str) -> None:
        element, parent = stack.pop(), stack[-1]
        text = None if element.text is None else "".join(element.text).strip(XML_SPACE)
        if may_warn:
            parent.whole = (parent.whole + element.whole)[:enough]
            if text != element.whole:
                compare_with_xpath(name, text, element.whole)
        here = matched(name, text if text in texts else None, element.met)
        parent.met |= (here | element.met & descendants) & outside_spine
        if here & selected and element.marked:
            parent.waiting[selected] = parent.waiting.get(selected, 0) + 1
        for progress, count in element.waiting.items():
            if further := advanced(progress, here):
                parent.waiting[further] = parent.waiting.get(further, 0) + count

    reader.entities.needs_all_text = lambda: stack[-1].text is not None
    reader.read(start, end, characters if texts else None)
    return sum(count for progress, count in stack[0].waiting.items() if progress & 1)


def _squeezed(text: str, longest: int) -> str:
    """A short text that compares as `text` does with any literal of up to `longest` characters, whatever follows."""
    text = text.lstrip(XML_SPACE)
    return "?" * (longest + 1) if len(text.rstrip(XML_SPACE)) > longest else text[: longest + 1]
