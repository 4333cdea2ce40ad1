"""The panel of controls that ends each notebook."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from seisrel_core.output.display import with_palette
from seisrel_core.output.style import png_bytes

_FALLBACK_START = "Slider for"
_LOOK = {"style": {"description_width": "15em"}, "layout": {"width": "36em", "max_width": "98%"}}


def slider(label: str, low: float, high: float, step: float, start: float) -> Any:
    return ipywidgets.FloatSlider(
        value=start,
        min=min(low, start),
        max=max(high, start),
        step=step,
        description=label,
        continuous_update=False,
        readout_format=".4g",
        **_LOOK,
    )


def choice(label: str, options: Sequence[Any], start: Any) -> Any:
    listed = list(options) if start in options else [*options, start]
    return ipywidgets.Dropdown(options=listed, value=start, description=label, **_LOOK)


def panel(draw: Callable[..., Figure], **controls: Any) -> None:
    """Show `draw(**values)` under its controls, each a `slider` or a `choice`.

    The first figure is drawn outside any widget callback, so that an error in it fails the cell.
    """

    def drawn() -> bytes:
        return png_bytes(draw(**{name: control.value for name, control in controls.items()}))

    picture = ipywidgets.Image(value=drawn(), layout={"max_width": "100%"})
    message = ipywidgets.Label(style={"font_weight": "bold"})

    def redraw(_: object) -> None:
        try:
            picture.value, message.value = drawn(), ""
        except Exception as error:  # A callback's error would otherwise go to a hidden log.
            message.value = f"Not redrawn: {error}"

    for control in controls.values():
        control.observe(redraw, "value")
    parts = [*controls.values(), message, picture]
    box = ipywidgets.VBox(parts, layout={"align_items": "flex-start"})
    labels = ", ".join(f"'{control.description}'" for control in controls.values())
    fallback = f"{_FALLBACK_START} {labels}: run this notebook in JupyterLab to use the panel."
    still = {"image/png": with_palette(bytes(picture.value))} if len(controls) > 1 else {}
    about = {"image/png": {"alt": "The panel at its starting values"}}
    bundle = box._repr_mimebundle_() | still | {"text/plain": fallback}
    display(bundle, metadata=about if still else None, raw=True)


def is_panel(bundle: Mapping[str, Any]) -> bool:
    """Whether a notebook's output is what `panel` shows."""
    return str(bundle.get("text/plain", "")).startswith(_FALLBACK_START)


def explore(
    draw: Callable[[float], Figure], label: str, low: float, high: float, step: float, start: float
) -> None:
    """Show `draw(value)` under one slider."""
    panel(lambda value: draw(value), value=slider(label, low, high, step, start))
