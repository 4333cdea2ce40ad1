"""The printed values again, under readings of the text that the lesson does not use."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from seisrel_core import reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.papers.adachi_unjoh import model, scores
from seisrel_core.compendium.papers.adachi_unjoh.model import Setting, Simulation
from seisrel_core.compendium.papers.adachi_unjoh.model.simulation import WORKED_HEIGHT
from seisrel_core.compendium.papers.adachi_unjoh.scores import Rows
from seisrel_core.motions.record import Record


def table_2(setting: Setting, uniforms: Floats) -> pd.DataFrame:
    factors = setting.factors(uniforms)
    return scores.summary({shape: setting.over_design(shape, factors) for shape in model.SHAPES})


def rectangles(simulation: Simulation, heights: Floats) -> scores.Curves:
    return {("rectangle", sf): simulation.sweep("rectangle", heights, sf) for sf in scores.LEVELS}


def fixed_stiffness(setting: Setting, heights: Floats) -> Rows:
    simulation, prefix = Simulation(setting.assuming(yield_stiffness="fixed")), "eq. 6 as printed: "
    means = {
        scores.iddr_row(rule, with_error): simulation.iddr_by_rule(rule, with_error).mean()
        for rule in model.RULES
        for with_error in (False, True)
    }
    levels = scores.of_levels(rectangles(simulation, heights), prefix)
    return scores.under("section-5", means, prefix) | levels


def strict_words(simulation: Simulation, heights: Floats) -> Rows:
    ductility = [simulation.design(shape, heights).ductility for shape in model.SHAPES]
    under_half = [pier.mean_iddr <= 0.5 for pier in simulation.sweep("rectangle", heights, 1.0)]
    return {
        ("figure-11", "design ductility falls with height"): (np.diff(ductility) < 0).all(),
        ("figure-13", "mean IDDR at SF = 1 is at most 0.5 at nearly all periods"): (
            np.mean(under_half) >= scores.MOSTLY
        ),
    }


def both_ways(simulation: Simulation, records: Sequence[Record], damping: float) -> list[float]:
    """The worked pier's exceedance (%) from the tables, and from a time history for each trial."""
    setting = simulation.setting
    one_by_one = replace(
        setting.shaking,
        demands=lambda period, drawn, reduction: reliability.trial_demands(
            records, drawn, period, reduction, damping
        ),
    )
    ways = simulation, Simulation(replace(setting, shaking=one_by_one))
    return [way.sweep("rectangle", [WORKED_HEIGHT], 1.0)[0].percent for way in ways]
