"""The cactus plot."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks.harness import Run


def cactus(results: Sequence[Mapping[str, Run]], limit: float, path: Path) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for name in results[0]:
        times = sorted(runs[name].seconds for runs in results if runs[name].decided)
        width, style = (2.5 if name == "ure" else 1.3), ("--" if " " in name else "-")
        axes.plot(range(1, len(times) + 1), times, style, linewidth=width, label=f"{name} ({len(times)})")
    axes.set(xlabel=f"instances decided, of {len(results)}", ylabel="seconds an instance", yscale="log")
    axes.set(xlim=(0, len(results) + 1), ylim=(None, limit))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "ure"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
