"""Stationary response of a linear structure to random ground acceleration, mode by mode."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.motions.record import Record
from seisrel_core.motions.spectral_moments import (
    GAUSS_POINTS,
    GAUSS_WEIGHTS,
    SpectralMoments,
    resonance_quadrature,
)


class GroundSpectrum(Protocol):
    """A one-sided density (m²/s³) up to `cutoff` (rad/s), such as `KanaiTajimi`.

    `filters` lists its peaks as (circular frequency, damping), so that quadrature resolves them.
    """

    @property
    def cutoff(self) -> float: ...
    @property
    def filters(self) -> tuple[tuple[float, float], ...]: ...
    def density(self, omega: ArrayLike) -> Floats: ...


@dataclass(frozen=True, eq=False)
class StationaryResponse:
    """`srss` and `moments` by response quantity, and the modes' `correlation` matrix."""

    srss: Floats
    moments: SpectralMoments
    correlation: Floats

    @property
    def cqc(self) -> Floats:
        """The standard deviation with every cross-modal term (Shiraki & Matsuho, eq. 2.11)."""
        return self.moments.deviation


@dataclass(frozen=True, eq=False)
class ModalSystem:
    """A linear structure, described by its modes, whose base is shaken.

    ``response`` gives its stationary response to a ground spectrum, and ``history`` its response
    to a record.

    Parameters
    ----------
    frequencies : array_like, shape (modes,)
        Circular frequencies (rad/s).
    damping : float or array_like of shape (modes,)
        Ratios of critical damping.
    effects : array_like, shape (modes, quantities)
        Each mode's participation factor times its value of a displacement or force (ψ of
        Shiraki & Matsuho, eqs. 2.3 and 2.5). It is the quantity per metre of the displacement of
        that mode's oscillator.
    """

    frequencies: Floats
    damping: ArrayLike
    effects: Floats

    def __post_init__(self) -> None:
        frequencies = checks.positive("frequencies", self.frequencies)
        damping = checks.fraction("damping", checks.positive("damping", self.damping))
        effects = checks.finite("effects", self.effects)
        if frequencies.ndim != 1 or effects.ndim != 2 or len(effects) != frequencies.size:
            raise ValueError(
                f"effects must be [mode, quantity] with a row for each frequency, got shape "
                f"{effects.shape} for frequencies of shape {frequencies.shape}"
            )
        if damping.shape not in ((), frequencies.shape):
            raise ValueError(f"damping must be one ratio or one per mode, got {damping.size}")
        if not (excited := effects.any(axis=0)).all():
            raise ValueError(f"effects: quantity {excited.argmin()} is zero in every mode")
        object.__setattr__(self, "frequencies", frequencies)
        object.__setattr__(self, "damping", np.broadcast_to(damping, frequencies.shape))
        object.__setattr__(self, "effects", effects)

    def transfer(self, omega: ArrayLike) -> NDArray[np.complex128]:
        """Response per unit of ground acceleration at `omega` (rad/s), [omega, quantity].

        The sign is the paper's: that of a force along the ground's acceleration, not against it.
        """
        return self._modal_transfer(checks.at_least("omega", omega, 0)) @ self.effects

    def response(self, ground: GroundSpectrum) -> StationaryResponse:
        """Integrate the response spectrum (Shiraki & Matsuho, eqs. 2.1 and 2.6 to 2.11).

        Nothing is taken as white noise: the cross-modal integrals use the ground's own spectrum.
        """
        omega, weights = resonance_quadrature(*self._resonances(ground), ground.cutoff)
        power = weights * ground.density(omega)
        modal = self._modal_transfer(omega)
        covariance = ((modal.T * power) @ modal.conj()).real
        variances = covariance.diagonal()
        # Summing modes before squaring keeps a response that nearly cancels from going negative.
        gain = np.abs(modal @ self.effects) ** 2
        return StationaryResponse(
            srss=np.sqrt(variances @ self.effects**2),
            moments=SpectralMoments(*((power * omega**order) @ gain for order in range(3))),
            correlation=covariance / np.sqrt(np.outer(variances, variances)),
        )

    def pair_moments(self, ground: GroundSpectrum) -> Floats:
        """Find the spectral moments that each pair of modes shares (Shiraki & Matsuho, eq. 2.7).

        Parameters
        ----------
        ground : KanaiTajimi
            Or any other `GroundSpectrum` that is smooth away from its ``filters``.

        Returns
        -------
        ndarray, shape (3, modes, modes)
            The moments of order n = 0, 1 and 2 of the oscillators' displacements, in m²·(rad/s)ⁿ.
            For a column ``psi`` of ``effects``, ``pairs @ psi @ psi`` gives the three moments
            that ``response`` does.
        """
        omega, weights = _shared_panels(*self._resonances(ground), ground.cutoff)
        power = weights * ground.density(omega)
        modal = self._modal_transfer(omega)
        conjugate = modal.conj()
        return np.array([((modal.T * (power * omega**n)) @ conjugate).real for n in range(3)])

    def history(self, record: Record) -> Floats:
        """Response to a record, [sample, quantity], with the sign of `transfer`.

        Each mode is stepped exactly. The ground rises to its first sample from rest, over one step.
        """
        modal = np.empty((self.frequencies.size, record.acceleration.size))
        for mode, ratio in enumerate(np.asarray(self.damping)):
            # Time in units of 1/ω keeps the filter's coefficients well scaled.
            natural = self.frequencies[mode]
            oscillator = ([1], [1, 2 * ratio, 1])
            top, bottom, _ = signal.cont2discrete(oscillator, natural * record.dt, method="foh")
            modal[mode] = signal.lfilter(top[0] / natural**2, bottom, record.acceleration)
        return modal.T @ self.effects

    def _resonances(self, ground: GroundSpectrum) -> tuple[Floats, Floats]:
        """The frequencies and damping ratios of the modes and of the ground's filters."""
        peaks = np.vstack([np.column_stack([self.frequencies, self.damping]), *ground.filters])
        return peaks[:, 0], peaks[:, 1]

    def _modal_transfer(self, omega: Floats) -> NDArray[np.complex128]:
        omega, natural = omega[..., None], self.frequencies
        return 1 / (natural**2 - omega**2 + 2j * np.asarray(self.damping) * natural * omega)


def _shared_panels(frequencies: Floats, dampings: Floats, cutoff: float) -> tuple[Floats, Floats]:
    """Gauss nodes and weights on [0, cutoff], halving each panel that is wide beside a pole.

    `resonance_quadrature` grades about each resonance apart. With many modes, this needs several
    times fewer nodes.
    """
    # Beyond critical damping, this is the pole that is nearer to the real axis.
    poles = frequencies * (1j * dampings - np.sqrt(1 - dampings**2 + 0j))
    poles = np.abs(poles.real) + 1j * poles.imag
    half, centres = cutoff / 2, np.array([cutoff / 2])
    nodes, weights = [], []
    while centres.size:
        is_wide = 2 * half > np.abs(centres[:, None] - poles).min(axis=1)
        narrow = centres[~is_wide]
        nodes.append((narrow[:, None] + half * GAUSS_POINTS).ravel())
        weights.append(np.tile(half * GAUSS_WEIGHTS, narrow.size))
        half /= 2
        centres = np.concatenate([centres[is_wide] - half, centres[is_wide] + half])
    return np.concatenate(nodes), np.concatenate(weights)
