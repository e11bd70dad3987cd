"""Competing particles (XSD 1.1 Structures, section 3.8.4.2): a declaration and a wildcard that can take one child.

With order ignored, the child is validated under each of them. Its *first* label is the one that takes it as the
document is written. The validator follows that label itself, so keys and IDs see the document as they would with order.
Each competing label gets a validator of its own for that subtree.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, cast

from solver.schema.model.aspects import ORDER
from solver.schema.model.children import SKIPPED
from solver.schema.model.partial_derivatives import Position, can_end
from solver.schema.reports.violations import Violation
from solver.schema.validation.single_type.automaton import (
    COMPLETE,
    GOVERNING,
    PROGRESS,
    STARTS,
    Automaton,
    Edge,
    State,
)
from solver.schema.validation.single_type.governing_types import GoverningType
from solver.schema.validation.single_type.handlers import for_types
from solver.schema.validation.single_type.history import History
from solver.schema.validation.single_type.listeners import Listener
from solver.schema.validation.single_type.particle_attribution import Attribution, can_be_attributed
from solver.schema.validation.single_type.validator import Validator, without_edges
from solver.schema.validation.single_type.violation_log import Refused
from solver.xml.documents.reader import Reader

_TRIAL = -1  # a key of the state that a competing child starts in
_DEEPEST_COMPETITION = 5  # competitions within competitions double the work


def validator_for(automaton: Automaton, reader: Reader, all_errors: bool) -> Validator:
    may_have_competing_particles = automaton.schema.globals and not automaton.schema.checks(ORDER)
    return (CompetingParticlesValidator if may_have_competing_particles else Validator)(automaton, reader, all_errors)


class CompetingChild(NamedTuple):
    """A child, once it has closed."""

    name: str  # as in an Attribution
    first: frozenset[str]  # the labels that govern it as its first does, if it is valid under them
    others: frozenset[str] = frozenset()  # under which it is valid too
    unknown: frozenset[str] = frozenset()
    is_linked: bool = False  # whether keys, IDs or assertions elsewhere depend on its label

    def firmly(self) -> Attribution:
        return Attribution(self.name, self.first if self.is_linked else self.first | self.others)

    def at_best(self) -> Attribution:
        return Attribution(self.name, self.first | self.others | self.unknown)


@dataclass
class Competition:
    """The progress of an element that can have such children."""

    position: Position | None  # as written; None once that order has failed
    sequence: list[CompetingChild] | None  # kept only for `arrange`
    taken: Counter[str] = field(default_factory=Counter)  # by first labels
    competing_children: Counter[CompetingChild] = field(default_factory=Counter)
    names: dict[str, str] = field(default_factory=dict)  # one for each symbol
    excuse: Violation | None = None  # why a child is not valid under its first label

    def add(self, competing_child: CompetingChild) -> None:
        """Counts a child, and keeps its position too if the element is to be reordered."""
        self.competing_children[competing_child] += 1
        if self.sequence is not None:
            self.sequence.append(competing_child)


class CompetingParticlesValidator(Validator):
    """A validator that runs a further validator for each particle that could take a child."""

    keeps_sequences = False
    depth = 0  # of competitions within competitions

    def enter(self, state: State, name: str, earlier: History = None) -> Edge:
        governing: GoverningType | None = state.get(GOVERNING)
        if governing is None or not governing.has_competing_particles:
            return super().enter(state, name, earlier)
        if (symbol := governing.children.symbol_for(name)) is None:
            return self._unwelcome(state, name)
        if not isinstance(competition := state[PROGRESS], Competition):
            competition = Competition(governing.written_order.start, [] if self.keeps_sequences else None)
            state = {**without_edges(state), PROGRESS: competition}
            self.log.hold_breaches()
        (inner, labels), *particle_validators = self._governors(
            governing, name, _first_label(governing, competition, name)
        )
        if inner is None:
            return self._unwelcome(state, name)
        competing_child = CompetingChild(competition.names.setdefault(symbol, name), labels)
        if not particle_validators:
            competition.add(competing_child)
            return state, inner, False
        return (
            state,
            {_TRIAL: _Trial(self, competition, competing_child, inner, particle_validators), STARTS: {}},
            False,
        )

    def _governors(
        self, governing: GoverningType, name: str, first: str | None
    ) -> list[tuple[State | None, frozenset[str]]]:
        """The first states that the child can have, each with the labels that give it. The first label's leads."""
        states = {label: self._child(governing, name, (label,)).state for label in governing.children.takers(name)}
        groups: dict[int, list[str]] = {}
        for label in sorted(states, key=lambda label: label != first):
            if states[label] is not None:
                groups.setdefault(id(states[label]), []).append(label)
        return [(states[labels[0]], frozenset(labels)) for labels in groups.values()] or [(None, frozenset())]

    def opened(self, declared: State, attributes: list[str]) -> State:
        if trial := declared.get(_TRIAL):
            declared = trial.begin(attributes)
        return super().opened(declared, attributes)

    def leave(self, state: State, earlier: History = None) -> None:
        """Decides whether the children can be attributed to particles under which they are valid."""
        if not isinstance(competition := state[PROGRESS], Competition):
            super().leave(state, earlier)
        elif COMPLETE not in state:
            state[COMPLETE] = True
            self._judge(state, state[GOVERNING], competition)
            self.log.release_breaches()

    def _judge(self, state: State, governing: GoverningType, competition: Competition) -> None:
        is_as_written = governing.type.ordered and competition.position and can_end(competition.position)
        is_plain = is_as_written and all(competing_child.first for competing_child in competition.competing_children)
        if is_plain or self._fits(governing, _sorted(competition, CompetingChild.firmly)):
            self.log.is_unsure |= any(self._fits(governing, counts) for counts in _with_one_link_moved(competition))
        elif self._fits(governing, _sorted(competition, CompetingChild.at_best)):
            self.log.is_unsure = True
            self.doubt(state, f"the children of {governing.name} may be valid only with some left to a wildcard")
        else:
            self._report_misfit(state, governing, competition)

    def _fits(self, governing: GoverningType, counts: Counter[Attribution]) -> bool:
        key = frozenset(counts.items())
        if (verdict := governing.by_child.get(key)) is None:
            globals = self.automaton.schema.globals
            verdict = can_be_attributed(governing, counts, globals is not None and globals.version == "1.1")
            if self.automaton.reserve(2 * len(counts)):
                governing.by_child[key] = verdict
        return bool(verdict)

    def _report_misfit(self, state: State, governing: GoverningType, competition: Competition) -> None:
        counts = Counter[str]()
        for competing_child, count in competition.competing_children.items():
            counts[governing.children.symbol_for(competing_child.name) or ""] += count
        _, faults = governing.content.judge(dict(sorted(counts.items())))
        if competition.excuse and not faults:
            self.log.add(competition.excuse)
            return
        for message in faults or [f"the children of {governing.name} are valid in no order"]:
            self.report(state, message)


