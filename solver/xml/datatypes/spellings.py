"""The normalized texts of an atomic datatype, as patterns that must all match and a range of lengths.

Not every facet is a pattern. So there are two versions: one has all of the type's texts and maybe more, and one has
only texts of the type, and maybe fewer.
"""

import math
from decimal import Decimal
from typing import NamedTuple

from solver.expr.interval import STAR, Interval
from solver.xml.datatypes import numerals, times
from solver.xml.datatypes.datatype import Bound, Datatype
from solver.xml.datatypes.patterns import Node, literally, tree_of
from solver.xml.datatypes.primitives import FLOATS, NAMES, READERS, STRINGS

_LOCAL_NAME = r"[\i-[:]][\c-[:]]*"
_BASE64 = "([A-Za-z0-9+/] ?)"
_SPELLINGS = {
    "boolean": ["true|false|1|0"],
    "decimal": [numerals.NUMERAL],
    "hexBinary": ["([0-9a-fA-F]{2})*"],
    "base64Binary": [f"({_BASE64}{{4}})*({_BASE64}{{2}}[AEIMQUYcgkosw048] ?=|{_BASE64}[AQgw] ?= ?=)?"],
    "duration": [r"-?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?([0-9]+(\.[0-9]+)?S)?)?", ".*[^PT]"],
    **{kind: [numerals.NUMERAL + r"([eE][\-+]?[0-9]+)?|[\-+]?INF|NaN"] for kind in FLOATS},
    **{kind: times.as_patterns(kind) for kind in times.LAYOUTS},
}
_WITH_A_YEAR = ("dateTime", "date", "gYearMonth", "gYear")
_MOST_DIGITS = 60  # the patterns for a number grow with the square of its digits
_LEAST_FLOAT = Decimal("1e-37")


class Spelling(NamedTuple):
    """A lexical space as regular expressions. If it is not exact, it is too large, or on request too small."""

    trees: list[Node]
    length: Interval
    is_exact: bool


def spelling_of(datatype: Datatype, takes_less: bool, is_ascii: bool = False) -> Spelling:
    """The datatype's texts.

    Where no exact form is known, `takes_less` leaves valid texts out rather than add others. With `is_ascii` it is
    right only for texts in ASCII, as for `tree_of`.
    """
    primitive, trees = datatype.primitive, [tree_of(pattern.written, is_ascii) for pattern in datatype.patterns]
    if primitive in STRINGS:
        if datatype.choices is not None:
            trees.append(literally(choice.value.value for choice in datatype.choices))
        return Spelling(trees, datatype.length, is_exact=True)
    if primitive in NAMES:
        # A prefix may be bound or not, except for xml.
        trees.append(tree_of(f"({'xml' if takes_less else _LOCAL_NAME}:)?{_LOCAL_NAME}"))
        is_listed = takes_less and datatype.choices is not None
        if is_listed:
            trees.append(literally(()))
        return Spelling(trees, STAR, is_exact=False)
    low, high = datatype.length
    length = Interval(2 * low, high and 2 * high) if primitive == "hexBinary" else STAR
    facets = _exact_facets(datatype)
    trees += map(tree_of, _SPELLINGS[primitive] + (facets or []))
    if facets is None and takes_less:
        trees += _some_valid_texts(datatype)
    return Spelling(trees, length, is_exact=facets is not None)


def _exact_facets(datatype: Datatype) -> list[str] | None:
    if datatype.primitive == "decimal":
        return _facets_of_a_decimal(datatype)
    if datatype.primitive == "boolean" and datatype.choices is not None:
        return ["|".join(filter(datatype.has, ["true", "false", "1", "0"]))]
    counts_bytes = datatype.primitive == "base64Binary" and datatype.length != STAR
    if datatype.bounds or datatype.choices is not None or counts_bytes:
        return None
    return [] if datatype.has_zone is None else [times.zone_pattern(datatype.primitive, datatype.has_zone)]


def _facets_of_a_decimal(datatype: Datatype) -> list[str] | None:
    sizes = [datatype.total_digits or 0, *(len(bound.text) for bound in datatype.bounds)]
    if max(sizes) > _MOST_DIGITS:
        return None
    patterns = [numerals.bounded(bound.value, bound.is_upper, bound.is_inclusive) for bound in datatype.bounds]
    if datatype.total_digits is not None:
        patterns.append(numerals.with_total_digits(datatype.total_digits))
    if datatype.fraction_digits is not None:
        patterns.append(numerals.with_fraction_digits(datatype.fraction_digits))
    if datatype.choices is not None:
        patterns.append("|".join(numerals.equal_to(choice.value.value) for choice in datatype.choices))
    return patterns


def _some_valid_texts(datatype: Datatype) -> list[Node]:
    if datatype.primitive in _WITH_A_YEAR and datatype.choices is None:
        return [*map(tree_of, _in_whole_years(datatype))]
    listed = [datatype.normalized(choice.text) for choice in datatype.choices or () if datatype.has(choice.text)]
    if datatype.primitive not in FLOATS:
        return [literally(listed)]
    if datatype.choices is None:
        return [tree_of(numerals.NUMERAL), *(tree_of(_surely_within(one, datatype)) for one in datatype.bounds)]
    numbers = [
        number for number in map(Decimal, listed) if number.is_finite() and abs(number.adjusted()) < _MOST_DIGITS
    ]
    return [tree_of("|".join(map(numerals.equal_to, numbers)))]


def _in_whole_years(datatype: Datatype) -> list[str]:
    """The times in those years of four digits that lie wholly within its bounds."""
    years = ["[0-9]{4}"]
    for bound in datatype.bounds:
        year = max(min(times.year_beyond(bound.value, bound.is_upper), 10_000), -1)
        years.append(numerals.bounded(Decimal(year), bound.is_upper, is_inclusive=True))
    zones = [] if datatype.has_zone is None else [times.zone_pattern(datatype.primitive, datatype.has_zone)]
    return [rf"({year})([\-+Z].*)?" for year in years] + zones


def _surely_within(bound: Bound, datatype: Datatype) -> str:
    """Rounding keeps the order. So a numeral meets the bound if some number further out does."""
    if not isinstance(bound.value, float):
        return ""
    largest, inward = (
        Decimal(10) ** (_MOST_DIGITS if datatype.primitive == "double" else 38),
        -1 if bound.is_upper else 1,
    )
    end = max(min(Decimal(bound.text), largest), -largest) if math.isfinite(bound.value) else -inward * largest
    end = end if abs(end) >= _LEAST_FLOAT else Decimal(0)
    for step in (0, _LEAST_FLOAT, abs(end) / 10**15, abs(end) / 10**6):
        if bound.allows(READERS[datatype.primitive](format(inner := end + inward * step, "f"))):
            return numerals.bounded(inner, bound.is_upper, is_inclusive=True)
    return ""
