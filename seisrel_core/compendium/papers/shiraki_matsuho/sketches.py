"""Drawings of the idea, the frame, its masses and modes, the soil filter and the site."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers.shiraki_matsuho.model import (
    QUAKES,
    SECTIONS,
    first_tower_mode,
    section_points,
)
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.output.style import COLOURS, subplots
from seisrel_core.structures.frame import Frame
from seisrel_core.structures.frame_modes import Modes
from seisrel_core.units import GAL

_KM_PER_DEGREE = 111.2


def idea_figure() -> Figure:
    """Two ground motions, the bridge, and its bending against a limit. Not to scale."""
    figure, (shaking, bridge, bending) = subplots(1, 3, height=2.1, width_ratios=[1, 1.25, 1])
    time = np.linspace(0, 1, 600)
    near = _beats(time, cycles=(19, 26, 31)) * (time < 0.55)
    far = _beats(time, cycles=(6.5, 8, 10.3))
    shaking.plot(time, 1.5 + near / np.abs(near).max(), linewidth=0.9)
    shaking.plot(time, -1.5 + far / np.abs(far).max(), linewidth=0.9)
    shaking.text(1, 1.8, "near:\nfast, short", color=COLOURS[0], ha="right")
    shaking.text(1, -3.2, "distant: slow, long", color=COLOURS[1], ha="right")
    shaking.set(title="1. The ground shakes", ylim=(-3.3, 2.8))

    _draw_elevation(bridge)
    bridge.set_title("2. The bridge vibrates")

    moment = _beats(time, cycles=(11, 12.3, 13.4))
    moment *= 1.15 / np.abs(moment).max()
    bending.plot(time, moment, color="0.25", linewidth=0.9)
    bending.plot(time, np.where(np.abs(moment) > 1, moment, np.nan), color=COLOURS[3], lw=3)
    bending.hlines([-1, 1], 0, 1, color=COLOURS[3], linestyle="--", linewidth=1)
    bending.text(1, 1.08, "limit", color=COLOURS[3], ha="right")
    bending.text(1, -1.45, "time →", ha="right")
    bending.set(title="3. Does bending pass a limit?", ylim=(-1.5, 1.4))
    for axes in (shaking, bridge, bending):
        axes.set_axis_off()
    return figure


def frame_figure(frame: Frame) -> tuple[Figure, pd.DataFrame]:
    figure, (whole, tower) = subplots(2, 1, width=7.2, height=4.3, height_ratios=[1, 1.15])
    points = section_points(frame)
    for axes in (whole, tower):
        _draw_frame(axes, frame, frame.points)
        axes.plot(*points.T, "o", label="Section", markersize=3.5)
        axes.set(ylabel="Height above deck (m)", ylim=(-13, 45))
    _draw_supports(whole, frame, width=16)
    _draw_supports(tower, frame, width=9)
    for number, point in enumerate(points[:19], 1):
        shift = {1: (6, -9), 5: (6, 3), 15: (8, 3), 19: (-9, -9)}.get(number, (0, -9))
        _label(whole, str(number), point, shift, "center")
    for number, point in enumerate(points[19:23], 20):
        # Section 20 is labelled above its cables, and the others between them and the tower.
        _label(tower, f"{number} ({number + 4})", point, (4, -7 if number == 21 else 2), "left")
    _label(tower, "Clamped foot", (106, -9), (0, 0), "left")
    _label(tower, "Roller", (4, -7), (0, 0), "left")
    _label(tower, "Upper cable", (158, 18), (0, 0), "left")
    _label(tower, "Lower cable", (78, 17), (0, 0), "right")
    whole.set_title("(a) The girder's sections, stretched in height")
    whole.legend(loc="upper center")
    tower.set(xlim=(-8, 215), xlabel="Distance (m)", aspect="equal")
    tower.set_title("(b) The left tower's sections, to scale; the right tower's are in brackets")
    return figure, pd.DataFrame(points, SECTIONS, ["x (m)", "height (m)"])


def mass_figure(frame: Frame, modes: Modes) -> tuple[Figure, pd.DataFrame]:
    figure, axes = subplots(width=7.2, height=2.3)
    _draw_frame(axes, frame, frame.points, "0.7")
    _draw_supports(axes, frame, width=16)
    lumped = modes.masses[: len(frame.points), :2] * ~frame.held[:, :2] / 1e3
    for axis, label in ((1, "Moves vertically"), (0, "Moves horizontally")):
        moving = lumped[:, axis] > 0
        x, y = frame.points[moving].T
        axes.scatter(x, y, lumped[moving, axis] / 4, label=label, zorder=3 - axis / 2)
    axes.set(xlabel="Distance (m)", ylabel="Height above deck (m)")
    axes.legend(loc="upper center")
    columns = ["x (m)", "height (m)", "horizontal mass (t)", "vertical mass (t)"]
    data = pd.DataFrame(np.column_stack([frame.points, lumped]), columns=columns)
    return figure, data[lumped.any(axis=1)]


def modes_figure(frame: Frame, modes_of: Mapping[str, Modes]) -> tuple[Figure, pd.DataFrame]:
    figure, panels = subplots(4, 2, height=4.4)
    data = pd.DataFrame(frame.points, columns=["x (m)", "height (m)"])
    for column, (name, modes), colour in zip(
        panels.T, modes_of.items(), COLOURS[::2], strict=False
    ):
        for axes, mode in zip(column, (0, 1, 2, first_tower_mode(modes)), strict=True):
            shape = modes.shapes[mode, : len(frame.points), :2]
            shape = shape / np.abs(shape).max() * np.sign(shape[:11].sum() + shape[21:27].sum())
            _draw_frame(axes, frame, frame.points, "0.85")
            _draw_frame(axes, frame, frame.points + 16 * shape, colour)
            axes.set(title=f"{name}, mode {mode + 1}: {modes.periods[mode]:.2f} s", ylim=(-22, 48))
            axes.axis("off")
            data[[f"{name} mode {mode + 1} {axis}" for axis in "xy"]] = shape
    return figure, data


def filter_figure(soft: KanaiTajimi, stiff: KanaiTajimi) -> Figure:
    """Flat noise in, an oscillator, a peaked spectrum out."""
    figure, (before, soil, after) = subplots(1, 3, height=2.6, width_ratios=[1, 1.15, 1.2])
    omega = np.linspace(0, 60, 301)
    before.plot(omega, np.full_like(omega, soft.intensity / GAL**2), color="0.3")
    _label(before, "$G_0$", (30, soft.intensity / GAL**2), (0, 5), "center", fontsize=9)
    for ground, name, line in ((soft, "Soft", "--"), (stiff, "Stiff", "-")):
        label = f"{name}, $\\omega_g$ = {ground.filters[0][0]:g} rad/s"
        after.plot(omega, ground.density(omega) / GAL**2, line, label=label)
    after.legend(loc="upper right")
    top = 1.4 * after.get_ylim()[1]
    for axes, title in ((before, "(a) In: bedrock"), (after, "(c) Out: surface, $G_F$")):
        axes.set(title=title, xlabel="Circular frequency (rad/s)", ylim=(0, top))
        axes.set_ylabel("Spectral density (cm²/s³)")
    _draw_oscillator(soil)
    return figure


def epicentres(inputs: Inputs) -> pd.DataFrame:
    site = np.array(inputs["place.site"])
    scale = _KM_PER_DEGREE * np.array([np.cos(np.radians(site[1])), 1])
    places = {name: (inputs[f"place.{name}"] - site) * scale for name in QUAKES}
    return pd.DataFrame(places, ["east (km)", "north (km)"]).T.rename_axis("earthquake")


def draw_site(axes: Axes, inputs: Inputs) -> None:
    """The site, the paper's 200 km ring, and each source at its true and its assumed distance."""
    axes.add_patch(Circle((0, 0), 200, fill=False, linestyle=":", color="0.5"))
    _label(axes, "200 km", (0, 200), (0, -10), "center", color="0.4")
    texts = {"Bungo": ("6 August 1968", (-50, 95)), "Hyuga": ("1 April 1968", (0, -172))}
    for (name, place), colour in zip(epicentres(inputs).iterrows(), COLOURS, strict=False):
        assumed, (date, corner) = inputs[f"distance.{name}"], texts[str(name)]
        axes.add_patch(Circle((0, 0), assumed, fill=False, linestyle="--", color=colour))
        axes.plot([0, place.iloc[0]], [0, place.iloc[1]], "-*", markevery=[1], ms=9, color=colour)
        text = f"{QUAKES[str(name)]}\n{date}\n{np.hypot(*place):.0f} km ({assumed} assumed)"
        leader = {"arrowstyle": "-", "color": colour, "linewidth": 0.5, "shrinkB": 5}
        axes.annotate(
            text, tuple(place), corner, ha="center", fontsize=7.5, color=colour, arrowprops=leader
        )
    axes.plot(0, 0, "k^")
    leader = {"arrowstyle": "-", "linewidth": 0.5}
    axes.annotate("The site,\nUwajima", (0, 0), (95, 25), fontsize=7.5, arrowprops=leader)
    axes.set(xlabel="East of the site (km)", ylabel="North of the site (km)", aspect="equal")
    axes.set(xlim=(-215, 215), ylim=(-215, 215))
    axes.grid(False)


