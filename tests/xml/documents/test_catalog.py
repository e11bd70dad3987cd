from pathlib import Path

import pytest

from solver.xml.documents.catalog import locate

CATALOG = '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{}</catalog>'


@pytest.fixture
def found(file, monkeypatch, tmp_path):
    def look_up(entries, system, public=None):
        file("right", ""), file("wrong", "")
        monkeypatch.setenv("XML_CATALOG_FILES", str(file("a catalog.xml", CATALOG.format(entries))))
        return locate(system, public, tmp_path).path.name

    return look_up


@pytest.mark.parametrize(
    "foreign",
    [
        '<x:off xmlns:x="urn:x"><system systemId="urn:s" uri="wrong"/></x:off>',
        '<x:system xmlns:x="urn:x" systemId="urn:s" uri="wrong"/>',
        '<system xmlns="" systemId="urn:s" uri="wrong"/>',
    ],
)
def test_an_element_of_another_namespace_is_ignored(found, foreign):
    assert found(foreign + '<system systemId="urn:s" uri="right"/>', "urn:s") == "right"


@pytest.mark.parametrize(
    ("system", "public"),
    [
        ("urn:publicid:-:X:A+b%2Bc;d", None),
        ("absent", "urn:publicid:-:X:A+b%2Bc;d"),
        ("urn:publicid:-:Other", "-//X//A b+c::d"),
    ],
)
def test_a_public_identifier_may_be_a_urn(found, system, public):
    entries = '<public publicId="-//Other" uri="wrong"/><public publicId="-//X//A b+c::d" uri="right"/>'
    assert found(entries, system, public) == "right"


def test_two_dots_are_read_as_in_an_address(file, tmp_path):
    right, behind = file("b/t.xsd", ""), file("x/t.xsd", "")
    Path(tmp_path, "x", "a").mkdir()
    Path(tmp_path, "a").symlink_to("x/a")
    file("x/b/t.xsd", "")
    assert locate("../b/t.xsd", None, tmp_path / "a").path == right
    assert locate("../t.xsd", None, tmp_path / "a").path.resolve() == behind  # where the address leads nowhere


def test_a_run_looks_each_dtd_up_once_and_a_later_run_again(ure, file, monkeypatch):
    looked_up = []
    monkeypatch.setattr("solver.xml.documents.doctype.locate", lambda *asked: looked_up.append(asked) or locate(*asked))
    schema = file("s.dims", "r -> a")
    documents = [file(f"{number}.xml", '<!DOCTYPE r SYSTEM "r.dtd"><r>&child;</r>') for number in range(3)]
    for child, status in ("<a/>", 0), ("<b/>", 1):
        file("r.dtd", f'<!ENTITY child "{child}">')
        assert ure("validate", schema, *documents).status == status
    assert len(looked_up) == 2
