"""The usual panels of a question's figure, and the drawing of it. All read well in black and white.

Each panel's description holds enough to answer from, for a student who cannot see it.
"""

import base64
import html
import io
from collections.abc import Sequence
from typing import Any

import matplotlib.figure
import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tslab.plots.correlogram import bars
from tslab.plots.style import COLOURS
from tslab.questions.record import Figure, Panel
from tslab.questions.typeset import listed, num

Values = Sequence[float] | Any  # or an array


def correlogram(values: Values, n: int | None = None, name: str = "ACF", title: str = "") -> Panel:
    """Bars from lag 1. Given the series' length n, the 95% band for noise is drawn too."""
    lags = range(1, len(values) + 1)

    def paint(ax: Axes) -> None:
        bars(pd.Series(list(values), lags), n=n, ax=ax, title=title, ylabel=name)
        ax.set(xticks=lags if len(lags) <= 12 else lags[1::2], xlim=(0.3, len(lags) + 0.7))

    band = f" The 95% band is ±{num(1.96 / n**0.5, 2)}." if n else ""
    alt = f"{name} at lags 1 to {len(lags)}: {listed(values, 2)}.{band}"
    return Panel(f"{title}: {alt}" if title else alt, paint)


def series(values: Values, alt: str, title: str = "", ylabel: str = "$y_t$") -> Panel:
    """A series against t = 1, 2, ... A short one has a dot at each value."""

    def paint(ax: Axes) -> None:
        style = "o-" if len(values) <= 60 else "-"
        ax.plot(range(1, len(values) + 1), values, style, color=COLOURS[0], lw=1.1, markersize=3)
        ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, steps=[1, 2, 5, 10]))
        ax.set(xlabel="$t$", ylabel=ylabel, title=title)

    return Panel(alt, paint)


def scatter(x: Values, y: Values, alt: str, xlabel: str, ylabel: str) -> Panel:
    """Points in a square panel."""

    def paint(ax: Axes) -> None:
        ax.plot(x, y, "o", color=COLOURS[0], alpha=0.6, markersize=3.5, markeredgewidth=0)
        ax.set(xlabel=xlabel, ylabel=ylabel, box_aspect=1)

    return Panel(alt, paint)


def render(figure: Figure) -> matplotlib.figure.Figure:
    """Draw the figure. pyplot never learns of it, so it is not shown and need not be closed."""
    count = len(figure.panels)
    drawn = matplotlib.figure.Figure((6.0 if count == 1 else 7.5, 2.7), layout="constrained")
    for ax, panel in zip(drawn.subplots(1, count, squeeze=False)[0], figure.panels, strict=True):
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(color="#e2e2e2")
        ax.set_axisbelow(True)
        panel.paint(ax)
    return drawn


def png(figure: Figure, dpi: int = 100) -> bytes:
    """The figure as a PNG file, which is the same whatever style is in use."""
    file = io.BytesIO()
    with matplotlib.style.context("default"):
        render(figure).savefig(file, format="png", dpi=dpi, metadata={"Software": None})
    return file.getvalue()


def img_tag(figure: Figure) -> str:
    """The figure as an <img> that holds its own picture, sharp enough for a dense screen."""
    data = base64.b64encode(png(figure, dpi=200)).decode()
    width = 600 if len(figure.panels) == 1 else 750
    return (
        f'<img alt="{html.escape(figure.alt)}" width="{width}" style="max-width:100%;height:auto" '
        f'src="data:image/png;base64,{data}">'
    )
