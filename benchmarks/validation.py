"""Whole commands of validation, beside xmllint and Jing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import documents
from benchmarks.documents import Workload
from benchmarks.harness import URE, Cost, measure, table
from benchmarks.loading import own_cache
from solver.schema.validation.compiled.running import is_installed, is_turned_off

_SIZE, _ROUNDS, _LIMIT = 60_000_000, 5, 30
_OURS = ["ure", "pure Python"]
_TOOLS = [*_OURS, "xmllint", "Jing"]


def _commands(workload: Workload) -> dict[str, list[str]]:
    commands = {"ure": [URE, "validate", *workload.ure]}
    commands["pure Python"] = ["env", "URE_PURE=1", *commands["ure"]]
    if workload.xmllint:
        commands["xmllint"] = ["xmllint", "--noout", "--nonet", *workload.xmllint]
    if workload.jing:
        commands["Jing"] = ["jing", *workload.jing]
    return commands


def _costs(write: Callable[[Path, int], Workload], size: int, rounds: int) -> dict[str, Cost]:
    """The best run of each tool. They take turns, so that a slow moment hits all alike."""
    with TemporaryDirectory() as folder:
        commands = _commands(write(Path(folder), size))
        best = {tool: measure(words, _LIMIT) for tool, words in commands.items()}
        for _ in range(rounds - 1):
            for tool, words in commands.items():
                if best[tool].seconds < _LIMIT:
                    best[tool] = min(best[tool], measure(words, _LIMIT))
    return best


def _seconds(cost: Cost | None) -> str:
    if cost is None:
        return "cannot"
    return f"{cost.seconds:.2f}" if cost.seconds < _LIMIT else f"over {_LIMIT}"


def _times(costs: dict[str, Cost]) -> list[str]:
    seconds = [_seconds(costs.get(tool)) for tool in _TOOLS]
    peer = costs.get("xmllint")
    return seconds + [f"{costs[tool].seconds / peer.seconds:.2f}×" if peer else "" for tool in _OURS]


def _memory(small: dict[str, Cost], large: dict[str, Cost]) -> list[str]:
    ended = {tool for tool, cost in large.items() if cost.seconds < _LIMIT}
    return [f"{small[tool].megabytes:.0f} → {large[tool].megabytes:.0f}" if tool in ended else "" for tool in _TOOLS]


def run(data: Path) -> str:
    if not is_installed() or is_turned_off():
        raise RuntimeError("this benchmark needs the compiled pass")
    music = data / "xsd" / "musicxml"
    writers: dict[str, Callable[[Path, int], Workload]] = {
        "new values": documents.new_values,
        "new values, any order": partial(documents.new_values, is_shuffled=True),
        "MusicXML": partial(documents.long_score, music),
        "`.dims`": documents.bibliography,
        "300,000 keys": documents.keys,
        "1,000 small files": partial(documents.short_scores, music),
    }
    times, memory = [], []
    with own_cache():
        for name, write in writers.items():
            small, large = _costs(write, _SIZE // 10, 2), _costs(write, _SIZE, _ROUNDS)
            times.append([name, *_times(large)])
            memory.append([name, *_memory(small, large)])
    header = ["documents", *(f"{tool}, s" for tool in _TOOLS), *(f"{tool} to xmllint" for tool in _OURS)]
    return f"{table(header, times)}\n\n{table(['peak MB, at a tenth → at the full size', *_TOOLS], memory)}"
