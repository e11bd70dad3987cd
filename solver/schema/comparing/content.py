"""The children of a pair: their counts, which the expression engine decides, and their order."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property

from solver.base.phrases import clipped, times
from solver.decide.result import Result
from solver.decide.routing.overlap import decide_overlap
from solver.documents.names import local_part, shown
from solver.documents.tree import Tree
from solver.expr.facts import avoiding, count_ranges, restrict, symbols
from solver.expr.interval import NEVER, STAR, Interval, at_most
from solver.expr.nodes import EMPTY, Choice, Expr, Repeat, Symbol, choice, concat, fold, rebuild
from solver.expr.word import Counts, Word
from solver.schema.comparing.pairs import Arrival, Fault, Pair, Side
from solver.schema.comparing.sequences import OrderSearch, TooManyOrders, keeps_the_order
from solver.schema.findings.breaks import Topic
from solver.schema.model.aspects import ORDER
from solver.schema.model.children import NOTHING, SKIPPED, renamed
from solver.schema.model.declarations import Element
from solver.schema.model.sequences import order_matters
from solver.schema.validation.kinds import Kind


class Content:
    """Both rules are rewritten over one alphabet: a symbol for each element that this side can have as a child."""

    def __init__(self, side: Side, pair: Pair, theirs: Kind) -> None:
        self._side, self._pair, self._theirs = side, pair, theirs
        self._children = side.trimmed.children[pair.label]
        self._labels, self._symbols = self._alphabet()
        self.ours = _merged(side.trimmed.rules[pair.label], self._symbols)
        self._identity = pair.ours.type.key or pair.label, theirs.type.key, theirs.is_nil
        self._arrivals: list[Arrival] | None = None

    def _alphabet(self) -> tuple[dict[str, list[str]], dict[str, str]]:
        """The labels of each symbol, the one with the smallest tree first; and the symbol of each label."""
        trimmed, by_element = self._side.trimmed, dict[Hashable, list[str]]()
        if not trimmed.schema.globals:
            return {label: [label] for label in self._children}, {label: label for label in self._children}
        for label in self._children:
            variant = trimmed.unfolded.variant(label)
            by_element.setdefault((variant.element, variant.is_wild), []).append(label)
        looks = Counter(local_part(self._name_of(labels[0])) for labels in by_element.values())
        labels_of = {}
        for labels in by_element.values():
            look = local_part(self._name_of(labels[0]))
            is_free = look != "ε" and (look in labels or look not in self._children)
            is_clear = trimmed.schema.globals and looks[look] == 1 and is_free
            labels_of[look if is_clear else labels[0]] = sorted(labels, key=lambda label: trimmed.smallest[label].size)
        return labels_of, {label: symbol for symbol, labels in labels_of.items() for label in labels}

    def _name_of(self, label: str) -> str:
        return self._side.trimmed.schema.name_of(label)

    @cached_property
    def theirs(self) -> Expr:
        """Their rule, in which each label stands for our symbols that it can take."""
        children, taken = self._theirs.children, dict[str, list[Expr]]()
        if self._side.labels_are_shared:
            return children.rule
        whole = children.with_open_content(children.rule)
        for symbol, labels in self._labels.items():
            for label in self._takers(labels[0]):
                taken.setdefault(label, []).append(Symbol(symbol))
        stand_ins = {
            label: choice(taken[label]) if label in taken else self._foreign(label) for label in symbols(whole)
        }
        return renamed(whole, {label: one for label, one in stand_ins.items() if one is not Symbol(label)})

    def _takers(self, label: str) -> Sequence[str]:
        """With order ignored, only those labels that take whatever the one does that it is compared with."""
        children, name = self._theirs.children, self._name_of(label)
        if not self._theirs.has_contests:
            return children.takers(name)
        chosen, governing = self._governing(label), self._side.their_names.governing
        elements = {taker: governing([taker], name) for taker in children.takers(name)}
        return [
            taker for taker, element in elements.items() if element == chosen or (element and element.type is SKIPPED)
        ]

    def _governing(self, label: str) -> Element | None:
        """What a wildcard took is compared with a wildcard, if there is a choice."""
        children, name = self._theirs.children, self._name_of(label)
        is_wild = self._theirs.has_contests and self._side.trimmed.unfolded.variant(label).is_wild
        wildcards = children.wildcards_for(name) if is_wild else []
        return self._side.their_names.governing(wildcards[:1], name) if wildcards else children.governing(name)

    def _foreign(self, label: str) -> Expr:
        look = local_part(self._side.other.name_of(label)) if self._side.other.globals else label
        return Symbol(f"{label}:new" if look in self._labels or look == "ε" else look)

    def arrivals(self) -> Iterator[Arrival]:
        if self._arrivals is not None:
            yield from self._arrivals
            return
        for label in self._children:
            if not self._side.other.globals:
                # Its name alone gives its rule there, so it is worth comparing even if it may not stand here.
                yield self._side.by_name(label)
            elif element := self._governing(label):
                yield Arrival(label, element)

    def count_faults(self) -> Iterator[Fault]:
        """Those that show in one count alone, each for itself."""
        ours, theirs, name = count_ranges(self.ours), count_ranges(self.theirs), self._pair.name
        gone_wild = False
        for symbol, (low, high) in {**dict.fromkeys(theirs, NEVER), **ours}.items():
            allowed, child = theirs.get(symbol, NEVER), self._shown(symbol)
            if allowed == NEVER:
                is_wild = self._side.trimmed.unfolded.variant(self._labels[symbol][0]).is_wild
                if not (is_wild and gone_wild):
                    what = f"the elements of a wildcard, such as {child}" if is_wild else f"the element {child}"
                    yield self._with_count(
                        symbol, Interval(1, None), f"{name} no longer allows {what}", self._moved(symbol)
                    )
                gone_wild |= is_wild
            elif not at_most(high, allowed.high):
                more = Interval((allowed.high or 0) + 1, None)
                yield self._with_count(symbol, more, f"{name} now allows {child} at most {times(allowed.high or 0)}")
            if low < allowed.low:
                amount = f"the element {child}" if allowed.low == 1 else f"{child} at least {times(allowed.low)}"
                yield self._with_count(symbol, Interval(0, allowed.low - 1), f"{name} now requires {amount}")

    def _shown(self, symbol: str) -> str:
        return shown(self._name_of(self._labels[symbol][0])) if symbol in self._labels else symbol.removesuffix(":new")

    def _moved(self, symbol: str) -> str | None:
        theirs = (self._side.other.name_of(labels[0]) for labels in self._theirs.children.declared.values())
        return "namespaces" if local_part(self._name_of(self._labels[symbol][0])) in map(local_part, theirs) else None

    def _with_count(self, symbol: str, counts: Interval, reason: str, hint: str | None = None) -> Fault:
        if counts == Interval(1, None):
            label, trimmed = self._labels[symbol][0], self._side.trimmed
            element = trimmed.under(self._pair.label, trimmed.smallest[label])
        else:
            others = [Repeat(Symbol(other), STAR) for other in self._labels if other != symbol]
            word = decide_overlap(self.ours, concat([Repeat(Symbol(symbol), counts), *others])).witness
            assert isinstance(word, Word)
            element = self._element(word)
        return self._fault("children", reason, element, (symbol, counts))._replace(hint=hint)

    def without_what_is_gone(self) -> Expr | None:
        """Our words that have no child which the other side lacks altogether."""
        return avoiding(self.ours, set(self._labels) - set(symbols(self.theirs)))

    def refuted(self, result: Result) -> Fault:
        """From the engine's "no"."""
        side, word = self._side, result.witness
        assert isinstance(word, Word)
        reason = f"may have the children {word} on the {side.name}, but {result.reason} on the {side.other_name}"
        fault = self._fault("children", f"{self._pair.name} {reason}", self._element(word), "counts")
        return fault._replace(method=result.method or fault.method)

    def _element(self, word: Counts) -> Tree:
        forest = self._side.trimmed.forest({self._labels[symbol][0]: count for symbol, count in word.items()})
        return Tree(self._pair.label, forest)

    def _fault(self, topic: Topic, reason: str, element: Tree | None, detail: object) -> Fault:
        place = self._theirs.type.place or self._theirs.element.place
        reason = re.sub(f"(the element )?{re.escape(NOTHING)}", "a child that no element can be", reason)
        return Fault(self._pair, topic, reason, element, (self._identity, detail), place)

    def order_faults(self) -> Iterator[Fault]:
        """Among the words whose counts the other side accepts. It also settles who takes each child there."""
        theirs, name = self._theirs, self._pair.name
        if theirs.has_contests and self._has_other_yielding_wildcards():
            yield self._fault("children", f"a wildcard of {name} competes with a declaration", None, "contest")
        if theirs.order is None and not theirs.has_priorities:
            return
        is_ambiguous = any(map(self._has_several_takers, self._labels.values()))
        if theirs.has_priorities and is_ambiguous:
            yield self._fault(
                "children", f"a wildcard in the xs:all of {name} competes with a declaration", None, "all"
            )
        if theirs.order is None:
            if theirs.type.open_content and theirs.type.open_content.only_after:
                yield self._fault("order", f"the open content after the xs:all of {name} was not compared", None, "all")
            return
        opening = self._pair.ours.type.open_content
        in_order = self._pair.ours.type.ordered and self._side.schema.checks(ORDER)
        interleaves = any(one and not one.only_after for one in (opening, theirs.type.open_content))
        ours = self.without_what_is_gone()
        if ours is None or (not is_ambiguous and not order_matters(self._on_our_symbols())):
            return
        if not is_ambiguous and in_order and not interleaves and keeps_the_order(ours, self.theirs):
            return
        yield from self._searched(ours, theirs, in_order, is_ambiguous)

    def _has_other_yielding_wildcards(self) -> bool:
        """In XSD 1.1, counts alone do not tell whether a wildcard gets a child that has a declaration."""
        ours, theirs, globals = self._pair.ours.type, self._theirs.type, self._side.other.globals
        is_alike = (ours.rule, ours.open_content, ours.ordered) == (theirs.rule, theirs.open_content, theirs.ordered)
        return globals is not None and globals.version == "1.1" and not is_alike

    def _on_our_symbols(self) -> Expr:
        return restrict(self.theirs, self._labels.__contains__) or EMPTY

    def _has_several_takers(self, labels: list[str]) -> bool:
        return len(self._theirs.children.takers(self._name_of(labels[0]))) > 1

    def _searched(self, ours: Expr, theirs: Kind, in_order: bool, is_ambiguous: bool) -> Iterator[Fault]:
        assert theirs.order
        unfolded, opening = self._side.trimmed.unfolded, self._pair.ours.type.open_content
        names = {symbol: self._name_of(labels[0]) for symbol, labels in self._labels.items()}
        wild = {symbol for symbol, labels in self._labels.items() if unfolded.variant(labels[0]).is_wild}
        interleaved = opening is not None and not opening.only_after
        search = OrderSearch(ours, in_order, interleaved, names, wild, theirs.order, self.theirs)
        try:
            misfit = search.misfit(finds_all_takers=is_ambiguous)
        except TooManyOrders:
            yield self._fault(
                "order", f"the orders of the children of {self._pair.name} could not be compared", None, ""
            )
            return
        if is_ambiguous:
            governing = self._side.their_names.governing
            takers = ((symbol, governing([*labels], names[symbol])) for symbol, labels in search.takers)
            self._arrivals = [Arrival(label, element) for symbol, element in takers for label in self._labels[symbol]]
        if misfit:
            smallest = self._side.trimmed.smallest
            children = [(smallest[self._labels[symbol][0]], 1) for symbol in misfit]
            order = clipped(", ".join(map(self._shown, misfit)), 200)
            reason = f"{self._pair.name} no longer allows its children in the order {order}"
            yield self._fault("order", reason, Tree(self._pair.label, children, in_order=True), "order")


def _merged(rule: Expr, symbols: dict[str, str]) -> Expr:
    """Over symbols. The labels of one symbol are the branches of a choice, which then has only one."""

    def step(node: Expr, below: list[Expr]) -> Expr:
        if isinstance(node, Symbol):
            return Symbol(symbols[node.name])
        return choice(dict.fromkeys(below)) if isinstance(node, Choice) else rebuild(node, below)

    return rule if all(label == symbol for label, symbol in symbols.items()) else fold(rule, step)[rule]
