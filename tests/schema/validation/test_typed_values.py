"""An assertion computes with the values that the schema's types give."""

import pytest

import solver
from tests.schema.xsds import element, xsd

VALUES = [
    ("price", "decimal", "0.1"),
    ("price", "decimal", "0.2"),
    ("total", "decimal", "0.30"),
    ("n", "int", " 2 "),
    ("big", "long", "9007199254740993"),
    ("x", "double", "1e1"),
    ("f", "float", "0.5"),
    ("no", "boolean", "0"),
    ("from", "date", "2020-02-28"),
    ("till", "date", "2020-03-01"),
    ("span", "dayTimeDuration", "PT48H"),
    ("at", "dateTime", "2020-01-01T12:00:00+01:00"),
    ("year", "gYear", "2020"),
    ("word", "token", " a  b "),
    ("words", "NMTOKENS", "a b c"),
    ("name", "QName", "p:q"),
    ("link", "anyURI", "urn:x"),
    ("hex", "hexBinary", "0a"),
    ("raw", "anySimpleType", "10"),
]
CHILDREN = "".join(dict.fromkeys(f'<xs:element name="{n}" type="xs:{t}" maxOccurs="2"/>' for n, t, _ in VALUES))
DOCUMENT = f'<r xmlns:p="urn:p">{"".join(f"<{name}>{text}</{name}>" for name, _, text in VALUES)}</r>'
TRUTHS = """
sum(price) eq total
price[1] + price[2] = total
avg(price) * 2 eq total
max(price) eq 0.2 and min(price) instance of xs:decimal
total div 3 eq price[1] and -total lt 0
10 idiv n eq 5 and 11 mod n eq 1 and n * n eq 4
-3 idiv n eq -1 and -3 mod n eq -1 and -4 idiv n eq -2
big - 1 eq 9007199254740992 and big ne 9007199254740992
floor(total) eq 0 and ceiling(total) eq 1 and round(total * 5) eq 2 and abs(-n) eq 2
x gt n and x = 10 and f lt 1 and f + f eq 1
no = false() and not(data(no)) and boolean(no)
from lt till and till - from eq span and from + span = till and max((from, till)) eq till
sum(span) eq xs:dayTimeDuration('P2D') and span div 2 eq xs:dayTimeDuration('P1D')
at eq xs:dateTime('2020-01-01T11:00:00Z') and hours-from-dateTime(at) eq 12
year eq xs:gYear('2020') and year-from-date(from) eq 2020
word eq 'a b' and starts-with(word, 'a') and matches(word, '^a b$')
words = 'b' and count(data(words)) eq 3
name eq QName('urn:p', 'q') and namespace-uri-for-prefix('p', .) eq 'urn:p'
link = 'urn:x' and contains(link, ':')
hex eq xs:hexBinary('0A')
raw gt '09' and raw > 9 and raw + 1 eq 11 and sum(raw) eq 10
count(distinct-values((price, total, 0.3))) eq 3 and index-of(price, 0.2) eq 2
data(n) instance of xs:int and n castable as xs:byte and xs:string(n) eq '2'
count(1 to n) eq 2 and substring('abc', n) eq 'bc' and price[position() = ../n] eq 0.2
if (n = (1, 2)) then name(*[3]) eq 'total' else false()
"""


@pytest.mark.parametrize("truth", TRUTHS.strip().splitlines())
def test_a_truth_holds_and_its_negation_does_not(truth):
    for test, answer in (truth, "yes"), (f"not({truth})", "no"):
        schema = xsd(element("r", f'<xs:sequence>{CHILDREN}</xs:sequence><xs:assert test="{test}"/>'))
        assert solver.validate(schema, DOCUMENT).answer == answer
