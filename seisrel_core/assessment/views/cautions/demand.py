"""What limits the demand: the weights, P-Δ, the code's edition, the hazard and the records."""

from collections.abc import Iterator

import numpy as np

from seisrel_core.assessment.assessment import LIMITS, Assessment
from seisrel_core.assessment.trials.design_motion import TOLERANCE
from seisrel_core.assessment.views import tables
from seisrel_core.assessment.views.cautions.sizes import (
    CHECK_THIS_FIRST,
    LARGE,
    MODERATE,
    OTHER_RECORDS,
    SOIL,
    Caution,
    WhatIf,
)
from seisrel_core.messages import Message
from seisrel_core.motions.selection import LeftOut
from seisrel_core.output.language import listed
from seisrel_core.units import GRAVITY

_FEW_RECORDINGS = 10
_LARGE_SCALE = 10
_EXTREME_PGA = 4 * GRAVITY
_LARGE_GRAVITY_SHARE = 0.1
_FAR_PERIOD = 1.5
_CONCRETE_KN_PER_M3 = 24.5
# A deck presses on an ordinary column with 0.3 to 3 MPa, and on a broad wall with 0.1 or more.
_LEAST_STRESS, _LOW_STRESS = 0.08e6, 0.3e6
# Mu over the deck's weight times the depth is about 1 to 7, and nine times that in tonnes.
_NEEDLESS_STRENGTH = 9


def left_out_sentence(left_out: LeftOut) -> Message:
    kinds = []
    if count := left_out.counts.get("borehole"):
        kinds.append(Message("{count} borehole", count=count))
    if count := left_out.counts.get("vertical"):
        kinds.append(Message("{count} vertical", count=count))
    labels: str = ", ".join(left_out.first_labels)
    if unnamed := len(left_out) - len(left_out.first_labels):
        labels = Message("{labels} and {count} more", labels=labels, count=unnamed)
    if len(left_out) == 1:
        return Message("Left out {kinds} component: {labels}.", kinds=kinds[0], labels=labels)
    return Message(
        "Left out {kinds} components: {labels}.", kinds=listed(kinds, " and "), labels=labels
    )


def on_the_weights(assessment: Assessment) -> Iterator[Caution]:
    file, pier, case = assessment.file, assessment.pier, assessment.case
    table, given = ("transverse", file.transverse) if case.transverse else ("pier", file.pier)
    if case.retrofitted or not given:
        return
    area, weight = float(pier.section.gross_area), pier.superstructure_weight
    moment = assessment.check.segments[0].flexural_strength * pier.height
    is_needless = moment / (weight * float(pier.section.depth)) > _NEEDLESS_STRENGTH
    suspects = {}
    if weight / area < (_LOW_STRESS if is_needless else _LEAST_STRESS):
        suspects["superstructure_weight_kN"] = given.superstructure_weight_kN
    concrete_kN = _CONCRETE_KN_PER_M3 * area * file.pier.height_m
    if given.own_weight_kN and given.own_weight_kN < 0.25 * concrete_kN:
        suspects["own_weight_kN"] = given.own_weight_kN
    if given.axial_load_kN and given.axial_load_kN < 0.6 * concrete_kN:
        suspects["axial_load_kN"] = given.axial_load_kN
    for key, value in suspects.items():
        text = Message(
            "{key} is {value:g}, which is very light for this column. If that is in tonnes, give "
            "{force:.0f} kN.",
            key=f"{table}.{key}",
            value=value,
            force=value * GRAVITY,
        )
        yield Caution(text, CHECK_THIS_FIRST)


def on_p_delta(assessment: Assessment) -> Iterator[Caution]:
    if assessment.file.analysis.p_delta:
        return
    capacity, kinds = assessment.capacity, assessment.oscillators
    ends = np.minimum(capacity.ultimate_displacement, capacity.shear_displacement)
    column = ends * capacity.stiffness / capacity.yield_force
    system = 1 + np.maximum(column - 1, 0) / kinds.flexibility[kinds.kind]
    if (share := float(np.median(kinds.stability[kinds.kind] * system))) > _LARGE_GRAVITY_SHARE:
        text = Message(
            "P-Δ is off, but it matters: at the ultimate displacement, gravity takes {share:.0%} "
            "of the lateral strength. The probabilities are too low; give p_delta = true in "
            "[analysis].",
            share=share,
        )
        yield Caution(text, WhatIf(demand=1 + share))


def on_the_edition(assessment: Assessment) -> Iterator[Caution]:
    site = assessment.file.site
    if not site.region:
        text = Message(
            "The demand is that of 1996, whose Type I can be half of today's. For today's, give "
            "edition = 2012 and region in [site]."
        )
        # It matters most where twice the demand would turn a pass into a fail.
        ratio = max(row.ratio for row in tables.check_rows(assessment) if row.motion == "I")
        could_fail = ratio > 0.5 and not tables.failed_checks(assessment)
        yield Caution(text, 2 * ratio if could_fail else 1.0)
        return
    yield Caution(
        Message(
            "Only the demand is that of 2012. The checks use the capacity and safety factors of "
            "1996, so they are not those of the 2012 or 2017 edition."
        )
    )
    if site.zone_factor != 1:
        yield Caution(
            Message(
                "site.zone_factor is not used: the factors of region {region} stand for it.",
                region=site.region,
            )
        )


