"""What a problem exercises: its kind, the forms of the grammar of DIMEs that it has, and what decides it."""

from contextlib import suppress
from functools import lru_cache

from reductions.differential.dime_references import parsed, parsed_schema
from reductions.instances.dimes.cases import breaches_of_a_dime
from solver.base.errors import NotApplicable
from solver.base.limits import headroom
from solver.batches.problems import KINDS, Problem
from solver.dime.form import Dime, Takes
from solver.dime.membership import breaches
from solver.dime.recognition import as_dime
from solver.expr.facts import largest_bound, symbols
from solver.expr.interval import NEVER, OPTIONAL, PLUS, STAR
from solver.expr.nodes import EMPTY, Choice, Expr, Repeat, bottom_up
from solver.expr.parser import parse_word

DECIDERS = ("nothing is broken", "C alone", "N alone", "P alone", "K alone", "several parts")
_PART_OF = {"conflict": "C", "foreign": "N", "count": "N", "required": "P", "dependency": "K"}
_MACHINE_BITS = (32, 64)


def expressions_of(problem: Problem) -> list[Expr]:
    """Those of a `member`, `subset` or `equiv` line, or the rules of its `.dims` schemas with one root. Else none."""
    kind = problem["problem"]
    if kind in ("member", "subset", "equiv"):
        with suppress(NotApplicable):
            return [parsed(problem[key]) for key in (["expr"] if kind == "member" else ["left", "right"])]
    if kind not in ("validate", "schema-subset") or not problem.keys() <= {"id", "problem", "expected", *KINDS[kind]}:
        return []
    texts = [problem[key] for key in (["schema"] if kind == "validate" else ["left", "right"])]
    schemas = [parsed_schema(text) for text in texts if not text.lstrip().startswith("<")]
    if len(schemas) < len(texts) or any(schema.grammar or len(schema.named_roots) != 1 for schema in schemas):
        return []
    return [rule for schema in schemas for rule in schema.rules.values()]


@headroom()
def is_about_dimes(problem: Problem) -> bool:
    exprs = expressions_of(problem)
    return bool(exprs) and all(map(_reduced, exprs))


def forms_in(problem: Problem) -> set[str]:
    """For a problem about DIMEs."""
    return set[str]().union(*map(_forms, expressions_of(problem)))


def decider_of(problem: Problem) -> str | None:
    """For a problem about DIMEs: which parts of a tuple make its answer no. None for one about schemas."""
    kind = problem["problem"]
    if kind not in ("member", "subset", "equiv"):
        return None
    dimes = [dime for dime in map(_reduced, expressions_of(problem)) if dime]
    found = list(breaches(dimes[0], parse_word(problem["word"]))) if kind == "member" else breaches_of_a_dime(*dimes)
    if kind == "equiv":
        found += breaches_of_a_dime(*reversed(dimes))
    broken = {_PART_OF[breach.kind] for breach in found}
    return f"{min(broken)} alone" if len(broken) == 1 else DECIDERS[-1] if broken else DECIDERS[0]


@lru_cache(maxsize=8_192)
def _reduced(expr: Expr) -> Dime | None:
    return as_dime(expr)


@lru_cache(maxsize=8_192)
def _forms(expr: Expr) -> frozenset[str]:
    dime, names = _reduced(expr), symbols(expr)
    assert dime
    atoms = [atom for clause in dime.clauses for atom in clause.atoms]
    repeats = [node for node in bottom_up(expr) if isinstance(node, Repeat)]
    on_choices = {node.interval for node in repeats if isinstance(node.body, Choice)}
    choices = {clause.takes for clause in dime.clauses if len(clause.atoms) > 1}
    present = {
        "the empty expression": expr is EMPTY,
        "several symbols in an atom": any(len(atom.required + atom.optional) > 1 for atom in atoms),
        "an optional symbol beside a required one": any(atom.required and atom.optional for atom in atoms),
        "an atom of optional symbols only": any(not atom.required for atom in atoms),
        "the interval [0,0]": any(node.interval == NEVER for node in repeats),
        "an interval [n,*] from 2 on": any(atom.low > 1 and atom.high is None for atom in atoms),
        "an interval with a gap, [n,m]?": any(p.counts.or_none and p.counts.low > 1 for p in dime.places.values()),
        "a choice of exactly one atom": Takes.EXACTLY_ONE in choices,
        "a choice under ?": OPTIONAL in on_choices,
        "a choice under +": PLUS in on_choices,
        "a choice under *": STAR in on_choices,
        "a spelling that is not the reduced one": len(str(dime.to_expr())) != len(str(expr)),
        "names that are nearly alike": len(names) <= 5 and any(len(name) > 1 or not name.isascii() for name in names),
        **{f"a count of {bits} bits or more": largest_bound(expr).bit_length() >= bits for bits in _MACHINE_BITS},
        **{f"more than {bits} symbols": len(names) > bits for bits in _MACHINE_BITS},
    }
    return frozenset(form for form, is_present in present.items() if is_present)
