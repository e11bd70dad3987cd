"""Children under repeats and bags, where a search by derivatives would meet a state for each count.

If the order of children is nothing to the other side, only their counts matter, and the expression engine decides.
"""

from functools import lru_cache

from solver.base.bitsets import add_to_antichain, among, hitting_sets, mask_where
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.routing.containment import decide_subset
from solver.decide.routing.membership import accepts
from solver.expr import nodes
from solver.expr.interval import STAR
from solver.expr.nodes import Expr, Repeat, Symbol
from solver.expr.weights import lightest_word
from solver.expr.word import Counts, Word
from solver.schema.analysis.orders import best_order
from solver.schema.analysis.trimming import least_sizes
from solver.schema.automata.parikh import ParikhImage
from solver.schema.automata.patterns import (
    EMPTY,
    NO_LEAVES,
    REPETITIONS,
    TEXT,
    Pattern,
    choice,
    elements_among,
    is_a_run,
    one_or_more,
    rebuilt,
)
from solver.schema.automata.samples import TextItem
from solver.schema.inclusion.antichain.items import ChildItem, Children, Item, Items
from solver.schema.inclusion.antichain.smallest import too_large
from solver.schema.model.content_model import ContentModel


@lru_cache(10_000)
def has_counts(pattern: Pattern) -> bool:
    return pattern.kind in ("repeat", "bag") or (not pattern.is_leaf and any(map(has_counts, pattern.parts)))


@lru_cache(10_000)
def has_a_bag(pattern: Pattern) -> bool:
    return pattern.kind == "bag" or (not pattern.is_leaf and any(map(has_a_bag, pattern.parts)))


@lru_cache(10_000)
def is_order_free(pattern: Pattern) -> bool:
    """Whether it plainly takes each order of the children that it takes."""
    if pattern.is_leaf:
        return True
    if pattern.kind in ("oneOrMore", "repeat"):
        return is_a_run(pattern.parts[0])
    return pattern.kind != "group" and all(map(is_order_free, pattern.parts))


@lru_cache(10_000)
def without_counts(pattern: Pattern) -> Pattern:
    """A pattern that takes all that this one does, and has no repeat and no bag."""
    if not has_counts(pattern):
        return pattern
    if pattern.kind == "bag":
        return one_or_more(choice([*pattern.leaves, *([EMPTY] if pattern.nullable else [])]))
    parts = [without_counts(part) for part in pattern.parts]
    return one_or_more(parts[0]) if pattern.kind in REPETITIONS else rebuilt(pattern.kind, parts)


class CountComparison:
    """Our pattern and those of a macro-state, as unordered expressions. A symbol is a kind of child, or text."""

    def __init__(self, ours: Pattern, macro_state: tuple[Pattern, ...], children: Children) -> None:
        self._items: dict[str, Item] = {"text": TextItem("text")}
        self._matched = {"text": TEXT.leaves}  # on their side
        self._symbols: dict[Pattern, list[Expr]] = {}
        for element in elements_among(ours.leaves):
            self._symbols[element] = [self._symbol_for(child) for child in children[element]]
        self._ours = ParikhImage(self._our_leaf).of(ours)
        theirs = ParikhImage(self._their_leaf, NO_LEAVES.union(*self._matched.values()))
        self._theirs = [theirs.of(their_state) for their_state in macro_state]

    def _symbol_for(self, child: ChildItem) -> Expr:
        name = f"c{len(self._items)}"
        self._items[name], self._matched[name] = child, child.matched or NO_LEAVES
        return Symbol(name)

    def _our_leaf(self, leaf: Pattern) -> Expr:
        return Repeat(Symbol("text"), STAR) if leaf is TEXT else nodes.choice(self._symbols[leaf])

    def _their_leaf(self, leaf: Pattern) -> Expr:
        takes = nodes.choice(Symbol(name) for name, matched in self._matched.items() if leaf in matched)
        return Repeat(takes, STAR) if leaf is TEXT else takes

    def antichain(self) -> dict[int, Items]:
        """The minimal sets of their states that take the counts of one content, with that content for each.

        The sets found are the minimal ones once our side lies within the union of each set that hits them all.
        """
        antichain: dict[int, Items] = {}
        word = self._word_outside([])
        while word is not None:
            mask = mask_where(image and accepts(image, word) for image in self._theirs)
            add_to_antichain(antichain, mask, self._content(word))
            outside = (self._word_outside(among(self._theirs, hitting)) for hitting in hitting_sets(antichain))
            word = next((one for one in outside if one is not None), None)
        return antichain

    def _word_outside(self, images: list[Expr | None]) -> Counts | None:
        if self._ours is None:
            return None
        if not (kept := [image for image in images if image is not None]):
            return lightest_word(
                self._ours, least_sizes({"ours": self._ours, **dict.fromkeys(self._items, nodes.EMPTY)})
            )
        result = decide_subset(self._ours, nodes.choice(kept))
        assert result or isinstance(result.witness, Word)
        return result.witness if isinstance(result.witness, Word) else None

    def _content(self, word: Counts) -> Items:
        """In an order that our side has."""
        if sum(word.values()) > MAX_WITNESS_ELEMENTS:
            raise too_large()
        assert self._ours
        names = [name for name, count in word.items() for _ in range(count)]
        return tuple(
            [self._items[names[index]] for index in best_order(ContentModel.of_labels(self._ours), names) or ()]
        )
