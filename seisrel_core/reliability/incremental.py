"""A fragility curve from motions that are each scaled through the same rising intensities."""

import numpy as np
from numpy.typing import ArrayLike

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.reliability.fragility import Fragility, fit_fragility

_STEP_DISPERSION = 1e-3  # One motion has no scatter, and its curve is a step.


def incremental_fragility(intensity: ArrayLike, response: ArrayLike, limit: float) -> Fragility:
    """Fit a fragility curve to motions that were each scaled through the same intensities.

    It is the curve of greatest likelihood for the counted shares. The counts fix no curve if
    they jump from none to all, as for one motion or a nearly rigid structure, or lie wholly to
    one side. It then has the logarithmic mean and scatter of the intensities at which the motions
    first reach the limit. Outside the intensities, response is taken as proportional to intensity.

    Parameters
    ----------
    intensity : array_like, shape (intensities,)
        Rising intensities, in any one unit.
    response : array_like, shape (motions, intensities)
        The peak response to each motion at each intensity.
    limit : float
        The response that counts as failure when it is exceeded, in the unit of ``response``.

    Returns
    -------
    Fragility
        Its ``median`` is in the unit of ``intensity``.
    """
    levels = checks.positive("intensity", intensity)
    values = checks.positive("response", response)
    limit = checks.single("limit", checks.positive("limit", limit))
    if levels.ndim != 1 or levels.size < 2 or (np.diff(levels) <= 0).any():
        raise ValueError("intensity must be at least 2 values in rising order")
    if values.shape[1:] != levels.shape or not len(values):
        raise ValueError(f"response must be [motion, {levels.size}], got shape {values.shape}")
    try:
        return fit_fragility(levels, (values > limit).sum(axis=0), len(values))
    except ValueError:
        reached = [_first_crossing(np.log(levels), row) for row in np.log(values / limit)]
        dispersion = max(float(np.std(reached)), _STEP_DISPERSION)
        return Fragility(float(np.exp(np.mean(reached))), dispersion)


def _first_crossing(level: Floats, excess: Floats) -> float:
    """Where `excess` first passes zero. Both are logarithms."""
    if excess[0] > 0:
        return float(level[0] - excess[0])
    if excess.max() <= 0:
        return float(level[-1] - excess[-1])
    after = int(np.argmax(excess > 0))
    return float(np.interp(0, excess[after - 1 : after + 1], level[after - 1 : after + 1]))
