"""Name the edits for which their side refuses one content.

The content is played back on the patterns of the macro-state, and the playback goes on past each fault.
"""

from collections import Counter
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from solver.base.phrases import clipped, listed, times
from solver.expr.interval import add, at_most, greatest, multiply
from solver.schema.automata.bags import Bags
from solver.schema.automata.derivatives import Derivatives, Where, wanted
from solver.schema.automata.patterns import (
    EMPTY,
    NOT_ALLOWED,
    ONLY_TEXT,
    REPETITIONS,
    VALUES,
    Leaves,
    Pattern,
    elements_among,
    of_kind,
)
from solver.schema.automata.samples import TextItem
from solver.schema.automata.values import ValueMatcher
from solver.schema.inclusion.antichain.items import AttributeItem, ChildItem, Items
from solver.schema.inclusion.antichain.pairs import StatePair
from solver.schema.lowering.terms import NO_TEXT
from solver.schema.reports.kinds import Edit
from solver.schema.validation.general.messages import lacking_attributes, names_in
from solver.xml.documents.names import XML_SPACE, local_part, namespace_of, shown


class Change(NamedTuple):
    """One edit that explains why a content is refused."""

    edit: Edit
    name: str = ""  # of the attribute or the child, with its namespace
    about: tuple[str, ...] = ()  # the children and attributes that it concerns beside that of its step
    in_place_of: tuple["Change", ...] = ()  # the faults among the children that are its effects


