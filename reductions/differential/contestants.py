"""The procedures that `crosscheck` sets against each other: each method, and each shortcut on its own."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from reductions.differential import dime_references, isl, plain_trees, plain_xsds, referees
from reductions.differential.plain_expressions import parse_plain
from reductions.differential.plain_xsds import is_typed
from reductions.sources import enumeration
from solver.base import deadline
from solver.base.errors import NotApplicable
from solver.batches.problems import EXPRESSION_KINDS, Problem, decide_problem
from solver.decide.methods.sat import searches
from solver.decide.methods.smt.plans import lean_refinement
from solver.decide.methods.smt.refinement import Refinement, complete_search
from solver.decide.portfolio.method_table import TABLE, Method
from solver.decide.portfolio.race import Portfolio
from solver.decide.questions import Containment, Membership, Overlap, Question
from solver.decide.result import Result, decided
from solver.decide.routing.classification import equivalent_dime
from solver.decide.routing.workspace import ProblemWorkspace
from solver.dime.containment import counterexample
from solver.encodings.circuit import Circuit
from solver.expr.facts import is_finite, is_single_occurrence, largest_bound, symbols
from solver.expr.nodes import Expr
from solver.expr.normal import normalize
from solver.expr.parser import parse_word
from solver.expr.simulation import is_simulated
from solver.expr.twins import without_twins
from solver.schema.analysis.graphs import existential_graph
from solver.schema.analysis.trimming import Trimmed
from solver.schema.api import parse_schema
from solver.schema.formats.load_options import LoadOptions
from solver.schema.inclusion.driver import decide_comparison
from solver.schema.inclusion.listing import InclusionQuestion
from solver.schema.model.declarations import Wildcard
from solver.schema.model.schema import Schema
from solver.twig.analysis import Analysis, all_trees
from solver.twig.embedding import possible
from solver.twig.obligations import Obligations
from solver.twig.parser import parse_twig
from solver.twig.query import Query
from solver.xml.documents.names import XML

# None abstains, and so does an unknown result.
Contestant = Callable[[Problem], bool | str | Result | None]
_EFFORT_FOR_ONE_SIDED = 0.025
_ISL_OPERATIONS = 30_000
_SMALL_CIRCUIT, _SMALL_COUNT = 20_000, 1_000
_READINGS = ("strict", "ignore", "doctype")


def _by_method(method: Method, problem: Problem) -> Result | bool | None:
    kind = problem["problem"]
    if method.forcible:
        return decide_problem(problem, method.name) if kind in EXPRESSION_KINDS else None
    if kind not in ("member", "subset", "overlap"):
        return None
    # It may have only one answer, and could look for that one for ever.
    with deadline.effort_slice(_EFFORT_FOR_ONE_SIDED):
        has_found = Portfolio(_question(problem), method).race().found is not None
        return not has_found if kind == "subset" else has_found
    return None


def _question(problem: Problem) -> Question[Any]:
    if problem["problem"] == "member":
        return Membership(parse_plain(problem["expr"]), parse_word(problem["word"]), forced=True)
    ask = Overlap if problem["problem"] == "overlap" else Containment.as_written
    return ask(parse_plain(problem["left"]), parse_plain(problem["right"]), ProblemWorkspace(), forced=True)


def _on_subset(decide: Callable[[Expr, Expr], bool | None]) -> Contestant:
    return lambda p: decide(parse_plain(p["left"]), parse_plain(p["right"])) if p["problem"] == "subset" else None


def _normal_form(left: Expr, right: Expr) -> bool | None:
    normal = normalize(left), normalize(right)
    return None if normal == (left, right) else complete_search(*normal)() is None


def _twins(left: Expr, right: Expr) -> bool | None:
    fewer = without_twins([left, right])
    return None if fewer == [left, right] else complete_search(*fewer)() is None


def _refinement(left: Expr, right: Expr) -> bool | None:
    """`smt` refines already where a symbol repeats."""
    return Refinement(left, right)() is None if is_single_occurrence(right) else None


def _sat_refinement(left: Expr, right: Expr) -> bool | None:
    if not is_finite(left) or not is_single_occurrence(right):
        return None
    search = searches.sat_refinement(left, right, Circuit(_SMALL_CIRCUIT))()
    return search() is None


def _captured(left: Expr, right: Expr) -> bool | None:
    first = equivalent_dime(left)
    second = first and equivalent_dime(right)
    return counterexample(first, second) is None if first and second else None


def _enumeration(problem: Problem) -> bool | None:
    kind = problem["problem"]
    if kind == "member":
        return enumeration.is_member(parse_plain(problem["expr"]), parse_word(problem["word"]))
    if kind in EXPRESSION_KINDS:
        return enumeration.compare(kind, parse_plain(problem["left"]), parse_plain(problem["right"]))
    if kind == "schema-diff" or problem.get("accept"):
        return None
    if is_typed(problem):
        return plain_xsds.decide(problem)
    if kind == "arrange" or any(problem.get(key) for key in _READINGS):
        return None
    if kind == "validate":
        return plain_trees.is_valid(_with_rules(problem["schema"]), problem["document"])
    if kind == "schema-sat":
        return bool(plain_trees.outcomes(_rooted(problem["schema"]), ()))
    if kind.startswith("schema"):
        left, right = _rooted(problem["left"]), _rooted(problem["right"])
        answers = {
            plain_trees.schema_subset(left, right),
            kind == "schema-subset" or plain_trees.schema_subset(right, left),
        }
        return False if False in answers else None if None in answers else True
    schema, queries = _query_problem(problem)
    seen = plain_trees.outcomes(
        schema or all_trees(*queries).schema, queries, len(queries) > 1 and problem.get("nodes", False)
    )
    if kind == "query-sat":
        return (True,) in seen
    return seen.isdisjoint([(False,), (True, False), *([(False, True)] if kind == "query-equiv" else [])])


def _with_rules(text: str) -> Schema:
    if (schema := parse_schema(text)).grammar:
        raise NotApplicable("the plain references would read RELAX NG as a schema with no rules")
    return schema


def _rooted(text: str) -> Schema:
    schema = _with_rules(text)
    if len(roots := schema.possible_roots()) > 1:
        raise enumeration.TooManyWords
    return schema.with_roots(roots)


def _query_problem(problem: Problem) -> tuple[Schema | None, list[Query]]:
    keys = ["query"] if problem["problem"] in ("query-sat", "query-implied") else ["left", "right"]
    schema = problem.get("schema")
    if problem.get("namespaces"):
        raise NotApplicable("the procedures for twigs match names as they are written")
    return None if schema is None else _rooted(schema), [parse_twig(problem[key]) for key in keys]


def _antichains(problem: Problem) -> Result | None:
    """The comparer for RELAX NG, on schemas that `auto` gives to the product construction."""
    directions = {"schema-subset": ("left",), "schema-equiv": ("left", "right")}.get(problem["problem"])
    if directions is None or problem.get("accept") or problem.get("types"):
        return None
    options = LoadOptions(
        problem.get("root"), problem.get("strict", False), problem.get("ignore", ()), (), problem.get("xsd_version")
    )
    sides = options.of_both(problem["left"], problem["right"])
    # It writes out every child of a witness.
    if any(largest_bound(rule) > _SMALL_COUNT for side in sides for rule in side.rules.values()):
        return None
    result = decided(None, partial(decide_comparison, *sides, InclusionQuestion(directions, by_antichains=True)))
    return None if result.answer == "yes" and any(map(_has_what_lowering_leaves_out, sides)) else result


def _has_what_lowering_leaves_out(schema: Schema) -> bool:
    """Entities, and named types for the xsi:type of a simple type or of an undeclared element."""
    if schema.globals is None:
        return bool(schema.dtd_facts.entities)
    children = map(schema.declaration, symbols(*(type.rule for type in schema.types)))
    has_wildcards = any(isinstance(child, Wildcard) and child.process != "skip" for child in children)
    return any(has_wildcards or not type.is_complex for type in schema.globals.types.values() if type.place)


def _types(problem: Problem) -> bool | None:
    if not (kind := problem["problem"]).startswith("query") or is_typed(problem) or problem.get("ignore"):
        return None
    schema, queries = _query_problem(problem)
    analysis = Analysis(Trimmed(schema) if schema else all_trees(*queries))
    if kind == "query-sat":
        return analysis.by_types(queries[0], None) is not None
    if kind == "query-implied":
        return analysis.by_types(None, queries[0]) is None
    pairs = [queries, queries[::-1]] if kind == "query-equiv" else [queries]
    return all(analysis.by_types(left, right, problem.get("nodes", False)) is None for left, right in pairs)


def _formulas(problem: Problem) -> Result | None:
    """The procedure for queries beyond twigs, which takes a twig if a prefix is bound."""
    if not problem["problem"].startswith("query") or is_typed(problem) or problem.get("namespaces"):
        return None
    schema = _query_problem(problem)[0]
    return None if schema and schema.declarations else decide_problem({**problem, "namespaces": {"xml": XML}})


def _obligations(problem: Problem) -> bool | None:
    if problem["problem"] != "query-sat" or is_typed(problem) or problem.get("ignore"):
        return None
    trimmed = Trimmed(parse_schema(problem["schema"]))
    embedding = possible(_query_problem(problem)[1][0], existential_graph(trimmed))
    return any(Obligations(embedding, trimmed, mark=False).meet(root, frozenset([0])) for root in trimmed.roots)


CONTESTANTS: Mapping[str, Contestant] = {
    "expected": lambda problem: problem.get("expected"),
    "enumeration": _enumeration,
    **({"isl": partial(isl.decide, operations=_ISL_OPERATIONS)} if isl.is_installed() else {}),
    **({"referees": referees.decide} if referees.is_installed() else {}),
    "auto": decide_problem,
    **{method.name: partial(_by_method, method) for method in TABLE},
    "normal-form": _on_subset(_normal_form),
    "twins": _on_subset(_twins),
    "absorption": _on_subset(lambda left, right: lean_refinement(normalize(left), normalize(right))() is None),
    "refinement": _on_subset(_refinement),
    "sat-refinement": _on_subset(_sat_refinement),
    "simulation": _on_subset(lambda left, right: is_simulated(left, right) or None),
    "equivalent-dime": _on_subset(_captured),
    "antichains": _antichains,
    "types": _types,
    "obligations": _obligations,
    "formulas": _formulas,
}
# For the streams of `--class`. `enumeration` or `interval` confirms each answer of the tuples, which `auto` gives.
FOR_A_CLASS: Mapping[str, Contestant] = {
    "expected": CONTESTANTS["expected"],
    "enumeration": dime_references.by_enumeration,
    "interval": dime_references.by_intervals,
    "auto": decide_problem,
}
# A user's contestant takes the place of any other of its name, so that a new method breaks no program.
RESERVED = frozenset(
    {"expected", "enumeration", "auto", "dime", "interval", "sat", "smt", "normal-form", "twins", "absorption"}
    | {"refinement", "sat-refinement", "simulation", "structure", "search", "equivalent-dime", "types", "obligations"}
)
