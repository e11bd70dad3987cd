"""What a schema can say of an element besides the counts of its children: its name, order, attributes and text."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Literal, NamedTuple

from solver.expr.nodes import Expr
from solver.schema.model.keys import Key
from solver.schema.model.name_classes import NameClass, names_of
from solver.xml.datatypes.datatype import Datatype
from solver.xml.xpath.conditions import Condition

Version = Literal["1.0", "1.1"]
VERSIONS: tuple[Version, ...] = ("1.0", "1.1")


class Place(NamedTuple):
    """A line of a schema's file."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.file else f"line {self.line}"


class Site(NamedTuple):
    """Where a type has one of its children."""

    designator: str  # of the child's declaration
    place: Place | None  # of the particle
    is_global: bool


@dataclass(frozen=True)
class Wildcard:
    """As it is written: the names in `namespaces`, or with `negated` those outside them, less the `excluded` ones."""

    process: Literal["strict", "lax", "skip"]
    namespaces: frozenset[str] = frozenset()
    negated: bool = True
    excluded: frozenset[str] = frozenset()

    @cached_property
    def names(self) -> NameClass:
        return NameClass(self.negated, self.namespaces).without(names_of(self.excluded))


class Text(Enum):
    """What text a type allows, if it has no simple type for it."""

    ANY = "any text"
    BLANK = "no text but white space"
    NONE = "no content at all"


@dataclass(frozen=True)
class Attribute:
    """An attribute use: its values, and whether it is required or has a default."""

    values: Datatype  # a fixed value is its only choice
    required: bool = False
    place: Place | None = field(default=None, compare=False)
    default: str | None = None  # or the fixed value
    scope: tuple[tuple[str, str], ...] = ()  # the prefixes that the default may use
    is_inheritable: bool = False  # whether the alternatives of descendants see it
    designator: str = field(default="", compare=False)
    type_key: str = field(default="", compare=False)


class Ancestor(NamedTuple):
    """A type that another derives from, and the kinds of step on the way from there."""

    key: str
    steps: frozenset[str]  # of "extension" and "restriction"


class OpenContent(NamedTuple):
    """Children that the wildcard `label` takes when the rule does not: anywhere, or only after all others."""

    label: str
    only_after: bool


@dataclass(frozen=True)
class Type:
    """The defaults are those of `.dims`, where only the counts of children are constrained."""

    rule: Expr  # over labels
    ordered: bool = False
    attributes: Mapping[str, Attribute] = field(default_factory=dict, hash=False)
    other_attributes: Wildcard | None = Wildcard("skip")
    text: Datatype | Text = Text.ANY
    open_content: OpenContent | None = None
    key: str = ""  # its expanded name, or a unique text for one that has none
    ancestors: tuple[Ancestor, ...] = ()
    members: frozenset[str] = frozenset()  # of a union: the keys of the types that may stand for it
    is_complex: bool = False
    abstract: bool = False
    assertions: tuple[Condition, ...] = ()
    place: Place | None = field(default=None, compare=False)
    designator: str = field(default="", compare=False)  # none for a built-in type, and outside XSDs
    sites: Mapping[str, Site] = field(default_factory=dict, compare=False)  # by the names of its children
    mentions: frozenset[str] = field(default=frozenset(), compare=False)  # the named simple types that it is made of

    def steps_from(self, base: "Type") -> frozenset[str] | None:
        """How it derives from `base`, if it does."""
        for key, steps in (Ancestor(self.key, frozenset()), *self.ancestors):
            if key == base.key:
                return steps
            if key in base.members:
                return steps | {"restriction"}
        return None


class Alternative(NamedTuple):
    """The first whose condition holds gives an element its type. One with no condition always does."""

    condition: Condition | None
    type: Type


@dataclass(frozen=True)
class Element:
    """An element declaration."""

    name: str
    type: Type
    nillable: bool = False
    default: str | None = None
    is_fixed: bool = False  # the default is then its only value
    abstract: bool = False
    scope: tuple[tuple[str, str], ...] = ()  # the prefixes that the default may use
    blocked: frozenset[str] = frozenset()  # the kinds of step that xsi:type may not take
    keys: tuple[Key, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    must_derive_from: Type | None = None  # for one that a wildcard takes beside a declaration of its name
    doubt: str | None = None  # why it cannot be judged
    is_declared: bool = True  # one that is not may have xsi:nil, to no effect
    place: Place | None = field(default=None, compare=False)

    def admits(self, variant: Type, selected: Type | None = None) -> bool:
        """Whether xsi:type may name that type. `selected` is the one that an alternative has given the element."""
        steps = variant.steps_from(selected or self.type)
        return steps is not None and steps.isdisjoint(self.blocked)


class Traits(NamedTuple):
    """What validation needs to know of a whole XSD. Kept with it, they spare a look at every declaration."""

    may_repeat_ids: bool = False  # on one element, through its attributes and its children's texts
    has_ids_in_text: bool = False  # that belong to the parent
    hands_down_attributes: bool = False  # to the alternatives of descendants


class Missing(NamedTuple):
    """A file that is not at hand."""

    cause: str
    imported_from: str = ""  # its location, if it is an import


@dataclass(frozen=True)
class Globals:
    """What an XSD declares at the top, by expanded name. Roots, wildcards and xsi:type choose from these."""

    labels: Mapping[str, str]
    attributes: Mapping[str, Attribute]
    types: Mapping[str, Type]
    version: Version
    is_version_stated: bool = True  # by the schema or by the user
    unread: Mapping[str, Missing] = field(default_factory=dict)  # by namespace
    traits: Traits = field(default=Traits())
    has_schematron: bool = False  # embedded rules, which are not checked
