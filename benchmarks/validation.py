"""Validation of shuffled bibliography records, beside expat with empty handlers, Jing and xmllint."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from statistics import quantiles
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.harness import table

_SCHEMA = Path(__file__).parent.parent / "examples" / "dblp.dims"
_RELAX_NG = Path(__file__).with_name("dblp.rng")
EXPAT = """
import sys, xml.parsers.expat
parser = xml.parsers.expat.ParserCreate()
parser.StartElementHandler = lambda name, attributes: None
parser.EndElementHandler = lambda name: None
if "with-text" in sys.argv:
    parser.buffer_text, parser.CharacterDataHandler = True, lambda text: None
with open(sys.argv[-1], "rb") as file:
    while chunk := file.read(1 << 16):
        parser.Parse(chunk)
parser.Parse(b"", True)
"""
# A child's peak memory starts at its parent's, so a small launcher stands between.
_LAUNCHER = """
import os, sys
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)
print(usage.ru_maxrss)
sys.exit(os.waitstatus_to_exitcode(status))
"""
_LIMIT = 120
URE = str(Path(sys.executable).with_name("ure"))


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak


def write_records(path: Path, size: int) -> None:
    rng = Random(0)
    with path.open("w") as file:
        file.write("<dblp>\n")
        while file.tell() < size:
            kind = rng.choice(["article", "book"])
            person = rng.choice(["author", "editor"]) if kind == "book" else "author"
            fields = {"title": [f"On the Order of {rng.random()} Things"], "year": [str(rng.randint(1950, 2025))]}
            fields[person] = [f"Name {rng.randrange(10**6)}" for _ in range(rng.randint(1, 5))]
            fields["publisher"] = ["Some Press"] * (kind == "book" and rng.random() < 0.5)
            children = [f"<{label}>{text}</{label}>\n" for label, texts in fields.items() for text in texts]
            rng.shuffle(children)
            file.write(f'<{kind} key="k/{rng.randrange(10**9)}">\n{"".join(children)}</{kind}>\n')
        file.write("</dblp>\n")


def measure(words: list[str], limit: int = _LIMIT) -> Cost:
    """The cost of a command that must accept the document."""
    started = time.perf_counter()
    launched = [sys.executable, "-S", "-c", _LAUNCHER, "timeout", str(limit), *words]
    done = subprocess.run(launched, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 124):
        raise RuntimeError(f"{words[0]} did not accept the document: {done.stdout[:300]}{done.stderr[:300]}")
    return Cost(time.perf_counter() - started, int(done.stdout.split()[-1]) / 1024)


def run() -> str:
    tools = {
        "expat, empty handlers": [sys.executable, "-c", EXPAT],
        "ure validate": [URE, "validate", str(_SCHEMA)],
        "Jing": ["jing", str(_RELAX_NG)],
        "xmllint --stream": ["xmllint", "--noout", "--stream", "--relaxng", str(_RELAX_NG)],
    }
    tools = {name: words for name, words in tools.items() if shutil.which(words[0])}
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small.xml"), Path(folder, "large.xml")
        write_records(small, 10**7)
        write_records(large, 10**8)
        best: dict[str, Cost] = {}
        for _ in range(5):  # in turns, so that a slow moment hits all alike
            for name, words in tools.items():
                if name not in best or best[name].seconds < 20:
                    measured = measure([*words, os.fspath(large)])
                    best[name] = min(best.get(name, measured), measured)
        memory = {name: measure([*words, os.fspath(small)]).megabytes for name, words in tools.items()}
    floor = next(iter(best.values())).seconds
    rows = [
        [
            name,
            *([f"{seconds:.2f}", f"{seconds / floor:.2f}×"] if seconds < _LIMIT else [f"over {_LIMIT}", ""]),
            f"{memory[name]:.0f}",
            f"{peak:.0f}",
        ]
        for name, (seconds, peak) in best.items()
    ]
    return table(["tool", "100 MB, s", "to expat", "peak MB at 10 MB", "peak MB at 100 MB"], rows)


def terse() -> str:
    """Tags are nearly all of this document, so it shows the cost for each element."""
    record = "<article><year>1</year><author>A</author><title>T</title><author>B</author></article>"
    with TemporaryDirectory() as folder:
        path = Path(folder, "terse.xml")
        path.write_text(f"<dblp>{record * (10**8 // len(record))}</dblp>")
        commands = [sys.executable, "-c", EXPAT, str(path)], [URE, "validate", str(_SCHEMA), str(path)]
        # Each ratio is of two runs in a row, so that a change in the machine's speed hits both.
        rounds = [[measure(words).seconds for words in commands] for _ in range(15)]
    low, middle, high = quantiles((ure / expat for expat, ure in rounds), n=4)
    return (
        f"On 100 MB with one-letter texts and no line breaks, ure takes {middle:.2f}× expat with empty handlers.\n"
        f"That is the median of 15 pairs of runs, whose quartiles are {low:.2f} and {high:.2f}."
    )
