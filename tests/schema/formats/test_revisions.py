import gzip
from pathlib import Path

import pytest

import solver
from tests.schema.xsds import code, xsd

MAIN = xsd('<xs:include schemaLocation="{}"/><xs:element name="code" type="Code"/>')
CATALOG = """<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<uri name="https://example.invalid/t" uri="lib/types.xsd"/></catalog>"""


@pytest.mark.parametrize("location", ["../lib/types.xsd", "https://example.invalid/t", "link.xsd"])
@pytest.mark.parametrize("revision", ["v1", "team/old", "HEAD~0"])
def test_includes_come_from_the_same_revision(repository, file, monkeypatch, location, revision):
    monkeypatch.setenv("XML_CATALOG_FILES", str(file("catalog.xml", CATALOG)))
    main = file("api/main.xsd", MAIN.format(location))
    main.with_name("link.xsd").symlink_to("../lib/types.xsd")
    file("lib/types.xsd", gzip.compress(xsd(code(8)).encode()))
    repository.commit("v1", "team/old")
    file("lib/types.xsd", xsd(code(4)))
    assert not solver.schema_subset(Path(f"git:{revision}:api/main.xsd"), main)
    monkeypatch.chdir(main.parent)
    assert solver.schema_subset(main, Path(f"git:{revision}:main.xsd"))
    assert solver.validate(Path(f"git:{revision}:../api/main.xsd"), "<code>12345</code>")


def test_the_cache_follows_a_revision_that_moves(repository, file, monkeypatch, tmp_path_factory):
    monkeypatch.setenv("URE_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
    file("main.xsd", MAIN.format("types.xsd"))
    for most in (8, 4):
        file("types.xsd", xsd(code(most)))
        repository.commit()
        for _ in range(2):
            assert bool(solver.validate(Path("git:HEAD:main.xsd"), "<code>12345</code>")) == (most == 8)


def test_a_dtd_takes_its_modules_from_the_revision(repository, file):
    main = file("main.dtd", '<!ENTITY % part SYSTEM "part.ent">%part;<!ELEMENT a EMPTY>')
    file("part.ent", "<!ELEMENT r (a*)>")
    repository.commit()
    file("part.ent", "<!ELEMENT r (a?)>")
    assert not solver.schema_subset(Path("git:HEAD:main.dtd"), main)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("git:v9:s.dims", "no revision v9"),
        ("git:HEAD:other.dims", "HEAD has no file other.dims"),
        ("git:HEAD:../s.dims", "HEAD has no file ../s.dims"),
        ("git:--output=made:s.dims", "no revision --output=made"),
        ("git:HEAD:--help", "HEAD has no file --help"),
        ("git:s.dims", "expected git:REV:PATH"),
        ("git::s.dims", "expected git:REV:PATH"),
    ],
)
def test_what_is_missing_is_named(repository, file, written, cause):
    file("s.dims", "r -> a")
    repository.commit()
    with pytest.raises(solver.InputError, match=cause):
        solver.read_schema(written)
    assert not Path("made").exists()


def test_without_a_repository_or_git(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    with pytest.raises(solver.InputError, match="git says"):
        solver.read_schema("git:HEAD:s.dims")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(solver.InputError, match="git is needed"):
        solver.read_schema("git:HEAD:s.dims")


def test_a_real_file_keeps_its_name(repository, file):
    file("git:a:b", "r -> a")
    assert solver.read_schema("git:a:b").root == "r"
