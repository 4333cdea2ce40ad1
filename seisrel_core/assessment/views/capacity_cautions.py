"""What limits the code's capacity and the best estimate, as plain sentences."""

from collections.abc import Iterator

import numpy as np

from seisrel_core.assessment.assessment import Assessment
from seisrel_core.assessment.trials.scatter import factors_used, given_errors
from seisrel_core.concrete.best_estimate.ranges import outside_tests

_MUCH_MORE_DUCTILE = 2
_LIGHT_TIES = 0.005  # ρs


def on_the_code(assessment: Assessment) -> Iterator[str]:
    file, checks = assessment.file, assessment.checks
    first, second = (float(one.capacity.ultimate_displacement) for one in checks.values())
    if first > second:
        yield (
            "δu is larger for Type I than for Type II, which loses its cover concrete. That "
            "follows from two recalled rules, so Type I's ductility may be overstated."
        )
    if file.analysis.capacity != "code":
        return
    shear = factors_used(file)["shear_capacity"]
    if (shear.mean, shear.cov) == (1, 0):
        yield (
            "The code's shear formula is taken as exact. It is meant to err on the safe side, so "
            "shear damage is probably overstated, and its band is too narrow."
        )
    if assessment.check.failure_mode != "flexure":
        yield (
            "This pier fails in shear. Its flexural results are as if shear did not fail, so "
            "read the overall ones: minor, major and failure."
        )


def on_the_errors(assessment: Assessment) -> Iterator[str]:
    if keys := given_errors(assessment.file):
        yield (
            f"The errors in [scatter] ({', '.join(keys)}) apply only to "
            f'capacity = "{assessment.file.analysis.capacity}". Errors measured for one model do '
            "not hold for the other, and those of small specimens may not hold at full size."
        )


def on_the_best_estimate(assessment: Assessment) -> Iterator[str]:
    """For an assessment that uses it."""
    pier, capacity = assessment.pier, assessment.capacity
    hinge = pier.segments[np.bincount(capacity.hinge).argmax()]
    column = hinge.section, pier.height - hinge.start, hinge.tie_area, hinge.tie_spacing
    if ways := outside_tests(*column):
        yield f"The pier lies outside the tests behind the best estimate: {'; '.join(ways)}."
    ends = np.minimum(capacity.ultimate_displacement, capacity.shear_displacement)
    gain = np.median(ends) / float(assessment.check.capacity.ultimate_displacement)
    if gain > _MUCH_MORE_DUCTILE and hinge.section.tie_ratio < _LIGHT_TIES:
        yield (
            f"The best estimate gives this lightly tied pier {gain:.1f} times the code's δu, and "
            "no full-size test supports that. Do not accept the pier on it alone."
        )
    elif gain > _MUCH_MORE_DUCTILE:
        yield (
            f"The best estimate gives {gain:.1f} times the code's δu, and no full-size test "
            "supports that."
        )
