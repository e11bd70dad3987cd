"""Third-party schemas and documents, with Jing's answers."""

from functools import cache
from random import Random

import pytest
from lxml import etree

import solver
from tests.helpers import needs, table
from tests.schema.referees import refused_by_jing

read = cache(solver.read_schema)
_SMALL = ("atom", "pacemaker/schemas/pacemaker-3.0", "pacemaker/schemas/pacemaker-2.10", "csl/1.0.2", "xml2rfc/v2")


@pytest.fixture(scope="module")
def rows(data, is_thorough):
    """Only the thorough profile takes the schemas that load slowly."""

    def of(name, schemas):
        found = table(data / "relaxng" / name)
        return [row for row in found if is_thorough or all(one.startswith(_SMALL) for one in row[:schemas])]

    return of


def test_the_suite_of_the_specification(data):
    folder = data / "relaxng" / "spec"
    for schema, document, answer in table(folder / "answers.tsv"):
        if answer == "incorrect-schema":
            with pytest.raises(solver.InputError):
                read(folder / schema)
        elif read(folder / schema) and document:
            assert solver.validate(read(folder / schema), folder / document).answer == answer, schema


def test_real_documents(data, rows):
    for schema, document, answer in rows("answers.tsv", 1):
        result = solver.validate(read(data / "relaxng" / schema), data / "relaxng" / document, ignore="constraints")
        assert result.answer == answer, document


@needs("jing")
def test_jing_confirms_each_witness(data, rows, file):
    for *names, known in rows("pairs.tsv", 2):
        old, new = (data / "relaxng" / name for name in names)
        result = solver.schema_subset(read(old), read(new), all_rules=True)
        assert result.answer == ("no" if known else "yes") and result.details.get("complete", True)
        witnesses = [file(f"{n}.xml", fault["witness"]) for n, fault in enumerate(result.details.get("faults", []))]
        for side, refused in ((old, set()), (new, {*witnesses})) if witnesses else ():
            assert refused_by_jing(side, witnesses, checks_ids=bool(read(side).grammar.id_types)) == refused


@needs("jing")
def test_jing_accepts_shuffled_documents_once_they_are_arranged(data, rows, file):
    rng, arranged = Random(0), {}
    for number, (name, document, _) in enumerate(row for row in rows("answers.tsv", 1) if row[2] == "yes"):
        tree, schema = etree.parse(data / "relaxng" / document), data / "relaxng" / name
        for element in list(tree.iter(etree.Element)):
            element[:] = rng.sample(list(element), len(element))
        shuffled = etree.tostring(tree)
        assert solver.validate(read(schema), shuffled, ignore=["order", "constraints"]), document
        arranged.setdefault(schema, []).append(
            file(f"{number}.xml", solver.arrange(read(schema), shuffled, ignore="constraints").content)
        )
    assert not any(refused_by_jing(*pair) for pair in arranged.items())
