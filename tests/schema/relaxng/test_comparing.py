"""The kinds and ids of breaks, and comparisons that take more than one step."""

import pytest

import solver
from tests.helpers import edit_in

A, B, C = (f"element {name} {{ empty }}" for name in "abc")


def ids(old, new, **options):
    result = solver.schema_subset(old, new, all_rules=True, **options)
    assert result.answer != "unknown" and result.details.get("complete", True)
    return sorted(edit_in(fault) for fault in result.details.get("faults", []))


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        (f"{A}?, {B}?", f"{B}?", ["element-removed /r/a"]),
        (f"{A}?", A, ["element-required /r/a"]),
        (f"{A}*", f"{A}?", ["max-occurs-lowered /r/a"]),
        (f"{A} & {B}", f"{A}, {B}", ["order-tightened /r b before a"]),
        (f"{A}? & {B}? & {C}", f"({A}?, {B}?) & {C}", ["order-tightened /r b before a"]),
        (f"{A}?, {B}?", f"({A}, {B}?)?", ["dependency-added /r/a b"]),
        (
            "attribute x { text }, attribute y { text }?",
            "attribute y { text }",
            ["attribute-removed /r/@x", "attribute-required /r/@y"],
        ),
        (
            'attribute x { "1" | "2" | "3" }',
            'attribute x { "1" }',
            ["value-removed /r/@x '2'", "value-removed /r/@x '3'"],
        ),
        ("xsd:string", 'xsd:string { maxLength = "9" }', ["facet-tightened /r maxLength"]),
        (f"mixed {{ {A}* }}", f"{A}*", ["text-forbidden /r"]),
        ("element * { empty }", "element * - a { empty }", ["wildcard-narrowed /r/*"]),
        # It takes two attributes to tell these apart.
        ('attribute * { "1" | "2" }+', 'attribute * { "1" }+ | attribute * { "2" }+', ["exclusion-added /r/@*"]),
        # No one element of the new side has all of the old one's content.
        (f"element e {{ {A} | {B} }}", f"element e {{ {A} }} | element e {{ {B} }}", []),
        ("attribute x { xsd:boolean }", 'attribute x { "true" | "1" } | attribute x { "false" | "0" }', []),
        (f"{A}, {B}, {C}", f"{C}? & ({A}, {B})", []),
        ("list { xsd:byte, xsd:byte }", "list { xsd:int+ }", []),
    ],
)
def test_breaks(old, new, found):
    assert ids(f"element r {{ {old} }}", f"element r {{ {new} }}") == found


def test_an_edit_in_a_shared_definition_is_one_break():
    schema = "start = element r {{ common, element a {{ common }} }}\ncommon = attribute id {{ text }}?{}"
    old, new = schema.format(", attribute lang { text }?"), schema.format("")
    (fault,) = solver.schema_subset(old, new, all_rules=True).details["faults"]
    assert (fault["id"], fault["path"], fault["elsewhere"]) == ("attribute-removed common/@lang", "/r", ["/r/a"])
    assert solver.schema_subset(old, new, accept=[fault["id"]])
    assert solver.schema_subset(old, new, ignore="@lang").ignored == ["@lang"]
    diff = solver.schema_diff(new, old).details
    assert (diff["step"], [one["id"] for one in diff["additions"]]) == ("minor", ["attribute-added common/@lang"])


def test_an_accepted_break_hides_no_other():
    old = f"element r {{ attribute x {{ text }}, {A}, element e {{ text }} }}"
    new = "element r { element e { empty } }"
    assert ids(old, new) == ["attribute-removed /r/@x", "element-removed /r/a", "text-forbidden /r/e"]
    old, new = f"element r {{ {B}, {A}, {C}* }}", f"element r {{ ({A}, {B}, {C}?) | ({A}, {C}) }}"
    assert {"order-tightened /r b before a", "max-occurs-lowered /r/c"} <= set(ids(old, new))


def test_a_new_namespace():
    old, new = (f'default namespace = "urn:{version}"\nelement r {{ {A} }}' for version in "12")
    assert ids(old, new) == ["namespace-changed /r"]
    assert solver.schema_equiv(old, new, ignore="namespaces")


def test_wide_interleaves_are_taken_apart():
    parts = [f"element c{number} {{ empty }}?" for number in range(60)]
    old, new = (f"element r {{ {' & '.join(some)} }}" for some in (parts, [*parts[:-1], A]))
    assert ids(old, new) == ["element-removed /r/c59", "element-required /r/a"]


def test_what_cannot_be_completed_counts_for_nothing():
    endless = "start = element r { loop? }\nloop = element a { loop }"
    assert solver.schema_equiv(endless, "element r { empty }")
    assert not solver.schema_sat("start = element r { loop }\nloop = element a { loop }")


def test_a_listed_string_with_a_space_is_no_item_of_a_list():
    old, new = (f'element a {{ list {{ ("x" | "{other}")+ }} }}' for other in ("y z", "y"))
    assert solver.schema_subset(old, new)


def test_the_list_is_whole_where_one_spelling_of_a_value_is_lost():
    new = 'element a { attribute n { xsd:string { pattern = "x." } } | (attribute n { "y" }, attribute m { text }) }'
    details = solver.schema_subset('element a { attribute n { "x1" } }', new, all_rules=True).details
    assert details["complete"] and len(details["faults"]) == 1
