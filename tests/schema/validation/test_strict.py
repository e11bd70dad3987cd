import io

import pytest
from lxml import etree

import solver

DECLARATIONS = """<!ELEMENT r (a, b?)><!ELEMENT a EMPTY><!ELEMENT b (#PCDATA)>
<!ATTLIST a kind (x | y) #REQUIRED version CDATA #FIXED "1">"""
BODIES = [
    '<a kind="x"/><b>t</b>',
    '<b/><a kind="x"/>',
    "<a/>",
    '<a kind="z"/>',
    '<a kind="x" version="2"/>',
    '<a kind="x" other=""/>',
    '<a kind="x">t</a>',
    '<a kind="x"> </a>',
    't<a kind="x"/>',
    ' <a kind="y" version="1"/> ',
]


@pytest.mark.parametrize("body", BODIES)
def test_a_dtd_against_lxml(body):
    text = f"<r>{body}</r>"
    valid = etree.DTD(io.StringIO(DECLARATIONS)).validate(etree.fromstring(text))
    assert bool(solver.validate(DECLARATIONS, text, strict=True)) == valid
    assert bool(solver.validate(None, f"<!DOCTYPE r [{DECLARATIONS}]>{text}", doctype=True)) == valid
    loose = solver.validate(DECLARATIONS, text)
    assert loose.answer == "yes"
    assert set(loose.ignored) == {"order", "attributes", "text"}


def test_unused_declarations_are_pointed_out():
    with pytest.warns(solver.InputWarning, match="doctype"):
        solver.validate("r -> ()", "<!DOCTYPE r [<!ELEMENT r EMPTY>]><r/>")
