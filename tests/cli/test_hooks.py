"""The hooks, under the real pre-commit, from a local repository that has their file."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import Repository
from tests.helpers import ROOT
from tests.schema.xsds import code, xsd

pytestmark = pytest.mark.large

MAIN = xsd('<xs:include schemaLocation="types.inc"/><xs:element name="code" type="Code"/>')
DTD = "<!ELEMENT r ({})><!ELEMENT a EMPTY><!ELEMENT b EMPTY>"
COMPATIBLE = {"id": "ure-compatible", "args": ["git:HEAD:main.xsd", "main.xsd"]}


@pytest.fixture(scope="module")
def source(tmp_path_factory, is_thorough):
    """Only the thorough profile has pre-commit install the project, which takes a minute and an index of packages."""
    if is_thorough:
        return {"repo": str(ROOT), "rev": "HEAD"}, {}
    folder = tmp_path_factory.mktemp("hooks")
    (folder / ".pre-commit-hooks.yaml").write_bytes((ROOT / ".pre-commit-hooks.yaml").read_bytes())
    for arguments in (["init"], ["add", "--all"], ["commit", "--message", "The hooks"], ["tag", "v1"]):
        Repository().git("-C", folder, *arguments)
    return {"repo": str(folder), "rev": "v1"}, {"language": "system"}


@pytest.fixture
def passes(source, repository, tmp_path_factory):
    """Stages all files, and runs one hook."""
    home = tmp_path_factory.getbasetemp()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    settings = {"PATH": path, "PRE_COMMIT_HOME": str(home / "pre-commit"), "URE_CACHE_DIR": str(home / "cache")}

    def run(hook, *arguments):
        Path(".pre-commit-config.yaml").write_text(json.dumps({"repos": [source[0] | {"hooks": [hook | source[1]]}]}))
        repository.git("add", "--all")
        command = [sys.executable, "-m", "pre_commit", "run", *arguments]
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
        assert done.returncode in (0, 1) and ("Passed" in done.stdout) != ("Failed" in done.stdout), done.stdout
        run.output = done.stdout
        return done.returncode == 0

    return run


@pytest.fixture
def released(repository, file):
    file("main.xsd", MAIN)
    file("types.inc", xsd(code(8)))
    repository.commit("v1")


def test_a_change_or_the_loss_of_an_included_file(released, passes, file):
    assert passes(COMPATIBLE) and "no file of git:HEAD:main.xsd has changed" in passes.output
    file("types.inc", xsd(code(4)))
    assert not passes(COMPATIBLE) and "maxLength" in passes.output
    Path("types.inc").unlink()
    assert not passes(COMPATIBLE)


def test_a_range_starts_at_the_merge_base(released, passes, repository, file):
    repository.git("checkout", "-b", "trunk")
    file("types.inc", xsd(code(20)))
    repository.commit()
    repository.git("checkout", "-b", "topic", "v1")
    file("types.inc", xsd(code(9)))
    repository.commit("wider")
    assert passes(COMPATIBLE, "--from-ref", "trunk", "--to-ref", "HEAD")
    file("types.inc", xsd(code(4)))
    repository.commit()
    assert not passes(COMPATIBLE, "--from-ref", "trunk", "--to-ref", "HEAD")
    assert not passes(COMPATIBLE | {"args": ["git:v1:main.xsd", "main.xsd"]}, "--all-files")
    repository.git("checkout", "--force", "wider")
    assert not passes(COMPATIBLE, "--from-ref", "trunk", "--to-ref", "topic")


def test_a_new_schema_passes_unless_another_has_gone(passes, repository, file, ure):
    file("first.xsd", xsd('<xs:element name="code"/>'))
    assert passes({"id": "ure-compatible", "args": ["git:HEAD:first.xsd", "first.xsd"]})
    repository.commit()
    file("main.xsd", MAIN)
    file("types.inc", xsd(code(8)))
    assert passes(COMPATIBLE)
    assert ure("schema", "subset", *COMPATIBLE["args"]).status == 2
    Path("first.xsd").unlink()
    assert not passes(COMPATIBLE)


def test_all_that_a_dtd_says_counts(passes, repository, file):
    file("s.dtd", DTD.format("a, b"))
    repository.commit()
    file("d.xml", "<r><b/><a/></r>")
    assert not passes({"id": "ure-validate", "args": ["s.dtd"]})
    assert passes({"id": "ure-validate", "args": ["s.dtd", "--ignore=order"]}) and "not checked: order" in passes.output
    file("d.xml", '<!DOCTYPE r SYSTEM "s.dtd"><r x=""><a/><b/></r>')
    assert not passes({"id": "ure-validate-own"})
    file("s.dtd", DTD.format("b, a"))
    assert not passes({"id": "ure-compatible", "args": ["git:HEAD:s.dtd", "s.dtd"]})


def test_unchanged_documents_are_validated_again(released, passes, repository, file):
    file("docs/d.xml", "<code>12345</code>")
    repository.commit()
    hook = {"id": "ure-validate-all", "args": ["main.xsd", "docs/**/*.xml"]}
    assert passes(hook)
    assert not passes(hook | {"args": ["main.xsd", "other/*.xml"]}) and "no file matches" in passes.output
    file("types.inc", xsd(code(4)))
    assert not passes(hook) and "docs/d.xml:1" in passes.output


def test_the_lint_notices_a_change_of_the_schema_alone(passes):
    hook = {"id": "ure-lint", "args": ["--schema", "s.dtd", "paths.txt"]}
    Path("paths.txt").write_text("r/b\n")
    Path("s.dtd").write_text(DTD.format("a, b"))
    assert passes(hook)
    Path("s.dtd").write_text(DTD.format("a"))
    assert not passes(hook) and "paths.txt:1: never-matches: r/b" in passes.output
