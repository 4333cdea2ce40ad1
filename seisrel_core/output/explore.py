"""The slider panel that ends each notebook."""

import html
from collections.abc import Callable

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from seisrel_core.output.style import png_bytes


def explore(
    draw: Callable[[float], Figure], label: str, low: float, high: float, step: float, start: float
) -> None:
    """Show `draw(value)` under a slider.

    The first figure is drawn outside any widget callback, so that an error in it fails the cell.
    """
    slider = ipywidgets.FloatSlider(
        value=start,
        min=min(low, start),
        max=max(high, start),
        step=step,
        description=label,
        continuous_update=False,
        readout_format=".4g",
        style={"description_width": "initial"},
        layout={"width": "32em"},
    )
    picture = ipywidgets.Image(value=png_bytes(draw(start)), layout={"max_width": "100%"})
    message = ipywidgets.HTML()

    def redraw(_: object) -> None:
        try:
            picture.value, message.value = png_bytes(draw(slider.value)), ""
        except Exception as error:  # A callback's error would otherwise go to a hidden log.
            message.value = f"<b>Not redrawn:</b> {html.escape(str(error))}"

    slider.observe(redraw, "value")
    panel = ipywidgets.VBox([slider, message, picture], layout={"align_items": "flex-start"})
    fallback = f"Slider for '{label}': run this notebook in JupyterLab to use it."
    display(panel._repr_mimebundle_() | {"text/plain": fallback}, raw=True)
