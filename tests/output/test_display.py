import io

import numpy as np
from PIL import Image

from seisrel_core.output import display
from seisrel_core.output.style import plot_band, png_bytes, subplots


def test_a_stored_figure_is_smaller_and_its_pale_bands_keep_their_colour(monkeypatch):
    figure, axes = subplots()
    x = np.linspace(0, 6, 50)
    for style in range(4):
        y = np.sin(x + style)
        plot_band(axes, x, y, y - 0.3, y + 0.3, style=style)
    shown = []
    monkeypatch.setattr(display, "display", lambda data, **_: shown.append(data["image/png"]))
    display.show_figure(figure)
    full = png_bytes(figure, display.SCREEN_DPI)
    stored, exact = (np.array(Image.open(io.BytesIO(p)).convert("RGB")) for p in (*shown, full))
    assert len(shown[0]) < len(full) / 2
    assert (stored == exact).all(axis=-1).mean() > 0.93
