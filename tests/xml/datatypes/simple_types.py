"""Simple types in XSD's syntax, and texts that lie near the edges of their lexical spaces."""

from functools import cache

import solver
from tests.schema.xsds import xsd


def of(base, **facets):
    """A simple type. Its base is a built-in one, or another of these."""
    values = ((name, one) for name, some in facets.items() for one in (some if isinstance(some, list) else [some]))
    inner = "".join(f'<xs:{name} value="{value}"/>' for name, value in values)
    start = f"<xs:restriction>{base}" if base[0] == "<" else f'<xs:restriction base="xs:{base}">'
    return f"<xs:simpleType>{start}{inner}</xs:restriction></xs:simpleType>"


def list_of(item):
    return f"<xs:simpleType><xs:list>{item}</xs:list></xs:simpleType>"


def union(*members):
    return f"<xs:simpleType><xs:union>{''.join(members)}</xs:union></xs:simpleType>"


def between(base, low, high, **facets):
    return of(base, minInclusive=low, maxInclusive=high, **facets)


def schema(type):
    return xsd(f'<xs:element name="r">{type}</xs:element>', 'xmlns:p="urn:one"')


@cache
def datatype(type):
    return solver.parse_schema(schema(type)).declarations["r"].type.text


# Each type with some of its texts.
SAMPLES = {
    of("int"): ["0", "-2147483648", "2147483647", "+007"],
    of("unsignedByte"): ["255", "-0", "99"],
    of("positiveInteger"): ["1", "10000000000000000000000000000000000000000000"],
    of("decimal", totalDigits=4, fractionDigits=2, minExclusive="-10.5", maxInclusive=100): ["-10.49", "100.", ".01"],
    of("decimal", enumeration=["1.50", "-2"]): ["1.5", "-02"],
    of("double"): ["1e-3", "-INF", "NaN", "0.0", "-0"],
    of("float", minExclusive=0, maxExclusive=1): ["0.5", "0.9999999", "1e-9", "0." + "0" * 44 + "1"],
    of("boolean", pattern="[a-z]+"): ["true", "false"],
    of("date"): ["2000-02-29", "1900-02-28Z", "-0001-12-31+14:00", "12004-04-30"],
    of("date", minInclusive="2000-01-01"): ["2000-01-01", "2001-01-01+14:00", "2010-10-10"],
    between("dateTime", "1999-12-31T23:00:00-14:00", "2004-01-01T01:00:00"): [
        "2000-01-01T00:00:00",
        "2001-01-01T00:00:00+14:00",
        "2003-12-31T24:00:00-14:00",
    ],
    of("gYear", maxExclusive="2001"): ["2000", "1999Z", "-2002"],
    of("dateTime"): ["2024-12-31T24:00:00.0", "2023-02-28T23:59:59.5-13:59"],
    of("time"): ["24:00:00Z", "09:50:00"],
    of("gMonthDay"): ["--02-29", "--11-30Z"],
    of("duration"): ["P1Y2M3DT4H5M6.7S", "-PT1S"],
    of("hexBinary", minLength=1, maxLength=2): ["0a", "FF00"],
    of("base64Binary"): ["AA==", "QUJD QUI="],
    of("base64Binary", length=2): ["QUI="],
    of("anyURI", maxLength=9): ["a:b#c", "%20/é"],
    of("string", minLength=2, maxLength=4): ["ab", " é\t€", "a𝄞"],
    of("normalizedString", pattern="a  ?b"): ["a b", "a\t b"],
    of("token", length=3): ["a b", " abc\n", "éé€"],
    of("token", enumeration=["a b", "c"]): ["a b", " c"],
    of("string", pattern=r"\d{2}\D\W?"): ["12a", "12é-", "٣٣x"],
    of("string", pattern=r"[^\p{Lu}]\S."): ["aab", "éé "],
    of("string", pattern="(a|ab)+c?"): ["aab", "abc"],
    of("language"): ["en", "de-CH-1901"],
    of("NCName"): ["a.b", "é-1"],
    of("NMTOKENS"): ["a b", "1  é"],
    of("QName"): ["a", "xml:b"],
    of(list_of(of("byte")), minLength=2, maxLength=3): ["1 2", "127 -128 0"],
    of(list_of(of("string", maxLength=3)), pattern="a.*"): ["ab cd", "a"],
    list_of(of("string", length=3)): ["abc def", ""],
    union(of("byte"), of("string", pattern="x ?")): ["12", "x ", " 1"],
    of(union(of("byte"), of("boolean")), enumeration=["1", "true"]): ["01", "true"],
}


def near(rng, texts):
    """One of the texts, after up to two small edits."""
    text = rng.choice(texts)
    for _ in range(rng.randrange(3)):
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(["", *"00112345899.-+: \t\n\raAZT=É٣\xa0"]) + text[at + rng.randrange(2) :]
    return text
