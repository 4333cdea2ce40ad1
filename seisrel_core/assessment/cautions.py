"""What limits one assessment's results, as plain sentences."""

from collections.abc import Iterator

import numpy as np

from seisrel_core import jra1996
from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.schema import Scatter

_FEW_RECORDINGS = 10
_LARGE_SCALE = 10
_LARGE_BAR_STRAIN = 0.06
_SLENDER_DEPTHS = 2.5
_ORDINARY_CONCRETE_MPA = 40
_SPAN_ALLOWANCE = 0.9  # Spans are often measured between the legs' inner faces.


def cautions(assessment: Assessment) -> list[str]:
    topics = (_on_the_pier, _on_the_ties, _on_shear, _on_the_records, _on_the_hazard)
    return [sentence for topic in topics for sentence in topic(assessment)]


def _on_the_pier(assessment: Assessment) -> Iterator[str]:
    section = assessment.pier.section
    if assessment.pier.height < _SLENDER_DEPTHS * np.asarray(section.depth):
        yield f"The height is under {_SLENDER_DEPTHS} depths; the formulas are for slender columns."
    if assessment.file.materials.concrete_strength_MPa > _ORDINARY_CONCRETE_MPA:
        yield (
            f"The concrete is over {_ORDINARY_CONCRETE_MPA} MPa. The stress-strain law and the "
            "shear table are for ordinary strengths, and are stretched here."
        )
    between_bars = 2 * max(float(section.reach(layer)) for layer in section.layers)
    curvature = max(float(one.flexure.ultimate_curvature) for one in assessment.checks.values())
    if curvature * between_bars > _LARGE_BAR_STRAIN:
        yield (
            f"The tension bars stretch by about {curvature * between_bars:.0%} at the ultimate "
            "state. The method ignores their buckling and fracture, so the ductility is probably "
            "overstated."
        )
    if (flexibility := assessment.trials.flexibility) > 1.1:
        yield (
            "With period_s, the bearings and foundation stay elastic, so the column's plastic "
            f"ductility is {flexibility:.1f} times the whole system's. The checks ignore this; "
            "the probabilities count it."
        )


def _on_the_ties(assessment: Assessment) -> Iterator[str]:
    file, ratio = assessment.file, assessment.pier.section.tie_ratio
    core = file.section.sizes_mm[0] - 2 * min(layer.cover_mm for layer in file.bars)
    span = core if file.section.shape == "circle" else core / (file.ties.legs - 1)
    if file.ties.effective_length_mm < _SPAN_ALLOWANCE * span:
        yield (
            f"ties.effective_length_mm is {file.ties.effective_length_mm:g}, but these ties span "
            f"at least {span:.0f} mm. Unless others confine the core, the ductility is overstated."
        )
    if ratio > jra1996.MAX_TIE_RATIO:
        yield f"The tie ratio of {ratio:.2%} confines as {jra1996.MAX_TIE_RATIO:.1%}, the limit."


def _on_shear(assessment: Assessment) -> Iterator[str]:
    if assessment.file.scatter.shear_capacity == Scatter().shear_capacity:
        yield (
            "The code's shear formula is taken as exact. It is meant to err on the safe side, so "
            "shear damage is probably overstated, and its band is too narrow."
        )
    if assessment.check.failure_mode != "flexure":
        yield (
            "This pier fails in shear. Its flexural results are as if shear did not fail, so "
            "read the overall ones: minor, major and failure."
        )


def _on_the_records(assessment: Assessment) -> Iterator[str]:
    if assessment.uses_default_records:
        yield (
            "The records are the FEMA P695 set (PEER NGA), a stand-in that was not chosen for "
            "this site, its ground type or the type of motion."
        )
    if assessment.left_out:
        yield str(assessment.left_out)
    recordings, scales = assessment.recordings.max() + 1, assessment.design_scales
    if recordings == 1:
        yield "There is only one recording, so no band can be given."
    elif recordings < _FEW_RECORDINGS:
        yield f"There are only {recordings} recordings, so the bands are too narrow."
    if weak := np.count_nonzero(scales > _LARGE_SCALE):
        yield (
            f"To reach the design motion, {weak} of {scales.size} components are scaled by over "
            f"{_LARGE_SCALE} (at most {scales.max():.0f}). Weak shaking scaled up may not resemble "
            "strong shaking."
        )
    if assessment.at_design["failure"].probability == 0:
        yield "No trial failed at the design intensity: the chance is small, not zero."


def _on_the_hazard(assessment: Assessment) -> Iterator[str]:
    hazard = assessment.file.hazard
    if not hazard:
        return
    found = assessment.at_matrix_intensities
    if (first := found["minor"].probability[0]) > 0.05:
        yield (
            f"Damage is already {first:.0%} likely at the hazard's first point. Weaker shaking "
            "is left out, so the risk is understated: add shorter return periods."
        )
    unseen = (1 - found["failure"].probability[-1]) / hazard.return_period_years[-1]
    if unseen > 0.1 * assessment.annual_rates["failure"].probability:
        yield (
            "Shaking beyond the hazard's last point counts as that point, so the risk of "
            "failure may be understated by over a tenth: add longer return periods."
        )
