"""Timing for ratios within one run."""

import math
import time
from collections.abc import Callable


def best_times(
    *functions: Callable[[], object],
    seconds: float = 3.0,
    clock: Callable[[], float] = time.perf_counter,
) -> list[float]:
    """The shortest time (s) of each function, after a call that compiles or warms it.

    They take turns for about `seconds`, and at least three rounds, so that a busy moment on the
    machine falls on all of them.
    """
    for function in functions:
        function()
    best = [math.inf] * len(functions)
    rounds, deadline = 0, time.perf_counter() + seconds
    while rounds < 3 or time.perf_counter() < deadline:
        for place, function in enumerate(functions):
            start = clock()
            function()
            best[place] = min(best[place], clock() - start)
        rounds += 1
    return best
