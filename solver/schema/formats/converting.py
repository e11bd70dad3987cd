"""`schema convert`: an exact translation, or a refusal that names the rule."""

from dataclasses import replace
from functools import cache, partial

from solver.base.errors import InputError
from solver.base.phrases import listed
from solver.decide.routing.classification import dime_within
from solver.dime.form import Dime
from solver.dime.recognition import as_dime
from solver.expr.nodes import Expr, Symbol
from solver.schema.analysis.trimming import Trimmed
from solver.schema.formats.relaxng.writing import write_relax_ng
from solver.schema.formats.xsd.writing import write_xsd
from solver.schema.model.aspects import CONSTRAINTS
from solver.schema.model.children import renamed
from solver.schema.model.grammar import NOT_FOR_RELAX_NG
from solver.schema.model.schema import Schema
from solver.xml.documents.names import local_part

_SECONDS_A_RULE = 10.0


def convert(schema: Schema, to: str) -> str:
    """The counts of a schema's children, as the text of a `.dims` file, an XSD or RELAX NG."""
    if to not in ("dims", "xsd", "rng"):
        raise InputError(f"unknown format {to!r}: use dims, xsd or rng")
    if schema.grammar:
        raise InputError(NOT_FOR_RELAX_NG)
    schema, dime_of = _by_counts(schema), cache(partial(dime_within, _SECONDS_A_RULE))
    if to == "dims":
        dimes = {label: None if as_dime(rule) else dime_of(rule) for label, rule in schema.rules.items()}
        return str(replace(schema, rules={**schema.rules, **{label: d.to_expr() for label, d in dimes.items() if d}}))
    trimmed, rules = Trimmed(schema), dict[str, Dime]()
    for label, rule in trimmed.rules.items():
        if ":" in label:
            raise InputError(f"{label} cannot be written as {to}: its prefix is bound to no namespace")
        if (dime := dime_of(rule)) is None:
            raise InputError(f"the rule of {label} cannot be written as {to}: no DIME with its language was found")
        rules[label] = dime
    return (write_xsd if to == "xsd" else write_relax_ng)(schema.possible_roots(), rules)


def _by_counts(schema: Schema) -> Schema:
    """The schema with a rule for each name. It must say no more than that, as it is read."""
    aspects = ["order", "attributes", "text"]
    everything = schema.read(ignore=[*aspects, "namespaces"] if schema.globals else aspects)
    if beyond := [what for what in everything.ignored() if what not in schema.ignore and what != CONSTRAINTS]:
        options = " ".join(f"--ignore {what}" for what in beyond)
        raise InputError(f"only the counts of children can be converted, and the schema says more: add {options}")
    if not schema.globals:
        return replace(schema, declarations={}, ignore=frozenset())
    trimmed = Trimmed(schema)
    names = {label: local_part(trimmed.schema.name_of(label)) for label in trimmed.rules}
    substitution, rules = {label: Symbol(name) for label, name in names.items()}, dict[str, Expr]()
    for label, rule in trimmed.rules.items():
        if any(trimmed.unfolded.variant(child).is_wild for child in trimmed.children[label]):
            raise InputError(f"the rule of {names[label]} cannot be converted: it has a wildcard")
        if rules.setdefault(names[label], plain := renamed(rule, substitution)) is not plain:
            raise InputError(f"the rule of {names[label]} cannot be converted: the name has several types")
    if len(roots := {names[label] for label in trimmed.roots}) != 1:
        raise InputError(f"the root is unclear among {listed(sorted(roots)) or 'no elements'}: name it with --root")
    return Schema(roots.pop(), rules)
