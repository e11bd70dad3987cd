from random import Random
from xml.sax.saxutils import quoteattr

import pytest
from hypothesis import given, strategies as st

import solver
from reductions.instances.random_trees import random_document, random_schema
from solver.xml.documents.sources import Held
from tests.helpers import examples, rngs, table
from tests.schema.validation.compiled.both_ways import assert_shares, verdict
from tests.schema.validation.compiled.mutations import mutated
from tests.schema.validation.compiled.samples import SAMPLES
from tests.schema.validation.test_keys import FIELDS, SELECTORS, items, key, schema_with
from tests.schema.xsds import WORDS, document, models, read, xsd
from tests.xml.datatypes import simple_types
from tests.xml.datatypes.simple_types import near, of


@pytest.fixture
def times(is_thorough):
    return 50 if is_thorough else 1


@pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)
def test_mutations(sample, times):
    rng, schema = Random(0), sample.parsed
    assert verdict(schema, sample.document, **sample.options) == "compiled"
    documents = (mutated(rng, sample.document) for _ in range(150 * times))
    assert_shares([verdict(schema, one, **sample.options) for one in documents], compiled=0.7, invalid=0.05)


def test_random_dims_schemas(times):
    rng = Random(0)
    schemas = [random_schema(rng) for _ in range(100 * times)]
    assert_shares([verdict(one, random_document(rng, one)) for one in schemas], compiled=1, invalid=0.1)


def test_random_content_models(monkeypatch):
    monkeypatch.setattr("solver.schema.validation.compiled.plans.LEAST_RELAXED_BOUND", 3)
    verdicts = []

    @examples(25)
    @given(models(), st.sampled_from([(), ("order",)]), rngs)
    def compare(model, ignore, rng):
        schema = solver.parse_schema(model.xsd, ignore=ignore)
        words = rng.sample(WORDS, 10) + [word for word in WORDS if model.accepts(word)][::5][:10]
        verdicts.extend(verdict(schema, document(word)) for word in words)

    compare()
    assert_shares(verdicts, compiled=0.5, invalid=0.2)


def list_of_values(type, keys=""):
    value = f'<xs:element name="v" maxOccurs="unbounded">{type}</xs:element>'
    root = (
        f'<xs:element name="r"><xs:complexType><xs:sequence>{value}</xs:sequence></xs:complexType>{keys}</xs:element>'
    )
    return solver.parse_schema(xsd(root))


def with_values(*texts):
    return "<r>" + "".join(f"<v>{quoteattr(text)[1:-1]}</v>" for text in texts) + "</r>"


@pytest.mark.parametrize("type", simple_types.SAMPLES, ids=range(len(simple_types.SAMPLES)))
def test_datatypes(type, times):
    rng, schema, values = Random(0), list_of_values(type), simple_types.datatype(type)
    texts = [near(rng, simple_types.SAMPLES[type]) for _ in range(300 * times)]
    assert verdict(schema, with_values(*filter(values.has, texts))) == "compiled"
    invalid = [text for text in texts if not values.has(text)]
    assert not any(solver.validate(schema, with_values(text)) for text in invalid[: 100 * times])


EQUAL_AND_NOT = [
    ("decimal", ["1", "01", "+1", "1.0", "1.", "10", "10.0", "0", "-0", "0.0", ".5", "0.50", "-1", "1" + "0" * 50]),
    ("double", ["0", "-0", "1e1", "10", "NaN", "INF", "+INF"]),
    ("token", ["a b", " a  b", "a\tb", "ab", "é", "é ", ""]),
    ("normalizedString", ["a b", "a\nb", "a  b"]),
    ("string", ["a b", "a\tb", " a b", ""]),
    ("boolean", ["1", "true", "0"]),
    ("hexBinary", ["0a", "0A", "0b"]),
    ("dateTime", ["2000-01-01T12:00:00Z", "2000-01-01T13:00:00.0+01:00", "2000-01-01T12:00:00"]),
    ("duration", ["P1D", "PT24H", "P1M", "P0D", "-P0Y"]),
]


