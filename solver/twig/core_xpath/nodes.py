"""A document as a table of the nodes that some queries can see, in document order."""

import sys
from dataclasses import dataclass, field

from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.twig.core_xpath.vocabulary import Vocabulary
from solver.twig.naming import NamespaceWatch
from solver.twig.paths import NodeKind
from solver.xml.documents.names import XML_SPACE, shown
from solver.xml.documents.reader import Reader
from solver.xml.documents.sources import Document


@dataclass
class _Open:
    node: int
    pieces: list[str] = field(default_factory=list)  # of its own text
    whole: str = ""  # the start of all the text inside


class Nodes:
    """Node 0 is the document. A text is None unless a query compares something with it."""

    def __init__(
        self, document: Document, vocabulary: Vocabulary, load_entities: bool = False, warns: bool = False
    ) -> None:
        self.vocabulary, self._naming = vocabulary, vocabulary.naming
        self.kinds: list[NodeKind] = ["document"]
        self.keys, self.parents = [""], [-1]
        self.texts: list[str | None] = [None]  # of an element: its own, trimmed
        self.whole_texts: list[str | None] = [None]  # as XPath has them
        self._literals = {text: text for text in vocabulary.all_literals()}
        self._enough = 1 + max(map(len, self._literals), default=0)
        self._is_past_the_dtd = False
        self._open, self._run = [_Open(0)], list[str]()
        reader = self._reader = Reader(document, namespaces=self._naming.written is None, load_entities=load_entities)
        self.source = reader.name
        self._watch = NamespaceWatch(filter(None, vocabulary.elements), reader) if warns else None
        self._read()

    def path_to(self, node: int) -> str:
        """An XPath with positions, for a reader."""
        steps = []
        while node:
            kind, key, parent = self.kinds[node], self.keys[node], self.parents[node]
            same_parent = (other for other in range(node + 1) if self.parents[other] == parent)
            position = sum((self.kinds[other], self.keys[other]) == (kind, key) for other in same_parent)
            steps.append(f"@{shown(key)}" if kind == "attribute" else f"{shown(key) or f'{kind}()'}[{position}]")
            node = parent
        return "/" + "/".join(reversed(steps))

    def _read(self) -> None:
        reader, vocabulary = self._reader, self.vocabulary
        needs_text = vocabulary.sees_texts or bool(vocabulary.literals("element"))
        reader.entities.needs_all_text = lambda: needs_text
        reader.needs_whole_attributes = bool(vocabulary.attributes and self._literals)
        reader.parser.specified_attributes = True
        if vocabulary.sees_texts:
            reader.parser.EndDoctypeDeclHandler = lambda: setattr(self, "_is_past_the_dtd", True)
            reader.parser.CommentHandler = reader.parser.ProcessingInstructionHandler = self._comment
        reader.read(self._start, self._end, self._run.append if needs_text else None)

    def _add(self, kind: NodeKind, key: str = "", text: str | None = None) -> None:
        self.kinds.append(kind)
        self.keys.append(sys.intern(key))
        self.parents.append(self._open[-1].node)
        self.texts.append(compared := None if text is None else self._literals.get(text))
        self.whole_texts.append(compared)

    def _start(self, name: str, attributes: list[str]) -> None:
        self._end_of_text()
        if len(self._open) > MAX_DOCUMENT_DEPTH:
            raise self._reader.too_deep()
        if self._watch and (self._watch.is_on_alert or "xmlns" in attributes):
            self._watch.opened(name, attributes, len(self._open))
        self._add("element", self._naming.of_node("element", name))
        self._open.append(_Open(len(self.kinds) - 1))
        for attribute, value in zip(attributes[::2], attributes[1::2], strict=True):
            key = self._naming.of_node("attribute", attribute)
            if self.vocabulary.sees_attribute(key) and attribute.partition(":")[0] != "xmlns":
                self._add("attribute", key, value)

    def _end(self, _: str) -> None:
        self._end_of_text()
        element, parent = self._open.pop(), self._open[-1]
        self.texts[element.node] = self._literals.get("".join(element.pieces).strip(XML_SPACE))
        self.whole_texts[element.node] = self._literals.get(element.whole)
        parent.whole = (parent.whole + element.whole)[: self._enough]

    def _comment(self, *_: str) -> None:
        """A processing instruction counts as one."""
        self._end_of_text()
        if self.vocabulary.sees_comments and (self._is_past_the_dtd or not self._reader.entities.doctype):
            self._add("comment")

    def _end_of_text(self) -> None:
        if text := "".join(self._run):
            self._run.clear()
            element = self._open[-1]
            element.pieces.append(text)
            element.whole = (element.whole + text)[: self._enough]
            if self.vocabulary.sees_texts:
                self._add("text", text=text)
