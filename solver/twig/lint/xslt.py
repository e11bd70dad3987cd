"""The XPaths of XSLT 1.0 to 3.0, each with the context and the variables that its place gives it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from solver.base.errors import InputError
from solver.twig.lint.checking import Checker, Site
from solver.twig.lint.expressions import end_of_comment
from solver.twig.lint.files import FileNode, Files
from solver.twig.lint.interpreter import OF_ANOTHER_TREE, Scope
from solver.twig.lint.node_sets import ANYTHING, ROOT, Value, union_of
from solver.twig.lint.provenance import Origin
from solver.twig.naming import Bindings
from solver.xml.documents.names import expanded, local_part, namespace_of

XSLT = "http://www.w3.org/1999/XSL/Transform"
_MODULES = ("stylesheet", "transform", "package")
_EXPRESSIONS = ("select", "test", "use", "value", "xpath", "context-item", "with-params", "initial-value")
_FOR_EACH_ITEM = ("group-by", "group-adjacent")
_PATTERNS = ("count", "from", "group-starting-with", "group-ending-with")
_CHANGE_THE_CONTEXT = ("for-each", "for-each-group", "iterate", "copy")
_LOSE_THE_CONTEXT = ("analyze-string", "merge", "source-document", "stream", "on-completion", "fallback")
_WITH_VALUE_TEMPLATES = {"element", "attribute", "namespace", "processing-instruction", "value-of", "number", "sort"}
_WITH_VALUE_TEMPLATES |= {"result-document", "analyze-string", "for-each-group", "message", "source-document"}
# What is applied in all modes reaches each one, and what is applied in some mode reaches a template for all.
_ALL_MODES, _SOME_MODE = Origin("mode", "#all"), Origin("mode", "#some")
_IN_A_TEMPLATE = re.compile(r""""[^"]*"|'[^']*'|\(:|[{}]""")


def is_a_stylesheet(root: FileNode) -> bool:
    return _kind(root) in _MODULES or expanded(XSLT, "version") in root.attributes


def _kind(node: FileNode) -> str:
    return local_part(node.tag) if namespace_of(node.tag) == XSLT else ""


class _Setting(NamedTuple):
    """What an element inherits."""

    context: Value
    scope: Scope
    owner: str = ""
    modes: frozenset[Origin] = frozenset([_ALL_MODES])  # in which its template may be running
    default_mode: str = ""
    expands_text: bool = False
    extensions: frozenset[str] = frozenset()  # the namespaces of extension instructions


class _Declaration(NamedTuple):
    node: FileNode
    setting: _Setting


