"""Sample documents. Each is validated, and a part that no valid one was found for is left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from random import Random

from solver.base import deadline
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.base.phrases import counted, listed
from solver.decide.result import Answer, Result
from solver.schema.analysis.trimming import Trimmed
from solver.schema.analysis.unfolding import Unfolded
from solver.schema.automata.grammar_patterns import Patterns
from solver.schema.automata.parikh_view import ParikhView
from solver.schema.automata.patterns import apart_from_other_patterns
from solver.schema.instances.generator import InstanceGenerator
from solver.schema.instances.sampling.parts import Part, Parts
from solver.schema.instances.sampling.random_trees import RandomTrees
from solver.schema.instances.sampling.skeletons import SampleSkeletons
from solver.schema.instances.sampling.values import ENTITY, SampleValues
from solver.schema.instances.smallest import satisfiability
from solver.schema.model.schema import Schema
from solver.schema.validation.recheck import Recheck
from solver.xml.datatypes.datatype import NO_SCOPE, TypedText
from solver.xml.documents.tree import Tree

_METHOD = "sampling"
_MOST_TARGETS, _SMALL = 12, 1_000  # only a small tree gets so many tries with a further target
_CHANCES = (0.6,) * 6 + (0.3,) * 6 + (0.1,) * 6  # of an optional part, in the tries for one random document


@dataclass(frozen=True, repr=False)
class Samples(Result):
    """The result of `schema sample`, with the documents as texts. The first is also its `witness`."""

    documents: tuple[str, ...] = field(default=())


def samples(schema: Schema, count: int | None, seed: int, cover: bool) -> Result:
    """With no `count` and no `cover`, one full document."""
    if flaws := schema.flaws:
        return Result("no", _METHOD, f"no document is valid under this DTD: {flaws[0].place}: {flaws[0].message}")
    sampler, left_out = _Sampler(schema), list[str]()
    if not sampler.parts.parents:
        return satisfiability(schema)
    if cover:
        documents, left_out = sampler.cover()
    else:
        documents = sampler.full() if count is None else list(sampler.at_random(count, seed))
    if not documents or len(documents) < (count or 0):
        return Result("unknown", _METHOD, sampler.why_none())
    reason, details = counted(len(documents), "valid document"), schema.caveats()
    if left_out:
        reason += f"; none was found with {listed(left_out)}"
        details |= {"left_out": left_out}
    answer: Answer = "unknown" if left_out else "yes"
    return Samples(answer, _METHOD, reason, documents[0], details=details, documents=tuple(documents))


def _view(schema: Schema) -> Unfolded:
    if schema.grammar is None:
        return Unfolded(schema)
    # Labels follow the ages of patterns. A seed must not give other bytes because another schema was read first.
    with apart_from_other_patterns():
        return ParikhView(schema, Patterns(schema.grammar, schema.ignore, schema.root))


class _Sampler:
    def __init__(self, schema: Schema) -> None:
        view, self._is_a_dtd = _view(schema), not (schema.grammar or schema.globals)
        # Any element of a DTD may be the root, so those that no natural root leads to have documents of their own.
        roots = schema.named_roots or [*schema.rules] if self._is_a_dtd else view.possible_roots
        self._trimmed = trimmed = Trimmed(view, roots)
        self.parts, self._values = Parts(trimmed, trimmed.roots), SampleValues(schema)
        self._skeletons = SampleSkeletons(trimmed, self.parts)
        self._generator, self._judge = InstanceGenerator(trimmed, values=self._values), Recheck(schema)
        self._fault = f"it would have more than {MAX_WITNESS_ELEMENTS:,} elements"

    @property
    def _root(self) -> str:
        return next(iter(self.parts.parents))

    def why_none(self) -> str:
        return f"no valid document was found; of the last that was tried: {self._fault}"

    def full(self) -> list[str]:
        """Parts that make it invalid are found by bisection."""
        kept, best = list[Part](), None
        pending = [[part for part in self.parts.all if part.label not in self.parts.retyped]]
        while pending:
            if document := self._valid(self._skeletons.full(self._root, kept + (parts := pending.pop()))):
                kept, best = kept + parts, document
            else:
                pending += _halves(parts)
        best = best or self._valid(self._trimmed.smallest[self._root])
        return [best] if best else []

    def at_random(self, count: int, seed: int) -> Iterator[str]:
        trees = RandomTrees(self._trimmed, self.parts)
        for number in range(count):
            rng = self._values.rng = Random(f"{seed} {number}")
            tries = chain(
                (trees.drawn(self._root, rng, chance) for chance in _CHANCES), [self._trimmed.smallest[self._root]]
            )
            if (document := next(filter(None, map(self._valid, tries)), None)) is None:
                return
            yield document

    def cover(self) -> tuple[list[str], list[str]]:
        """The documents, and the paths of what they lack. If time runs out, those that there are by then."""
        documents, shown = list[str](), set[Part]()
        with deadline.time_slice(0.9 * deadline.remaining()):
            if not self._add_cover(self.parts.all, documents, shown):
                # Bisection leaves many small documents. Without the parts that fail, a few may do.
                fewer, good = list[str](), [part for part in self.parts.all if part in shown]
                if self._add_cover(good, fewer, set(), may_bisect=False) and len(fewer) < len(documents):
                    documents = fewer
        return documents, self.parts.paths(part for part in self.parts.all if part not in shown)

    def _add_cover(self, wanted: list[Part], documents: list[str], shown: set[Part], may_bisect: bool = True) -> bool:
        """Whether each document was valid at the first try."""
        pending, is_clean = [wanted], True
        while pending and (is_clean or may_bisect):
            parts = [part for part in pending.pop() if part not in shown]
            for tree in self._skeletons.covering(parts):
                has = self.parts.shown_by(tree)
                if not (new := [part for part in parts if part in has and part not in shown]):
                    continue
                if document := self._valid(tree):
                    documents.append(document)
                    shown |= has
                else:
                    is_clean = False
                    pending += _halves(new) or [new] * (len(parts) > 1)
        return is_clean

    def _valid(self, tree: Tree) -> str | None:
        """If a reference leads nowhere, a target is added."""
        tries = chain([tree], self._generator.targets.added_to(tree))
        for one in islice(tries, 1 + (_MOST_TARGETS if tree.size < _SMALL else 1)):
            if one.size > MAX_WITNESS_ELEMENTS:
                return None
            root, linked = self._generator.filled(one)
            document = self._prolog(root, linked) + root.to_xml()
            verdict = self._judge.result(document)
            if verdict.answer == "yes" and _has_sound_ids(linked):
                return document
            self._fault = "a reference in it leads nowhere" if verdict.answer == "yes" else verdict.reason
        return None

    def _prolog(self, root: Tree, linked: list[TypedText]) -> str:
        if self._is_a_dtd or not any("ENTITY" in value.datatype.roles for value in linked):
            return ""
        subset = f'<!NOTATION png SYSTEM "image/png"> <!ENTITY {ENTITY} SYSTEM "{ENTITY}.png" NDATA png>'
        return f"<!DOCTYPE {root.label} [{subset}]>\n"


def _has_sound_ids(linked: list[TypedText]) -> bool:
    """The validator of RELAX NG does not look at IDs whose types conflict."""
    pieces = [piece for datatype, text in linked if datatype.has(text) for piece in datatype.pieces(text, NO_SCOPE)]
    ids = [text for datatype, text in pieces if datatype.role == "ID"]
    return len(set(ids)) == len(ids) and {text for datatype, text in pieces if datatype.role == "IDREF"} <= set(ids)


def _halves(parts: Sequence[Part]) -> list[list[Part]]:
    """The first half last, for a stack. One part has none."""
    middle = len(parts) // 2
    return [list(parts[middle:]), list(parts[:middle])] if middle else []