@pytest.mark.parametrize(("name", "texts"), EQUAL_AND_NOT, ids=dict(EQUAL_AND_NOT))
def test_keys_are_compared_by_value(name, texts):
    schema = list_of_values(of(name), key("unique", "k", "v", ["."]))
    texts = [text for text in texts if simple_types.datatype(of(name)).has(text)]
    verdicts = [verdict(schema, with_values(one, other)) for one in texts for other in texts]
    assert set(verdicts) == {"compiled", "no"}
    assert verdicts.count("no") >= len(texts)


@pytest.mark.parametrize(
    ("target", "reference", "expected"),
    [("int", "decimal", "compiled"), ("int", "token", "no"), ("token", "anyURI", "no"), ("float", "double", "no")],
)
def test_values_of_other_primitive_types_differ(target, reference, expected):
    attributes = f'<xs:attribute name="a" type="xs:{target}"/><xs:attribute name="b" type="xs:{reference}"/>'
    keys = key("key", "k", "v", ["@a"]) + key("keyref", "f", "v", ["@b"], refer="k")
    schema = list_of_values(f"<xs:complexType>{attributes}</xs:complexType>", keys)
    assert [verdict(schema, '<r><v a="1" b="1"/></r>') for _ in range(3)] == [expected] * 3


def test_random_keys():
    verdicts, selections = (
        [],
        st.tuples(st.sampled_from(SELECTORS), st.lists(st.sampled_from(FIELDS), min_size=2, max_size=2)),
    )

    @examples(30)
    @given(st.data(), st.sampled_from(["key", "unique", "unique"]), st.integers(1, 2), selections, selections)
    def compare(data, kind, width, target, reference):
        keys = key(kind, "k", target[0], target[1][:width])
        keys += data.draw(st.sampled_from(["", key("keyref", "f", reference[0], reference[1][:width], refer="k")]))
        schema = solver.parse_schema(data.draw(st.sampled_from([schema_with(keys), schema_with("", keys)])))
        verdicts.extend(verdict(schema, text) for text in data.draw(st.lists(items(), min_size=8, max_size=8)))

    compare()
    assert_shares(verdicts, compiled=0.95, invalid=0.1)


def with_mutations(rng, count, schema, path, **options):
    yield verdict(schema, path, **options)
    if path.stat().st_size < 200_000:
        yield from (verdict(schema, Held(mutated(rng, path.read_bytes()), path), **options) for _ in range(count))


@pytest.mark.parametrize("half", [0, 1])
@pytest.mark.parametrize("suite", ["xsd", "xsd/w3c", "xsd-constraints", "cyclonedx"])
@pytest.mark.filterwarnings("ignore::solver.InputWarning")
def test_third_party_xsds(data, suite, half, times):
    rng, verdicts, rows = Random(0), [], table(data / suite / "answers.tsv")
    for schema, name, _ in rows[len(rows) // 2 :] if half else rows[: len(rows) // 2]:
        try:
            loaded = read(data / suite / schema)
        except solver.InputError:
            continue
        for ignore in (), ("order",):
            verdicts += with_mutations(rng, 2 * times, loaded, data / suite / name, ignore=ignore)
    assert_shares(verdicts, compiled=0.3, invalid=0.2)


def test_third_party_doctypes(data, times):
    rng, verdicts = Random(0), []
    paths = [data / "xmlconf" / name for name, _ in table(data / "xmlconf" / "answers.tsv")]
    for path in [*paths, *sorted((data / "dtd").rglob("*.xml"))]:
        verdicts += with_mutations(rng, 3 * times, None, path, doctype=True, load_entities=True)
    assert_shares(verdicts, compiled=0.7, invalid=0.1)


@pytest.mark.filterwarnings("ignore::solver.InputWarning")
def test_third_party_dtds(data, times):
    rng, verdicts = Random(0), []
    for path in sorted((data / "dtd").rglob("*.xml")):
        dtds = sorted(path.parent.glob("*.dtd"), key=lambda one: len(one.name))
        named = [one for one in dtds if one.name.encode() in path.read_bytes()[:1_000]]
        for dtd in (named or dtds)[:1]:
            for strict in False, True:
                verdicts += with_mutations(rng, 5 * times, read(dtd), path, strict=strict)
    assert_shares(verdicts, compiled=0.5, invalid=0.2)
