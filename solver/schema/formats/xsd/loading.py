"""Have `xmlschema` resolve an XSD. It opens files through us, and we open nothing that is not local."""

import io
import re
import warnings
from itertools import filterfalse
from pathlib import Path
from typing import Any
from urllib.error import URLError
from urllib.request import OpenerDirector

import xmlschema

from solver.base.errors import InputError
from solver.base.phrases import clipped
from solver.documents.catalog import local_paths
from solver.documents.reader import Reader
from solver.schema.formats.xsd.ambiguity import is_ambiguous, is_inconsistent
from solver.schema.formats.xsd.files import Files

_REFUSALS = (xmlschema.XMLSchemaException, xmlschema.XMLResourceError)
_COMPONENT = re.compile(r"Xsd\w*Element\((?:name|ref)='([^']*)'[^()]*\)")  # as xmlschema names one in a message


def _is_false_alarm(error: Any) -> bool:
    """Told by looking at the model itself, since xmlschema's messages have translations."""
    if not isinstance(error, xmlschema.XMLSchemaModelError):
        return False
    return not is_inconsistent(error.validator) and not is_ambiguous(error.validator)


class Loader(OpenerDirector):
    def __init__(self, content: str | bytes, path: Path | None) -> None:
        super().__init__()
        self.files = Files()
        # Its content is at hand, so its address only has to lead back to it when another file includes it.
        self._main = path.resolve() if path and path.is_file() else Path("/schema.xsd").absolute()
        reader = Reader(content, namespaces=True, stands_for=path, load_entities=True)
        self._cleaned = {self._main: self.files.cleaned(reader, path)}
        self._fault: InputError | None = None

    def load(self) -> Any:
        """As XSD 1.0 if it is that. The two differ in a few rules, and a schema seldom says which it means."""
        try:
            schema = None if self.files.speaks_of_versions else self._load_as(xmlschema.XMLSchema10)
        except _REFUSALS:
            schema = None
        try:
            return self._load_as(xmlschema.XMLSchema11) if schema is None or self.files.speaks_of_versions else schema
        except _REFUSALS as error:
            raise self._explained(error) from None

    def _load_as(self, version: Any) -> Any:
        try:
            return self._built(version, "strict")
        except xmlschema.XMLSchemaModelError as error:
            if not _is_false_alarm(error):
                raise
        schema = self._built(version, "lax")
        for fault in filterfalse(_is_false_alarm, schema.maps.all_errors):
            raise fault
        return schema

    def _built(self, version: Any, validation: str) -> Any:
        with warnings.catch_warnings(action="ignore"):
            try:
                return version(self._main.as_uri(), validation=validation, opener=self, allow="local", defuse="never")
            finally:
                # xmlschema wraps or passes over what goes wrong in a file that it asked for.
                if self._fault:
                    raise self._fault from None

    def _explained(self, error: BaseException) -> InputError:
        while isinstance(inner := error.__cause__ or error.__context__, xmlschema.XMLSchemaParseError):
            error = inner
        cause = getattr(error, "reason", None) or getattr(error, "message", None) or str(error)
        cause = _COMPONENT.sub(r"the element \1", cause)
        culprits = (getattr(error, "elem", None), getattr(getattr(error, "validator", None), "elem", None))
        origin = next(filter(None, map(self.files.origin, culprits)), None)
        message = f"not a valid XSD: {clipped(' '.join(cause.split()).rstrip(':.'), 300)}"
        return InputError(message, origin.place.line, source=origin.place.file) if origin else InputError(message)

    def open(self, url: Any, data: Any = None, timeout: float | None = None) -> io.BytesIO:
        if (path := next(local_paths(url), None)) is None:
            raise URLError("only local files are read")
        if path not in self._cleaned:
            named = self.files.as_named.get(path, path)
            try:
                self._cleaned[path] = self.files.cleaned(Reader(named, namespaces=True, load_entities=True), named)
            except InputError as error:
                self._fault = self._fault or error
                raise
        return io.BytesIO(self._cleaned[path])
