"""The validator does not evaluate assertions, but a witness must meet them. `xmlschema` is asked about that."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import xmlschema

from solver.schema.formats.xsd.loading import Loader


@dataclass(frozen=True)
class Assertions:
    """It keeps the files, since what `xmlschema` builds from them is large and seldom needed."""

    loader: Loader

    def __call__(self, document: str) -> bool:
        try:
            return bool(_loaded(self.loader).is_valid(document))
        except (xmlschema.XMLSchemaException, RecursionError):
            return False


@lru_cache(2)
def _loaded(loader: Loader) -> Any:
    return loader.load()
