"""Validation under a real XSD, and comparison of real versions."""

import re
import sys
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory

import solver
from benchmarks.harness import cross_check, limited, table
from benchmarks.loading import XMLSCHEMA
from benchmarks.validation import EXPAT, URE, measure

_LIMIT = 20.0


def _write_score(path: Path, model: str, size: int) -> None:
    """The model, with the measures of its first part repeated up to the size."""
    start, end = model.index("<measure "), model.index("</part>")
    measures = re.sub(r'(<(?!instrument )[^>]*) id="[^"]*"', r"\1", model[start:end])  # an ID cannot be repeated
    with path.open("w", encoding="utf-8") as file:
        file.write(model[:end])
        while file.tell() < size:
            file.write(measures)
        file.write(model[end:])


def validation(data: Path) -> str:
    schema = str(data / "xsd/musicxml/4.0/musicxml.xsd")
    model = (data / "xsd/musicxml/docs/mozart_k265_var1.xml").read_text(encoding="utf-8")
    model = re.sub("<!DOCTYPE[^>]*>", "", model)
    tools = {
        "expat, three empty handlers": [sys.executable, "-c", EXPAT, "with-text"],
        "ure validate": [URE, "validate", schema],
        "xmllint --stream": ["xmllint", "--noout", "--nonet", "--stream", "--schema", schema],
    }
    with TemporaryDirectory() as folder:
        scores = {megabytes: Path(folder, f"{megabytes}.xml") for megabytes in (0, 30, 300)}
        for megabytes, path in scores.items():
            _write_score(path, model, megabytes * 10**6)

        def beyond_loading(words: list[str], repeats: int) -> float:
            large, small = ([measure([*words, str(scores[size])]).seconds for _ in range(repeats)] for size in (30, 0))
            return min(large) - min(small)

        times = {name: beyond_loading(words, 5) for name, words in tools.items()}
        times["xmlschema"] = beyond_loading([sys.executable, "-c", XMLSCHEMA, schema], 1)
        peaks = [measure([*tools["ure validate"], str(scores[size])]).megabytes for size in (30, 300)]
    floor = next(iter(times.values()))
    rows = [[name, f"{seconds:.2f}", f"{seconds / floor:.2f}×"] for name, seconds in times.items()]
    memory = f"The peak memory of `ure validate` is {peaks[0]:.0f} MB at 30 MB, and {peaks[1]:.0f} MB at 300 MB."
    return f"{table(['tool', '30 MB, s', 'to expat'], rows)}\n\n{memory}"


def _compare(left: solver.Schema, right: solver.Schema) -> str:
    return solver.schema_subset(left, right, all_rules=True).answer


def versions(data: Path) -> str:
    read, runs = cache(solver.read_schema), {}
    for line in (data / "xsd/pairs.tsv").read_text().splitlines()[1:]:
        left, right, separating = line.split("\t")
        run = limited(partial(_compare, read(data / "xsd" / left), read(data / "xsd" / right)), _LIMIT)
        cross_check(f"{left} and {right}", None if separating == "-" else "no", run)
        runs[f"`{left}` within `{right}`"] = run
    slowest = sorted(runs.items(), key=lambda item: -item[1].seconds)[:3]
    decided = sum(run.decided for run in runs.values())
    rows = [[name, run.answer, run] for name, run in slowest]
    return f"{decided} of {len(runs)} are decided. The slowest:\n\n{table(['question', 'answer', 's'], rows)}"