def _beats(time: Floats, cycles: tuple[float, ...]) -> Floats:
    """A sum of cosines that swells near the middle of the time from 0 to 1."""
    return np.cos(2 * np.pi * np.outer(time - 0.4, cycles)).sum(axis=1)


def _draw_elevation(axes: Axes) -> None:
    axes.plot([0, 440], [0, 0], color="0.25", linewidth=2.5)
    for tower in (100, 340):
        axes.plot([tower, tower], [-12, 42], color="0.25", linewidth=2)
        for reach, height in ((96, 41), (48, 28)):
            axes.plot([tower - reach, tower, tower + reach], [0, height, 0], color="0.45", lw=0.6)
    labels = {
        "tower base": ((100, 0), (70, -34)),
        "mid-span": ((220, 0), (235, -34)),
        "girder": ((400, 0), (390, -34)),
        "cable": ((285, 18), (220, 42)),
    }
    leader = {"arrowstyle": "-", "linewidth": 0.5}
    for text, (point, place) in labels.items():
        axes.annotate(text, point, place, ha="center", arrowprops=leader)
    axes.plot([100, 220], [0, 0], "o", color=COLOURS[3], markersize=6)
    axes.set_ylim(-50, 65)


def _draw_frame(axes: Axes, frame: Frame, points: Floats, colour: str = "0.25") -> None:
    widths = [1.4 if member.inertia else 0.5 for member in frame.members]
    axes.add_collection(
        LineCollection(list(points[frame.ends]), color=colour, linewidth=widths, zorder=1)
    )
    axes.autoscale_view()
    axes.grid(False)