def _first_label(governing: GoverningType, competition: Competition, name: str) -> str | None:
    if not governing.type.ordered:
        label = governing.label_by_priority(name, competition.taken)
        competition.taken.update([label] if label else [])
        return label
    step = governing.written_order.after(competition.position, name) if competition.position else None
    competition.position = step.position if step else None
    return step.labels[0] if step else None


def _sorted(competition: Competition, sort_of: Callable[[CompetingChild], Attribution]) -> Counter[Attribution]:
    counts = Counter[Attribution]()
    for competing_child, count in competition.competing_children.items():
        counts[sort_of(competing_child)] += count
    return counts


def _with_one_link_moved(competition: Competition) -> Iterator[Counter[Attribution]]:
    """If one of these fits, a constraint that is broken here might hold in another order."""
    for competing_child in competition.competing_children:
        if competing_child.is_linked and (rest := competing_child.others | competing_child.unknown):
            yield (
                _sorted(competition, CompetingChild.at_best)
                - Counter([competing_child.at_best()])
                + Counter([Attribution(competing_child.name, rest)])
            )


class _Trial(Listener):
    """One competing child, from its start tag to its end tag."""

    needs_text = True

    def __init__(
        self,
        outer: CompetingParticlesValidator,
        competition: Competition,
        competing_child: CompetingChild,
        first: State,
        particle_validators: list[tuple[Any, frozenset[str]]],
    ) -> None:
        self._outer, self._competition, self._competing_child, self._first = outer, competition, competing_child, first
        self._particle_validators = [_ParticleValidator(outer, state, labels) for state, labels in particle_validators]
        self._depth = 0

    def begin(self, attributes: list[str]) -> State:
        outer = self._outer
        self._is_followed, self._links = outer.checks.is_listening, outer.checks.references.seen
        outer.log.begin_trial()
        outer.listening.add(self)
        self.opened(self._first, self._first[GOVERNING].element.name, attributes)
        return self._first

    def opened(self, state: State, name: str, attributes: list[str]) -> None:
        self._depth += 1
        for particle_validator in self._particle_validators:
            particle_validator.hear_start(name, attributes)

    def text(self, text: str) -> None:
        for particle_validator in self._particle_validators:
            particle_validator.hear_text(text)

    def closing(self, state: State) -> None:
        self._depth -= 1
        for particle_validator in self._particle_validators:
            particle_validator.hear_end()
        if not self._depth:
            self._outer.listening.postpone_past_others(self._end)

    def _end(self) -> None:
        outer, log, competition = self._outer, self._outer.log, self._competition
        outer.listening.remove(self)
        able = [
            particle_validator
            for particle_validator in self._particle_validators
            if not particle_validator.log.violations
        ]
        has_links = outer.checks.references.seen > self._links or any(one.checks.references.seen for one in able)
        is_linked = self._is_followed or has_links
        faults, doubts, *_ = trial = log.end_trial(owns_breaches=not is_linked)
        if not able:
            log.uphold(trial)
            competition.add(self._competing_child)
            return
        others = frozenset[str]().union(
            *(particle_validator.labels for particle_validator in able if particle_validator.is_sure)
        )
        unknown = frozenset[str]().union(
            *(particle_validator.labels for particle_validator in able if not particle_validator.is_sure)
        )
        name, first = self._competing_child.name, self._competing_child.first
        unknown |= first if doubts and not faults else frozenset()
        competition.add(CompetingChild(name, frozenset() if faults or doubts else first, others, unknown, is_linked))
        competition.excuse = competition.excuse or next(iter(faults), None)