class Playback:
    """Replays a refused content on the patterns of a macro-state."""

    def __init__(self, pair: StatePair, derivatives: Derivatives) -> None:
        self._pair, self._derivatives, self._values = pair, derivatives, ValueMatcher(derivatives)
        self._whole = self._rest = pair.theirs

    def changes(self, items: Items) -> list[Change]:
        """Where the children are refused only because of an attribute, that is the one change."""
        found = list(self._played(items))
        if not found or any(one.edit.step.startswith("/@") or one.edit.kind.endswith("-removed") for one in found):
            return found
        for attribute in (item for item in items if isinstance(item, AttributeItem) and self._excludes_children(item)):
            if not any(self._played(tuple([item for item in items if item is not attribute]))):
                edit = Edit("exclusion-added", _step_to(attribute), theirs=f"@{shown(attribute.name)} and children")
                return [Change(edit, attribute.name, in_place_of=tuple(found))]
        return found

    def _excludes_children(self, attribute: AttributeItem) -> bool:
        named = frozenset(self._named(attribute.name))
        rest = self._derivatives.after(self._whole, named, Where.ANYWHERE)
        return bool(elements_among(self._whole.leaves)) and not elements_among(rest.leaves)

    def _named(self, attribute: str) -> list[Pattern]:
        return [leaf for leaf in of_kind(self._whole.leaves, "attribute") if leaf.names.has(attribute)]

    def _played(self, items: Items) -> Iterator[Change]:
        self._rest = self._whole
        attributes = [item for item in items if isinstance(item, AttributeItem)]
        for attribute in attributes:
            yield from self._attribute(attribute, attributes)
        yield from self._end_of_the_tag()
        content = [item for item in items if not isinstance(item, AttributeItem)]
        if any(isinstance(item, ChildItem) for item in content):
            yield from self._children(content)
        else:
            yield from self._value(next((item for item in content if isinstance(item, TextItem)), TextItem("")))

    def _took(self, leaves: list[Pattern] | Leaves, where: Where) -> bool:
        rest = self._derivatives.after(self._rest, frozenset(leaves), where)
        self._rest = self._rest if rest is NOT_ALLOWED else rest
        return rest is not NOT_ALLOWED

    def _attribute(self, attribute: AttributeItem, everyone: list[AttributeItem]) -> Iterator[Change]:
        name, value, is_wild = attribute
        step = _step_to(attribute)
        if not (named := self._named(name)):
            kind = "attribute-wildcard-narrowed" if is_wild else "attribute-removed"
            yield Change(Edit(kind, step, ours=shown(name)), name)
            return
        taking = [leaf for leaf in named if self._values.matches(leaf.parts[0], value.text, value.scope)]
        if self._took(taking, Where.ANYWHERE):
            return
        if self._took(named, Where.ANYWHERE) and not taking:
            yield Change(_of_a_value(value)._replace(step=step), name)
        else:
            present = listed([f"@{shown(one.name)}" for one in everyone], "and")
            yield Change(Edit("exclusion-added", step, theirs=present), name)

    def _end_of_the_tag(self) -> Iterator[Change]:
        while (closed := self._derivatives.without_kinds(self._rest, "attribute")) is NOT_ALLOWED:
            if not (needed := lacking_attributes([self._rest], self._derivatives)):
                break
            yield Change(Edit("attribute-required", f"/@{'|'.join(_labels(needed))}"), _name_of(needed))
            self._rest = self._derivatives.without(self._rest, frozenset(needed), EMPTY)
        self._rest = closed

    def _value(self, value: TextItem) -> Iterator[Change]:
        if self._rest is NOT_ALLOWED or self._values.matches(self._rest, value.text, value.scope):
            return
        is_blank, values = not value.text.strip(XML_SPACE), of_kind(self._rest.firsts, *VALUES)
        if values and all(leaf.datatype and leaf.datatype.name == NO_TEXT.name for leaf in values):
            words = "white space" if is_blank else "text"
            yield Change(Edit("text-forbidden", subject=words if is_blank else "", ours=words))
            return
        if values:
            edit = _of_a_value(value)
            edit = edit._replace(behind="text-required") if edit.behind and value.front == "" else edit
            yield Change(edit if value.text else Edit("text-required", extent=edit.extent, behind=edit.behind))
            return
        if not is_blank and not self._took(ONLY_TEXT, Where.LATER):
            yield Change(Edit("text-forbidden", ours="text"))
        yield from self._lacking([])

    def _children(self, content: list[ChildItem | TextItem]) -> Iterator[Change]:
        kept = [(item, kind) for item in content if (kind := self._kind_of(item))]
        removed = [item for item in content if not self._kind_of(item)]
        yield from map(self._removed, removed)
        start, names = self._rest, [shown(item.name) if isinstance(item, ChildItem) else "text" for item, _ in kept]
        rests: list[Pattern] = []
        for position, (item, kind) in enumerate(kept):
            rests.append(self._rest)
            if not self._took(kind, Where.FIRST):
                if Bags().fits(start, Counter(kind for _, kind in kept)):
                    yield self._misplaced(kind, names, rests)
                elif not kind.isdisjoint(self._rest.leaves) and not self._rest.nullable:
                    yield from self._lacking(names)
                elif needed := self._needed_beside(kind, names):
                    edit = Edit("dependency-added", f"/{needed}", names[position], theirs=names[position])
                    yield Change(edit, about=(names[position],))
                else:
                    yield self._surplus(item, names, position)
                self._took(kind, Where.LATER)
        # What a wildcard no longer takes is not missed as well.
        if self._pair.parent and not any(isinstance(item, ChildItem) and item.is_wild for item in removed):
            yield from self._lacking(names)

    def _misplaced(self, kind: Leaves, names: list[str], rests: list[Pattern]) -> Change:
        """`rests` has what was left before each child up to this one, which comes too late or too early."""
        own = names[position := len(rests) - 1]
        if kind.isdisjoint(self._rest.leaves):
            last_chance = max(
                index for index, rest in enumerate(rests) if not index or not kind.isdisjoint(rest.leaves)
            )
            pair = f"{(other := names[last_chance])} before {own}"
        else:
            passed = self._rest.leaves - self._derivatives.after(self._rest, kind, Where.LATER).leaves - kind
            later = [name for name in names[position + 1 :] if name in _labels(list(passed))]
            other = later[0] if later else own
            pair = f"{own} before {other}" if later else f"{own} in that place"
        return Change(Edit("order-tightened", "", pair, ours=pair), about=(own, other))

    def _needed_beside(self, kind: Leaves, present: list[str]) -> str:
        """Labels of which one is missing, if that is all that keeps such a child out."""
        needed = _labels(wanted(self._derivatives.after(self._rest, kind, Where.ANYWHERE), lambda part: part.nullable))
        return "|".join(needed) if set(present).isdisjoint(needed) else ""

    def _kind_of(self, item: ChildItem | TextItem) -> Leaves:
        if isinstance(item, TextItem):
            return ONLY_TEXT & self._whole.leaves
        return item.matched or frozenset(
            [one for one in elements_among(self._whole.leaves) if one.names.has(item.name)]
        )

    def _removed(self, item: ChildItem | TextItem) -> Change:
        if isinstance(item, TextItem):
            return Change(Edit("text-forbidden", ours="text"))
        if self._pair.parent is None:
            others = [name for leaf in self._whole.leaves for name in leaf.names.names]
            if twins := sorted(name for name in others if local_part(name) == local_part(item.name)):
                old, new = (namespace_of(name) or "none" for name in (item.name, twins[0]))
                return Change(
                    Edit("namespace-changed", f"/{shown(item.name)}", ours=old, theirs=new, extent=new), item.name
                )
            return Change(Edit("root-removed", "/*" if item.is_wild else f"/{shown(item.name)}"), item.name)
        if item.is_wild:
            return Change(Edit("wildcard-narrowed", "/*", ours=shown(item.name)), item.name)
        return Change(Edit("element-removed", f"/{shown(item.name)}"), item.name)

    def _lacking(self, present: list[str]) -> Iterator[Change]:
        if self._rest.nullable or not (needed := wanted(self._rest, lambda part: part.nullable)):
            return
        labels = _labels(needed)
        step, words = "/" + "|".join(labels), listed(names_in(needed))
        namesakes = frozenset(
            [leaf for leaf in self._whole.leaves if leaf.kind == "element" and leaf.names.label in labels]
        )
        is_always_needed = self._derivatives.without(self._whole, namesakes) is NOT_ALLOWED
        if not is_always_needed or not set(present).isdisjoint(labels):
            yield Change(Edit("children-narrowed", step, ours=f"{_described(present)} without a further {words}"))
        else:
            kind = "element-required" if len(labels) == 1 else "choice-required"
            yield Change(Edit(kind, step, theirs=words), _name_of(needed))

    def _surplus(self, item: ChildItem | TextItem, names: list[str], position: int) -> Change:
        own, name = names[position], item.name if isinstance(item, ChildItem) else ""
        if name and not at_most(names.count(own), most := _most(self._whole, name)):
            old, new = (
                "any number of times" if n is None else f"at most {times(n)}"
                for n in (_most(self._pair.ours.content, name), most)
            )
            return Change(Edit("max-occurs-lowered", f"/{own}", ours=old, theirs=new), name)
        others = "|".join(sorted(set(names[:position])))
        content = f"{_described(names)} as in the witness"
        return Change(Edit("children-narrowed", f"/{own}", others and f"after {others}", ours=content), name)


def _step_to(attribute: AttributeItem) -> str:
    return "/@*" if attribute.is_wild else f"/@{shown(attribute.name)}"


def _of_a_value(value: TextItem) -> Edit:
    return value.edit or Edit("values-narrowed", ours=repr(clipped(value.text, 60)))


def _labels(leaves: list[Pattern]) -> list[str]:
    return sorted({leaf.names.label or "text()" for leaf in leaves})


def _name_of(leaves: list[Pattern]) -> str:
    return min(leaves[0].names.names, default="")


def _described(names: list[str]) -> str:
    return f"the {'child' if len(names) == 1 else 'children'} {listed(names, 'and')}" if names else "empty content"


def _most(pattern: Pattern, name: str) -> int | None:
    """How many children of that name it can have."""
    if not any(leaf.names.has(name) for leaf in pattern.leaves if leaf.kind == "element"):
        return 0
    if pattern.is_leaf:
        return 1
    if pattern.kind in REPETITIONS:
        return multiply(_most(pattern.parts[0], name), pattern.interval.high)
    return reduce(greatest if pattern.kind == "choice" else add, [_most(part, name) for part in pattern.parts])
