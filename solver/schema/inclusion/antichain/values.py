"""The minimal macro-states for the texts of one of our patterns.

Samples give some sets. They are the minimal ones if no text misses a member of each: for every set that hits them all,
the pattern must lie within the union of its members. The datatypes are asked, and a text against it is a new sample.
"""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from solver.base import deadline
from solver.base.bitsets import add_to_antichain, among, hitting_sets, mask_where
from solver.base.phrases import clipped
from solver.expr.interval import Interval
from solver.schema.automata.derivatives import Derivatives
from solver.schema.automata.patterns import EMPTY, TEXT, Pattern, choice, made, of_kind
from solver.schema.automata.samples import SampleTexts, TextItem, is_a_token
from solver.schema.automata.values import datatypes_in, takes_any_text
from solver.schema.inclusion.antichain.extents import written
from solver.schema.reports.kinds import Edit, edit_of
from solver.xml.datatypes.built_in import BUILT_IN
from solver.xml.datatypes.containment import compare
from solver.xml.datatypes.datatype import NO_SCOPE, Datatype, PatternFacet, Spelt
from solver.xml.datatypes.differences import differences
from solver.xml.datatypes.prefixes import scope_for
from solver.xml.datatypes.primitives import STRINGS
from solver.xml.documents.names import XML_SPACE

_BLANK = BUILT_IN["token"].only({"": NO_SCOPE})
_ONE_WORD = PatternFacet(r"\S+", is_built_in=True)
_MOST_LIST_STATES = 500


class Takers(NamedTuple):
    """An antichain of the sets of their patterns that accept a text of ours, with a text for each set."""

    antichain: dict[int, TextItem]  # none is empty
    lost: list[TextItem]  # that no state of theirs takes, one for each cause
    is_sure: bool  # that there are no lesser sets


