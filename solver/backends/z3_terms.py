"""Formulas as Z3 objects in the caller's own context."""

from collections.abc import Mapping
from typing import Any

from solver.backends.loading import load
from solver.base.errors import InputError
from solver.encodings.linear import Description, conjunction, script, sort_of


def over_terms(description: Description, terms: Mapping[str, Any], context: Any) -> Any:
    """The helper variables are bound, so the formula can be negated and clashes with no name of the caller's."""
    z3, (helpers, formulas) = load("z3"), description
    context = context or next((term.ctx for term in terms.values() if z3.is_expr(term)), z3.main_ctx())
    values = {name: z3.IntVal(term, context) if type(term) is int else term for name, term in terms.items()}
    if not all(z3.is_int(value) and value.ctx is context for value in values.values()):
        raise InputError("each count must be an int or a Z3 integer term, all in one context")
    body = conjunction(formulas)
    if helpers:
        body = f"(exists ({' '.join(f'({name} {sort_of(name)})' for name in helpers)}) {body})"
    (formula,) = z3.parse_smt2_string(script(values, [body]), ctx=context)
    return z3.substitute(formula, *((z3.Int(name, context), value) for name, value in values.items()))
