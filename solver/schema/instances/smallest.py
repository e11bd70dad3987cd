"""The smallest valid tree of a schema as a document, which shows that the schema has one."""

from dataclasses import replace

from solver.base.errors import ensure
from solver.base.limits import MAX_WITNESS_ELEMENTS
from solver.decide.result import Result
from solver.schema.analysis.satisfiability import smallest_valid_tree, unsatisfiable
from solver.schema.analysis.trimming import Trimmed
from solver.schema.automata.hedge_automaton import hedge_automaton_of
from solver.schema.automata.parikh_view import ParikhView
from solver.schema.instances.generator import InstanceGenerator, too_large, with_witness
from solver.schema.model.aspects import ATTRIBUTES, CONSTRAINTS, TEXT
from solver.schema.model.schema import Schema
from solver.schema.validation.recheck import Recheck
from solver.xml.documents.tree import Tree


def satisfiability(schema: Schema) -> Result:
    """The result of `schema sat`."""
    if schema.grammar:
        return _of_a_grammar(schema)
    trimmed = Trimmed(schema)
    if (tree := smallest_valid_tree(trimmed)) is not None:
        return satisfied_by(tree, trimmed)
    trimmed.unfolded.refuse_alternatives()
    return unsatisfiable(schema)


def _of_a_grammar(schema: Schema) -> Result:
    view = ParikhView(schema, hedge_automaton_of(schema).patterns)
    if (tree := smallest_valid_tree(trimmed := Trimmed(view))) is None:
        if view.doubts:
            return Result("unknown", "types", view.doubts[0])
        return Result("no", "types", "no element that may be the root can be completed")
    if tree.size > MAX_WITNESS_ELEMENTS:
        why = f"the smallest has more than {MAX_WITNESS_ELEMENTS:,} elements and attributes"
        return Result("yes", "types", f"a valid document exists, but {why}", details=schema.caveats_of_structure())
    document = InstanceGenerator(trimmed).document(tree)
    if Recheck(schema).answer(document.root) != "yes":
        return Result("unknown", "types", "a valid document seems to exist, but the one that was written is not valid")
    why = "this is a smallest valid document" if document.skeleton_tree is tree else "this is a valid document"
    return Result("yes", "types", why, document.root.to_xml(), details=schema.caveats())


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
