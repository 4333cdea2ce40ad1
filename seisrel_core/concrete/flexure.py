"""Cracking, first yield, the ultimate state and the moment-curvature curve (JRA 1996)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seisrel_core import checks
from seisrel_core.checks import Floats
from seisrel_core.concrete import fibre_kernel
from seisrel_core.concrete.bars import bar_rows
from seisrel_core.concrete.materials import confined_concrete, cracking_stress
from seisrel_core.concrete.scalars import not_negative, positive
from seisrel_core.concrete.section import Section
from seisrel_core.jra1996 import MotionType
from seisrel_core.messages import Message


@dataclass(frozen=True)
class Flexure:
    """A section's limit states: curvatures in 1/m and moments in N·m, one for each sample."""

    cracking_curvature: Floats
    cracking_moment: Floats
    first_yield_curvature: Floats
    first_yield_moment: Floats
    ultimate_curvature: Floats
    ultimate_moment: Floats

    @property
    def yield_stiffness(self) -> Floats:
        """The secant stiffness at first yield (N·m²)."""
        return self.first_yield_moment / self.first_yield_curvature

    @property
    def yield_curvature(self) -> Floats:
        """The corner of the elastoplastic idealisation: φy = φy0 Mu / My0."""
        return self.ultimate_moment / self.yield_stiffness


def analyse_section(section: Section, motion_type: MotionType = "II") -> Flexure:
    """Find a section's cracking, first-yield and ultimate states, by JRA 1996.

    First yield is at the outermost tension bar. The ultimate state has the concrete's ultimate
    strain at the outermost compression bar, or at the section's ``core_cover``.

    Parameters
    ----------
    section : Section
        Its numbers may be arrays of samples.
    motion_type : {"I", "II"}
        Plate-boundary or inland motion, which sets the concrete's ultimate strain.

    Returns
    -------
    Flexure
        A curvature (1/m) and a moment (N·m) for each state, in the samples' shape.

    Raises
    ------
    ValueError
        If the concrete crushes before the bars yield, or never crushes.

    Examples
    --------
    >>> from seisrel_core.concrete import Section, circular_layer
    >>> section = Section(
    ...     shape="circle",
    ...     depth=2.4,
    ...     layers=(circular_layer(cover=0.12, area=0.0413, bars=52),),
    ...     concrete_strength=24e6,
    ...     concrete_modulus=24.5e9,
    ...     steel_strength=[295e6, 345e6],
    ...     steel_modulus=206e9,
    ...     tie_ratio=0.0042,
    ...     tie_strength=295e6,
    ...     axial_load=5e6,
    ... )
    >>> (analyse_section(section).ultimate_moment / 1e6).round(1).tolist()
    [16.1, 17.9]
    """
    shape, properties, layers, rows = _kernel_arrays(section, motion_type)
    points, status = fibre_kernel.limit_states(properties, layers, rows)
    _raise_on_failure(status, properties)
    cracking_curvature, cracking_moment = _cracking(section)
    states = points.reshape(*shape, points.shape[1])
    return Flexure(
        cracking_curvature=np.full(shape, cracking_curvature),
        cracking_moment=np.full(shape, cracking_moment),
        first_yield_curvature=states[..., fibre_kernel.FIRST_YIELD_CURVATURE],
        first_yield_moment=states[..., fibre_kernel.FIRST_YIELD_MOMENT],
        ultimate_curvature=states[..., fibre_kernel.ULTIMATE_CURVATURE],
        ultimate_moment=states[..., fibre_kernel.ULTIMATE_MOMENT],
    )


def moment_curvature(
    section: Section, motion_type: MotionType = "II", points: int = 100
) -> tuple[Floats, Floats]:
    """Trace the cracked section's moment from zero, through first yield, to the ultimate state.

    Parameters
    ----------
    section : Section
        Its numbers may be arrays of samples.
    motion_type : {"I", "II"}
        Plate-boundary or inland motion, which sets the concrete's ultimate strain.
    points : int
        On each curve, at least 4. A quarter of them come before first yield.

    Returns
    -------
    curvatures, moments : ndarray, shape (..., points)
        In 1/m and N·m. The leading axes are those of the samples.
    """
    elastic_points = checks.count("points", points, 4) // 4
    shape, properties, layers, rows = _kernel_arrays(section, motion_type)
    limits, status = fibre_kernel.limit_states(properties, layers, rows)
    _raise_on_failure(status, properties)
    first_yield = limits[:, fibre_kernel.FIRST_YIELD_CURVATURE]
    ultimate = limits[:, fibre_kernel.ULTIMATE_CURVATURE]
    elastic = np.linspace(0, first_yield, elastic_points, endpoint=False, axis=1)
    plastic = np.geomspace(first_yield, ultimate, points - elastic_points, axis=1)
    curvatures = np.ascontiguousarray(np.hstack([elastic, plastic]))
    moments, status = fibre_kernel.moments(properties, layers, rows, curvatures)
    _raise_on_failure(status, properties)
    return curvatures.reshape(*shape, points), moments.reshape(*shape, points)


