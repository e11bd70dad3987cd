"""The notation of expressions and words. In a proof's table of terms, #3 also stands for an earlier term."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from ure_check.budget import MOST_DIGITS, NoProof
from ure_check.terms import OPTIONAL, STAR, Count, Term, Terms

# An XML name. U+1680 is a space, though XML allows it.
_START = (
    "A-Za-z_:\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u167f\u1681-\u1fff\u200c\u200d\u2070-\u218f"
    "\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufefe\uff00-\ufffc\U00010000-\U000effff"
)
_NAME = re.compile(f"[{_START}][-{_START}0-9.\xb7\u0300-\u036f\u203f\u2040]*")
_QUOTED = r'"(?:[^"\\]|\\.)*+"?'
_TOKEN = re.compile(rf"{_NAME.pattern}|{_QUOTED}|[0-9]+|\|\||[^\s\u200b\ufeff]")
_SHORT_COUNTS = {"*": STAR, "+": Count(1, None), "?": OPTIONAL}
_END = ""


def _is_a_name(token: str) -> bool:
    return token != "ε" and bool(_NAME.fullmatch(token))


class Parser:
    """A recursive-descent parser for one text."""

    def __init__(self, terms: Terms, text: str, earlier: Sequence[Term] = ()) -> None:
        self._terms, self._earlier = terms, earlier
        self._defined: dict[str, Term] = {}
        self._may_define = ";" in text
        self._start(match[0] for match in _TOKEN.finditer(text))

    def expression(self) -> Term:
        """The whole text as an expression, which definitions may precede. None of them may be recursive."""
        if not self._may_define:
            return self._to_the_end()
        *definitions, last = self._statements()
        bodies = {tokens[0]: tokens[2:] for tokens in definitions if tokens[1:2] == ["="] and _is_a_name(tokens[0])}
        if len(bodies) < len(definitions):
            raise NoProof("a definition lacks its name, or a name is defined twice")
        try:
            uses = {name: [token for token in body if token in bodies] for name, body in bodies.items()}
            order = list(TopologicalSorter(uses).static_order())
        except CycleError:
            raise NoProof("a definition is recursive") from None
        for name in order:
            self._start(iter(bodies[name]))
            self._defined[name] = self._to_the_end()
        self._start(iter(last))
        return self._to_the_end()

    def _statements(self) -> list[list[str]]:
        statements: list[list[str]] = [[]]
        while self._next != _END:
            self._terms.budget.keep(1)
            if self._skip(";"):
                statements.append([])
            else:
                statements[-1].append(self._take())
        return statements

    def _to_the_end(self) -> Term:
        term = self._choice()
        self._expect(_END)
        return term

    def _start(self, tokens: Iterator[str]) -> None:
        self._tokens = tokens
        self._next = next(tokens, _END)

    def word(self) -> Term:
        """The whole text as a word, such as `a^2 b`."""
        counts = Counter[str]()
        while self._next != _END:
            if self._skip("("):
                self._expect(")")
            elif not self._skip("ε"):
                name, has_a_count = self._name(), self._skip("^")
                is_braced = has_a_count and self._skip("{")
                counts[name] += self._number() if has_a_count else 1
                if is_braced:
                    self._expect("}")
            self._skip(",")
        return self._terms.word(counts)

    def _choice(self) -> Term:
        branches = [self._product()]
        while self._skip("|"):
            branches.append(self._product())
        return self._terms.choice(branches) if len(branches) > 1 else branches[0]

    def _product(self) -> Term:
        parts = [self._repeated()]
        while self._skip("||", ",", "&"):
            parts.append(self._repeated())
        return self._terms.product(parts) if len(parts) > 1 else parts[0]

    def _repeated(self) -> Term:
        term = self._primary()
        while self._next in (*_SHORT_COUNTS, "[", "{", "^"):
            for count in self._counts():
                term = self._terms.repeat(term, count)
        return term

    def _primary(self) -> Term:
        if self._skip("#"):
            if (index := self._number()) >= len(self._earlier):
                raise NoProof(f"#{index} is no earlier term")
            return self._earlier[index]
        if self._next in self._defined:
            return self._defined[self._take()]
        if self._skip("{"):
            self._expect("}")
            return self._terms.nothing
        if self._skip("∅"):
            return self._terms.nothing
        if not self._skip("("):
            return self._terms.empty if self._skip("ε") else self._terms.symbol(self._name())
        term = self._terms.empty if self._next == ")" else self._choice()
        self._expect(")")
        return term

    def _counts(self) -> list[Count]:
        """Several, since ^{[2,5]?} stands for two repetitions."""
        if self._skip("{"):
            return [self._range(self._number(), "}")]
        if not (self._skip("^") and self._skip("{")):
            return [self._exponent()]
        is_a_number = self._next.isdigit()
        counts = [self._exponent()]
        if is_a_number and self._next == ",":
            return [self._range(counts[0].low, "}")]
        if not self._skip("}"):
            self._skip("^")
            self._expect("?")
            self._expect("}")
            counts.append(OPTIONAL)
        return counts

    def _exponent(self) -> Count:
        if self._next in _SHORT_COUNTS:
            return _SHORT_COUNTS[self._take()]
        if self._skip("["):
            return self._range(self._number(), "]")
        count = self._number()
        return Count(count, count)

    def _range(self, low: int, closing: str) -> Count:
        high: int | None = low
        if self._skip(","):
            high = None if self._next == closing or self._skip("*", "∞", "inf") else self._number()
        self._expect(closing)
        if high is not None and high < low:
            raise NoProof("an interval is empty")
        return Count(low, high)

    def _number(self) -> int:
        if not (self._next.isascii() and self._next.isdigit() and len(self._next) <= MOST_DIGITS):
            raise self._unexpected(f"a number of up to {MOST_DIGITS:,} digits")
        return int(self._take())

    def _name(self) -> str:
        with suppress(ValueError):
            if self._next.startswith('"') and json.loads(self._next):
                return str(json.loads(self._take()))
        if not _is_a_name(self._next):
            raise self._unexpected("a name")
        return self._take()

    def _take(self) -> str:
        self._terms.budget.spend()
        token, self._next = self._next, next(self._tokens, _END)
        return token

    def _skip(self, *signs: str) -> bool:
        if is_there := self._next in signs:
            self._take()
        return is_there

    def _expect(self, sign: str) -> None:
        if not self._skip(sign):
            raise self._unexpected(repr(sign) if sign else "the end")

    def _unexpected(self, wanted: str) -> NoProof:
        return NoProof(f"found {self._next[:30]!a} in place of {wanted}" if self._next else f"it ends before {wanted}")
