"""Progress of a long run on standard error: a bar on a terminal, a line now and then in a log."""

import os
import sys
import time
from typing import Any

from tqdm import tqdm

QUIET_SECONDS = 2.0
LOG_SECONDS = 10.0


class Progress:
    """Shows nothing in a run's first seconds, so that a short run's messages stand alone."""

    def __init__(self, total: int | None, unit: str) -> None:
        self._total, self._unit, self._done = total, unit, 0
        self._started = time.monotonic()
        self._next_report = self._started + QUIET_SECONDS
        self._bar: tqdm[Any] | None = None

    def advance(self) -> None:
        self._done += 1
        if self._bar is not None:
            self._bar.update()
        elif (now := time.monotonic()) >= self._next_report:
            self._next_report = now + LOG_SECONDS
            if _can_draw_bar():
                self._bar = tqdm(total=self._total, initial=self._done, unit=self._unit)
            else:
                of = f" of {self._total}" if self._total else ""
                self.print_line(
                    f"seisrel: {self._done}{of} {self._unit}s in {now - self._started:.0f} s"
                )

    def print_line(self, line: str) -> None:
        """Print a line without breaking the bar."""
        tqdm.write(line, file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _can_draw_bar() -> bool:
    """Some containers give a terminal of no size, on which tqdm draws nothing."""
    try:
        return sys.stderr.isatty() and min(os.get_terminal_size(sys.stderr.fileno())) > 0
    except OSError:
        return False
