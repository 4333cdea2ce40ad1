"""Scrambled Sobol points in a few dimensions: those of `scipy.stats.qmc.Sobol`, bit for bit.

Importing scipy.stats takes longer than a pier's whole analysis.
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
    shift = own.integers(2, size=(dimensions, BITS), dtype=np.uint32) @ (1 << places)
    scramble = np.tril(own.integers(2, size=(dimensions, BITS, BITS), dtype=np.uint32))
    scramble[:, places, places] = 1
    numbers = [[1] * BITS, *(_extended(*start) for start in _DIRECTIONS[: dimensions - 1])]
    digits = (np.array(numbers) << places[::-1])[:, None, :] >> places[::-1, None] & 1
    directions = (1 << places[::-1]) @ (scramble @ digits % 2)
    points = shift[:, None]
    for bit in range(power):  # A Gray code is its first half, reflected.
        points = np.hstack([points, points[:, ::-1] ^ directions[:, bit, None]])
    return np.asarray(points)


def _extended(polynomial: int, first: tuple[int, ...]) -> list[int]:
    numbers, degree = list(first), len(first)
    while len(numbers) < BITS:
        new = numbers[-degree]
        for back in range(1, degree + 1):
            new ^= (polynomial >> (degree - back) & 1) * (numbers[-back] << back)
        numbers.append(new)
    return numbers
