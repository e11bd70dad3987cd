"""ID, IDREF and ENTITY. Only the IDs are kept, and the references that no ID has answered yet."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.schema.model.schema import Schema
from solver.schema.validation.messages import quoted
from solver.schema.validation.single_type.attributes import RoleValue
from solver.schema.validation.single_type.automaton import GOVERNING, State
from solver.schema.validation.single_type.locator import Spot, packed_place
from solver.schema.validation.single_type.violation_log import ViolationLog
from solver.xml.documents.names import shown


class _Reference(NamedTuple):
    spot: Spot
    attribute: str | None


class References:
    """The ID/IDREF table of one document."""

    def __init__(self, schema: Schema, log: ViolationLog) -> None:
        self._schema, self._log = schema, log
        self.seen = 0  # values with a role
        self._ids: dict[str, int] = {}
        self._open: dict[str, _Reference] = {}
        self._may_repeat = schema.traits.may_repeat_ids
        self._own_ids: dict[int, set[str]] = {}  # of the open elements, by depth

    def opened(self, state: State, links: Sequence[RoleValue]) -> None:
        """Notes the IDs, references and entities among an element's attributes."""
        if self._may_repeat:
            self._own_ids[len(self._log.stack)] = set()
        for link in links:
            self.note(state, link)

    def note(self, state: State, link: RoleValue) -> None:
        """Takes in one value. Each item of a list counts on its own."""
        self.seen += 1
        for datatype, name in link.datatype.pieces(link.text, link.scope):
            if datatype.role == "ID":
                self._identify(state, link.attribute, name)
            elif datatype.role == "ENTITY":
                self._look_up_entity(state, link.attribute, name)
            elif datatype.role == "IDREF" and name not in self._ids and name not in self._open:
                self._open[name] = _Reference(self._log.locator.spot(state), link.attribute)

    def _identify(self, state: State, attribute: str | None, name: str) -> None:
        log = self._log
        depth = len(log.stack) - (attribute is None)
        own = self._own_ids.get(depth, set()) if attribute or self._schema.traits.has_ids_in_text else set()
        if depth == 0 and self._may_repeat and not log.is_of_a_subtree:
            log.breach(log.locator.spot(state), "the root's text is an ID, but has no parent to identify")
        elif name not in self._ids:
            self._ids[name] = packed_place(log.reader.line, log.reader.column)
            self._open.pop(name, None)
            own.add(name)
        elif name not in own:
            found, spot = f"{state[GOVERNING].name} has the ID {quoted(name)}", log.locator.spot(state)
            log.breach(spot, f"{found}, which is at {log.locator.shown_place(self._ids[name], spot)} too")

    def _look_up_entity(self, state: State, attribute: str | None, name: str) -> None:
        log, entities = self._log, self._log.reader.entities
        if name in entities.unparsed or name in self._schema.dtd_facts.unparsed_entities:
            return
        spot, message = log.locator.spot(state), f"{_holder(state[GOVERNING].name, attribute)} names {quoted(name)}"
        if entities.doctype and entities.doctype.unread and not self._schema.dtd:
            log.doubt(spot, f"{message}, an entity of a DTD that was not read")
        else:
            log.breach(spot, f"{message}, which no DTD declares as an unparsed entity")

    def finish(self) -> None:
        """Reports the references that no ID has answered by the end of the document."""
        if self._schema.constraints.checks_references:
            for name, (spot, attribute) in self._open.items():
                holder = _holder(spot.path.rpartition("/")[2], attribute)
                self._log.lack(spot, f"{holder} refers to {quoted(name)}, but no element has that ID")


def _holder(element: str, attribute: str | None) -> str:
    return f"the attribute {shown(attribute)} of {element}" if attribute else element
