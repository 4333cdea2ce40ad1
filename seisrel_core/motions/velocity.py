"""Peak ground velocity, from records that may have an offset or a drift."""

import numpy as np

from seisrel_core.motions.record import Record

LONGEST_PERIOD = 25.0  # s; slower motion is taken as drift.
_FILTER_ORDER = 8


def peak_velocity(record: Record) -> float:
    """In m/s. The acceleration's straight-line trend is removed before it is integrated, and then
    the velocity's mean and its periods past `LONGEST_PERIOD`, with no shift of phase."""
    time, ground = record.time - record.time.mean(), record.acceleration
    ground = ground - ground.mean() - time * (time @ ground) / (time @ time)
    velocity = record.dt * (np.cumsum(ground) - ground / 2)
    # Mirrored, its ends meet without a jump for the filter to ring at.
    mirrored = np.concatenate([velocity, velocity[::-1]])
    cycles = (np.fft.rfftfreq(mirrored.size, record.dt) * LONGEST_PERIOD) ** _FILTER_ORDER
    peak = float(np.abs(np.fft.irfft(np.fft.rfft(mirrored) * cycles / (1 + cycles))).max())
    if peak <= 1e-9 * record.pga * record.dt:
        raise ValueError(f"{record.label}: it has no velocity but drift")
    return peak
