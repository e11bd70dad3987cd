"""The options that say what a schema is taken to mean, and the schema that they make of a text or a file."""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import NamedTuple

from solver.base.errors import InputError, reading
from solver.base.files import display_name
from solver.base.limits import collector_paused, headroom
from solver.base.revisions import at_the_revision_of
from solver.schema.formats.detection import schema_in
from solver.schema.formats.sources import Assembly, Further, Source, as_tuple, as_version
from solver.schema.model.aspects import IMPORTS, Ignore, as_aspects
from solver.schema.model.schema import Schema

SchemaLike = str | Schema | os.PathLike[str]
_MOST_KEPT = 16


class LoadOptions(NamedTuple):
    """The keywords that the schema functions of the API share."""

    root: str | None = None
    strict: bool = False
    ignore: Ignore = ()
    with_: Further = ()
    xsd_version: str | None = None

    def of(self, schema: SchemaLike, role: str = "schema") -> Schema:
        """A Schema, a text or a path, under these options. `role` names the argument in errors."""
        settled = self.settled()
        with reading(role):
            return settled._fitted(schema) if isinstance(schema, Schema) else settled.loaded(schema)

    def of_both(self, left: SchemaLike, right: SchemaLike) -> tuple[Schema, Schema]:
        settled = self.settled()
        return settled.of(left, "left"), settled.of(right, "right")

    def settled(self) -> "LoadOptions":
        """Checked, and with no iterator that one use would exhaust."""
        as_version(self.xsd_version)
        return self._replace(ignore=as_aspects(self.ignore), with_=as_tuple(self.with_))

    def assembly(self) -> Assembly:
        further = tuple(map(Source.of, as_tuple(self.with_)))
        return Assembly(further, as_version(self.xsd_version), IMPORTS in as_aspects(self.ignore))

    @headroom()
    def loaded(self, schema: str | os.PathLike[str]) -> Schema:
        """Reads a text or a file, under these options."""
        if (
            isinstance(schema, str)
            and schema.endswith((".dims", ".dtd", ".xsd", ".rng", ".rnc"))
            and not _has_a_rule(schema)
            and "\n" not in schema
        ):
            raise InputError("this is not the text of a schema; to name a file, pass a pathlib.Path", 1, 1)
        source, settled = Source.of(schema), self.settled()
        blame = reading(display_name(source.path)) if source.path else nullcontext()
        with blame, at_the_revision_of(source.path), collector_paused():
            return schema_in(source, settled.assembly()).with_root(self.root).read(self.strict, settled.ignore)

    def _fitted(self, schema: Schema) -> Schema:
        if self.with_ or (schema.globals and self.xsd_version not in (None, schema.globals.version)):
            raise InputError("it has been read already: give with_ and xsd_version to read_schema or parse_schema")
        return schema.with_root(self.root).read(self.strict, self.ignore)


class LoadedSchemas:
    """For a run over many documents, during which no schema changes. Each is loaded once."""

    def __init__(self) -> None:
        self._by_files: dict[object, Schema] = {}

    def of(self, options: LoadOptions, main: str | os.PathLike[str]) -> Schema:
        """The schema of these files and options. It is loaded unless it is among those used last."""
        key = options._replace(with_=()), *map(_identity, (main, *as_tuple(options.with_)))
        schema = self._by_files.pop(key) if key in self._by_files else options.loaded(main)
        self._by_files[key] = schema  # the one that was used longest ago comes first
        if len(self._by_files) > _MOST_KEPT:
            del self._by_files[next(iter(self._by_files))]
        return schema


def _identity(schema: str | os.PathLike[str]) -> object:
    """Its folder counts, since what it includes is found from there."""
    return schema if isinstance(schema, str) else (Path(schema).parent.resolve(), Path(schema).name)


def _has_a_rule(text: str) -> bool:
    return "->" in text or "→" in text
