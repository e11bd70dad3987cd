"""The values of a witness's attributes and texts, with IDs that are unique and references that lead to one."""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from itertools import chain, count, islice

from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.samples import samples
from solver.xml.documents.tree import Tree


@dataclass(eq=False)
class ValueSlot:
    """Where a value stands: an attribute, or with no name the element's text."""

    element: Tree
    name: str | None
    datatype: Datatype
    is_required: bool = True
    has_a_default: bool = False

    def __post_init__(self) -> None:
        self.is_given = self.value is not None  # it is then the point of the witness, and stays

    @property
    def value(self) -> str | None:
        return self.element.text if self.name is None else self.element.attributes.get(self.name)

    def fill(self, text: str) -> None:
        if self.name is None:
            self.element.text = text
        else:
            self.element.attributes[self.name] = text

    def give(self, text: str) -> None:
        self.fill(text)
        self.is_given = True

    def plays(self, role: str) -> bool:
        return (self.datatype.item or self.datatype).role == role


class ValueAssignment:
    """No text that it makes up is among `avoiding`."""

    def __init__(self, avoiding: Container[str] = ()) -> None:
        self._avoiding = avoiding
        self._plainest: dict[Datatype, str] = {}

    def fill(self, slots: list[ValueSlot]) -> None:
        """Gives each required slot a value: IDs first, then references to them, then the plainest text."""
        references = [slot for slot in slots if slot.plays("IDREF") and (slot.is_required or slot.is_given)]
        ids = self._fill_ids([slot for slot in slots if slot.plays("ID")], references)
        for slot in slots:
            if slot.value is None and slot.is_required:
                targets = filter(slot.datatype.has, ids if slot.plays("IDREF") else ())
                slot.fill(next(targets, None) or self.plainest(slot.datatype))

    def _fill_ids(self, holders: list[ValueSlot], references: list[ValueSlot]) -> dict[str, None]:
        """An optional ID is filled only if a reference needs it."""
        wanted = [name for slot in references for name in (slot.value or "").split()]
        ids = dict.fromkeys(slot.value.strip() for slot in holders if slot.value is not None)
        for slot in sorted(holders, key=lambda slot: not slot.is_required):
            missing = [name for name in wanted if name not in ids]
            if slot.value is None and (slot.is_required or missing or (references and not ids)):
                options = chain(missing, [f"id{len(ids) + 1}"], self.others(slot.datatype, len(ids)))
                slot.fill(text := next((one for one in options if one not in ids and slot.datatype.has(one)), ""))
                ids[text] = None
        return ids

    def free_text(self, name: str) -> str | None:
        """For an element with no children that may have any text. A witness needs none."""
        return None

    def plainest(self, datatype: Datatype) -> str:
        """The empty text stands in if none is found. The recheck then tells."""
        if datatype not in self._plainest:
            allowed = (text for text in samples(datatype) if text.strip() not in self._avoiding)
            self._plainest[datatype] = next(allowed, "")
        return self._plainest[datatype]

    def others(self, datatype: Datatype, taken: int) -> Iterator[str]:
        """Texts of which one is likely to be valid and to differ from `taken` earlier ones."""
        plainest = self.plainest(datatype)
        for number in map(str, islice(count(taken + 1), 3)):
            yield from (plainest + number, plainest[: -len(number)] + number)
        yield from samples(datatype)