def on_the_hazard(assessment: Assessment) -> Iterator[Caution]:
    hazard, curve = assessment.file.hazard, assessment.curve
    if not (hazard and curve):
        return
    for warning in curve.warnings:
        yield Caution(warning, MODERATE if warning in curve.notes else CHECK_THIS_FIRST)
    minor, failure = LIMITS.index("minor"), LIMITS.index("failure")
    damaged = assessment.record_shares(curve.intensity[0], assessment.measure)[minor].mean()
    if damaged > 0.05:
        text = Message(
            "Damage is already {share:.0%} likely at the hazard's first point. Weaker shaking is "
            "left out, so the risk is understated: add shorter return periods.",
            share=damaged,
        )
        yield Caution(text, 1 + (LARGE - 1) * damaged)
    passed = assessment.record_shares(curve.intensity[-1], assessment.measure)[failure].mean()
    seen, unseen = assessment.record_rates[failure].mean(), (1 - passed) * curve.rate[-1]
    if not curve.reaches_zero and unseen > 0.1 * seen:
        text = Message(
            "The hazard curve stops too early: at its last point, only {share:.0%} of the trials "
            "exceed their last limit. Stronger shaking counts as that point, so the risk may be "
            "understated by over a tenth: add longer return periods.",
            share=passed,
        )
        yield Caution(text, 1 + unseen / seen if seen else CHECK_THIS_FIRST)
    if curve.on_bedrock and not hazard.amplification:
        text = Message(
            "The hazard is of velocity on engineering bedrock, and hazard.amplification is not "
            "given. Soil shakes more, so the risk is understated unless the pier stands on rock."
        )
        yield Caution(text, SOIL)
    if curve.source == "J-SHIS":
        yield Caution(
            Message(
                "J-SHIS probabilities are not Poisson: those of {years:g} years depend on when "
                "each fault last broke. They are turned into constant rates here, so the result "
                "is best for a life of about {years:g} years.",
                years=curve.years,
            )
        )
    period = assessment.check.period
    if curve.period and not 1 / _FAR_PERIOD < curve.period / period < _FAR_PERIOD:
        text = Message(
            "The hazard is of Sa at {period:g} s, far from the pier's {own:.2f} s, so the "
            "records' spectra supply the difference.",
            period=curve.period,
            own=period,
        )
        yield Caution(text, OTHER_RECORDS)
    periods = [one.check.period for one in assessment.cases.values()]
    if assessment.measure == "sa" and max(periods) > 1.1 * min(periods):
        text = Message(
            "One curve of Sa serves periods from {least:.2f} to {most:.2f} s, which biases the "
            'comparison. With measure = "pga", the records supply the difference.',
            least=min(periods),
            most=max(periods),
        )
        yield Caution(text, MODERATE)


def on_the_records(assessment: Assessment) -> Iterator[Caution]:
    if assessment.uses_default_records:
        text = Message(
            "The records are the FEMA P695 set (PEER NGA), a stand-in that was not chosen for "
            "this site, its ground type or the type of motion."
        )
        yield Caution(text, OTHER_RECORDS)
    if assessment.left_out:
        yield Caution(left_out_sentence(assessment.left_out))
    recordings, scales = assessment.recordings.max() + 1, tables.recorded_scales(assessment)
    if recordings == 1:
        yield Caution(Message("There is only one recording, so no band can be given."), 2 * LARGE)
    elif recordings < _FEW_RECORDINGS:
        text = Message(
            "There are only {count} recordings, so the bands are too narrow.", count=recordings
        )
        yield Caution(text, LARGE)
    if weak := np.count_nonzero(scales > _LARGE_SCALE):
        text = Message(
            "To reach the design motion, {weak} of {count} components are scaled by over {limit} "
            "(at most {most:.0f}). Weak shaking scaled up may not resemble strong shaking.",
            weak=weak,
            count=scales.size,
            limit=_LARGE_SCALE,
            most=scales.max(),
        )
        yield Caution(text, 1 + (LARGE - 1) * weak / scales.size)
    peaks = assessment.design_scales * assessment.intensities("pga")
    if extreme := np.count_nonzero(peaks > _EXTREME_PGA):
        text = Message(
            "The scale factors are extreme: in the design motion, {extreme} of {count} components "
            "peak at over {limit:g} g (at most {most:.1f} g). Choose records that suit the pier's "
            'period, or give motions = "matched" in [analysis].',
            extreme=extreme,
            count=peaks.size,
            limit=_EXTREME_PGA / GRAVITY,
            most=peaks.max() / GRAVITY,
        )
        yield Caution(text, 1 + (LARGE - 1) * extreme / peaks.size)
    if matched := assessment.matched:
        if missed := sum(not match.converged for match in matched.matches):
            yield Caution(
                Message(
                    "{missed} of {count} matched waves miss the code's spectrum by over "
                    "{limit:.0%} (at most {most:.0%}).",
                    missed=missed,
                    count=len(matched.matches),
                    limit=TOLERANCE,
                    most=matched.misfit,
                )
            )
        if assessment.file.hazard:
            text = Message(
                "The fragility and the lifetime risk scale the matched waves, so every earthquake "
                "has the shape of the code's spectrum. That can change the risk several times "
                'over, and narrows its band. For the risk, prefer motions = "scaled".'
            )
            yield Caution(text, LARGE)
    if assessment.at_design["failure"].probability == 0:
        yield Caution(
            Message(
                "No trial exceeded its last limit in the design motion: the chance is small, not "
                "zero."
            )
        )
