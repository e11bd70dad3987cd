"""Assertions are not reasoned about. One holds if our side has the same, and it sees the same values there."""

from collections.abc import Iterator
from functools import partial

from solver.base.phrases import one_line
from solver.documents.names import local_part
from solver.documents.tree import Tree
from solver.schema.comparing.constraints.cells import Cell, cells_of, chains_from
from solver.schema.comparing.constraints.texts import left_out, some_texts
from solver.schema.comparing.constraints.wishes import Wish, grown
from solver.schema.comparing.faults import Fault
from solver.schema.comparing.pairs import Pair, Side
from solver.schema.findings.kinds import Edit
from solver.schema.model.declarations import Type
from solver.schema.model.keys import ANY_NAME
from solver.xpath.conditions import Condition


def assertion_faults(side: Side) -> Iterator[Fault]:
    asserting = [(pair, condition) for pair in side.pairs if pair.theirs for condition in pair.theirs.assertions]
    changed = (
        [cell for pair in side.pairs for cell in cells_of(side, pair) if _has_another_type(cell)] if asserting else []
    )
    for pair, condition in asserting:
        is_new = condition not in pair.ours.type.assertions
        seen = {cell.pair for cell in changed if _is_read(cell, condition) and _looks_different(cell, condition)}
        if is_new or (seen and not seen.isdisjoint(chains_from(pair))):
            text = one_line(condition.written)
            edit = Edit("assertion-added", "", text, theirs="" if is_new else " with other types or defaults")
            attempts, is_shared = partial(_attempts, side, pair, condition), partial(_is_inherited, condition)
            yield Fault(pair, edit, attempts, pair.places, is_shared, evidence=f"the assertion {text}")


def _is_inherited(condition: Condition, _: Type, their_base: Type) -> bool:
    return condition in their_base.assertions


def _is_read(cell: Cell, condition: Condition) -> bool:
    reads = condition.reads
    return not reads.attributes.isdisjoint([ANY_NAME, local_part(cell.attribute)]) if cell.attribute else reads.text


def _type_names(cell: Cell) -> list[list[str]]:
    return [[part.name for part in holding.values.parts] if holding else [] for holding in (cell.ours, cell.theirs)]


def _has_another_type(cell: Cell) -> bool:
    ours, theirs = _type_names(cell)
    return cell.has_changed or (cell.can_be_written and ours != theirs)


def _looks_different(cell: Cell, condition: Condition) -> bool:
    """An int and a long are both numbers, unless the test asks for the type itself."""
    ours, theirs = ("anySimpleType" in names for names in _type_names(cell))
    return cell.has_changed or ours != theirs or "instance" in condition.written or "treat" in condition.written


def _attempts(side: Side, pair: Pair, condition: Condition) -> Iterator[Tree]:
    """The smallest element, and then those that differ from it in one child or one value."""
    chains, grow = chains_from(pair), partial(grown, side.trimmed, pair)
    yield from grow([[Wish(())]])
    cells = (cell for below in chains for cell in cells_of(side, below) if _is_read(cell, condition))
    for cell in sorted(cells, key=lambda cell: not cell.has_changed):
        for text in (*some_texts(cell, 4), *left_out(cell)):
            yield from grow([[Wish(chains[cell.pair], cell.attribute, text)]])
    for child in pair.children:
        for copies in (1, 2, 3):
            yield from grow([[Wish((child,))]] * copies)
