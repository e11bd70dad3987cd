import tracemalloc

import pytest
from hypothesis import given, strategies as st
from lxml import etree

import solver
from tests.helpers import examples
from tests.schema.xsds import xsd

ITEM = """<xs:complexType name="item"><xs:choice minOccurs="0" maxOccurs="unbounded">
<xs:element ref="a"/><xs:element name="b" type="item"/><xs:element name="v" type="xs:decimal"/></xs:choice>
<xs:attribute name="n" type="xs:decimal"/><xs:attribute name="s" type="xs:token"/>
<xs:attribute name="d" type="xs:decimal" default="1"/></xs:complexType>"""
SELECTORS = ["a", "b", "*", ".//a", ".//b | a", "b/a", ".//b/*", "."]
FIELDS = ["@n", "@s", "@d", "v", "b/@n", "@n | v", ".//v"]


def key(kind, name, selector, fields, refer=""):
    parts = f'<xs:selector xpath="{selector}"/>' + "".join(f'<xs:field xpath="{field}"/>' for field in fields)
    return f'<xs:{kind} name="{name}" {refer and f"refer={refer!r}"}>{parts}</xs:{kind}>'


def schema_with(at_the_root, at_a=""):
    named = [
        f'<xs:element name="{name}" type="item">{keys}</xs:element>' for name, keys in (("r", at_the_root), ("a", at_a))
    ]
    return xsd(ITEM + "".join(named))


@st.composite
def items(draw, name="r", depth=3):
    numbers = st.sampled_from(["1", "1.0", " 01", "2"])
    attributes = draw(st.dictionaries(st.sampled_from("nsd"), numbers))
    names = draw(st.lists(st.sampled_from("abv"), max_size=depth))
    children = [f"<v>{draw(numbers)}</v>" if child == "v" else draw(items(child, depth - 1)) for child in names]
    return f"<{name}{''.join(f' {key}={value!r}' for key, value in attributes.items())}>{''.join(children)}</{name}>"


def rows(scope, selector, fields):
    """By plain XPath. A row with too many values is None, and a missing value is None in its row."""
    for element in scope.xpath(selector):
        found = [element.xpath(field) for field in fields]
        yield (
            None
            if any(len(nodes) > 1 for nodes in found)
            else tuple(value(*nodes) if nodes else None for nodes in found)
        )


def value(node):
    return node.strip() if getattr(node, "attrname", None) == "s" else float(getattr(node, "text", node))


def table_of(scope, kind, selector, fields):
    """None if the key is broken."""
    found = list(rows(scope, selector, fields))
    whole = [row for row in found if row and None not in row]
    is_broken = None in found or len(set(whole)) < len(whole) or (kind == "key" and whole != found)
    return None if is_broken else set(whole)


def table_at(element, scope_name, target):
    """With the rows of the scopes below, less those that two children have."""
    below = [row for child in element for row in table_at(child, scope_name, target)]
    own = table_of(element, *target) if element.tag == scope_name else set()
    return own | {row for row in below if below.count(row) == 1}


@examples(40)
@given(st.data(), st.sampled_from(["key", "unique", "unique"]), st.sampled_from("ra"), st.integers(1, 2))
def test_keys_against_plain_xpath(data, kind, scope_name, width):
    selections = st.tuples(
        st.sampled_from(SELECTORS), st.lists(st.sampled_from(FIELDS), min_size=width, max_size=width)
    )
    target, reference = (kind, *data.draw(selections)), data.draw(st.none() | selections)
    keyed, refers = key(kind, "k", *target[1:]), key("keyref", "f", *reference, refer="k") if reference else ""
    schema = solver.parse_schema(schema_with(keyed + refers) if scope_name == "r" else schema_with(refers, keyed))
    for text in data.draw(st.lists(items(), min_size=8, max_size=8)):
        root = etree.fromstring(text)
        for element in root.iter("r", "a", "b"):
            element.set("d", element.get("d", "1"))
        expected = all(table_of(scope, *target) is not None for scope in root.iter(scope_name))
        if expected and reference:
            known = table_at(root, scope_name, target)
            expected = all(row and (None in row or row in known) for row in rows(root, *reference))
        assert bool(solver.validate(schema, text)) == expected
        assert bool(solver.validate(schema, text, ignore="order", all_errors=True)) == expected
        assert solver.validate(schema, text, ignore="constraints")


