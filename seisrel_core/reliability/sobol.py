"""Scrambled Sobol points in a few dimensions: those of `scipy.stats.qmc.Sobol`, bit for bit.

SciPy's own cannot be had without importing all of scipy.stats, which `seisrel pier` does not
otherwise need. That would add over a third to the CPU time of the command's imports.
"""

import numpy as np
from numpy.typing import NDArray

BITS = 30
# Joe & Kuo's primitive polynomials and first direction numbers, from the second dimension on.
_DIRECTIONS = (
    (3, (1,)),
    (7, (1, 3)),
    (11, (1, 3, 1)),
    (13, (1, 1, 1)),
    (19, (1, 1, 3, 3)),
    (25, (1, 3, 5, 13)),
    (37, (1, 1, 5, 5, 17)),
    (41, (1, 1, 5, 5, 5)),
    (47, (1, 1, 7, 11, 19)),
    (55, (1, 1, 5, 1, 1)),
    (59, (1, 1, 1, 3, 11)),
)
MOST_DIMENSIONS = 1 + len(_DIRECTIONS)


def sobol_integers(rng: np.random.Generator, dimensions: int, power: int) -> NDArray[np.int64]:
    """2**power points times 2**BITS, as [dimension, point], by a linear scramble and a shift."""
    own, places = rng.spawn(1)[0], np.arange(BITS)
    values_rising = 2**places
    values_falling = values_rising[::-1]
    # The shift and the scramble are drawn in SciPy's order, so that a seed gives the same points.
    shift = own.integers(2, size=(dimensions, BITS), dtype=np.uint32) @ values_rising
    scramble = np.tril(own.integers(2, size=(dimensions, BITS, BITS), dtype=np.uint32))
    scramble[:, places, places] = 1

    numbers = [[1] * BITS]
    numbers += [_extended(polynomial, first) for polynomial, first in _DIRECTIONS[: dimensions - 1]]
    aligned = np.array(numbers) * values_falling  # [dimension, number]
    digits = aligned[:, None, :] // values_falling[:, None] % 2  # [dimension, digit, number]
    directions = values_falling @ (scramble @ digits % 2)

    points = shift[:, None]
    for bit in range(power):  # A Gray code is its first half, reflected.
        points = np.hstack([points, points[:, ::-1] ^ directions[:, bit, None]])
    return np.asarray(points)


def _extended(polynomial: int, first: tuple[int, ...]) -> list[int]:
    """All the direction numbers, by the recurrence whose coefficients are the polynomial's bits."""
    numbers, degree = list(first), len(first)
    while len(numbers) < BITS:
        new = numbers[-degree]
        for back in range(1, degree + 1):
            coefficient = (polynomial >> (degree - back)) & 1
            if coefficient:
                new ^= numbers[-back] << back
        numbers.append(new)
    return numbers
