"""How long a whole command takes under a real XSD, and how a load grows with the schema."""

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.harness import URE, measure, table

_EXAMPLES = Path(__file__).parent.parent / "examples"
_REAL = {
    "Maven 4.0.0": ("maven-pom/4.0.0.xsd", "maven-pom/docs/maven-site-pom.xml"),
    "MusicXML 4.0": ("musicxml/4.0/musicxml.xsd", "musicxml/docs/test_note_features.xml"),
    "CPACS 3.5": ("cpacs/3.5.xsd", "cpacs/docs/examples-landingGears.xml"),
}
_XMLSCHEMA = "import sys, xmlschema; xmlschema.XMLSchema(sys.argv[1], allow='local').validate(sys.argv[2])"
_XMLLINT = ["xmllint", "--noout", "--nonet", "--schema"]


@contextmanager
def own_cache() -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        os.environ["URE_CACHE_DIR"] = str(cache := Path(folder, "cache"))
        try:
            yield cache
        finally:
            os.environ["URE_CACHE_DIR"] = ""


def fastest_command(words: list[str], repeats: int, emptied: Path | None = None) -> float:
    def once() -> float:
        if emptied:
            shutil.rmtree(emptied, ignore_errors=True)
        return measure(words).seconds

    return min(once() for _ in range(repeats))


def start_up(data: Path) -> str:
    rows = []
    with own_cache() as cache:
        floor = fastest_command([URE, "validate", str(_EXAMPLES / "dblp.dims"), str(_EXAMPLES / "dblp.xml")], 20)
        for name, files in _REAL.items():
            paths = [str(data / "xsd" / file) for file in files]
            cold, warm = (
                fastest_command([URE, "validate", *paths], 5, cache),
                fastest_command([URE, "validate", *paths], 20),
            )
            peers = (
                fastest_command([sys.executable, "-c", _XMLSCHEMA, *paths], 3),
                fastest_command([*_XMLLINT, *paths], 5),
            )
            rows.append([name, f"{cold:.2f}", f"{warm:.2f}", f"{warm / floor:.1f}×", *(f"{one:.2f}" for one in peers)])
    header = ["schema", "empty cache, s", "full cache, s", "to `.dims`", "xmlschema, s", "xmllint, s"]
    return f"{table(header, rows)}\n\nUnder `examples/dblp.dims` the command takes {floor:.2f} s."


def large_schema(types: int, seed: int = 0) -> str:
    """Chains of extensions, substitution groups, and on the root a key and a reference for each tenth type."""
    rng, parts = Random(seed), []
    for number in range(types):
        fields = "".join(f'<xs:element name="f{number}_{n}" type="xs:token" minOccurs="0"/>' for n in range(4))
        member = f'<xs:element ref="e{rng.randrange(types)}" minOccurs="0" maxOccurs="unbounded"/>'
        held = f"<xs:complexType><xs:sequence>{member}</xs:sequence></xs:complexType>"
        content = f'<xs:sequence>{fields}<xs:element name="in{number}" minOccurs="0">{held}</xs:element></xs:sequence>'
        if number % 25:
            base = rng.randrange(number - number % 25, number)
            content = f'<xs:complexContent><xs:extension base="t{base}">{content}</xs:extension></xs:complexContent>'
            parts.append(f'<xs:element name="e{number}" type="t{number}" substitutionGroup="e{base}"/>')
        else:
            content += '<xs:attribute name="id" type="xs:token"/><xs:attribute name="ref" type="xs:token"/>'
            parts.append(f'<xs:element name="e{number}" type="t{number}"/>')
        parts.append(f'<xs:complexType name="t{number}">{content}</xs:complexType>')
    keys = "".join(
        f'<xs:key name="k{n}"><xs:selector xpath=".//e{n}"/><xs:field xpath="@id"/></xs:key>'
        f'<xs:keyref name="r{n}" refer="k{n}"><xs:selector xpath=".//e{n + 1}"/><xs:field xpath="@ref"/></xs:keyref>'
        for n in range(0, types, 10)
    )
    content = '<xs:complexType><xs:sequence><xs:element ref="e0" maxOccurs="unbounded"/></xs:sequence></xs:complexType>'
    parts.append(f'<xs:element name="root">{content}{keys}</xs:element>')
    return '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">\n' + "\n".join(parts) + "\n</xs:schema>"


def growth() -> str:
    rows = []
    with own_cache() as cache:
        schema, document = cache.with_name("s.xsd"), cache.with_name("d.xml")
        document.write_text('<root><e0 id="a"/><e1 ref="a"/></root>')
        for types in (1_000, 2_000, 4_000, 8_000):
            schema.write_text(large_schema(types))
            cold = measure(words := [URE, "validate", str(schema), str(document)])
            times = cold.seconds, fastest_command(words, 3), fastest_command([*_XMLLINT, str(schema), str(document)], 3)
            rows.append([f"{types:,}", f"{types // 5:,}", f"{cold.megabytes:.0f}", *(f"{one:.2f}" for one in times)])
    return table(["named types", "keys and references", "MB", "empty cache, s", "full cache, s", "xmllint, s"], rows)