class _Overhearing:
    """A reader for a competing particle. It has the real one's position, and handlers of its own."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def switch(self, start: Callable[..., None], end: Callable[..., None]) -> None:
        self.start, self.end = start, end

    def __getattr__(self, name: str) -> Any:
        return getattr(self._reader, name)


class _ParticleValidator(CompetingParticlesValidator):
    def __init__(self, outer: CompetingParticlesValidator, state: State, labels: frozenset[str]) -> None:
        self._overhearing = _Overhearing(outer.log.reader)
        super().__init__(outer.automaton, cast(Reader, self._overhearing), all_errors=False)
        self.labels, self._state, self.depth = labels, state, outer.depth + 1
        self.checks.reads_order, self.log.is_of_a_subtree = outer.checks.reads_order, True
        takes_anything = state[GOVERNING].type is SKIPPED and not state[GOVERNING].element.doubt
        self._is_too_deep = self.depth > _DEEPEST_COMPETITION and not takes_anything
        self._listens = not takes_anything and not self._is_too_deep
        self._handlers = for_types(self)
        self._overhearing.switch(self._handlers.start, self._handlers.end)

    @property
    def is_sure(self) -> bool:
        return not (self._is_too_deep or self.log.doubts)

    def _root(self, name: str) -> State:
        return self._state

    def hear_start(self, name: str, attributes: list[str]) -> None:
        self._hear(self._overhearing.start, name, attributes)

    def hear_end(self) -> None:
        self._hear(self._overhearing.end, "")

    def _hear(self, handler: Callable[..., None], *event: Any) -> None:
        try:
            if self._listens:
                handler(*event)
        except Refused:
            self._listens = False

    def hear_text(self, text: str) -> None:
        if self._listens and self._handlers.text:
            self._handlers.text(text)
