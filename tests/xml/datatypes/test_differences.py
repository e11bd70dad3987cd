import pytest

from solver.xml.datatypes.differences import differences
from solver.xml.datatypes.prefixes import scope_for
from tests.xml.datatypes.simple_types import between, datatype, list_of, of, union

FOUR, TWO = of("token", enumeration=[*"abcd"]), of("token", enumeration=[*"ac"])
REMOVED = ["value-removed 'b'", "value-removed 'd'"]
CASES = [
    (FOUR, TWO, REMOVED),
    (list_of(FOUR), list_of(TWO), REMOVED),
    (union(of("int"), FOUR), union(of("byte"), TWO), [*REMOVED, "type-changed int byte"]),
    (FOUR, of("string", enumeration=[*"ac"]), [*REMOVED, "facet-tightened whiteSpace collapse preserve"]),
    (of("string", maxLength=8), of("string", maxLength=4), ["facet-tightened maxLength 8 4"]),
    (
        between("int", 0, 9),
        of("int", minExclusive=0, maxInclusive=5),
        ["facet-tightened minExclusive minInclusive 0 0", "facet-tightened maxInclusive 9 5"],
    ),
    (of("long"), of("int", minInclusive=0), ["type-changed long int", "facet-tightened minInclusive none 0"]),
    (
        of("string"),
        between("int", 0, 9),
        ["type-changed string int", "facet-tightened minInclusive none 0", "facet-tightened maxInclusive none 9"],
    ),
    (of("string", pattern="a+"), of("string", pattern="a"), ["facet-tightened pattern a+ a"]),
    (of("token"), TWO, ["facet-tightened enumeration none 'a' or 'c'"]),
    (list_of(of("int")), of(list_of(of("int")), maxLength=2), ["facet-tightened maxLength none 2"]),
    (of("int"), union(of("byte"), of("date")), ["values-narrowed '-2147483648'"]),
    (TWO, FOUR, []),
]


@pytest.mark.parametrize(("old", "new", "expected"), CASES, ids=range(len(CASES)))
def test_each_edit_is_named_and_has_its_text(old, new, expected):
    left, right = datatype(old), datatype(new)
    found = differences(left, right)
    assert sorted(" ".join(filter(None, (one.kind, one.subject, one.ours, one.theirs))) for one in found) == sorted(
        expected
    )
    assert all(left.has(one.text, scope_for(left)) and not right.has(one.text) for one in found)
