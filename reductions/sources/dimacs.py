"""DIMACS and QDIMACS, as they are found in the wild."""

import re
from collections.abc import Iterable

from reductions.sources.formulas import Formula
from solver.base.errors import InputError, LimitError, warn
from solver.base.files import FilePath, display_name, read_lines
from solver.base.limits import MAX_SOURCE_VARIABLES
from solver.base.phrases import clipped

_TOKEN = re.compile(r"[^\s\ufeff]+")
_NUMBER = re.compile(r"[-+]?[0-9]+")


def read_dimacs(path: FilePath) -> Formula:
    """A formula from a DIMACS or forall-exists QDIMACS file, which may be compressed with gzip, bzip2 or xz."""
    return _Reader(display_name(path)).read(read_lines(path))


def parse_dimacs(text: str) -> Formula:
    """Like `read_dimacs`, from text."""
    return _Reader("<text>").read(re.split(r"\r\n|\r|\n", text))


class _Reader:
    def __init__(self, source: str) -> None:
        self._source = source
        self._line = 0
        self._header: tuple[int, int] | None = None
        self._quantifiers: dict[int, str] = {}
        self._clauses: list[list[int]] = [[]]

    def read(self, lines: Iterable[str]) -> Formula:
        for self._line, line in enumerate(lines, 1):
            tokens = list(_TOKEN.finditer(line))
            first = tokens[0][0] if tokens else "c"
            if first.startswith("%"):
                break  # SATLIB's end mark. The 0 that follows it is no empty clause.
            if first == "p":
                self._read_header(tokens)
            elif first in ("a", "e"):
                self._read_block(first, tokens[1:])
            elif not first.startswith("c"):
                self._read_literals(tokens)
        return self._formula()

    def _fault(
        self, message: str, token: re.Match[str] | None = None, kind: type[InputError] = InputError
    ) -> InputError:
        column, text = (token.start() + 1, token.string) if token else (None, None)
        return kind(message, self._line or None, column, self._source, text)

    def _number(self, token: re.Match[str], is_variable: bool = True) -> int:
        if not _NUMBER.fullmatch(token[0]):
            raise self._fault(f"expected a whole number, not {clipped(token[0], 30)!r}", token)
        if len(token[0]) > 20 or (is_variable and abs(int(token[0])) > MAX_SOURCE_VARIABLES):
            raise self._fault(f"the number is past the limit of {MAX_SOURCE_VARIABLES:,} variables", token, LimitError)
        return int(token[0])

    def _read_header(self, tokens: list[re.Match[str]]) -> None:
        if self._header or len(tokens) != 4 or tokens[1][0] != "cnf":
            raise self._fault("expected one header of the form: p cnf VARIABLES CLAUSES", tokens[0])
        self._header = self._number(tokens[2]), self._number(tokens[3], is_variable=False)

    def _read_block(self, quantifier: str, tokens: list[re.Match[str]]) -> None:
        if self._clauses != [[]]:
            raise self._fault("quantifiers must come before the clauses")
        for token in tokens:
            if not (variable := self._number(token)):
                continue
            if variable < 0 or variable in self._quantifiers:
                raise self._fault(f"{variable} is negative or quantified twice", token)
            if quantifier == "a" and self._quantifiers and self._quantifiers[next(reversed(self._quantifiers))] == "e":
                raise self._fault("the prefix is not forall-exists: a universal block follows an existential one")
            self._quantifiers[variable] = quantifier

    def _read_literals(self, tokens: list[re.Match[str]]) -> None:
        for token in tokens:
            if literal := self._number(token):
                self._clauses[-1].append(literal)
            else:
                self._clauses.append([])

    def _formula(self) -> Formula:
        clauses = self._clauses if self._clauses[-1] else self._clauses[:-1]
        used = {abs(literal) for clause in clauses for literal in clause}
        universal = [variable for variable, quantifier in self._quantifiers.items() if quantifier == "a"]
        self._line = 0
        if self._header is None and not used:
            raise self._fault("this is not DIMACS: it has no `p cnf` header and no clause")
        if universal and (free := used - self._quantifiers.keys()):
            why = f"the variable {min(free)} is not quantified, which makes it existential before the universal ones"
            raise self._fault(f"the prefix is not forall-exists: {why}")
        variables = max([0, *used, *self._quantifiers])
        if self._header is None:
            warn(f"{self._source}: there is no `p cnf` header")
        elif variables > self._header[0] or len(clauses) != self._header[1]:
            said = "the header says {} variables and {} clauses".format(*self._header)
            warn(f"{self._source}: {said}, but there are {max(variables, self._header[0])} and {len(clauses)}")
        return Formula(max(variables, self._header[0] if self._header else 0), clauses, universal)
