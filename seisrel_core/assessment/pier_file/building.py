"""Turn a pier file into a `Pier` in SI, for one direction, as it is or retrofitted."""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from seisrel_core import jra1996
from seisrel_core.assessment.pier_file.column_schema import (
    Column,
    Jacket,
    Outline,
    Ties,
    Transverse,
)
from seisrel_core.assessment.pier_file.reinforcement import Run, column_runs, jacket_runs
from seisrel_core.assessment.pier_file.schema import PierFile
from seisrel_core.concrete.bridging import bridged
from seisrel_core.concrete.design_check import Pier, lengthened_period
from seisrel_core.concrete.section import Section, outline_area
from seisrel_core.concrete.stepped import Segment
from seisrel_core.units import SI_FACTORS

_CONCRETE_WEIGHT, _STEEL_WEIGHT = 24.5e3, 77e3  # N/m³
_MM, _MM2, _KN, _MPA = (SI_FACTORS[unit] for unit in ("mm", "mm2", "kN", "MPa"))


@dataclass(frozen=True)
class Case:
    """One of the analyses that a file asks for."""

    transverse: bool = False
    retrofitted: bool = False

    @property
    def words(self) -> list[str]:
        """What sets it apart from the first case."""
        words = []
        if self.transverse:
            words.append("transverse")
        if self.retrofitted:
            words.append("retrofitted")
        return words


AS_IT_IS = Case()


def cases_of(file: PierFile) -> list[Case]:
    directions = [False, True] if file.transverse else [False]
    states = [False, True] if file.jacket else [False]
    return [Case(direction, state) for direction in directions for state in states]


def build_pier(file: PierFile, case: Case = AS_IT_IS) -> Pier:
    """The pier at its nominal values, in SI."""
    if case not in cases_of(file):
        raise ValueError(f"the pier file describes no {' '.join(case.words)} pier")
    loading = file.transverse if case.transverse and file.transverse else file.pier
    height = loading.height_m or file.pier.height_m
    own, axial = _weights(file, file.transverse if case.transverse else None)
    runs = column_runs(file.bars, file.section, file.materials)
    jacket = file.jacket if case.retrofitted else None
    new_runs = jacket_runs(jacket, file.section, file.materials) if jacket else []
    size = min(file.section.sizes_mm) * _MM
    steps = [step for run in runs + new_runs for step in run.steps(size)]
    if jacket:
        steps += [jacket.starts_at_m, jacket.ends_at_m or inf]
    column_weight = min(_CONCRETE_WEIGHT * _area(file.section), own / file.pier.height_m)
    segments = []
    for start in sorted({step for step in steps if 0 <= step < height}):
        load = max(axial - column_weight * start, 0.0) + _jacket_weight(file, jacket, start)
        segment = _bare_segment(file, runs, start, load, case.transverse)
        if jacket and jacket.covers(start):
            segment = _jacketed(segment, jacket, new_runs, case.transverse)
        if case.transverse:
            segment = replace(segment, section=segment.section.turned())
        segments.append(segment)
    if jacket:
        segments = bridged(segments, height)
    pier = Pier(
        section=segments[0].section,
        height=height,
        superstructure_weight=loading.superstructure_weight_kN * _KN,
        own_weight=own + _jacket_weight(file, jacket, 0.0),
        tie_area=segments[0].tie_area,
        tie_spacing=segments[0].tie_spacing,
        period=loading.period_s,
        upper=tuple(segments[1:]),
    )
    if jacket and pier.period:
        before = build_pier(file, replace(case, retrofitted=False))
        return replace(pier, period=lengthened_period(before, pier))
    return pier


def _area(outline: Outline) -> float:
    width, depth = (size * _MM for size in outline.sizes_mm)
    solid = float(outline_area(outline.model_shape, width, depth))
    if not outline.wall_mm:
        return solid
    walls = 2 * outline.wall_mm * _MM
    return solid - float(outline_area(outline.model_shape, width - walls, depth - walls))


def _weights(file: PierFile, transverse: Transverse | None) -> tuple[float, float]:
    """The column's own weight and the axial load (N), which do not turn with the loading."""
    column = file.pier
    own = _CONCRETE_WEIGHT * _area(file.section) * column.height_m
    tables: list[Column | Transverse] = [column, transverse] if transverse else [column]
    for table in tables:
        if table.own_weight_kN is not None:
            own = table.own_weight_kN * _KN
    axial = column.superstructure_weight_kN * _KN + own
    for table in tables:
        if table.axial_load_kN is not None:
            axial = table.axial_load_kN * _KN
    return own, axial


