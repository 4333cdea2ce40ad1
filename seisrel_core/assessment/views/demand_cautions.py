"""What limits the demand on a pier: its weights, the code's edition, P-Δ, records and hazard."""

from collections.abc import Iterator

import numpy as np

from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.pier_file.building import AS_IT_IS
from seisrel_core.assessment.trials.design_motion import TOLERANCE
from seisrel_core.assessment.views import tables
from seisrel_core.units import GRAVITY

_FEW_RECORDINGS = 10
_LARGE_SCALE = 10
_EXTREME_PGA = 4 * GRAVITY
_LARGE_GRAVITY_SHARE = 0.1
_FAR_PERIOD = 1.5
# A deck presses on an ordinary column with 0.3 to 3 MPa, and on a broad wall with 0.1 or more.
_LEAST_STRESS, _LOW_STRESS = 0.08e6, 0.3e6
# Mu over the deck's weight times the depth is about 1 to 7, and nine times that in tonnes.
_NEEDLESS_STRENGTH = 9


def on_the_weights(assessment: Assessment) -> Iterator[str]:
    file, pier, case = assessment.file, assessment.pier, assessment.case
    if case.retrofitted:
        return
    key, given = ("pier", file.pier) if case == AS_IT_IS else ("transverse", file.transverse)
    area, weight = float(pier.section.gross_area), pier.superstructure_weight
    moment = assessment.check.segments[0].flexural_strength * pier.height
    is_needless = moment / (weight * float(pier.section.depth)) > _NEEDLESS_STRENGTH
    suspects = []
    if weight / area < (_LOW_STRESS if is_needless else _LEAST_STRESS):
        suspects.append("superstructure_weight_kN")
    concrete_kN = 24.5 * area * file.pier.height_m
    if given and given.own_weight_kN and given.own_weight_kN < 0.25 * concrete_kN:
        suspects.append("own_weight_kN")
    if given and given.axial_load_kN and given.axial_load_kN < 0.6 * concrete_kN:
        suspects.append("axial_load_kN")
    for name in suspects:
        value = getattr(given, name)
        yield (
            f"{key}.{name} is {value:g}, which is very light for this column. If that is in "
            f"tonnes, give {value * GRAVITY:.0f} kN."
        )


def on_the_edition(assessment: Assessment) -> Iterator[str]:
    site = assessment.file.site
    if not site.region:
        yield (
            "The demand is that of 1996, whose Type I can be half of today's. For today's, give "
            "edition = 2012 and region in [site]."
        )
        return
    yield (
        "Only the demand is that of 2012. The checks use the capacity and safety factors of 1996, "
        "so they are not those of the 2012 or 2017 edition."
    )
    if site.zone_factor != 1:
        yield f"site.zone_factor is not used: the factors of region {site.region} stand for it."


def on_p_delta(assessment: Assessment) -> Iterator[str]:
    if assessment.file.analysis.p_delta:
        return
    capacity, kinds = assessment.capacity, assessment.oscillators
    ends = np.minimum(capacity.ultimate_displacement, capacity.shear_displacement)
    column = ends * capacity.stiffness / capacity.yield_force
    system = 1 + np.maximum(column - 1, 0) / kinds.flexibility[kinds.kind]
    if (share := np.median(kinds.stability[kinds.kind] * system)) > _LARGE_GRAVITY_SHARE:
        yield (
            f"P-Δ is off, but it matters: at the ultimate displacement, gravity takes {share:.0%} "
            "of the lateral strength. The probabilities are too low; give p_delta = true in "
            "[analysis]."
        )


def on_the_records(assessment: Assessment) -> Iterator[str]:
    if assessment.uses_default_records:
        yield (
            "The records are the FEMA P695 set (PEER NGA), a stand-in that was not chosen for "
            "this site, its ground type or the type of motion."
        )
    if assessment.left_out:
        yield str(assessment.left_out)
    recordings, scales = assessment.recordings.max() + 1, tables.recorded_scales(assessment)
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
    peaks = assessment.design_scales * assessment.intensities("pga")
    if extreme := np.count_nonzero(peaks > _EXTREME_PGA):
        yield (
            f"The scale factors are extreme: in the design motion, {extreme} of {peaks.size} "
            f"components peak at over {_EXTREME_PGA / GRAVITY:g} g (at most "
            f"{peaks.max() / GRAVITY:.1f} g). Choose records that suit the pier's period, or give "
            'motions = "matched" in [analysis].'
        )
    if matched := assessment.matched:
        if missed := sum(not match.converged for match in matched.matches):
            yield (
                f"{missed} of {len(matched.matches)} matched waves miss the code's spectrum by "
                f"over {TOLERANCE:.0%} (at most {matched.misfit:.0%})."
            )
        if assessment.file.hazard:
            yield (
                "The fragility and the lifetime risk scale the matched waves, so every earthquake "
                "has the shape of the code's spectrum. That can change the risk several times "
                'over, and narrows its band. For the risk, prefer motions = "scaled".'
            )
    if assessment.at_design["failure"].probability == 0:
        yield "No trial failed at the design intensity: the chance is small, not zero."


def on_the_hazard(assessment: Assessment) -> Iterator[str]:
    hazard, curve = assessment.file.hazard, assessment.curve
    if not (hazard and curve):
        return
    first, last = (
        assessment.record_shares(x, assessment.measure) for x in curve.intensity[[0, -1]]
    )
    damaged, failed = first[LIMITS.index("minor")].mean(), last[LIMITS.index("failure")].mean()
    if damaged > 0.05:
        yield (
            f"Damage is already {damaged:.0%} likely at the hazard's first point. Weaker shaking "
            "is left out, so the risk is understated: add shorter return periods."
        )
    unseen = (1 - failed) * curve.rate[-1]
    if (
        not curve.reaches_zero
        and unseen > 0.1 * assessment.record_rates[LIMITS.index("failure")].mean()
    ):
        yield (
            f"The hazard curve stops too early: at its last point, only {failed:.0%} of the trials "
            "fail. Stronger shaking counts as that point, so the risk of failure may be "
            "understated by over a tenth: add longer return periods."
        )
    if curve.on_bedrock and not hazard.amplification:
        yield (
            "The hazard is of velocity on engineering bedrock, and hazard.amplification is not "
            "given. Soil shakes more, so the risk is understated unless the pier stands on rock."
        )
    if curve.source == "J-SHIS":
        yield (
            f"J-SHIS probabilities are not Poisson: those of {curve.years:g} years depend on when "
            "each fault last broke. They are turned into constant rates here, so the result is "
            f"best for a life of about {curve.years:g} years."
        )
    period = assessment.check.period
    if curve.period and not 1 / _FAR_PERIOD < curve.period / period < _FAR_PERIOD:
        yield (
            f"The hazard is of Sa at {curve.period:g} s, far from the pier's {period:.2f} s, so "
            "the records' spectra supply the difference."
        )