def test_a_duplicate_gives_both_places():
    result = solver.validate(schema_with(key("key", "k", "b", ["v"])), "<r>\n<b><v>1</v></b>\n <b>\n<v>1.0</v></b></r>")
    assert result.reason.startswith("<text>:3:2: /r/b: b has v='1.0', as has the element at line 2, column 1")


@pytest.mark.parametrize(("field", "first", "second"), [("@n", "7", "007"), ("@n", "7.0", "7"), ("@s", "a b", " a  b")])
def test_an_attribute_is_compared_by_its_value(field, first, second):
    document = f'<r><b {field[1:]}="{first}"/>\n<b {field[1:]}="{second}"/></r>'
    assert (
        "as has the element at line 1, column 4"
        in solver.validate(schema_with(key("key", "k", "b", [field])), document).reason
    )


def test_an_invalid_value_is_no_duplicate():
    result = solver.validate(schema_with(key("key", "k", "b", ["@n"])), '<r><b n="3"/><b n="٣"/></r>', all_errors=True)
    assert [error["message"] for error in result.details["errors"]] == ["b has n='٣'; expected a value of type decimal"]


def test_a_dangling_reference_is_reported_where_it_stands():
    schema = schema_with(key("key", "k", "a", ["@n"]) + key("keyref", "f", "b", ["@n"], refer="k"))
    document = '<r>\n<b n="2"/><b n="1"/>\n<a n="1"/></r>'
    assert solver.validate(schema, document).reason.startswith("<text>:2:1: /r/b: b has @n='2', but the xs:key k")
    assert solver.arrange(schema, document).answer == "no"


@pytest.mark.parametrize(
    ("field", "ignore", "answer"),
    [("@n", "@n", "yes"), ("@n", "attributes", "yes"), ("@n", "@s", "no"), ("@n", "text", "no"), ("v", "text", "yes")],
)
def test_a_key_that_reads_something_ignored_is_left_out(field, ignore, answer):
    result = solver.validate(
        schema_with(key("key", "k", "b", [field])), "<r>" + '<b n="1"><v>1</v></b>' * 2 + "</r>", ignore=ignore
    )
    assert result.answer == answer
    assert ("constraints" in result.ignored) == (answer == "yes")


def test_keys_reach_into_entities_and_across_chunks(file):
    schema = schema_with(key("unique", "k", "b", ["v"]))
    file("part.xml", "<b><v>1</v></b>")
    document = file("d.xml", '<!DOCTYPE r [<!ENTITY b SYSTEM "part.xml">]><r>&b;&b;</r>')
    assert "forbids" in solver.validate(schema, document, load_entities=True).reason
    long = xsd(
        schema.split("\n", 1)[1].removesuffix("</xs:schema>").replace('"v" type="xs:decimal"', '"v" type="xs:string"')
    )
    for last, answer in ("x", "no"), ("y", "yes"):
        assert (
            solver.validate(long, f"<r><b><v>x{'.' * 200_000}</v></b><b><v>{last}{'.' * 200_000}</v></b></r>").answer
            == answer
        )


@pytest.mark.parametrize(
    ("keys", "flaw"),
    [
        (key("key", "k", "a[1]", ["@n"]), "more than the XPath"),
        (key("key", "k", "p:a", ["@n"]), "prefix"),
        (key("keyref", "f", "a", ["@n"], refer="k"), "k names no xs:key"),
        (key("key", "k", "a", ["@n"]) * 2, "declared at"),
        (key("key", "k", "a", ["@n", "@s"]) + key("keyref", "f", "a", ["@n"], refer="k"), "number of fields"),
    ],
)
def test_a_faulty_key_is_refused(keys, flaw):
    with pytest.raises(solver.InputError, match=flaw):
        solver.parse_schema(schema_with(keys))


def test_the_keys_of_a_closed_scope_are_let_go():
    schema, peaks = solver.parse_schema(schema_with("", key("key", "k", "b", ["@n"]))), []
    for scopes in (1_000, 1_000, 4_000):
        document = ("<r>" + '<a><b n="1"/><b n="2"/></a>' * scopes + " " * 100_000 + "</r>").encode()
        tracemalloc.start()
        assert solver.validate(schema, document)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 2 * peaks[1]
