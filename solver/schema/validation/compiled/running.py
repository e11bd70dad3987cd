"""Whether the compiled pass is at hand, and for which documents it is tried.

It never sees a prolog. Python reads that, gives its warnings and errors, and calls the pass at the root. In a run over
many files, a further document with the same prolog needs no such reading.
"""

import os
import re
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import chain

from solver.base.errors import InputError
from solver.base.files import take_head
from solver.schema.validation.options import ValidationOptions
from solver.schema.validation.single_type.automaton import Automaton
from solver.schema.validation.single_type.validator import Validator
from solver.schema.validation.single_type.violation_log import Accepted
from solver.xml.documents.sources import Document, Held, can_be_reread, chunks_of

_START_TAG = re.compile(rb"<[A-Za-z_\x80-\xff]")


@cache
def is_installed() -> bool:
    try:
        import_module("solver.schema.validation.compiled._pass")
    except ImportError:
        return False
    return True


def is_turned_off() -> bool:
    return os.environ.get("URE_PURE", "") not in ("", "0")


class Attempt:
    """The compiled pass on one document. It is made at most once."""

    def __init__(self, document: Document | Held, options: ValidationOptions) -> None:
        self._document, self._progress = document, options.progress
        self._is_possible = not (is_turned_off() or options.xinclude) and is_installed() and can_be_reread(document)
        self._folder = os.path.dirname(document) if isinstance(document, os.PathLike) else None
        self._known = options.known_files if self._folder is not None else None

    def after_a_known_prolog(self, automaton: Automaton) -> set[str] | None:
        """The methods that have judged children, if the document is valid."""
        if not self._is_possible or self._known is None:
            return None
        if (prolog := self._known.plain_prologs.get((automaton, self._folder))) is None:
            return None
        try:
            head, rest = self._read(len(prolog) + 2)
        except InputError:
            return None
        if not head.startswith(prolog) or not _START_TAG.match(head, len(prolog)):
            return None
        return self._run(automaton, chain([head[len(prolog) :]], rest))

    def at_the_root(self, validator: Validator) -> None:
        """Raises Accepted, or else Python goes on as if nothing had happened."""
        if not self._is_possible or not _has_a_plain_prolog(validator):
            return
        reader, automaton = validator.log.reader, validator.automaton
        head, rest = self._read(reader.offset)
        if self._known and not reader.entities.has_warned:
            self._known.note_plain_prolog((automaton, self._folder), head[: reader.offset])
        if (methods := self._run(automaton, chain([head[reader.offset :]], rest))) is not None:
            validator.methods |= methods
            raise Accepted

    def _read(self, size: int) -> tuple[bytes, Iterator[bytes]]:
        chunks = chunks_of(self._document, self._progress)
        return take_head(chunks, size), chunks

    def _run(self, automaton: Automaton, chunks: Iterator[bytes]) -> set[str] | None:
        from solver.schema.validation.compiled.oracle import Oracle

        self._is_possible = False
        # An oracle serves one document at a time, and other threads share the automaton.
        try:
            oracle: Oracle = automaton.idle_oracles.pop()
        except IndexError:
            oracle = Oracle(automaton)
        methods = oracle.methods_if_valid(chunks)
        if oracle.has_room:
            automaton.idle_oracles.append(oracle)
        return methods


def _has_a_plain_prolog(validator: Validator) -> bool:
    """Whether the content means the same without it."""
    # Such a list can give an attribute a default, bind a prefix, or take spaces out of a value.
    has_attribute_lists = validator.log.reader.entities.has_attribute_lists
    if has_attribute_lists and not validator.automaton.schema.counts_only:
        return False
    return not validator.listening.listeners and not validator.log.violations  # as for standalone, or a faulty DTD
