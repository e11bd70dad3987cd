"""Definitions, and the two expressions that are not plain: a grammar with recursion, and the empty language.

Each of the two is only ever a whole expression. The methods know of neither, so asking for its children is an error.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import count
from typing import NamedTuple, NoReturn, Self

from solver.base import deadline
from solver.base.components import components
from solver.base.errors import InternalError
from solver.base.limits import MAX_OPERATOR_DEPTH
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY, Concat, Expr, Reference, Repeat, Symbol, bottom_up, fold, rebuild
from solver.expr.printer import Form

Rules = Mapping[Reference, Expr]
Names = Mapping[Expr, Reference]
NO_WORD = Reference("{}")  # it never has a rule


class _Whole(Expr):
    __slots__ = ()
    is_plain = False
    depth = leaves = 0

    @property
    def children(self) -> NoReturn:  # type: ignore[override]
        raise InternalError("a grammar or the empty language was taken for a plain expression")

    def __add__(self, other: Expr) -> Expr:
        return _combined(Expr.__add__, self, other) if isinstance(other, Expr) else NotImplemented

    def __radd__(self, other: Expr) -> Expr:
        return _combined(Expr.__add__, other, self) if isinstance(other, Expr) else NotImplemented

    def __or__(self, other: Expr) -> Expr:
        return _combined(Expr.__or__, self, other) if isinstance(other, Expr) else NotImplemented

    def __ror__(self, other: Expr) -> Expr:
        return _combined(Expr.__or__, other, self) if isinstance(other, Expr) else NotImplemented

    def repeat(self, low: int, high: int | None) -> Expr:
        return _combined(lambda start: start.repeat(low, high), self)


class _Nothing(_Whole):
    """The empty language. It is false, as an empty set is."""

    __slots__ = ()
    form, sign = Form.NOTHING, "{}"
    nullable = False

    def __bool__(self) -> bool:
        return False

    def __reduce__(self) -> str:  # type: ignore[override]
        return "NOTHING"


NOTHING: Expr = _Nothing()


class Grammar(_Whole):
    """The words of `start`, under the least solution of the rules. Each rule can be reached, and has a word."""

    __slots__ = ("rules", "start")
    form = Form.GRAMMAR
    rules: Rules
    start: Expr

    def __new__(cls, names: tuple[Reference, ...], parts: Concat) -> Self:
        """`parts` holds the body of each name, and then the start."""
        *bodies, start = parts.children
        rules = dict(zip(names, bodies, strict=True))
        grammar = object.__new__(cls)
        for key, value in {"rules": rules, "start": start, "nullable": start in _deriving(rules, start, False)}.items():
            object.__setattr__(grammar, key, value)
        return grammar._shared_as((names, parts))

    def __reduce__(self) -> tuple[Callable[..., Expr], tuple[object, ...]]:
        return Grammar, (tuple(self.rules), Concat((*self.rules.values(), self.start)))


class Resolved(NamedTuple):
    """An expression, with the names that were given to its parts."""

    expr: Expr
    names: Names


def resolved(rules: Rules, start: Expr) -> Resolved:
    """A plain expression, unless it is empty, recursive, or too deep to be one. A name with no rule has no word."""
    alive = _deriving(rules, start, symbols_count=True)
    if start not in alive:
        return Resolved(NOTHING, {})
    pruned = _pruned(alive, [start, *rules.values()])
    start, rules = pruned[start], {name: pruned[body] for name, body in rules.items() if name in alive}
    groups = recursive_groups(rules, start)
    order = [name for group in groups for name in group.names]
    if not any(group.is_recursive for group in groups):
        inlined = _inlined(rules, order, start)
        if inlined[start].depth <= MAX_OPERATOR_DEPTH:
            return Resolved(inlined[start], {inlined[name]: name for name in order[::-1] if rules[name].children})
    reached = set(order)
    names = tuple(name for name in rules if name in reached)
    return Resolved(Grammar(names, Concat((*(rules[name] for name in names), start))), {})


class Group(NamedTuple):
    """Names that each lead to all the others."""

    names: list[Reference]
    is_recursive: bool


def recursive_groups(rules: Rules, start: Expr) -> list[Group]:
    """Of the names that `start` leads to. Each group comes after those that it uses."""
    used = {name: references(body) for name, body in rules.items()}
    return [Group(names, len(names) > 1 or names[0] in used[names[0]]) for names in components(used, references(start))]


def references(expr: Expr) -> list[Reference]:
    return [node for node in bottom_up(expr) if isinstance(node, Reference)]


def terminals(*exprs: Expr) -> list[str]:
    """The symbols of any expressions, in order of first occurrence."""
    if len(exprs) == 1 and exprs[0].is_plain:
        return symbols(*exprs)
    return symbols(*(part for expr in exprs for part in _opened(expr).parts))


def _deriving(rules: Rules, start: Expr, symbols_count: bool) -> set[Expr]:
    """The nodes that have a word; or, unless `symbols_count`, the empty word. It takes linear time."""
    users = defaultdict[Expr, list[Expr]](list)
    missing: dict[Expr, int] = {}  # how many more of its children must be found
    for node in bottom_up(start, *rules.values()):
        below = [rules[node]] if isinstance(node, Reference) and node in rules else node.children
        for child in below:
            users[child].append(node)
        is_free = (isinstance(node, Symbol) and symbols_count) or (isinstance(node, Repeat) and not node.interval.low)
        missing[node] = len(below) if isinstance(node, Concat) else int(not is_free)
    found = [node for node, children in missing.items() if not children]
    for node in found:  # grows as it goes
        for user in users[node]:
            missing[user] -= 1
            if not missing[user]:
                found.append(user)
    return set(found)


def _pruned(alive: set[Expr], roots: list[Expr]) -> Mapping[Expr, Expr]:
    """What has no word is dropped from a choice, and a repetition of it leaves the empty word."""

    def step(node: Expr, below: list[Expr]) -> Expr:
        if node not in alive:
            return node
        kept = [new for old, new in zip(node.children, below, strict=True) if old in alive]
        return rebuild(node, kept) if kept or not node.children else EMPTY

    return fold(roots[0], step, *roots[1:])


def _inlined(rules: Rules, order: list[Reference], start: Expr) -> Mapping[Expr, Expr]:
    new: dict[Expr, Expr] = {}
    for node in bottom_up(*(part for name in order for part in (rules[name], name)), start):
        deadline.check()
        below = [new[child] for child in node.children]
        new[node] = new[rules[node]] if isinstance(node, Reference) else rebuild(node, below)
    return new


class _System(NamedTuple):
    rules: Rules
    start: Expr

    @property
    def parts(self) -> list[Expr]:
        return [self.start, *self.rules.values()]

    def replaced(self, leaves: Mapping[Expr, Expr]) -> "_System":
        """Within the bodies and the start."""
        new = fold(self.start, lambda node, below: leaves.get(node) or rebuild(node, below), *self.rules.values())
        return _System({name: new[body] for name, body in self.rules.items()}, new[self.start])

    def renamed(self, names: Mapping[Reference, Reference]) -> "_System":
        rules, start = self.replaced(dict[Expr, Expr](names.items()))
        return _System({names.get(name, name): body for name, body in rules.items()}, start)


def _opened(expr: Expr) -> _System:
    if isinstance(expr, Grammar):
        return _System(expr.rules, expr.start)
    return _System({}, NO_WORD if expr is NOTHING else expr)


def _side_by_side(exprs: Iterable[Expr], rules: dict[Reference, Expr]) -> list[Expr]:
    """Their starts. Their rules are added to `rules`, under new names where the old ones are taken."""
    starts: dict[Expr, Expr] = {}
    for expr in dict.fromkeys(exprs := list(exprs)):
        system = _opened(expr)
        taken = {*rules, *system.rules}
        system = system.renamed({name: _fresh(name, taken) for name in system.rules if name in rules})
        rules |= system.rules
        starts[expr] = system.start
    return [starts[expr] for expr in exprs]


def _fresh(name: Reference, taken: set[Reference]) -> Reference:
    fresh = next(other for copy in count(2) if (other := Reference(f"{name.name}_{copy}")) not in taken)
    taken.add(fresh)
    return fresh


def _combined(build: Callable[..., Expr], *operands: Expr) -> Expr:
    rules: dict[Reference, Expr] = {}
    starts = _side_by_side(operands, rules)
    return resolved(rules, build(*starts)).expr


def substituted(expr: Expr, images: Mapping[str, Expr]) -> Expr:
    """All symbols are replaced at once, so an image keeps its own."""
    own = _opened(expr)
    rules = dict(own.rules)
    starts = _side_by_side(images.values(), rules)
    new = own.replaced(dict(zip(map(Symbol, images), starts, strict=True)))
    return resolved(rules | dict(new.rules), new.start).expr
