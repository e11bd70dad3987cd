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
    for pair in side.pairs:
        for condition in pair.theirs.assertions if pair.theirs else ():
            is_new = condition not in pair.ours.type.assertions
            cells = [cell for below in chains_from(pair) for cell in cells_of(side, below) if _is_read(cell, condition)]
            if is_new or any(_looks_different(cell, condition) for cell in cells):
                text = one_line(condition.written)
                edit = Edit("assertion-added", "", text, theirs="" if is_new else " with other types or defaults")
                attempts, is_shared = partial(_attempts, side, pair, cells), partial(_is_inherited, condition)
                yield Fault(pair, edit, attempts, pair.places, is_shared, evidence=f"the assertion {text}")


def _is_inherited(condition: Condition, _: Type, their_base: Type) -> bool:
    return condition in their_base.assertions


def _is_read(cell: Cell, condition: Condition) -> bool:
    reads = condition.reads
    return not reads.attributes.isdisjoint([ANY_NAME, local_part(cell.attribute)]) if cell.attribute else reads.text


def _looks_different(cell: Cell, condition: Condition) -> bool:
    """An int and a long are both numbers, unless the test asks for the type itself."""
    names = [holding and [part.name for part in holding.values.parts] for holding in (cell.ours, cell.theirs)]
    asks_for_types = "instance" in condition.written or "treat" in condition.written
    is_untyped = [bool(some and "anySimpleType" in some) for some in names]
    return cell.has_changed or (
        cell.can_be_written and (is_untyped[0] != is_untyped[1] or (asks_for_types and names[0] != names[1]))
    )


def _attempts(side: Side, pair: Pair, cells: list[Cell]) -> Iterator[Tree]:
    """The smallest element, and then those that differ from it in one child or one value."""
    chains, grow = chains_from(pair), partial(grown, side.trimmed, pair)
    yield from grow([[Wish(())]])
    for cell in sorted(cells, key=lambda cell: not cell.has_changed):
        for text in (*some_texts(cell, 4), *left_out(cell)):
            yield from grow([[Wish(chains[cell.pair], cell.attribute, text)]])
    for child in pair.children:
        for copies in (1, 2, 3):
            yield from grow([[Wish((child,))]] * copies)