class ValueComparer:
    """Compares a pattern for text with the patterns of a macro-state."""

    def __init__(self, texts: SampleTexts, derivatives: Derivatives) -> None:
        self._texts, self._derivatives = texts, derivatives
        self._known: dict[tuple[Pattern, tuple[Pattern, ...]], Takers] = {}
        self._leaves: dict[tuple[Pattern, ...], dict[Pattern, None]] = {}

    def takers(self, ours: Pattern, macro_state: tuple[Pattern, ...]) -> Takers:
        """The minimal sets of their patterns that accept one of our texts, and the texts that none accepts."""
        if (ours, macro_state) not in self._known:
            antichain, lost, is_sure = dict[int, TextItem](), list[TextItem](), True
            for leaf in self._texts.alternatives(ours):
                own = self._of_a_leaf(leaf, macro_state)
                lost += own.lost
                is_sure &= own.is_sure
                for mask, value in own.antichain.items():
                    add_to_antichain(antichain, mask, value)
            self._known[ours, macro_state] = Takers(antichain, lost, is_sure)
        return self._known[ours, macro_state]

    def _has(self, pattern: Pattern, value: TextItem) -> bool:
        return self._texts.values.matches(pattern, value.text, value.scope)

    def _of_a_leaf(self, leaf: Pattern, macro_state: tuple[Pattern, ...]) -> Takers:
        antichain: dict[int, TextItem] = {}
        verdict: TextItem | bool | None = self._texts.first(leaf)
        while isinstance(verdict, TextItem):
            deadline.check()
            if not (mask := mask_where([self._has(their_state, verdict) for their_state in macro_state])):
                # The search cannot go past a lost text. With one pattern of theirs or one text, it has found all.
                is_all = len(macro_state) < 2 or bool(leaf.datatype and leaf.datatype.choices and not antichain)
                is_all = is_all or self._completed_from_their_side(antichain, leaf, macro_state)
                return Takers(antichain, self._causes(leaf, macro_state, verdict), is_all)
            add_to_antichain(antichain, mask, verdict)
            verdicts = [self._within(leaf, among(macro_state, hitting)) for hitting in hitting_sets(antichain)]
            verdict = next((one for one in verdicts if isinstance(one, TextItem)), all(verdicts))
        return Takers(antichain, [], is_sure=bool(verdict))

    def _completed_from_their_side(
        self, antichain: dict[int, TextItem], leaf: Pattern, macro_state: tuple[Pattern, ...]
    ) -> bool:
        """A text that is not lost is one of theirs. So it is enough that our leaf shows each set that theirs show."""
        near = [one for one in self._alternatives(macro_state) if self._verdict_on_listed(leaf, one) is not False]
        found = [self._of_a_leaf(one, macro_state) for one in near]
        samples = [(mask, value) for takers in found for mask, value in takers.antichain.items()]
        for mask, value in samples:
            if self._has(leaf, value):
                add_to_antichain(antichain, mask, value)
        are_shown = all(any(known & mask == known for known in antichain) for mask, _ in samples)
        return are_shown and all(takers.is_sure for takers in found)

    def _alternatives(self, patterns: Iterable[Pattern]) -> Collection[Pattern]:
        if (key := tuple(patterns)) not in self._leaves:
            self._leaves[key] = dict.fromkeys(leaf for pattern in key for leaf in self._texts.alternatives(pattern))
        return self._leaves[key]

    def _within(self, leaf: Pattern, macro_state: Sequence[Pattern]) -> TextItem | bool:
        """A text that no state of theirs takes, or else whether it is sure that there is none."""
        theirs = self._alternatives(macro_state)
        if (
            leaf in theirs
            or any(map(takes_any_text, theirs))
            or any(self._verdict_on_listed(leaf, one) for one in theirs)
        ):
            return True
        verdict = self._list_within(leaf, theirs) if leaf.kind == "list" else self._data_within(leaf, theirs)
        if verdict is True:
            return True
        exceptions = (value for one in theirs if one.datatype for part in one.parts for value in self._texts.of(part))
        for value in chain([verdict] if isinstance(verdict, TextItem) else [], self._texts.of(leaf), exceptions):
            if self._has(leaf, value) and not any(self._has(one, value) for one in theirs):
                return value
        return False

    def _verdict_on_listed(self, leaf: Pattern, theirs: Pattern) -> bool | None:
        """For listed strings, with whatever white space they allow: True if theirs takes all, and False if none."""
        if not (own := leaf.datatype) or own.choices is None or own.item or own.primitive not in STRINGS:
            return None
        types = datatypes_in(theirs)
        is_blind = own.whitespace == "preserve" or all(datatype.whitespace == "collapse" for datatype in types)
        if not is_blind or any(datatype.needs_scope for datatype in types):
            return None
        verdicts = {self._has(theirs, TextItem(spelt.text)) for spelt in own.choices} or {True}
        return verdicts.pop() if len(verdicts) == 1 else None

    def _data_within(self, leaf: Pattern, theirs: Collection[Pattern]) -> TextItem | bool:
        """D - X lies within R if D lies within R and X together. In R, E - Y counts as E if those two have all of Y."""
        ours = leaf.datatype or (_BLANK if leaf is EMPTY else BUILT_IN["string"])
        excepted = self._alternatives(leaf.parts)
        plain = [*excepted, *[one for one in theirs if not one.parts]]
        for one in [one for one in theirs if one.datatype and one.parts]:
            if all(self._within(part, plain) is True for part in self._alternatives(one.parts)):
                theirs = [*theirs, made("data", (), datatype=one.datatype)]
        is_within, text = compare(ours, self._as_a_datatype([*theirs, *excepted]))
        return TextItem(text, scope_for(ours)) if is_within is False else bool(is_within)

    def _as_a_datatype(self, leaves: Iterable[Pattern]) -> Datatype:
        """It has no other texts, but may lack some: those of data with an exception, and of lists with an order."""
        choices: dict[Datatype, list[Spelt]] = {}
        for datatype in filter(None, map(self._exact_type, leaves)):
            # The listed values of one type are gathered.
            key = replace(datatype, choices=()) if datatype.choices else datatype
            choices.setdefault(key, []).extend(datatype.choices or ())
        members = [replace(key, choices=tuple(own)) if own else key for key, own in choices.items()]
        if len(members) > 1:
            return Datatype("union", members=tuple(members))
        return members[0] if members else BUILT_IN["error"]

    def _exact_type(self, leaf: Pattern) -> Datatype | None:
        if leaf.kind != "list":
            return (
                _BLANK
                if leaf is EMPTY
                else BUILT_IN["string"]
                if leaf is TEXT
                else None
                if leaf.parts
                else leaf.datatype
            )
        body = choice(branch for branch in leaf.parts[0].branches if branch is not EMPTY)
        items, most = (body.parts[0], None) if body.kind == "oneOrMore" else (body, 1)
        length = Interval(0 if leaf.parts[0].nullable else 1, most)
        if not all(item.is_leaf and not item.parts for item in items.branches):
            return None
        return Datatype("list", item=self._as_a_datatype(items.branches), length=length)

    def _list_within(self, leaf: Pattern, theirs: Collection[Pattern]) -> TextItem | bool:
        """Token by token, along both sides."""
        start = leaf.parts[0], choice(one.parts[0] for one in theirs if one.kind == "list")
        pending, seen, is_sure = deque([(*start, list[TextItem]())]), {start}, True
        while pending and len(seen) < _MOST_LIST_STATES:
            ours, other, tokens = pending.popleft()
            if (ours.nullable and not other.nullable) or not other.branches:
                return self._texts.rest_of_a_list(ours, tokens) or False
            macro_state = tuple(of_kind(other.firsts, "data"))
            for item in filter(_can_be_a_token, of_kind(ours.firsts, "data")):
                takers = self.takers(_as_a_token(item), macro_state)
                is_sure &= takers.is_sure
                for mask, token in [*takers.antichain.items(), *[(0, token) for token in takers.lost]]:
                    taking = frozenset(among(macro_state, mask))
                    further = self._derivatives.after(ours, item.leaves), self._derivatives.after(other, taking)
                    pending += [] if further in seen else [(*further, [*tokens, token])]
                    seen.add(further)
        return is_sure and not pending

    def _causes(self, leaf: Pattern, macro_state: tuple[Pattern, ...], lost: TextItem) -> list[TextItem]:
        """Unless the edits account for all lost texts, their extent is the whole of their states."""
        own = leaf.datatype
        if own and own.primitive in STRINGS and [choice.text for choice in own.choices or ()] == [lost.text]:
            return [lost._replace(edit=Edit("value-removed", "", repr(lost.text)))]  # with no look at the other codes
        theirs = self._alternatives(macro_state)
        ours = self._exact_type(leaf) if leaf.kind == "list" else BUILT_IN["string"] if leaf is TEXT else leaf.datatype
        found = differences(ours, self._as_a_datatype(theirs)) if ours else ()
        values = [TextItem(one.text, lost.scope, edit_of(one)) for one in found if one.text is not None]
        values = [
            one
            for one in values
            if self._has(leaf, one) and not any(self._has(their_state, one) for their_state in macro_state)
        ]
        front = (
            lost.text if leaf.kind == "list" else next((one.text for one in found if one.kind == "type-changed"), None)
        )
        changes = {"behind": "values-narrowed"} if leaf.kind == "list" else {}
        if not values or len(values) < len(found) or not all(map(self._exact_type, theirs)):
            changes["extent"] = written(choice(theirs))
        values = values or [lost._replace(edit=Edit("values-narrowed", ours=repr(clipped(lost.text, 60))))]
        return [value._replace(edit=value.edit and value.edit._replace(**changes), front=front) for value in values]


def _can_be_a_token(item: Pattern) -> bool:
    """A listed string with a space in it is never an item of a list."""
    own = item.datatype
    assert own
    return (
        own.primitive not in STRINGS
        or not own.choices
        or any(is_a_token(one.text.strip(XML_SPACE)) for one in own.choices)
    )


def _as_a_token(item: Pattern) -> Pattern:
    assert item.datatype
    if item.datatype.primitive not in STRINGS or item.datatype.choices is not None:
        return item
    patterns = (*item.datatype.patterns, _ONE_WORD)
    return made("data", item.parts, datatype=replace(item.datatype, patterns=patterns, whitespace="preserve"))
