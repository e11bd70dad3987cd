"""The wording of violations: what was found, what was expected, and what may have been meant."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from solver.base.phrases import clipped, listed
from solver.schema.model.children import NOTHING
from solver.schema.model.declarations import Wildcard
from solver.schema.model.schema import Schema
from solver.xml.datatypes.datatype import Datatype
from solver.xml.documents.names import namespace_of, shown

ONLY_ORDER = "; order is the only fault"
CAN_BE_MENDED = ", and `ure arrange` can mend it"


def quoted(text: str) -> str:
    return repr(clipped(text, 60))


def expected(schema: Schema, labels: Iterable[str], or_else: Iterable[str] = ()) -> str:
    options = dict.fromkeys(_described(schema, label) for label in labels if label != NOTHING)
    return f"expected {listed([*options, *or_else]) or 'a child that the schema does not allow'}"


def _described(schema: Schema, label: str) -> str:
    if not isinstance(wildcard := schema.declarations.get(label), Wildcard):
        return shown(schema.name_of(label))
    namespaces = listed([namespace or "no namespace" for namespace in sorted(wildcard.namespaces)])
    if wildcard.negated:
        return f"an element that is not in {namespaces}" if namespaces else "any element"
    return f"an element in {namespaces}"


def near_name(name: str, candidates: Collection[str]) -> str:
    """A hint to add to a message, or nothing."""
    if name in candidates:
        return ""
    by_look = {shown(candidate): candidate for candidate in candidates}
    if (twin := by_look.get(shown(name))) is not None:
        return f"; this {shown(name)} is in {_namespace(name)}, and the schema's is in {_namespace(twin)}"
    return _did_you_mean(shown(name), by_look)


def near_value(text: str, datatype: Datatype) -> str:
    return near_texts(text, {choice.text for part in datatype.parts for choice in part.choices or ()})


def near_texts(text: str, choices: Collection[str]) -> str:
    return _did_you_mean(text.strip(), sorted(choices), as_text=True) if len(choices) > 1 else ""


def _did_you_mean(found: str, candidates: Iterable[str], as_text: bool = False) -> str:
    by_folded = {candidate.casefold(): candidate for candidate in candidates}
    close = [by_folded[match] for match in get_close_matches(found[:100].casefold(), by_folded, n=1, cutoff=0.7)]
    return f"; did you mean {repr(close[0]) if as_text else close[0]}?" if close else ""


def _namespace(name: str) -> str:
    return f"the namespace {namespace}" if (namespace := namespace_of(name)) else "no namespace"
