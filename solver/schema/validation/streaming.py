"""Streaming validation (the paper's Algorithm 1), with one dictionary look-up for most events."""

from collections import deque
from dataclasses import asdict, dataclass

from solver.base.limits import MAX_DOCUMENT_DEPTH
from solver.decide.methods import DIME, costliest
from solver.decide.result import Result
from solver.documents.reader import Document, Progress, Reader
from solver.documents.tree import Tree
from solver.expr.facts import symbols
from solver.expr.nodes import EMPTY
from solver.expr.printer import show
from solver.schema.model import Schema
from solver.schema.validation.automaton import COMPLETE, TALLY, VERDICT, Automaton, Edge, State, automaton_of

_LONGEST_PATH = 200
_LONGEST_RULE = 300


@dataclass(frozen=True)
class Violation:
    file: str
    line: int
    column: int
    path: str
    message: str
    rule: str | None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.path}: {self.message}"


class _Rejected(Exception):
    """Stops the parser at the first violation."""


def validate_document(
    schema: Schema, document: Document, all_errors: bool = False, progress: Progress | None = None
) -> Result:
    run = _Run(automaton_of(schema), Reader(document, schema.dtd, progress), all_errors)
    run.read()
    method = costliest(run.methods).name
    if not run.violations:
        return Result("yes", method, "the document is valid")
    errors = [asdict(violation) for violation in run.violations]
    return Result("no", method, "\n".join(map(str, run.violations)), details={"errors": errors})


def is_valid(schema: Schema, tree: Tree) -> bool:
    """The recheck of a witness. It relies on no rewriting of the rules."""
    run = _Run(Automaton(schema, finds_dimes=False), Reader(tree), all_errors=False)
    run.read()
    return not run.violations


class _Run:
    def __init__(self, automaton: Automaton, reader: Reader, all_errors: bool) -> None:
        self.violations: list[Violation] = []
        self.methods: set[str] = set()
        self._automaton, self._reader, self._all_errors = automaton, reader, all_errors
        self._document: State = {}
        # The states of the ancestors. Overflowing pushes `_document` out, which spares each event a test.
        self._stack: deque[State] = deque(maxlen=MAX_DOCUMENT_DEPTH)
        self._lines: dict[tuple[int, str], int] = {}

    def read(self) -> None:
        state, push, pop = self._document, self._stack.append, self._stack.pop
        enter, leave, lines, stack, reader = self._enter, self._leave, self._lines, self._stack, self._reader

        def start(name: str, _: object) -> None:
            nonlocal state
            try:
                after, state, has_rivals = state[name]
            except KeyError:
                after, state, has_rivals = enter(state, name)
            if has_rivals:
                lines[len(stack), name] = reader.line
            push(after)

        def end(name: str) -> None:
            nonlocal state
            if COMPLETE not in state:
                leave(state)
            state = pop()

        try:
            self._reader.read(start, end, between_chunks=self._check_depth)
        except _Rejected:
            pass
        except IndexError:
            if self._stack:
                raise
            raise self._reader.too_deep() from None

    def _check_depth(self) -> None:
        if self._stack and self._stack[0] is not self._document:
            raise self._reader.too_deep()

    def _enter(self, state: State, name: str) -> Edge:
        inner = self._automaton.start(name)
        if TALLY not in state or state[TALLY] is None:
            return self._enter_unruled(state, name, inner)
        content, counts, first, _ = state[TALLY]
        if inner is None or name not in content.most:
            self._report(state, name, self._unwelcome(content.label, name), content.label)
            return state, inner or _unchecked(name), False
        clause = content.exclusive_clause(name)
        if (rival := first.get(clause)) and content.conflict(name, rival):
            line = self._lines[len(self._stack), rival]
            self._report(state, name, f"{content.label} has both {rival} (line {line}) and {name}", content.label)
            return state, inner, False
        if message := content.overflow(name, counts.get(name, 0) + 1):
            self._report(state, name, message, content.label)
            return state, inner, False
        after = self._automaton.after(state, name, clause)
        edge = after, inner, clause is not None and rival is None
        if after[TALLY].shared and self._automaton.reserve(1):
            state[name] = edge
        return edge

    def _enter_unruled(self, state: State, name: str, inner: State | None) -> Edge:
        root = self._automaton.schema.root
        if state is self._document and root not in (None, name):
            self._report(state, name, f"the root is {name}, but the schema's root is {root}", None)
        elif state is self._document and inner is None:
            self._report(state, name, f"{name} cannot be the root: {self._why_useless(name)}", name)
        return state, inner or _unchecked(name), False

    def _unwelcome(self, parent: str, child: str) -> str:
        if child not in symbols(self._automaton.schema.rule(parent) or EMPTY):
            return f"{parent} may not contain {child}"
        return f"{parent} cannot contain {child}: {self._why_useless(child)}"

    def _why_useless(self, label: str) -> str:
        if self._automaton.schema.rule(label) is None:
            return "it is not declared"
        return "the rule has no valid word with it" if self._automaton.start(label) else "it has no finite valid tree"

    def _leave(self, state: State) -> None:
        content, counts, _, _ = state[TALLY]
        if VERDICT not in state:
            state[VERDICT] = content.judge(dict(sorted(counts.items())))
        method, faults = state[VERDICT]
        self.methods.add(method)
        if method == DIME.name and not faults:
            state[COMPLETE] = True
        for message in faults:
            self._report(state, None, message, content.label)

    def _report(self, state: State, child: str | None, message: str, label: str | None) -> None:
        self._check_depth()
        reader, rule = self._reader, label and self._automaton.schema.rule(label)
        text = f"{label} -> {show(rule, _LONGEST_RULE)}" if rule else None
        self.violations.append(
            Violation(reader.name, reader.line, reader.column, self._path(state, child), message, text)
        )
        if not self._all_errors:
            raise _Rejected

    def _path(self, state: State, child: str | None) -> str:
        """The element whose rule is broken."""
        if state is self._document:
            return f"/{child}"
        stack, depth = self._stack, len(self._stack)
        shown = range(max(1, depth - _LONGEST_PATH), depth)
        names = [_label(ancestor) for ancestor in (*(stack[index] for index in shown), state)]
        return ("/" if shown.start == 1 else "/.../") + "/".join(names)


def _unchecked(name: str) -> State:
    """The state of an element that has no rule, once that has been reported."""
    return {TALLY: None, COMPLETE: name}


def _label(state: State) -> str:
    label: str = state[COMPLETE] if state[TALLY] is None else state[TALLY].content.label
    return label
