"""Validation of a document that is all keys and references."""

from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import table
from benchmarks.validation import URE, Cost, measure

_LIMIT = 450
_SCHEMA = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="rows">
<xs:complexType><xs:sequence><xs:element name="row" maxOccurs="unbounded"><xs:complexType>
<xs:attribute name="id" type="xs:int"/><xs:attribute name="parent" type="xs:int"/>
</xs:complexType></xs:element></xs:sequence></xs:complexType>
<xs:key name="id"><xs:selector xpath="row"/><xs:field xpath="@id"/></xs:key>
<xs:keyref name="parent" refer="id"><xs:selector xpath="row"/><xs:field xpath="@parent"/></xs:keyref>
</xs:element></xs:schema>"""


def _write_rows(path: Path, rows: int) -> None:
    """Each refers to an earlier one, except each tenth, which refers to the next."""
    with path.open("w") as file:
        file.write("<rows>\n")
        file.writelines(f'<row id="{n}" parent="{n // 2 if n % 10 else n + 1}"/>\n' for n in range(rows))
        file.write("</rows>")


def _figures(cost: Cost) -> list[str]:
    return [f"{cost.seconds:.1f}", f"{cost.megabytes:.0f}"] if cost.seconds < _LIMIT else ["–", "–"]


def run() -> str:
    lines = []
    with TemporaryDirectory() as folder:
        schema, document = Path(folder, "s.xsd"), Path(folder, "d.xml")
        schema.write_text(_SCHEMA)
        for rows in (100_000, 1_000_000, 10_000_000):
            _write_rows(document, rows)
            ours = measure([URE, "validate", str(schema), str(document)], _LIMIT)
            peer = measure(
                ["xmllint", "--noout", "--nonet", "--stream", "--schema", str(schema), str(document)], _LIMIT
            )
            ratio = f"{ours.seconds / peer.seconds:.1f}×" if max(ours.seconds, peer.seconds) < _LIMIT else "–"
            lines.append([f"{rows:,}", *_figures(ours), *_figures(peer), ratio])
    return table(["keys", "ure, s", "ure, MB", "xmllint, s", "xmllint, MB", "time to xmllint"], lines)
