"""Abstract interpretation (Cousot and Cousot 1977) of XPath over the productions of a schema.

A value has at least the nodes that the expression can give in a valid document. Whatever is not understood can be
anything. So a step that leads to no production can never match. What follows such a step is not reported again.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from solver.base import deadline
from solver.base.errors import InputError
from solver.twig.lint.expressions import Expression, Token
from solver.twig.lint.graph import Graph, NameTest, Productions
from solver.twig.lint.node_sets import ANYTHING, ROOT, KindTest, NodeSet, Value, after_step, union_of
from solver.twig.lint.provenance import ANOTHER_TREE, Origin, Origins, Provenance
from solver.twig.lint.reasons import RESTATES, Reasons
from solver.xml.documents.names import XML, expanded

NEVER, ONLY_IN_WILDCARD = "never-matches", "only-in-wildcard"
OF_ANOTHER_TREE = Value(is_open=True, origins=frozenset([ANOTHER_TREE]))
_FUNCTIONS = "http://www.w3.org/2005/xpath-functions"
_GIVE_OTHER_TREES = {"document", "doc", "collection", "parse-xml", "parse-xml-fragment", "json-to-xml", "transform"}
_GIVE_OTHER_TREES |= {"analyze-string", "copy-of", "snapshot", "accumulator-before", "accumulator-after", "apply"}
_GIVE_OTHER_TREES |= {"for-each", "for-each-pair", "fold-left", "fold-right", "current-merge-group"}
_KINDS: dict[str, KindTest] = {"node": "node", "text": "text", "comment": "comment"}
_KINDS |= {"processing-instruction": "comment", "document-node": "document"}
_COMPARISONS = ("=", "!=", "<", ">", "<=", ">=", "eq", "ne", "lt", "gt", "le", "ge")
_LITERALS = ("(string)", "(integer)", "(decimal)", "(float)")
_WITH_A_TYPE = ("instance", "treat", "cast", "castable")
_MOST_REQUIRED = 6


class Scope(NamedTuple):
    """What an expression's place in a file gives it."""

    prefixes: Mapping[str, str]
    default_namespace: str | None = ""  # of elements. With None, a name with no prefix is in any namespace
    variables: Callable[[str], Value] = lambda _: OF_ANOTHER_TREE
    compares_literally: bool = True  # unless a collation or a parameter gives a string another meaning

    def name(self, written: str) -> str:
        """Of a variable, a mode or the like."""
        if written.startswith("Q{"):
            return expanded(*written[2:].split("}", 1)) if "}" in written else written
        prefix, _, local = written.rpartition(":")
        return expanded(self.prefixes.get(prefix, prefix) if prefix else "", local)

    def with_variable(self, written: str, value: Value) -> "Scope":
        name, outer = self.name(written), self.variables
        return self._replace(variables=lambda asked: value if asked == name else outer(asked))


class Outcome(NamedTuple):
    """Of a path whose start is not known to be dead. It has no kind if it can match."""

    position: int  # in its expression
    kind: str | None = None
    path: str = ""
    step: str = ""
    reason: str = ""
    origins: Origins = frozenset()
    name: str = ""  # of the element that the step asks for


class Model:
    """A schema, ready for many expressions."""

    def __init__(self, productions: Productions) -> None:
        self.productions, self.provenance = productions, Provenance()
        self.graph, self.declared = Graph(productions, is_declared=False), Graph(productions, is_declared=True)
        self.reasons = Reasons(productions, self.graph, self.declared)
        self.any_node = Value(NodeSet(self.graph.all, self.graph.all), NodeSet(self.declared.all, self.declared.all))


class _Place(NamedTuple):
    """Where a token stands."""

    scope: Scope
    is_negated: bool  # the test holds if this part is empty or false
    path: Token | None = None  # the outermost path that it is a part of


