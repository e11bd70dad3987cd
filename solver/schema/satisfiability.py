"""Whether a schema has a valid document."""

from dataclasses import replace

from solver.base.errors import ensure
from solver.base.phrases import listed
from solver.decide.result import Result
from solver.documents.names import shown
from solver.schema.model import ATTRIBUTES, TEXT, Schema
from solver.schema.trimming import Trimmed
from solver.schema.validation.streaming import Recheck
from solver.schema.witnesses.realising import Realiser, too_large, with_witness


def decide_schema_sat(schema: Schema) -> Result:
    trimmed = Trimmed(schema)
    if not trimmed.roots:
        roots = [shown(schema.name_of(label)) for label in schema.natural_roots()]
        why = f"{listed(roots)} has no finite tree: each word of its rule needs a label that has none"
        return Result("no", "trimming", why if roots else "no element is global", details={"label": listed(roots)})
    tree = min((trimmed.smallest[root] for root in trimmed.roots), key=lambda tree: tree.size)
    structure = schema.read(ignore=[ATTRIBUTES, TEXT])
    result = Result("yes", "trimming", "a valid document exists", details=structure.caveats())
    if (unprinted := too_large(result, tree)) is not None:
        return unprinted
    document = Realiser(trimmed).document(tree)
    # Only its elements were chosen to be valid. If its values came out valid too, the answer covers them.
    if Recheck(schema).answer(document.root) == "yes":
        return with_witness(replace(result, details=schema.caveats()), document)
    if Recheck(structure).answer(document.root) == "yes":
        return with_witness(result, document)
    ensure(schema.globals, "the witness document passes its recheck")
    return Result("unknown", "trimming", "the smallest document that was found could not be shown to be valid")
