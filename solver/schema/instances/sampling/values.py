"""Values for a sample: such as a person might write, and such as every validator takes."""

from collections import Counter
from collections.abc import Iterator
from random import Random

from solver.schema.instances.values import ValueAssignment, ValueSlot
from solver.schema.model.schema import Schema
from solver.xml.datatypes.datatype import Datatype
from solver.xml.datatypes.primitives import NAMES, STRINGS
from solver.xml.documents.names import XML, expanded, local_part

ENTITY = "figure"  # an unparsed entity that a sample declares for itself
_OF_XML = {expanded(XML, "lang"): "en", "xml:lang": "en", expanded(XML, "space"): "default"}
_FORMS = {
    "decimal": ("{day}.5", "{day}", "0.5"),
    "float": ("{day}.5", "0.5"),
    "double": ("{day}.5", "0.5"),
    "duration": ("P{day}D", "P{month}M"),
    "dateTime": ("{date}T09:30:00", "{date}T09:30:00Z"),
    "date": ("{date}",),
    "time": ("09:{day:02}:00",),
    "gYearMonth": ("{year}-{month:02}",),
    "gYear": ("{year}",),
    "anyURI": ("https://example.org/{name}",),
}


class SampleValues(ValueAssignment):
    """A text is the name of what holds it, where that fits. `rng` varies the values."""

    def __init__(self, schema: Schema) -> None:
        super().__init__()
        is_a_dtd = not (schema.globals or schema.grammar)
        self._entities = sorted(schema.dtd_facts.unparsed_entities) if is_a_dtd else [ENTITY]
        self.rng: Random | None = None
        self._has_keys, self._uses = schema.has_keys, Counter[str]()

    def fill(self, slots: list[ValueSlot]) -> None:
        self._uses.clear()
        for slot in slots:
            if slot.value is None and slot.is_required and not slot.datatype.roles & {"ID", "IDREF"}:
                name = slot.name or slot.element.label
                datatype = slot.datatype.in_version_1_0
                if (text := next(filter(datatype.has, self._texts(datatype, name)), None)) is not None:
                    slot.fill(text)
        super().fill(slots)

    def free_text(self, name: str) -> str:
        return local_part(name)

    def _texts(self, datatype: Datatype, name: str) -> Iterator[str]:
        rng = self.rng
        if name in _OF_XML:
            yield _OF_XML[name]
        if datatype.needs_scope:
            yield from [local_part(name)] if datatype.primitive in NAMES else ()
        elif datatype.choices is not None:
            texts = [choice.text for choice in datatype.choices if choice.text]
            yield from rng.sample(texts, len(texts)) if rng else texts
        elif datatype.item or datatype.members:
            parts = [datatype.item] if datatype.item else list(datatype.members)
            for part in rng.sample(parts, len(parts)) if rng else parts:
                yield from self._texts(part, name)
        elif datatype.role == "ENTITY":
            yield from self._entities
        else:
            yield from self._atoms(datatype, local_part(name))

    def _atoms(self, datatype: Datatype, name: str) -> Iterator[str]:
        rng = self.rng
        year, month, day = (rng.randint(2000, 2030), rng.randint(1, 12), rng.randint(1, 28)) if rng else (2000, 1, 1)
        for form in _FORMS.get(datatype.primitive, ()):
            yield form.format(name=name, year=year, month=month, day=day, date=f"{year}-{month:02}-{day:02}")
        if datatype.primitive == "boolean":
            yield rng.choice(["true", "false"]) if rng else "true"
        if datatype.primitive in STRINGS:
            # libxml2 refuses a key whose value comes again in a nested scope.
            self._uses[name] += 1
            is_numbered = (rng or self._has_keys) and self._uses[name] > 1
            yield "en" if datatype.name == "language" else f"{name}{self._uses[name]}" if is_numbered else name