class Stylesheets:
    """All are taken as modules of one program, since a module alone does not show which trees it is used on."""

    def __init__(self, roots: list[FileNode], files: Files, checker: Checker, bindings: Bindings) -> None:
        self._checker, self._bindings, self._provenance = checker, bindings, checker.model.provenance
        self._declarations: list[_Declaration] = []
        self._globals: dict[str, list[_Declaration]] = defaultdict(list)
        self._values: dict[str, Value] = {}
        self._modules = list(dict.fromkeys(roots))
        for module in self._modules:  # grows as it goes
            top = self._within(module, _Setting(ROOT, Scope({}, variables=self._global)))
            for node in module.children if _kind(module) else [module]:
                if _kind(node) in ("include", "import"):
                    self._modules += {files.named_by(node, "href")}.difference(self._modules)
                elif _kind(node) in ("variable", "param"):
                    self._globals[self._within(node, top).scope.name(node.get("name"))].append(_Declaration(node, top))
                elif _kind(node) or node is module or local_part(node.tag) == "function":  # all else is data
                    self._declarations.append(_Declaration(node, top))

    def check(self) -> None:
        self._checker.built |= {_name_written_by(node) for module in self._modules for node in module.walk()}
        for name in list(self._globals):
            self._global(name)
        for node, setting in self._declarations:
            if _kind(node) == "template":
                self._template(node, self._within(node, setting))
            elif _kind(node) == "key":
                self._key(node, self._within(node, setting))
            elif _kind(node) != "import-schema":
                self._instruction(node, setting if node in self._modules else setting._replace(context=OF_ANOTHER_TREE))

    def _global(self, name: str) -> Value:
        """A parameter is up to whoever runs the stylesheet."""
        if name not in self._values:
            self._values[name] = OF_ANOTHER_TREE  # if it is not declared, or refers to itself
            declared = self._globals.get(name, [])
            values = [
                self._variable(node, self._within(node, top._replace(owner=f"${name}"))) for node, top in declared
            ]
            if values and all(_kind(node) == "variable" for node, _ in declared):
                self._values[name] = union_of(values)
        return self._values[name]

    def _within(self, node: FileNode, outer: _Setting) -> _Setting:
        def standard(name: str) -> str | None:
            return node.attributes.get(name if _kind(node) else expanded(XSLT, name))

        scope = outer.scope._replace(prefixes={**self._bindings, **node.scope})
        if (namespace := standard("xpath-default-namespace")) is not None:
            scope = scope._replace(default_namespace=namespace.strip())
        if standard("default-collation") is not None:
            scope = scope._replace(compares_literally=False)
        mode, expands = standard("default-mode"), standard("expand-text")
        prefixes = (standard("extension-element-prefixes") or "").split()
        return outer._replace(
            scope=scope,
            default_mode=outer.default_mode if mode is None else scope.name(mode.strip().replace("#unnamed", "")),
            expands_text=outer.expands_text if expands is None else expands.strip() in ("yes", "true", "1"),
            extensions=outer.extensions | {node.scope.get(one.replace("#default", ""), "") for one in prefixes},
        )

    def _modes(self, node: FileNode, setting: _Setting) -> frozenset[Origin]:
        special = {"#default": setting.default_mode, "#unnamed": "", "#all": _ALL_MODES.name}
        if (written := node.get("mode").split() or ["#default"]) == ["#current"]:
            return setting.modes
        return frozenset(Origin("mode", special.get(one, setting.scope.name(one))) for one in written)

    def _template(self, node: FileNode, setting: _Setting) -> None:
        contexts, modes = list[Value](), self._modes(node, setting)
        if pattern := node.get("match"):
            for mode in modes:
                self._provenance.note(frozenset([_ALL_MODES]), mode)
            origins = modes | {_SOME_MODE} if _ALL_MODES in modes else modes
            if self._is_familiar(pattern, setting.scope):
                origins = frozenset(origin._replace(is_familiar=True) for origin in origins)
            site = Site(node.place, node.column, "match", f"mode {node.get('mode')}" if node.get("mode") else "")
            contexts.append(self._checker.matched_by(pattern, site, origins, setting.scope))
        if name := node.get("name"):
            contexts.append(Value(is_open=True, origins=frozenset([Origin("template", setting.scope.name(name))])))
        running = frozenset([_ALL_MODES]) if name else modes
        self._body(
            node, setting._replace(context=union_of(contexts or [ANYTHING]), owner=name or pattern, modes=running)
        )

    def _is_familiar(self, pattern: str, scope: Scope) -> bool:
        """Whether it takes only elements in the schema's namespaces, and none that the stylesheets write."""
        productions, built = self._checker.model.productions, self._checker.built
        while (plainer := re.sub(r"""\[[^]["']*\]|"[^"]*"|'[^']*'""", "", pattern)) != pattern:
            pattern = plainer
        for last in (branch.rpartition("/")[2].strip() for branch in pattern.split("|")):
            name = scope.name(last) if ":" in last else expanded(scope.default_namespace or "", last)
            if not re.fullmatch(r"[-\w.:]+", last) or not productions.owns(name) or name in built:
                return False
        return True

    def _key(self, node: FileNode, setting: _Setting) -> None:
        origins = frozenset([Origin("key", setting.scope.name(node.get("name"))), Origin("key")])
        site = Site(node.place, node.column, "match", owner := f"key {node.get('name')}")
        context = self._checker.matched_by(node.get("match"), site, origins, setting.scope)
        self._instruction(node, setting._replace(context=context, owner=owner))

    def _body(self, parent: FileNode, setting: _Setting, selected: Value | None = None) -> None:
        """`selected` is what a sort key is about."""
        if setting.expands_text:
            self._value_template(parent, "text()", parent.text, setting)
        for node in parent.children:
            if (kind := _kind(node)) in ("variable", "param", "with-param"):
                setting = self._after_binding(node, parent, setting)
            else:
                self._instruction(node, setting._replace(context=selected) if selected and kind == "sort" else setting)

    def _after_binding(self, node: FileNode, parent: FileNode, setting: _Setting) -> _Setting:
        """For what follows the node. Parameters of one name are not told apart."""
        inner, is_in_a_function = self._within(node, setting), local_part(parent.tag) == "function"
        if (_kind(parent), _kind(node)) == ("iterate", "param"):  # it is set before the first item
            inner = inner._replace(context=OF_ANOTHER_TREE)
        value, parameter = self._variable(node, inner), Origin("parameter", inner.scope.name(node.get("name")))
        if _kind(node) != "variable":
            self._provenance.note(value.origins, parameter)
            value = OF_ANOTHER_TREE if is_in_a_function else Value(is_open=True, origins=frozenset([parameter]))
        if _kind(node) == "with-param":
            return setting
        variables = inner.scope.with_variable(node.get("name"), value).variables
        return setting._replace(scope=setting.scope._replace(variables=variables))

    def _variable(self, node: FileNode, setting: _Setting) -> Value:
        self._body(node, setting)
        if not node.get("select"):
            return OF_ANOTHER_TREE if node.children or node.get("_select") else ANYTHING
        value = self._value(node, "select", setting)
        return OF_ANOTHER_TREE if any(local_part(name) == "assignable" for name in node.attributes) else value

    def _instruction(self, node: FileNode, outer: _Setting) -> None:
        kind, setting = _kind(node), self._within(node, outer)
        if kind in _LOSE_THE_CONTEXT[1:] or namespace_of(node.tag) in setting.extensions - {"", XSLT}:
            setting = setting._replace(context=OF_ANOTHER_TREE)
        values = {one: self._value(node, one, setting) for one in _EXPRESSIONS if kind and node.get(one)}
        selected = values.get("select", OF_ANOTHER_TREE if node.get("_select") or kind == "perform-sort" else None)
        inner = setting._replace(context=selected) if selected and kind in _CHANGE_THE_CONTEXT else setting
        for attribute, written in node.attributes.items():
            if kind and attribute in _FOR_EACH_ITEM:
                self._value(node, attribute, inner)
            elif kind and attribute in _PATTERNS:
                self._pattern(node, attribute, selected or setting.context, setting)
            elif attribute not in (*values, "use-when") and (not kind or kind in _WITH_VALUE_TEMPLATES):
                self._value_template(node, attribute, written, setting)
        self._note_flows(node, selected or setting.context, setting)
        if kind == "apply-templates" and not selected:
            selected = setting.context.opened()
        self._body(node, inner._replace(context=OF_ANOTHER_TREE) if kind in _LOSE_THE_CONTEXT else inner, selected)

    def _note_flows(self, node: FileNode, nodes: Value, setting: _Setting) -> None:
        receivers: list[Origin] = []
        if _kind(node) == "apply-templates":
            receivers = [*self._modes(node, setting), _SOME_MODE]
        elif _kind(node) == "call-template":
            receivers = [Origin("template", setting.scope.name(node.get("name")))]
        for receiver in receivers:
            self._provenance.note(nodes.origins, receiver)

    def _pattern(self, node: FileNode, attribute: str, nodes: Value, setting: _Setting) -> None:
        site = Site(node.place, node.column, attribute, setting.owner)
        self._checker.matched_by(node.get(attribute), site, nodes.origins, setting.scope)

    def _value(self, node: FileNode, attribute: str, setting: _Setting) -> Value:
        site = Site(node.place, node.column, attribute, setting.owner)
        return self._checker.value(node.get(attribute), site, setting.context, setting.scope)

    def _value_template(self, node: FileNode, part: str, text: str, setting: _Setting) -> None:
        site = Site(node.place, node.column, part, setting.owner)
        try:
            for index, written in enumerate(_expressions_in(text)):
                self._checker.value(written, site._replace(part=f"{part} {index}"), setting.context, setting.scope)
        except InputError as error:
            self._checker.skip(site, text, error.message)


def _name_written_by(node: FileNode) -> str:
    prefix, _, local = node.get("name").rpartition(":")
    return (
        expanded(node.attributes.get("namespace", node.scope.get(prefix, "")), local)
        if _kind(node) == "element"
        else node.tag
    )


def _expressions_in(template: str) -> Iterator[str]:
    """Those between braces. A doubled brace stands for itself."""
    position = 0
    while (start := template.find("{", position) + 1) > 0:
        position, depth = start, 1
        if template.startswith("{", start):
            position += 1
            continue
        while depth:
            if not (found := _IN_A_TEMPLATE.search(template, position)):
                raise InputError("a brace is not closed")
            position = end_of_comment(template, found.end()) if found[0] == "(:" else found.end()
            depth += {"{": 1, "}": -1}.get(found[0], 0)
        yield from filter(str.strip, [template[start : position - 1]])