class Interpreter:
    """For one expression. `outcomes` fills as it goes."""

    def __init__(self, model: Model, expression: Expression, current: Value) -> None:
        self._model, self._expression, self._current = model, expression, current
        self.outcomes: dict[int, Outcome] = {}

    def value(self, context: Value, scope: Scope, is_negated: bool = False) -> Value:
        return self._of(self._expression.root, context, _Place(scope, is_negated))

    def _of(self, token: Token, context: Value, place: _Place) -> Value:
        deadline.check()
        symbol = token.symbol
        if symbol in ("/", "//", "!"):
            return self._path(token, context, place._replace(path=place.path or token))
        if symbol == "[" and token.label != "array" and len(token) == 2:
            return self._filtered(token, context, place._replace(path=place.path or token))
        if (step := self._as_a_step(token, place.scope)) is not None:
            return self._step(token, context, *step, place)
        if symbol == ".":
            return context
        if symbol == "$":
            return place.scope.variables(place.scope.name(self._expression.name_of(token[0])))
        return self._operation(token, context, place._replace(path=None))

    def _path(self, token: Token, context: Value, place: _Place) -> Value:
        if len(token) == 2:
            context = self._of(token[0], context, place)
        elif context.nodes:
            context = replace(ROOT, origins=context.origins)
        if token.symbol == "//":
            context = replace(self._moved(context, "descendant-or-self", "node"), top=context.declared or context.nodes)
        return self._of(token[-1], context, place) if len(token) else context

    def _as_a_step(self, token: Token, scope: Scope) -> tuple[str, NameTest | KindTest] | None:
        if token.symbol == "..":
            return "parent", "node"
        is_an_axis = token.symbol == "@" or (token.label == "axis" and token.symbol != "namespace")
        axis, test = (token.symbol.replace("@", "attribute"), token[0]) if is_an_axis else ("child", token)
        if test.symbol in _KINDS:
            return "self" if test.symbol == "document-node" and not is_an_axis else axis, _KINDS[test.symbol]
        if test.symbol in ("element", "attribute") and test.label == "kind test":
            axis = "attribute" if test.symbol == "attribute" and not is_an_axis else axis
            return axis, self._name_test(test.symbol == "attribute", test[0] if len(test) else None, scope)
        if test.symbol == "(name)" or (test.symbol == "*" and not len(test)):
            return axis, self._name_test(axis == "attribute", test, scope)
        return None

    def _name_test(self, is_an_attribute: bool, token: Token | None, scope: Scope) -> NameTest:
        written = "*" if token is None or token.symbol == "*" else self._expression.name_of(token)
        prefix, _, local = written.rpartition("}" if written.startswith("Q{") else ":")
        namespace: str | None
        if not self._model.productions.has_namespaces or "*" in (written, prefix):
            namespace = None
        elif prefix.startswith("Q{"):
            namespace = prefix[2:]
        elif not prefix:
            namespace = "" if is_an_attribute else scope.default_namespace
        elif (namespace := XML if prefix == "xml" else scope.prefixes.get(prefix)) is None:
            raise InputError(f"the prefix {prefix} is not bound")
        return NameTest("attribute" if is_an_attribute else "element", namespace, None if local == "*" else local)

    def _moved(self, start: Value, axis: str, test: NameTest | KindTest) -> Value:
        if start.is_open:
            return start
        nodes = after_step(self._model.graph, start.nodes, axis, test)
        declared = after_step(self._model.declared, start.declared, axis, test)
        attribute = test if axis == "attribute" and isinstance(test, NameTest) and test.local else None
        return Value(nodes, declared, origins=start.origins, attribute=attribute)

    def _step(self, token: Token, start: Value, axis: str, test: NameTest | KindTest, place: _Place) -> Value:
        if start.is_dead:
            return start
        place, reached = place._replace(path=place.path or token), self._moved(start, axis, test)
        is_named = isinstance(test, NameTest) and test.local is not None
        is_wild = bool(reached.nodes and is_named and start.declared and not reached.declared)
        if is_wild and not self._model.productions.is_whole:
            reached, is_wild = start.opened(), False
        if reached.is_dead or is_wild:
            written = self._expression.source_of(token).rpartition("::")[2].removeprefix("@").strip()
            name = test.name if isinstance(test, NameTest) and test.kind == "element" and is_named else ""
            reason = self._model.reasons.of_a_step(start, axis, test, written, is_wild)
            self._report(ONLY_IN_WILDCARD if is_wild else NEVER, token, reason, start, place, name)
            return start.opened() if is_wild else start.emptied()
        self.outcomes.setdefault(position := _position(place.path), Outcome(position))
        if isinstance(test, NameTest) and axis in ("child", "attribute") and start.required:
            narrowed = self._requiring(start, [test], token, place)
            return self._moved(narrowed, axis, test)
        return reached

    def _report(self, kind: str, step: Token, reason: str, start: Value, place: _Place, name: str = "") -> None:
        source_of, position = self._expression.source_of, _position(place.path)
        reason += RESTATES * (place.is_negated and kind == NEVER)
        path = source_of(place.path)
        self.outcomes[position] = Outcome(position, kind, path, source_of(step), reason, start.origins, name)

    def _filtered(self, token: Token, context: Value, place: _Place) -> Value:
        base = self._of(token[0], context, place)
        if (condition := self._of(token[1], base, place._replace(path=None))).is_dead:
            return union_of([base, condition]).emptied()
        return self._requiring(base, self._required_by(token[1], place.scope), token, place)

    def _required_by(self, condition: Token, scope: Scope) -> list[NameTest]:
        """The children and attributes that a node must have to meet it."""
        if condition.symbol == "and":
            return [test for part in condition for test in self._required_by(part, scope)]
        is_a_comparison = condition.symbol in _COMPARISONS and condition[1].symbol in _LITERALS
        if is_a_comparison or (condition.symbol in ("/", "[") and condition.label != "array" and len(condition) == 2):
            return self._required_by(condition[0], scope)
        axis, test = self._as_a_step(condition, scope) or ("", "")
        return [test] if axis in ("child", "attribute") and isinstance(test, NameTest) else []

    def _requiring(self, start: Value, tests: list[NameTest], token: Token, place: _Place) -> Value:
        required = tuple(dict.fromkeys([*start.required, *tests]))[:_MOST_REQUIRED]
        if not (tests and start.nodes):
            return start
        nodes = NodeSet(self._model.graph.having(start.nodes.elements, required))
        if not nodes:
            self._report(NEVER, token, self._model.reasons.of_a_combination(start, required), start, place)
            return start.emptied()
        declared = NodeSet(start.declared.elements & nodes.elements)
        return replace(start, nodes=nodes, declared=declared, required=required)

    def _operation(self, token: Token, context: Value, place: _Place) -> Value:
        symbol, is_bracketed = token.symbol, token.symbol == "(" and len(token) == 1
        if symbol in ("for", "let", "some", "every"):
            return self._binding(token, context, place)
        if symbol in _COMPARISONS:
            return self._comparison(token, context, place)
        if symbol == "(" and len(token) and (len(token) == 2 or token.span > token[0].span):
            return self._call(token, context, place)
        if symbol == "=>":
            for argument in (token[0], *token[2:]):
                self._of(argument, context, place._replace(is_negated=False))
            return OF_ANOTHER_TREE
        if symbol in ("function", "map", "array", "?", "#") or token.label == "array":
            return OF_ANOTHER_TREE
        if symbol in ("namespace", "schema-element", "schema-attribute") or token.label == "axis":
            return context.opened()
        keeps_the_sense = is_bracketed or symbol in ("and", "or", "|", "union", ",")
        inner = place if keeps_the_sense else place._replace(is_negated=False)
        values = [self._of(part, context, inner) for part in (token[:1] if symbol in _WITH_A_TYPE else token)]
        if values and (is_bracketed or symbol in ("|", "union", ",")):
            return union_of(values)
        if symbol in ("except", "intersect", "treat"):
            return values[0]
        if symbol == "if":
            return union_of(values[1:])
        is_false = {"and": any, "or": all}.get(symbol, lambda _: False)(value.is_dead for value in values)
        return union_of(values).emptied() if is_false else ANYTHING

    def _binding(self, token: Token, context: Value, place: _Place) -> Value:
        *clauses, body = token
        place = place._replace(is_negated=False)
        for variable, bound in zip(clauses[::2], clauses[1::2], strict=True):
            value = self._of(bound, context, place)
            place = place._replace(scope=place.scope.with_variable(self._expression.name_of(variable[0]), value))
        value = self._of(body, context, place)
        return value if token.symbol in ("for", "let") else ANYTHING

    def _comparison(self, token: Token, context: Value, place: _Place) -> Value:
        """An empty sequence equals no literal, though in XPath 1.0 it equals false()."""
        other, literal = token if token[1].symbol in _LITERALS else token[::-1]
        if literal.symbol not in _LITERALS:
            for part in token:
                self._of(part, context, place._replace(is_negated=False))
            return ANYTHING
        is_equality = token.symbol in ("=", "eq")
        counts_none = is_equality and literal.value == 0 and other.symbol == "("
        value = self._of(other, context, place._replace(is_negated=place.is_negated != counts_none))
        if not (value.attribute and is_equality and literal.symbol == "(string)" and place.scope.compares_literally):
            return value if value.is_dead else ANYTHING
        self.outcomes[_position(token)] = Outcome(_position(token))
        if self._model.graph.can_equal(value.nodes.parents_of_others, value.attribute, literal.value):
            return ANYTHING
        reason = self._model.reasons.of_a_value(value, literal.value)
        self._report(NEVER, token, reason, value, place._replace(path=token))
        return value.emptied()

    def _call(self, token: Token, context: Value, place: _Place) -> Value:
        written = self._expression.function_of(token[0])
        name = place.scope.name(written or "").removeprefix(expanded(_FUNCTIONS, ""))
        is_negated = {"not": not place.is_negated, "empty": not place.is_negated}.get(name, False)
        is_negated |= place.is_negated and name in ("count", "exists", "boolean")
        arguments = _items(token[1]) if len(token) == 2 else []
        values = [self._of(argument, context, place._replace(is_negated=is_negated)) for argument in arguments]
        if name == "current":
            return self._current
        if not name.replace("-", "").isalnum() or name in _GIVE_OTHER_TREES:
            return OF_ANOTHER_TREE
        value = union_of([context, *values]).opened()
        if name == "key" and arguments:
            key = place.scope.name(arguments[0].value) if arguments[0].symbol == "(string)" else ""
            self._model.provenance.note((values[2] if len(values) > 2 else context).origins, Origin("key", key))
        return value


def _items(token: Token) -> list[Token]:
    return [*_items(token[0]), token[1]] if token.symbol == "," else [token]


def _position(token: Token) -> int:
    return int(token.span[0])
