"""The smallest valid tree of a schema as a document, which shows that the schema has one."""

from dataclasses import replace

from solver.base.errors import ensure
from solver.decide.result import Result
from solver.schema.analysis.trimming import Trimmed
from solver.schema.instances.generator import InstanceGenerator, too_large, with_witness
from solver.schema.model.aspects import ATTRIBUTES, CONSTRAINTS, TEXT
from solver.schema.validation.recheck import Recheck
from solver.xml.documents.tree import Tree


def satisfied_by(tree: Tree, trimmed: Trimmed) -> Result:
    """Yes, with a validated document made from this tree of labels. Unknown if none could be made valid."""
    schema = trimmed.unfolded.source
    structure = schema.read(ignore=[ATTRIBUTES, TEXT, CONSTRAINTS])
    result = Result("yes", "trimming", "a valid document exists", details=structure.caveats())
    if (unprinted := too_large(result, tree)) is not None:
        return unprinted
    document = InstanceGenerator(trimmed).document(tree)
    # Only its elements were chosen to be valid. If the rest came out valid too, the answer covers that.
    if Recheck(schema).answer(document.root) == "yes":
        return with_witness(replace(result, details=schema.caveats()), document)
    if Recheck(schema.read(ignore=CONSTRAINTS)).answer(document.root) == "yes":
        why = "the smallest document that was found breaks a constraint; --ignore constraints looks past that"
        return Result("unknown", "trimming", why)
    if Recheck(structure).answer(document.root) == "yes":
        return with_witness(result, document)
    ensure(schema.globals, "the witness document passes its recheck")
    return Result("unknown", "trimming", "the smallest document that was found could not be shown to be valid")
