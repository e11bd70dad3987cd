"""What one streaming pass remembers about the children of each label."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.expr.nodes import Symbol
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Document

_MOST_SUPPORTS = 2_000
_MOST_WORDS = 2_000


@dataclass
class Child:
    """One label among the children of another, over the elements that have it."""

    fewest: int
    most: int
    bounded_by: set[str]  # siblings that were always at least as many, itself included
    beside: set[str] = field(default_factory=set)  # siblings seen with it, itself included
    elements: int = 0


class Observed:
    """Its size depends on the labels, not on the number of elements."""

    def __init__(self) -> None:
        self.elements = 0
        self.children: dict[str, Child] = {}
        # The distinct sets of labels among children, as long as they are few.
        self.supports: set[frozenset[str]] | None = set()
        self._known: set[frozenset[tuple[str, int]]] = set()

    def add(self, word: Counter[str]) -> None:
        """Takes in the children of one more element."""
        self.elements += 1
        if (key := frozenset(word.items())) not in self._known:
            self._learn(word)
            if len(self._known) < _MOST_WORDS:
                self._known.add(key)
        for label in word:
            self.children[label].elements += 1

    def _learn(self, word: Counter[str]) -> None:
        for label, count in word.items():
            child = self.children.get(label) or self.children.setdefault(label, Child(count, count, set(word)))
            child.fewest, child.most = min(child.fewest, count), max(child.most, count)
            child.bounded_by = {other for other in child.bounded_by if word[other] >= count}
            child.beside.update(word)
        if self.supports is not None:
            self.supports.add(frozenset(word))
            if len(self.supports) > _MOST_SUPPORTS:
                self.supports = None


class Observations(NamedTuple):
    """What was seen of each label, and the names of the roots."""

    labels: dict[str, Observed]
    roots: dict[str, None]  # in the order met


def observe(documents: Iterable[Document], load_entities: bool) -> Observations:
    """Reads the documents, of which there must be at least one."""
    seen = Observations({}, {})
    for document in documents:
        _observe_one(Reader(document, load_entities=load_entities), seen)
    if not seen.labels:
        raise InputError("a schema is inferred from at least one document")
    return seen


def _observe_one(reader: Reader, seen: Observations) -> None:
    labels, words = seen.labels, list[Counter[str]]()

    def start(name: str, _: object) -> None:
        if words:
            words[-1][name] += 1
        else:
            seen.roots[name] = None
        if name not in labels:
            labels[Symbol(name).name] = Observed()
        words.append(Counter())
        if len(words) > MAX_DOCUMENT_DEPTH:
            raise reader.too_deep()

    reader.read(start, lambda name: labels[name].add(words.pop()))
