"""The cactus plot: for each solver, how many instances it solves within a time for each."""

import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from solver.base.phrases import printable
from solver.base.writing import write_whole

# A name is text, and no formula. The same times give the same bytes.
_SETTINGS = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "ure"}
_SHORTEST = 1e-4
_COLOURS, _STYLES = 10, ("-", "--", ":")


class Panel(NamedTuple):
    """`times` has, for each solver, those of the instances that it solved."""

    title: str
    instances: int
    times: Mapping[str, Sequence[float]]


@rc_context(_SETTINGS)
def draw(panels: Sequence[Panel], limit: float | None, path: Path) -> None:
    """As SVG."""
    figure = Figure(figsize=(4.6 * len(panels), 3.6), layout="constrained")
    row = figure.subplots(ncols=len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, instances, times) in zip(row, panels, strict=True):
        for number, (name, own) in enumerate(times.items()):
            seconds = sorted(max(one, _SHORTEST) for one in own)
            style = _STYLES[number // _COLOURS % len(_STYLES)]
            # Matplotlib leaves out a label that starts with an underscore.
            label = f" {printable(name)} ({len(own)})"
            axes.plot(range(1, len(own) + 1), seconds, style, marker=".", markersize=3, linewidth=1.3, label=label)
        axes.set(title=printable(title), xlabel=f"instances solved, of {instances}", xlim=(0, instances + 1))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        axes.legend(loc="best", fontsize="small")
    everything = [one for panel in panels for own in panel.times.values() for one in own]
    highest = limit or 2 * max([1, *everything])
    lowest = max(min([highest / 10, *everything]), _SHORTEST) / 2
    row[0].set(ylabel="seconds an instance", ylim=(lowest, highest), yscale="log")
    row[0].yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    row[0].yaxis.set_minor_formatter(NullFormatter())
    figure.savefig(drawn := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    write_whole(path, drawn.getvalue())
