"""Validation of shuffled bibliography records, beside bare expat, Jing and xmllint."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.harness import table

_SCHEMA = Path(__file__).parent.parent / "examples" / "dblp.dims"
_RELAX_NG = Path(__file__).with_name("dblp.rng")
_BARE_EXPAT = """
import sys, xml.parsers.expat
parser = xml.parsers.expat.ParserCreate()
parser.StartElementHandler = lambda name, attributes: None
parser.EndElementHandler = lambda name: None
with open(sys.argv[1], "rb") as file:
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


def _measure(words: list[str]) -> tuple[float, float]:
    """Seconds and peak megabytes of a command that must accept the document."""
    started = time.perf_counter()
    launched = [sys.executable, "-S", "-c", _LAUNCHER, "timeout", str(_LIMIT), *words]
    done = subprocess.run(launched, capture_output=True, text=True, check=False)
    if done.returncode not in (0, 124):
        raise RuntimeError(f"{words[0]} did not accept the document: {done.stdout[:300]}{done.stderr[:300]}")
    return time.perf_counter() - started, int(done.stdout.split()[-1]) / 1024


def run() -> str:
    tools = {
        "expat, empty handlers": [sys.executable, "-c", _BARE_EXPAT],
        "ure validate": [str(Path(sys.executable).with_name("ure")), "validate", str(_SCHEMA)],
        "Jing": ["jing", str(_RELAX_NG)],
        "xmllint --stream": ["xmllint", "--noout", "--stream", "--relaxng", str(_RELAX_NG)],
    }
    tools = {name: words for name, words in tools.items() if shutil.which(words[0])}
    with TemporaryDirectory() as folder:
        small, large = Path(folder, "small.xml"), Path(folder, "large.xml")
        write_records(small, 10**7)
        write_records(large, 10**8)
        best: dict[str, tuple[float, float]] = {}
        for _ in range(5):  # in turns, so that a slow moment hits all alike
            for name, words in tools.items():
                if name not in best or best[name][0] < 20:
                    measured = _measure([*words, os.fspath(large)])
                    best[name] = min(best.get(name, measured), measured)
        memory = {name: _measure([*words, os.fspath(small)])[1] for name, words in tools.items()}
    floor = next(iter(best.values()))[0]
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
