"""SMT-LIB 2.6 scripts in linear integer arithmetic, with the header that the SMT-LIB library asks of a submission."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from solver.encodings.export.questions import MEANINGS, Header, MemberQuestion, Question, in_a_comment
from solver.encodings.export.scrambling import Scrambler
from solver.encodings.grammar_flow import by_uses
from solver.encodings.linear import Description, Linear, conjunction, disjunction, script, sort_of
from solver.encodings.presburger import WordVariables
from solver.encodings.terms import by_intervals
from solver.expr.facts import is_single_occurrence
from solver.expr.grammars import terminals
from solver.expr.nodes import Expr

CC_BY = "https://creativecommons.org/licenses/by/4.0/"
_VARIABLE = re.compile(r"\b[a-z]+[0-9]+\b")
_CONDITION = re.compile(r"(?<=\(ite )\w+")


class Script(NamedTuple):
    """Formulas over some variables. `counts` names the variable of each symbol."""

    meaning: str
    counts: Mapping[str, str]
    variables: list[str]
    formulas: list[str]

    def text(self, header: Header | None = None, license: str | None = None) -> str:
        """With no header it has no `(exit)`, so that commands can be added."""
        logic = "LIA" if any("(forall " in formula for formula in self.formulas) else "QF_LIA"
        notes = [f"satisfiable means: {self.meaning}"]
        notes += [f"{name} is the count of {in_a_comment(symbol)}" for symbol, name in self.counts.items()]
        comments = "".join(f"; {note}\n" for note in notes)
        body = script(self.variables, self.formulas) + "(check-sat)\n"
        if header is None:
            return f"{comments}(set-logic {logic})\n{_license(license) if license else ''}{body}"
        return (
            "(set-info :smt-lib-version 2.6)\n"
            f"(set-logic {logic})\n"
            f"(set-info :source |{header.source}|)\n"
            f"{_license(license or CC_BY)}"
            f'(set-info :category "{header.category}")\n'
            f"(set-info :status {header.status})\n"
            f"{comments}{body}(exit)\n"
        )

    def scrambled(self, seed: int) -> "Script":
        """Only a Boolean has a sign to change, and it stands only as the condition of an `ite`."""
        bound = (name for formula in self.formulas for name in _VARIABLE.findall(formula))
        numbers = {name: number for number, name in enumerate(dict.fromkeys([*self.variables, *bound]), 1)}
        scrambler = Scrambler(seed, len(numbers))
        images = {name: scrambler.literal(number) for name, number in numbers.items()}
        names = {name: f"{'b' if sort_of(name) == 'Bool' else 'x'}{abs(image)}" for name, image in images.items()}

        def renamed(formula: str) -> str:
            signed = _CONDITION.sub(lambda found: found[0] if images[found[0]] > 0 else f"(not {found[0]})", formula)
            return _VARIABLE.sub(lambda found: names[found[0]], signed)

        counts = {symbol: names[name] for symbol, name in self.counts.items()}
        variables = scrambler.shuffled(names[name] for name in self.variables)
        return Script(self.meaning, counts, variables, scrambler.shuffled(map(renamed, self.formulas)))


def _license(license: str) -> str:
    quoted = license.replace('"', '""')
    return f'(set-info :license "{quoted}")\n'


def script_of(question: Question, quantified: bool = False) -> Script:
    """With `quantified`, the general formula even where a side can be negated without a quantifier."""
    if isinstance(question, MemberQuestion):
        word = WordVariables(dict.fromkeys([*question.word, *terminals(question.expr)]))
        names, formulas = by_uses(question.expr, word.counts, "e")
        formulas = word.fixed_to(question.word) + formulas
    else:
        kind, left, right = question
        word = WordVariables(terminals(left, right))
        names, formulas = by_uses(left, word.counts, "l")
        if kind == "overlap":
            more_names, more_formulas = by_uses(right, word.counts)
        else:
            more_names, more_formulas = _outside(right, word.counts, "", quantified)
        names, formulas = names + more_names, formulas + more_formulas
        if kind == "equiv":
            inside_names, inside = by_uses(right, word.counts, "s")
            outside_names, outside = _outside(left, word.counts, "t", quantified)
            names += inside_names + outside_names
            formulas = [disjunction([conjunction(formulas), conjunction(inside + outside)])]
    return Script(MEANINGS[question.kind], word.names, [*word.names.values(), *names], formulas)


def _outside(expr: Expr, counts: Mapping[str, Linear], tag: str, quantified: bool) -> Description:
    if is_single_occurrence(expr) and not quantified:
        return by_intervals(expr, counts, member=False, tag=tag)
    names, within = by_uses(expr, counts, f"r{tag}")
    negation = f"(not {conjunction(within)})"
    binders = " ".join(f"({name} {sort_of(name)})" for name in names)
    return [], [f"(forall ({binders}) {negation})" if names else negation]
