"""A matplotlib figure shown in an `ipywidgets.Image`.

It uses neither pyplot nor an Output widget, so a redraw does not flicker, leak figures or land in another cell.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager

import ipywidgets
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure


class Canvas:
    """One figure, drawn again and again into `image`. `size` is in inches."""

    def __init__(self, size: tuple[float, float] = (8.6, 3.1)) -> None:
        self.figure = Figure(figsize=size, dpi=120, layout="constrained")
        FigureCanvasAgg(self.figure)
        layout = ipywidgets.Layout(width=f"{size[0] * 96:.0f}px", max_width="100%", object_fit="contain")
        self.image = ipywidgets.Image(format="png", layout=layout)
        self.hide()

    @contextmanager
    def drawing(self) -> Iterator[Figure]:
        """Gives the figure, blank, and shows it afterwards. If drawing fails, no picture is left."""
        self.figure.clear()
        png = io.BytesIO()
        try:
            yield self.figure
            self.figure.savefig(png, format="png")
        except BaseException:
            self.hide()
            raise
        self.image.value = png.getvalue()
        self.image.layout.display = None

    def hide(self) -> None:
        """Take the picture away."""
        self.image.layout.display = "none"
        self.image.value = b""
