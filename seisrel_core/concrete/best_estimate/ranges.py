"""Where a column lies outside the tests that the best-estimate capacity was fitted to."""

from seisrel_core.concrete.best_estimate.mechanics import axial_ratio, bar_diameter, web
from seisrel_core.concrete.section import Section
from seisrel_core.messages import Message

TESTED_RANGES: dict[str, tuple[float, float]] = {
    Message("depth (m)"): (0.08, 1.6),
    Message("width over depth"): (0.49, 2.0),
    Message("height over depth"): (1.0, 8.0),
    Message("axial load ratio"): (0.0, 0.91),
    Message("concrete strength (MPa)"): (16.0, 120.0),
    Message("yield strength of the bars (MPa)"): (240.0, 590.0),
    Message("ratio of main bars (%)"): (0.52, 6.1),
    Message("ratio of ties in shear (%)"): (0.045, 3.0),
    Message("tie spacing over bar diameter"): (0.83, 18.0),
    Message("depth over bar diameter"): (11.0, 49.0),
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
    measures = column_measures(section, height, tie_area, tie_spacing)
    for name, (lowest, highest) in TESTED_RANGES.items():
        value = measures[name]
        if not lowest <= value <= highest:
            phrases.append(
                Message(
                    "{text} is {value:.3g}, and the tests cover {least:g} to {most:g}",
                    text=name,
                    value=value,
                    least=lowest,
                    most=highest,
                )
            )
    return phrases
