"""Where a column lies outside the tests that the best-estimate capacity was fitted to."""

from seisrel_core.concrete.best_estimate.mechanics import axial_ratio, bar_diameter, web
from seisrel_core.concrete.section import Section
from seisrel_core.messages import Message

TESTED_RANGES: dict[str, tuple[float, float]] = {
    "depth (m)": (0.15, 0.92),
    "width over depth": (0.49, 2.0),
    "height over depth": (1.0, 8.0),
    "axial load ratio": (0.0, 0.74),
    "concrete strength (MPa)": (16.0, 120.0),
    "yield strength of the bars (MPa)": (240.0, 590.0),
    "ratio of main bars (%)": (0.52, 6.1),
    "ratio of ties in shear (%)": (0.06, 2.2),
    "tie spacing over bar diameter": (0.83, 17.0),
    "depth over bar diameter": (11.0, 49.0),
}


def column_measures(
    section: Section, height: float, tie_area: float, tie_spacing: float
) -> dict[str, float]:
    """The quantities of `TESTED_RANGES`, for one (not sampled) column in SI."""
    measures = {
        "depth (m)": section.depth,
        "width over depth": section.breadth / section.depth,
        "height over depth": height / section.depth,
        "axial load ratio": axial_ratio(section),
        "concrete strength (MPa)": section.concrete_strength / 1e6,
        "yield strength of the bars (MPa)": section.steel_strength / 1e6,
        "ratio of main bars (%)": 100 * section.steel_area / section.gross_area,
        "ratio of ties in shear (%)": 100 * tie_area / (tie_spacing * web(section).width),
        "tie spacing over bar diameter": tie_spacing / bar_diameter(section),
        "depth over bar diameter": section.depth / bar_diameter(section),
    }
    return {name: float(value) for name, value in measures.items()}


def outside_tests(
    section: Section, height: float, tie_area: float, tie_spacing: float
) -> list[str]:
    """A phrase for each way in which one column differs from all the tests, for a warning.

    Nearly every real pier is deeper than the tests.
    """
    phrases: list[str] = []
    if section.shape == "oval" or section.wall is not None:
        phrases.append(Message("the tests are all solid rectangles or circles"))
    if section.core_cover == 0 or any(one.strength is not None for one in section.layers):
        phrases.append(Message("no test has a jacket, or bars of more than one grade"))
    for name, value in column_measures(section, height, tie_area, tie_spacing).items():
        lowest, highest = TESTED_RANGES[name]
        if not lowest <= value <= highest:
            phrases.append(
                Message(
                    "{text} is {value}, and the tests cover {least} to {most}",
                    text=Message(name),
                    value=f"{value:.3g}",
                    least=f"{lowest:g}",
                    most=f"{highest:g}",
                )
            )
    return phrases
