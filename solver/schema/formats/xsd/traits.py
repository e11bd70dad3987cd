"""Work out the traits of a compiled XSD."""

from solver.schema.model.contents import Contents
from solver.schema.model.declarations import Globals, Traits, Type


def traits_of(contents: Contents, globals: Globals) -> Traits:
    """The rare features that the schema uses, for which validation has to do extra work."""
    may_repeat_ids = globals.version == "1.1" or (not globals.is_version_stated and _has_several_ids(contents, globals))
    has_ids_in_text = any("ID" in datatype.roles for datatype in contents.texts)
    has_alternatives = any(element.alternatives for element in contents.elements)
    has_inheritables = any(attribute.is_inheritable for _, attribute in contents.attributes)
    return Traits(may_repeat_ids, may_repeat_ids and has_ids_in_text, has_alternatives and has_inheritables)


def _has_several_ids(contents: Contents, globals: Globals) -> bool:
    """For one element. Only XSD 1.1 provides for that, so such a schema is taken to mean its rules."""
    has_lists = any("ID" in datatype.roles and not datatype.role for datatype in contents.datatypes)
    global_ids = [name for name, attribute in globals.attributes.items() if attribute.values.role == "ID"]
    return has_lists or any(len(_ids_of(one, global_ids)) > 1 for one in contents.types)


def _ids_of(type: Type, global_ids: list[str]) -> set[str]:
    own = {name for name, attribute in type.attributes.items() if attribute.values.role == "ID"}
    wildcard = type.other_attributes
    return own | set(filter(wildcard.names.has, global_ids)) if wildcard and wildcard.process != "skip" else own