def _jacket_weight(file: PierFile, jacket: Jacket | None, height: float) -> float:
    """That (N) of its part above a height."""
    if not jacket:
        return 0.0
    length = (jacket.ends_at_m or file.pier.height_m) - max(jacket.starts_at_m, height)
    area = _area(file.section.grown(jacket.thickness_mm)) - _area(file.section)
    unit_weight = _STEEL_WEIGHT if jacket.material == "steel" else _CONCRETE_WEIGHT
    return unit_weight * area * max(length, 0.0)


def _bare_segment(
    file: PierFile, runs: list[Run], start: float, load: float, transverse: bool
) -> Segment:
    outline, materials = file.section, file.materials
    width, depth = (size * _MM for size in outline.sizes_mm)
    strength, given = materials.concrete_strength_MPa * _MPA, materials.concrete_modulus_MPa
    layers = tuple(run.layer for run in runs if run.counts_at(start))
    ratio, tie_area, spacing = _ties(file.ties, transverse)
    section = Section(
        shape=outline.model_shape,
        width=None if outline.shape == "circle" else width,
        depth=depth,
        wall=None if outline.wall_mm is None else outline.wall_mm * _MM,
        layers=layers,
        # The ties stay where they are when the outer bars end.
        core_cover=min(x.cover_mm for x in file.bars) * _MM if len(layers) < len(runs) else None,
        concrete_strength=strength,
        concrete_modulus=given * _MPA if given else jra1996.concrete_modulus(strength),
        steel_strength=materials.steel_yield_MPa * _MPA,
        steel_modulus=materials.steel_modulus_MPa * _MPA,
        tie_ratio=ratio,
        tie_strength=(materials.tie_yield_MPa or materials.steel_yield_MPa) * _MPA,
        axial_load=load,
    )
    return Segment(start, section, tie_area, spacing)


def _ties(ties: Ties, transverse: bool) -> tuple[float, float, float]:
    """ρs, the area (m²) of one set along the loading, and the spacing (m)."""
    ratio = 4 * ties.bar_area_mm2 / (ties.spacing_mm * ties.span_mm(transverse))
    return ratio, ties.legs_along(transverse) * ties.bar_area_mm2 * _MM2, ties.spacing_mm * _MM


def _jacketed(bare: Segment, jacket: Jacket, runs: list[Run], transverse: bool) -> Segment:
    """Old and new act as one. The old ties are counted as new steel of the same yield force."""
    old, thickness = bare.section, jacket.thickness_mm * _MM
    layers = tuple(run.layer_at(bare.start) for run in runs if run.counts_at(bare.start))
    strength = (jacket.tie_yield_MPa or jacket.steel_yield_MPa) * _MPA
    as_new = np.asarray(old.tie_strength).item() / strength
    if jacket.ties and jacket.bars:
        # The compression zone lies in the jacket, outside the old ties.
        ratio, tie_area, spacing = _ties(jacket.ties, transverse)
        section = _thickened(old, thickness, jacket.concrete_strength_MPa)
        core_cover = min(bars.cover_mm for bars in jacket.bars) * _MM
    else:
        # A plate is a tie at every height, Ah / s = t, which spans the whole compression face.
        loaded = old.turned() if transverse else old
        span = np.maximum(old.breadth, old.depth) if old.shape == "rectangle" else loaded.breadth
        ratio = float(4 * thickness / span + as_new * old.tie_ratio)
        tie_area, spacing = 2 * thickness * bare.tie_spacing, bare.tie_spacing
        section, core_cover = old, 0.0
    section = replace(
        section,
        layers=section.layers + layers,
        core_cover=core_cover,
        tie_ratio=ratio,
        tie_strength=strength,
    )
    tie_area += as_new * bare.tie_area * spacing / bare.tie_spacing
    return Segment(bare.start, section, tie_area, spacing)


def _thickened(old: Section, thickness: float, strength_MPa: float | None) -> Section:
    """All of it takes the weaker of the two concretes."""
    grown = replace(
        old,
        depth=old.depth + 2 * thickness,
        width=None if old.width is None else old.width + 2 * thickness,
        wall=None if old.wall is None else old.wall + thickness,
        layers=tuple(replace(layer, cover=layer.cover + thickness) for layer in old.layers),
    )
    if strength_MPa and (strength := strength_MPa * _MPA) < old.concrete_strength:
        modulus = jra1996.concrete_modulus(strength)
        return replace(grown, concrete_strength=strength, concrete_modulus=modulus)
    return grown
