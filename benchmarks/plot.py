"""The cactus plot."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks.harness import Run


def cactus(panels: Mapping[str, Sequence[Mapping[str, Run]]], limit: float, path: Path) -> None:
    figure = Figure(figsize=(4.6 * len(panels), 3.6), layout="constrained")
    row = figure.subplots(ncols=len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, results) in zip(row, panels.items(), strict=True):
        for name in results[0]:
            times = sorted(runs[name].seconds for runs in results if runs[name].decided)
            width, style = (2.5 if name == "ure" else 1.3), ("--" if " " in name else "-")
            axes.plot(range(1, len(times) + 1), times, style, linewidth=width, label=f"{name} ({len(times)})")
        axes.set(title=title, xlabel=f"instances decided, of {len(results)}", xlim=(0, len(results) + 1), yscale="log")
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right", fontsize="small")
    row[0].set(ylabel="seconds an instance", ylim=(None, limit))
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "ure"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