def _draw_supports(axes: Axes, frame: Frame, width: float) -> None:
    """A hatched block for a clamp; a wheel on a line for a roller."""
    for node, held in frame.supports.items():
        x, y = frame.points[node]
        if "r" in held:
            corner = (x - width / 2, y - 5)
            axes.add_patch(Rectangle(corner, width, 5, hatch="//////", fill=False, linewidth=0))
            axes.plot([x - width / 2, x + width / 2], [y, y], "k")
        else:
            axes.plot(x, y - 1.8, "ko", markerfacecolor="white", markersize=5)
            axes.plot([x - width / 4, x + width / 4], [y - 3.8, y - 3.8], "k")


def _draw_oscillator(axes: Axes) -> None:
    axes.add_patch(Rectangle((0, 1.5), 10, 6, color="#F3E3BF", linewidth=0))
    axes.fill([0, 10, 10, 1, 1, 0], [0, 0, 1.5, 1.5, 6.5, 6.5], color="0.75", linewidth=0)
    axes.add_patch(Rectangle((6, 2.1), 3.2, 4, facecolor="white", edgecolor="black"))
    axes.plot([6.7, 8.5], [1.8, 1.8], "ko", markerfacecolor="white", markersize=5)
    spring = [1, 2, *np.linspace(2.2, 4.8, 8), 5, 6], 5.2 + np.array([0, 0, *[0.4, -0.4] * 4, 0, 0])
    pot = [1, 2.8, np.nan, 4.2, 2.8, 2.8, 4.2], [3.3, 3.3, np.nan, 3.8, 3.8, 2.8, 2.8]
    piston = [3.5, 3.5, np.nan, 3.5, 6], [3, 3.6, np.nan, 3.3, 3.3]
    for line in (spring, pot, piston):
        axes.plot(*line, "k", linewidth=1)
    words = {"$\\omega_g$": (3.5, 6.3), "$\\zeta_g$": (3.5, 2.1), "Soil\nlayer": (7.6, 4.1)}
    for text, (x, y) in (words | {"Bedrock": (2.6, 0.7), "Surface motion": (5, 9)}).items():
        axes.text(x, y, text, ha="center", va="center")
    for y, (left, right) in ((0.7, (6.4, 8.8)), (8.1, (2.5, 7.5))):
        axes.annotate("", (left, y), (right, y), arrowprops={"arrowstyle": "<->"})
    axes.set(xlim=(0, 10), ylim=(0, 10), title="(b) The soil as an oscillator")
    axes.axis("off")


def _label(
    axes: Axes,
    text: str,
    point: Floats | tuple[float, float],
    shift: tuple[float, float],
    align: str,
    **look: object,
) -> None:
    options: dict = {"textcoords": "offset points", "fontsize": 7, "ha": align} | look
    axes.annotate(text, (point[0], point[1]), shift, **options)
