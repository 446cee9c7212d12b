"""The widget that every demo is: controls above a picture, a caption and details."""

from __future__ import annotations

import base64
import html
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import ipywidgets

from .canvas import Canvas
from .notices import explained_in
from .scene import Scene

_PAGE = {"max_width": "1080px"}
_TEXT = '<div style="font-size: 15px; line-height: 1.45; margin: 4px 0">{}</div>'


class Demo(ipywidgets.VBox):
    """Shows `compute(**values of the controls)`, and again whenever a control changes.

    Each control is an attribute, under its name. `result` holds the numbers on show, or None while `notices`
    explains why there are none. `adjust(demo)` runs first, to fit controls that depend on others.

    The work is done inside the control's callback on purpose. The browser sends a control's next value only
    when the kernel has finished with the last, so the positions that a drag has left behind are dropped.
    """

    if TYPE_CHECKING:

        def __getattr__(self, control: str) -> Any: ...

    def __init__(
        self,
        compute: Callable[..., Scene],
        controls: Mapping[str, Any],
        adjust: Callable[[Any], None] | None = None,
    ) -> None:
        self._compute, self._controls, self._adjust = compute, dict(controls), adjust
        self._updating = False
        self.result: Any = None
        self.canvas = Canvas()
        self.notices = ipywidgets.HTML(layout=_PAGE)
        self.caption = ipywidgets.HTML(layout=_PAGE)
        self.details = ipywidgets.HTMLMath(layout=_PAGE)
        self.toolbar = ipywidgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap", **_PAGE})
        # Whatever changes in height comes last, so that neither controls nor picture jump during a drag.
        super().__init__([self.toolbar, self.canvas.image, self.caption, self.notices, self.details])
        for name, control in controls.items():
            setattr(self, name, control)
            control.observe(self._update, "value")
        self._update()

    def _move(self, **values: Any) -> None:
        """Move several controls, and redraw once."""
        self._updating = True
        try:
            for name, value in values.items():
                self._controls[name].value = value
        finally:
            self._updating = False
            self._update()

    def _update(self, _change: object = None) -> None:
        if self._updating:
            return
        self._updating, shown = True, None
        try:
            with explained_in(self.notices):
                if self._adjust:
                    self._adjust(self)
                scene = self._compute(**{name: control.value for name, control in self._controls.items()})
                self.canvas.show(scene.panels)
                shown = scene
        finally:
            self._updating = False
            self._describe(shown)

    def _describe(self, scene: Scene | None) -> None:
        if scene is None:
            self.canvas.hide()
        self.result = scene.result if scene else None
        self._caption = scene.caption if scene else ""
        self.caption.value = _TEXT.format(html.escape(self._caption, quote=False)) if scene else ""
        self.details.value = _TEXT.format(scene.details) if scene and scene.details else ""

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """The live widget, with its present picture for readers that have no kernel."""
        bundle = super()._repr_mimebundle_(**options)
        bundle["text/plain"] = self._caption or "This demo has nothing to show with these settings."
        if self.canvas.image.value:
            bundle["image/png"] = base64.b64encode(self.canvas.image.value).decode("ascii")
        return bundle
