"""Small random edits of a document's bytes. Most leave it well-formed."""

import re

from tests.xml.datatypes.simple_types import near

_XSI = b' xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:s="http://www.w3.org/2001/XMLSchema"'
_ATTRIBUTES = [b' x="1"', b' xml:lang="en"', b' xmlns="urn:other"', b' xmlns=""', b' xmlns:p="urn:other"']
_ATTRIBUTES += [_XSI + b' i:nil="true"', _XSI + b' i:nil="0"', _XSI + b' i:type="s:int"', _XSI + b' i:type="s:string"']
_CONTENT = [
    b" ",
    b"x",
    b"1",
    b"\r\n",
    b"&#32;",
    b"&amp;",
    b"&e;",
    b"<!---->",
    b"<?p?>",
    b"<![CDATA[]]>",
    b"<![CDATA[ ]]>",
]
_CONTENT += [b"<x/>", "\xa0".encode(), b"\xff", b"<"]
_DECLARATIONS = [b'<!ATTLIST %s x CDATA "1">', b'<!ATTLIST %s xmlns CDATA "urn:other">', b'<!ENTITY e "<%s/>">']

_START = re.compile(rb"<([^\s<>/!?]+)")
_ELEMENT = re.compile(rb"<([^\s<>/!?]+)(?:\s[^<>]*)?(?:/>|>(?s:.*?)</\1>)")
_ATTRIBUTE = re.compile(rb"""\s[^\s<>=]+=(?:"[^"]*"|'[^']*')""")
_VALUE = re.compile(rb'(?<==")[^"]*(?=")|(?<=>)[^<>]*[^\s<>][^<>]*(?=</)')
_GAP = re.compile(rb"(?<=>)")


def mutated(rng, document):
    for _ in range(rng.choice([1, 1, 2, 3])):
        document = rng.choice(_EDITS)(rng, document)
    return document


def _some(rng, pattern, document):
    """A match at a random place. With none, an empty one at the end."""
    found = pattern.search(document, rng.randrange(len(document) + 1)) or pattern.search(document)
    return found or re.search(rb"()\Z", document)


def _put(document, match, text):
    return document[: match.start()] + text + document[match.end() :]


def _drop_or_repeat_an_element(rng, document):
    element = _some(rng, _ELEMENT, document)
    return _put(document, element, element[0] * rng.choice([0, 2]))


def _move_an_element(rng, document):
    element = _some(rng, _ELEMENT, document)
    rest = _put(document, element, b"")
    return _put(rest, _GAP.search(rest, max(element.start() - rng.randrange(200), 0)) or element, element[0])


def _drop_an_attribute(rng, document):
    return _put(document, _some(rng, _ATTRIBUTE, document), b"")


def _add_an_attribute(rng, document):
    start = _some(rng, _START, document)
    return _put(document, start, start[0] + rng.choice([*_ATTRIBUTES, *[_some(rng, _ATTRIBUTE, document)[0]] * 5]))


def _edit_a_value(rng, document):
    value = _some(rng, _VALUE, document)
    return _put(document, value, near(rng, [value[0].decode(errors="replace")] * 9 + [""]).encode())


def _copy_a_value(rng, document):
    return _put(document, _some(rng, _VALUE, document), _some(rng, _VALUE, document)[0])


def _add_content(rng, document):
    return _put(document, _some(rng, _GAP, document), rng.choice(_CONTENT))


def _add_a_doctype(rng, document):
    root, other = _START.search(document), _some(rng, _START, document)
    if root is None or b"<!DOCTYPE" in document:
        return document
    subset = rng.choice([b'SYSTEM "absent.dtd"', b"[%s]" % (rng.choice(_DECLARATIONS) % other[1])])
    return _put(document, root, b"<!DOCTYPE %s %s>%s" % (root[1], subset, root[0]))


_EDITS = [_drop_or_repeat_an_element, _move_an_element, _drop_an_attribute, _add_an_attribute, _add_content]
_EDITS += [_edit_a_value, _edit_a_value, _copy_a_value, _add_a_doctype]
