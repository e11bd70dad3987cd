"""A formula as a bottom-up tree automaton, in the manner of Vardi's (1998) for two-way automata.

A type has a bit for each `some` and `every` in the formula. Looking down, the bit says that a child or descendant meets
the `some`, or fails the `every`. Looking up, a node *assumes* that the formula holds, and the bit asks its parent to
make that true. So only the bits of a downward `some` are good to have, and they come first.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from solver.base import deadline
from solver.base.bitsets import members
from solver.twig.antichains import Antichains
from solver.twig.core_xpath.formulas import FALSE, FREE_TEXT, OWN_TEXT, TRUE, Atom, Formula, Formulas
from solver.twig.core_xpath.universe import RUN, VALUE, Form, Role, Universe
from solver.xml.documents.names import XML_SPACE
from solver.xml.documents.tree import COMMENT

_UPWARD = ("parent", "ancestor")
_UNMARKED = -1


class Look(NamedTuple):
    """The choices that are made at a label."""

    form: Form
    marked_node: int  # a position among its nodes
    assumed: int

    @property
    def text(self) -> str:
        """For the witness. Comments keep text nodes apart."""
        return COMMENT.join(self.form.texts) + COMMENT * (self.form.has_a_comment and len(self.form.texts) < 2)

    @property
    def marked(self) -> bool:
        return self.marked_node != _UNMARKED


class _Node(NamedTuple):
    """All that a formula can ask of a node itself, but for its mark."""

    kind: str
    key: str = ""
    text: str | None = None
    origin: str = ""  # of a text: VALUE or RUN


class _Duties(NamedTuple):
    """What is left of the formulas at one node."""

    bodies: list[Formula]  # by the positions of the bits
    invariant: Formula
    mentioned: int  # the bits that these read
    reads_the_mark: bool


class NodeTypes:
    """The document node has a type only if the formula holds there.

    With `hides_wild`, what only a wildcard allows is there, but no query sees it.
    """

    goal = 0

    def __init__(
        self, universe: Universe, formulas: Formulas, wanted: Formula, hides_wild: bool, takes_doubtful: bool
    ) -> None:
        self._universe, self._formulas = universe, formulas
        self._hides_wild, self._takes_doubtful = hides_wild, takes_doubtful
        self._roles = {label: universe.roles[label] for label in universe.trimmed.rules}
        self._invariants = {role: self._invariant(role, wanted) for role in self._roles.values()}
        modal = [one for one in _subformulas(list(self._invariants.values()), is_deep=True) if one.direction]
        self._modal = sorted(modal, key=lambda one: not _is_good(one))
        self._bits = {formula: 1 << index for index, formula in enumerate(self._modal)}
        self.width, self.chains = len(modal), Antichains(sum(map(_is_good, modal)))
        self._handed_up = sum(bit for one, bit in self._bits.items() if one.direction == "descendant")
        self._upward = sum(bit for one, bit in self._bits.items() if one.direction in _UPWARD)
        self._ancestral = sum(bit for one, bit in self._bits.items() if one.direction == "ancestor")
        self._duties: dict[tuple[_Node, Formula], _Duties] = {}
        self._looks: dict[Role, list[Look]] = {}
        self._types: dict[tuple[_Node, Formula, bool, int, int], int | None] = {}

    def _invariant(self, role: Role, wanted: Formula) -> Formula:
        if role.kind != "element":
            return wanted if role.kind == "document" else TRUE
        formulas, rules = self._formulas, []

        def child(*tests: Formula) -> Formula:
            return formulas.some("child", formulas.all_of(*tests))

        for key in role.repeated:
            attribute = formulas.has("kind", "attribute"), formulas.has("key", key)
            for text in self._universe.vocabulary.literals("attribute", key):
                equal = formulas.has("text", text)
                rules.append(formulas.all_of(child(*attribute, equal), child(*attribute, formulas.negated(equal))))
        if self._universe.sees_text:
            from_a_run = formulas.has("origin", RUN)
            rules.append(formulas.all_of(child(from_a_run), child(formulas.has("origin", VALUE))))
            if not role.takes_text:
                has_words, may_have = child(from_a_run, formulas.has("kind", OWN_TEXT)), formulas.has("kind", FREE_TEXT)
                rules.append(formulas.all_of(has_words, formulas.negated(child(may_have))))
        return formulas.negated(formulas.any_of(*rules))

    def relevant(self, label: str) -> int:
        role = self._roles[label]
        duties = self._duties_at(self._nodes(role, Form())[0], role) if role.kind in ("document", "element") else None
        return self._handed_up | self._upward | (duties.mentioned if duties else 0)

    def looks(self, label: str) -> list[Look]:
        if (role := self._roles[label]) not in self._looks:
            forms = [form for form in role.forms if self._takes_doubtful or not form.is_doubtful]
            self._looks[role] = [look for form in forms for look in self._looks_of(role, form)]
        return self._looks[role]

    def _looks_of(self, role: Role, form: Form) -> Iterator[Look]:
        duties = [self._duties_at(node, role) for node in self._nodes(role, form)]
        marks = [_UNMARKED, *(index for index, own in enumerate(duties) if own.reads_the_mark)]
        useful = self._ancestral if role.kind == "element" else 0
        for own in duties:
            useful |= own.mentioned & self._upward
        bits = [1 << index for index in members(useful)]
        for size in range(len(bits) + 1):
            for assumed in combinations(bits, size):
                deadline.check()
                yield from (Look(form, mark, sum(assumed)) for mark in marks)

    def _nodes(self, role: Role, form: Form) -> list[_Node]:
        if role.kind not in (VALUE, RUN):
            return [_Node(role.kind, role.key, form.texts[0] if form.texts else None)]
        own = "".join(form.texts).strip(XML_SPACE)
        nodes = [_Node("text", text=text, origin=role.kind) for text in form.texts if text]
        nodes += [_Node(OWN_TEXT, text=own, origin=role.kind)] if own else []
        nodes += [_Node("comment", origin=role.kind)] if form.has_a_comment else []
        return nodes or [_Node("unseen", origin=role.kind)]

    def type_of(self, label: str, look: Look, forest: int) -> int | None:
        """None if the node breaks an invariant, or an assumption of one of its children."""
        role, whole = self._roles[label], 0
        if role.is_wild and self._hides_wild:
            return 0
        for index, node in enumerate(self._nodes(role, look.form)):
            key = node, self._invariants[role], index == look.marked_node, look.assumed, forest
            if key not in self._types:
                self._types[key] = self._type_of_node(self._duties_at(node, role), *key[2:])
            if (own := self._types[key]) is None:
                return None
            whole |= own
        return 0 if role.kind == "document" else whole

    def _type_of_node(self, duties: _Duties, is_marked: bool, assumed: int, forest: int) -> int | None:
        deadline.check()
        # With the bits of a downward `every` flipped, a bit is set if its formula holds.
        holding = (forest ^ ~self.chains.left_bits) & ~self._upward | assumed

        def holds(formula: Formula) -> bool:
            if formula.direction:
                return bool(holding & self._bits[formula])
            if formula.atom:
                return is_marked == (formula.operator == "is")
            results = [holds(operand) for operand in formula.operands]
            return all(results) if formula.operator == "and" else any(results)

        own = forest & self._handed_up | assumed
        for (formula, bit), body in zip(self._bits.items(), duties.bodies, strict=True):
            if not bit & self._upward:
                own |= bit * (holds(body) == (formula.operator == "some"))
            elif bit & forest and not holds(body):
                return None
        return own if holds(duties.invariant) else None

    def _duties_at(self, node: _Node, role: Role) -> _Duties:
        if (key := (node, self._invariants[role])) not in self._duties:
            deadline.check()
            wholes = [self._invariants[role], *map(self._body, self._modal)]
            invariant, *bodies = [self._formulas.simplified(one, lambda part: _truth(part, node)) for one in wholes]
            parts = _subformulas([invariant, *bodies], is_deep=False)
            mentioned = sum(self._bits.get(part, 0) for part in parts)
            self._duties[key] = _Duties(bodies, invariant, mentioned, any(part.atom for part in parts))
        return self._duties[key]

    def _body(self, modal: Formula) -> Formula:
        """What a node must meet for the formula to hold at its parent, or at its children if it looks up."""
        if modal.direction != "ancestor":
            return modal.operands[0]
        return (self._formulas.any_of if modal.operator == "some" else self._formulas.all_of)(*modal.operands, modal)


def _is_good(modal: Formula) -> bool:
    return modal.operator == "some" and modal.direction not in _UPWARD


def _truth(formula: Formula, node: _Node) -> bool | None:
    """None if it takes the mark, or other nodes, to tell."""
    if isinstance(atom := formula.atom, Atom):
        is_positive = formula.operator == "is"
        return None if atom.property == "marked" else (getattr(node, atom.property) == atom.value) == is_positive
    has_no_such_nodes = (
        node.kind == "document" if formula.direction in _UPWARD else node.kind not in ("document", "element")
    )
    return formula.operator == "every" if has_no_such_nodes else None


def _subformulas(formulas: list[Formula], is_deep: bool) -> list[Formula]:
    """Each once. With `is_deep`, those that are about other nodes too."""
    found = list(dict.fromkeys(formulas))
    seen = {TRUE, FALSE, *found}
    for formula in found:  # grows as it goes
        if is_deep or not formula.direction:
            found += (new := [operand for operand in formula.operands if operand not in seen])
            seen.update(new)
    return found
