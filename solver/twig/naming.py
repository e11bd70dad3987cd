"""How the names in a query are compared with those of nodes: as written, by namespace, or by local part."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.base.errors import InputError, warn
from solver.expr.names import valid_prefix
from solver.schema.model.aspects import NAMESPACES
from solver.schema.model.schema import Schema
from solver.twig.paths import NodeKind
from solver.xml.documents.names import XML, expanded, local_part, shown
from solver.xml.documents.reader import Reader

Bindings = Mapping[str, str]  # namespaces, by their prefixes


def checked_bindings(namespaces: Bindings | None) -> dict[str, str]:
    if not isinstance(namespaces, Mapping | None):
        raise InputError('the namespaces must map prefixes to URIs, as in {"p": "urn:example"}')
    for prefix, namespace in (namespaces or {}).items():
        if not (isinstance(prefix, str) and 0 < valid_prefix(prefix) == len(prefix) and ":" not in prefix):
            raise InputError(f"{prefix!r} cannot be the prefix of a namespace")
        if not (isinstance(namespace, str) and namespace and namespace.isprintable()):
            raise InputError(f"the prefix {prefix} needs a URI, not {namespace!r}")
        if prefix == "xmlns" or (prefix == "xml") != (namespace == XML):
            raise InputError(f"XML does not allow {prefix} to be bound to {namespace}")
    return dict(namespaces or {})


class Naming(NamedTuple):
    """A step takes a node if the two have the same key."""

    bindings: Bindings
    written: Mapping[str, str] | None = None  # if names are as written: the prefix that each namespace has
    local_kinds: tuple[NodeKind, ...] = ()  # the nodes whose namespaces are not looked at

    @classmethod
    def of_documents(cls, bindings: Bindings) -> "Naming":
        return cls(bindings, None if bindings else {})

    @classmethod
    def under(cls, schema: Schema | None, bindings: Bindings) -> "Naming":
        """A DTD and a `.dims` schema know nothing of namespaces, except that a DTD may bind a prefix by default."""
        if schema and not schema.checks(NAMESPACES):
            return cls(bindings, None if schema.globals or schema.grammar else {}, ("element", "attribute"))
        if schema and (schema.globals or schema.grammar):
            return cls(bindings, None, () if bindings else ("element",))
        written = {namespace: prefix for prefix, namespace in bindings.items()}
        for name, attribute in (one for type in (schema.types if schema else ()) for one in type.attributes.items()):
            if name.partition(":")[0] == "xmlns" and attribute.default in written:
                written[attribute.default] = name.partition(":")[2]
        return cls(bindings, written)

    def of_step(self, kind: NodeKind, name: str) -> str:
        prefix, _, local = name.rpartition(":")
        if not prefix or (self.written is not None and not self.bindings):
            return self.of_node(kind, name)
        if (namespace := XML if prefix == "xml" else self.bindings.get(prefix)) is None:
            raise InputError(f"the prefix of {name} is not bound: give --namespace {prefix}=URI")
        if self.written is None:
            return self.of_node(kind, expanded(namespace, local))
        return self.of_node(kind, f"{self.written.get(namespace, prefix)}:{local}".removeprefix(":"))

    def of_node(self, kind: NodeKind, name: str) -> str:
        if kind in self.local_kinds:
            return local_part(name)
        return name if self.written is None else shown(name)


class NamespaceWatch:
    """While names are matched as written, it warns once of an element at which XPath would differ."""

    def __init__(self, names: Iterable[str], reader: Reader) -> None:
        self._names, self._reader = set(names), reader
        self._prefixed = {local_part(name): name for name in self._names if ":" in name}
        self._defaults: dict[int, str] = {}  # the default namespaces in scope, by the depth of their declarations
        self.is_on_alert = bool(self._prefixed)  # unless it is, only a tag with xmlns need be shown to it

    def opened(self, name: str, attributes: list[str], depth: int) -> None:
        defaults = self._defaults
        while defaults and next(reversed(defaults)) >= depth:
            defaults.popitem()
        if "xmlns" in attributes[::2]:
            defaults[depth] = attributes[2 * attributes[::2].index("xmlns") + 1]
        default = next(reversed(defaults.values()), "") if ":" not in name else ""
        if default and name in self._names:
            self._warn(f"{name} is in the namespace {default}, where XPath needs a prefix to match it")
        elif name not in self._names and (default or ":" in name) and (step := self._prefixed.get(local_part(name))):
            self._warn(f"{name} is not written as {step}, though XPath may take them for one name")
        self.is_on_alert = bool(self._names and (defaults or self._prefixed))

    def _warn(self, difference: str) -> None:
        warn(f"{self._reader.name}:{self._reader.line}: {difference}; bind a prefix with --namespace")
        self._names, self._prefixed = set(), {}
