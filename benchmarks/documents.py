"""The documents and schemas on which validation is timed. Each function writes one workload into a folder."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path
from random import Random
from typing import NamedTuple

_HERE = Path(__file__).parent
_DOCTYPE = re.compile("<!DOCTYPE[^>]*>")
_BYTES_A_KEY, _BYTES_A_FILE = 200, 60_000  # so that 60 MB stand for 300,000 keys, and for 1,000 files


class Workload(NamedTuple):
    """The arguments of each tool, None where it cannot do the job. All documents are valid."""

    ure: list[str]
    xmllint: list[str] | None
    jing: list[str] | None


def _under_an_xsd(schema: Path, *documents: Path) -> Workload:
    files = [str(schema), *map(str, documents)]
    return Workload(files, ["--stream", "--schema", *files], files)


def _write_records(path: Path, start: str, record: Callable[[], str], end: str, size: int) -> Path:
    with path.open("w", encoding="utf-8") as file:
        written = file.write(start)
        while written < size:
            written += file.write(record())
        file.write(end)
    return path


def _order(rng: Random, is_shuffled: bool) -> str:
    """Only the status repeats."""
    placed = datetime(2000, 1, 1) + timedelta(seconds=rng.randrange(10**9))
    children = [
        f"<customer>Customer {rng.randrange(10**8)}</customer>",
        f"<placed>{placed.isoformat()}Z</placed>",
        f"<due>{placed.date()}</due>",
        f"<sku>{''.join(rng.choices('ABCDEFGHJK', k=3))}-{rng.randrange(10**6):06}</sku>",
        f"<quantity>{rng.randrange(1, 10**7)}</quantity>",
        f'<price rate="{rng.random():.6f}">{rng.randrange(10**8) / 100:.2f}</price>',
        f"<status>{rng.choice(['open', 'paid', 'sent'])}</status>",
    ]
    if is_shuffled:
        rng.shuffle(children)
    return f'<order number="{rng.randrange(10**12)}">\n  ' + "\n  ".join(children) + "\n</order>\n"


def new_values(folder: Path, size: int, is_shuffled: bool = False) -> Workload:
    rng, schema = Random(0), _HERE / "orders.xsd"
    path = _write_records(folder / "orders.xml", "<orders>\n", lambda: _order(rng, is_shuffled), "</orders>", size)
    if is_shuffled:
        return Workload([str(schema), str(path), "--ignore", "order"], None, None)
    return _under_an_xsd(schema, path)


def _publication(rng: Random) -> str:
    kind = rng.choice(["article", "book"])
    person = rng.choice(["author", "editor"]) if kind == "book" else "author"
    fields = {"title": [f"On the Order of {rng.random()} Things"], "year": [str(rng.randint(1950, 2025))]}
    fields[person] = [f"Name {rng.randrange(10**6)}" for _ in range(rng.randint(1, 5))]
    if kind == "book" and rng.random() < 0.5:
        fields["publisher"] = ["Some Press"]
    children = [f"<{label}>{text}</{label}>\n" for label, texts in fields.items() for text in texts]
    rng.shuffle(children)
    return f'<{kind} key="k/{rng.randrange(10**9)}">\n{"".join(children)}</{kind}>\n'


def bibliography(folder: Path, size: int) -> Workload:
    rng = Random(0)
    path = str(_write_records(folder / "dblp.xml", "<dblp>\n", lambda: _publication(rng), "</dblp>", size))
    dims, relax_ng = str(_HERE.parent / "examples" / "dblp.dims"), str(_HERE / "dblp.rng")
    return Workload([dims, path], ["--stream", "--relaxng", relax_ng, path], [relax_ng, path])


def keys(folder: Path, size: int) -> Workload:
    """Each row refers to an earlier one, except each tenth, which refers to the next."""
    rows = (f'<row id="{n}" parent="{n // 2 if n % 10 else n + 1}"/>\n' for n in range(size // _BYTES_A_KEY))
    (path := folder / "rows.xml").write_text(f"<rows>\n{''.join(rows)}</rows>")
    return _under_an_xsd(_HERE / "rows.xsd", path)


def long_score(music: Path, folder: Path, size: int) -> Workload:
    """A public score, with the measures of its first part repeated."""
    model = _DOCTYPE.sub("", (music / "docs" / "mozart_k265_var1.xml").read_text(encoding="utf-8"))
    start, end = model.index("<measure "), model.index("</part>")
    measures = re.sub(r'(<(?!instrument )[^>]*) id="[^"]*"', r"\1", model[start:end])  # an ID cannot be repeated
    path = _write_records(folder / "score.xml", model[:end], lambda: measures, model[end:], size)
    return _under_an_xsd(music / "4.0" / "musicxml.xsd", path)


def short_scores(music: Path, folder: Path, size: int) -> Workload:
    """Copies of a public score of 6 kB.

    With --stream, xmllint would load the schema again for each. Jing's have no DOCTYPE, since it would fetch the DTD.
    """
    score, schema = (music / "docs" / "test_note_features.xml").read_text("utf-8"), music / "4.0" / "musicxml.xsd"
    paths = [folder / f"{number}.xml" for number in range(size // _BYTES_A_FILE)]
    for path in paths:
        path.write_text(score, "utf-8")
        path.with_suffix(".bare").write_text(_DOCTYPE.sub("", score), "utf-8")
    files, bare = [str(schema), *map(str, paths)], [str(path.with_suffix(".bare")) for path in paths]
    return Workload(files, ["--schema", *files], [str(schema), *bare])
