"""The XPaths of Schematron (ISO/IEC 19757-3, and version 1.5), in a file of its own or inside another schema."""

from collections.abc import Iterator

from solver.schema.formats.relaxng.nodes import STRUCTURE
from solver.twig.lint.checking import Checker, Site
from solver.twig.lint.files import FileNode, Files
from solver.twig.lint.interpreter import OF_ANOTHER_TREE, Scope
from solver.twig.lint.node_sets import ANYTHING, ROOT, Value
from solver.twig.lint.provenance import ANOTHER_TREE
from solver.twig.naming import Bindings
from solver.xml.documents.names import SCHEMATRON, XSD, expanded, local_part, namespace_of

HOSTS = (*SCHEMATRON, XSD, STRUCTURE)
_EXPRESSIONS = {"assert": "test", "report": "test", "value-of": "select", "name": "path"}
# What names another part of the same schema, and in which attribute.
_REFERENCES = {expanded(XSD, tag): "schemaLocation" for tag in ("include", "redefine", "override")}
_REFERENCES |= {expanded(STRUCTURE, tag): "href" for tag in ("include", "externalRef")}
_REFERENCES |= {expanded(namespace, tag): "href" for namespace in SCHEMATRON for tag in ("include", "extends")}


def _kind(node: FileNode) -> str:
    return local_part(node.tag) if namespace_of(node.tag) in SCHEMATRON else ""


class Schematron:
    """One schema, with the files that it includes."""

    def __init__(self, root: FileNode, files: Files, checker: Checker, bindings: Bindings) -> None:
        self._root, self._files, self._checker, self._bindings = root, files, checker, bindings
        self._declared: dict[str, str] = {}
        self._open: set[FileNode] = set()  # an include may lead back to one of these

    def check(self) -> None:
        top = [self._root] if _kind(self._root) in ("pattern", "rule") else list(self._parts(self._root))
        self._declared = {node.get("prefix"): node.get("uri") for node in top if _kind(node) == "ns"}
        self._check_all(top, ROOT, Scope({}), "")

    def _parts(self, parent: FileNode) -> Iterator[FileNode]:
        """The nearest elements of Schematron below it, through any includes."""
        pending, seen = parent.children[::-1], {parent}
        while pending:
            if (node := pending.pop()).get(attribute := _REFERENCES.get(node.tag, "")):
                included = self._files.named_by(node, attribute)
                pending += [*node.children[::-1], *[included] * (included not in seen)]
                seen.add(included)
            elif _kind(node) in ("", "schema"):
                pending += node.children[::-1]
            else:
                yield node

    def _check_all(self, nodes: list[FileNode], context: Value, scope: Scope, owner: str) -> None:
        for node in (node for node in nodes if _kind(node) == "let"):
            value = self._value(node, "value", context, scope, owner) if node.get("value") else OF_ANOTHER_TREE
            scope = scope.with_variable(node.get("name"), value)
        for node in (node for node in nodes if _kind(node) != "let" and node not in self._open):
            self._open.add(node)
            self._check(node, context, scope, owner)
            self._open.remove(node)

    def _check(self, node: FileNode, context: Value, scope: Scope, owner: str) -> None:
        kind = _kind(node)
        if kind == "pattern" and node.get("abstract") == "true":
            scope = Scope({}, compares_literally=False)  # a parameter is replaced wherever its name stands
        if kind == "pattern" and node.get("documents"):
            self._value(node, "documents", context, scope, owner)
            context = OF_ANOTHER_TREE
        if kind == "rule":
            owner = node.get("context") or node.get("id")
            context = self._context_of(node, context, scope)
        if kind in ("diagnostics", "properties") or (kind == "rule" and not node.get("context")):
            context, scope = ANYTHING, Scope({})  # those of whichever rule uses it
        if node.get(attribute := _EXPRESSIONS.get(kind, "")):
            self._value(node, attribute, context, scope, owner)
        self._check_all(list(self._parts(node)), context, scope, owner)

    def _context_of(self, rule: FileNode, outer: Value, scope: Scope) -> Value:
        if not rule.get("context"):
            return ANYTHING
        site, origins = Site(rule.place, rule.column, "context"), outer.origins & {ANOTHER_TREE}
        context = self._checker.matched_by(rule.get("context"), site, origins, self._in_scope(rule, scope))
        return self._value(rule, "visit-each", context, scope, "") if rule.get("visit-each") else context

    def _value(self, node: FileNode, attribute: str, context: Value, scope: Scope, owner: str) -> Value:
        site = Site(node.place, node.column, attribute, owner)
        return self._checker.value(
            node.get(attribute), site, context, self._in_scope(node, scope), _kind(node) == "report"
        )

    def _in_scope(self, node: FileNode, scope: Scope) -> Scope:
        return scope._replace(prefixes={**self._bindings, **node.scope, **self._declared})