def _cracking(section: Section) -> tuple[Floats, Floats]:
    """Mc = Z (σbt + N/A) and φc = Mc / (Ec I), on the transformed section."""
    depth = positive("depth", section.depth)
    modulus = positive("concrete_modulus", section.concrete_modulus)
    modular_ratio = section.steel_modulus / modulus
    area, inertia = section.gross_area + modular_ratio * section.steel_area, section.gross_inertia
    for layer, mean_square in zip(
        section.layers, bar_rows(section.layers).mean_squares, strict=True
    ):
        gyration_squared = mean_square * section.reach(layer) ** 2
        inertia = inertia + modular_ratio * layer.area * gyration_squared
    stress = cracking_stress(section.concrete_strength) + section.axial_load / area
    moment = stress * inertia / (depth / 2)
    return moment / (modulus * inertia), moment


def _kernel_arrays(
    section: Section, motion_type: MotionType
) -> tuple[tuple[int, ...], Floats, Floats, Floats]:
    """The samples' shape, then the properties, layers and rows that `fibre_kernel` takes."""
    concrete = confined_concrete(
        section.confined_as,
        section.concrete_strength,
        section.concrete_modulus,
        section.tie_ratio,
        section.tie_strength,
        motion_type,
    )
    # Type I keeps the concrete outside the bars until its stress has fallen to zero.
    exhausted = concrete.peak_strain + concrete.peak_stress / concrete.falling_slope
    half_depth, radius = positive("depth", section.depth) / 2, section.radius[()]
    core = section.core_cover
    properties = [
        half_depth,
        section.breadth - 2 * radius,
        concrete.modulus,
        concrete.peak_stress,
        concrete.peak_strain,
        concrete.falling_slope,
        concrete.ultimate_strain,
        concrete.ultimate_strain if motion_type == "II" else exhausted,
        positive("steel_strength", section.steel_strength),
        positive("steel_modulus", section.steel_modulus),
        not_negative("axial_load", section.axial_load),
        radius,
        0.0 if section.wall is None else section.wall,
        0.0 if core is None else half_depth - core,
    ]
    layers = []
    for layer in section.layers:
        layers += [section.reach(layer), layer.area, section.strength_of(layer)]
    rows = bar_rows(section.layers).table
    if all(isinstance(value, float) for value in properties + layers):
        return (), np.array([properties]), np.array([layers]), rows
    columns = np.broadcast_arrays(*properties, *layers)
    flat = [column.ravel() for column in columns]
    split = len(properties)
    property_table = np.stack(flat[:split], 1, dtype=float)
    layer_table = np.stack(flat[split:], 1, dtype=float)
    return columns[0].shape, property_table, layer_table, rows


def _raise_on_failure(status: NDArray[np.int64], properties: Floats) -> None:
    failed = status.nonzero()[0]
    if failed.size == 0:
        return
    first = failed[0]
    load = fibre_kernel.Sample(*properties[first]).axial_load / 1e3
    if status[first] == fibre_kernel.NOT_CONVERGED:
        cause = Message("the section's axial equilibrium did not converge")
        raise checks.ConvergenceError(at_samples(cause, failed, status.size))
    if status[first] == fibre_kernel.OVERLOADED:
        cause = Message(
            "the section cannot carry an axial load of {load:.6g} kN in flexure: "
            "the concrete crushes before the bars yield",
            load=load,
        )
    else:
        cause = Message(
            "the section has no ultimate state under an axial load of {load:.6g} kN: the "
            "bars stretch past 100% before the concrete reaches its ultimate strain",
            load=load,
        )
    raise ValueError(at_samples(cause, failed, status.size))


def at_samples(cause: Message, failed: NDArray[np.intp], count: int) -> Message:
    """The cause of an error, with the samples that it stopped if there are several."""
    if count == 1:
        return cause
    return Message(
        "{term} (sample {first}; {failed} of {count} fail)",
        term=cause,
        first=int(failed[0]),
        failed=failed.size,
        count=count,
    )
