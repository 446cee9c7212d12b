"""What all plots share: colours, labelled axes and slope triangles. matplotlib loads on first use."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GREY = "#666666"


def colour(index: int) -> str:
    """The palette's colour number `index`, starting again when it runs out."""
    return COLOURS[index % len(COLOURS)]


def labelled_axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    """The caller's axes, or those of a new figure, with labels and a faint grid."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(6.4, 4.0), layout="constrained")[1]
    if not ax.lines:
        ax.set_prop_cycle(color=COLOURS)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(True, alpha=0.25)
    return ax


def slope_triangle(ax: Axes, left: float, right: float, height: float, slope: float) -> None:
    """On log-log axes, a right triangle of the given slope that hangs under the point (left, height)."""
    low = height / 3
    high = low * (right / left) ** slope
    corner = (right, low) if slope > 0 else (left, high)
    ax.fill([left, corner[0], right], [low, corner[1], high], fill=False, edgecolor=GREY, linewidth=0.9)
    ax.annotate(
        f"{slope:g}",
        (corner[0], (low * high) ** 0.5),
        xytext=(4 if slope > 0 else -4, 0),
        textcoords="offset points",
        ha="left" if slope > 0 else "right",
        va="center",
        color=GREY,
    )
