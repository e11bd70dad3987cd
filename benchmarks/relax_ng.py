"""Whole commands under real RELAX NG schemas, beside Jing and xmllint."""

from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from xml.etree import ElementTree

from benchmarks.harness import URE, measure, table
from benchmarks.loading import fastest_command, own_cache

_LARGE, _REPEATS, _LIMIT = 15_000_000, 3, 20


class _Case(NamedTuple):
    schema: str
    document: str
    repeated: list[str]  # paths of the elements that are copied to make it large


_CASES = {
    "libvirt 11.3": _Case(
        "libvirt/11.3.0/domain.rng",
        "libvirt/docs/disk-aio-io_uring.xml",
        ["devices/disk", "devices/controller", "devices/input"],
    ),
    "Pacemaker 3.9": _Case(
        "pacemaker/schemas/pacemaker-3.9.rng",
        "pacemaker/docs/container-2.xml",
        ["configuration/resources/*", "status/*"],
    ),
}


def _enlarge(document: Path, repeated: list[str], target: Path) -> None:
    """Each copy has ids of its own."""
    root = (tree := ElementTree.parse(document)).getroot()
    originals = [(root.findall(path.rpartition("/")[0])[0], one) for path in repeated for one in root.findall(path)]
    for number in range(_LARGE // sum(len(ElementTree.tostring(one)) for _, one in originals)):
        for parent, original in originals:
            parent.append(copy := deepcopy(original))
            for element in [element for element in copy.iter() if "id" in element.attrib]:
                element.attrib["id"] += f"-{number}"
    tree.write(target)


def _seconds(words: list[str]) -> float:
    """The best of a few runs, or the limit."""
    first = measure(words, _LIMIT).seconds
    return _LIMIT if first >= _LIMIT else min(first, fastest_command(words, _REPEATS - 1))


def _cells(schema: str, document: str, cache: Path) -> list[str]:
    ours = [URE, "validate", schema, document]
    cold, warm = fastest_command(ours, _REPEATS, emptied=cache), _seconds(ours)
    peers = [_seconds([*words, schema, document]) for words in (["jing", "-i"], ["xmllint", "--noout", "--relaxng"])]
    times = [f"over {_LIMIT}" if seconds == _LIMIT else f"{seconds:.2f}" for seconds in (cold, warm, *peers)]
    ratios = [f"{'under ' if peer == _LIMIT else ''}{warm / peer:.2f}×" for peer in peers]
    return [*times, *ratios, f"{measure(ours).megabytes:.0f}"]


def run(data: Path) -> str:
    rows = []
    for name, case in _CASES.items():
        schema, small = str(data / "relaxng" / case.schema), data / "relaxng" / case.document
        with own_cache() as cache, TemporaryDirectory() as folder:
            _enlarge(small, case.repeated, large := Path(folder, "large.xml"))
            rows.append([f"{name}, {small.stat().st_size / 1000:.0f} kB", *_cells(schema, str(small), cache)])
            rows.append([f"{name}, {large.stat().st_size / 10**6:.0f} MB", *_cells(schema, str(large), cache)])
    times = ["empty cache, s", "full cache, s", "Jing, s", "xmllint, s"]
    return table(["document", *times, "full cache to Jing", "to xmllint", "peak MB"], rows)
