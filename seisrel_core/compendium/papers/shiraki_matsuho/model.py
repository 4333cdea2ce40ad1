"""The Kamome Bridge, its 27 sections, and the method with a switch for each assumption."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.motions.attenuation import Attenuation
from seisrel_core.motions.kanai_tajimi import KanaiTajimi
from seisrel_core.motions.spectral_moments import SpectralMoments
from seisrel_core.reliability.first_passage import envelope_failure_probability
from seisrel_core.structures.cable_stayed import CableStayedBridge, Stay
from seisrel_core.structures.frame import Frame
from seisrel_core.structures.frame_modes import Modes, natural_modes
from seisrel_core.structures.random_vibration import ModalSystem
from seisrel_core.units import GAL, TF

QUAKES = {"Bungo": "Bungo Channel", "Hyuga": "Hyuga-nada"}
SECTIONS = pd.RangeIndex(1, 28, name="section")
# The three models: our guess at the authors' program, that with whole tower moments, and the text.
AS_COMPUTED = "as-computed"
SWAY_RESTORED = "as-computed, sway restored"
AS_DESCRIBED = "as-described"
MODELS = (AS_COMPUTED, SWAY_RESTORED, AS_DESCRIBED)
# Where the frame that has the printed modes departs from the text.
DEPARTURES = ("grounded cables", "pinned towers", "swapped areas")

# Sections 1-19 are the girder's inner nodes. Sections 20-27 are the lower ends of these members.
TOWER_MEMBERS = (24, 23, 22, 21, 29, 28, 27, 26)
# The same, with each tower's base at its clamped foot in place of the deck.
FOOT_MEMBERS = (24, 23, 22, 20, 29, 28, 27, 25)
# Places in an array of the 27 sections.
GIRDER, TOWERS, MIDSPAN, TOWER_BASE = slice(0, 19), slice(19, 27), 9, 22

Tables = Mapping[str, pd.DataFrame]  # as `assess` gives them, by number from "4.2" to "4.7"


class Earthquake(NamedTuple):
    ground: KanaiTajimi
    duration: float  # s


def fitted_values(inputs: Inputs) -> Floats:
    """Five tower lengths (m), the girder's and tower's weights (N/m), two anchor weights (N)."""
    return np.concatenate(list(inputs.group("identified").values()))


def kamome_bridge(inputs: Inputs, values: Floats, **changes: Any) -> CableStayedBridge:
    """The bridge as the text describes it, with nine `values` as in `fitted_values`."""
    lengths, masses = values[:5], values[5:] / inputs.si("loading.gravity")
    cables = inputs["cables.levels"], inputs["cables.reaches"], inputs.si("cables.areas")
    return CableStayedBridge(
        **inputs.group("bridge") | changes,
        levels=np.cumsum([0, *lengths]) - lengths[0],
        stays=list(map(Stay, *cables, masses[2:])),
        girder_mass=masses[0],
        tower_mass=masses[1],
    )


def stiffer_tower(inputs: Inputs) -> Floats:
    """Tower inertias with the larger one carried up past section 22, as Table 2.1 has it."""
    return inputs.si("bridge.tower_inertias")[[0, 1, 1, 3, 4]]


def varied_bridge(inputs: Inputs, variant: SimpleNamespace) -> CableStayedBridge:
    """The bridge of one draw of `[variations]`."""
    factors = [variant.tower_height, variant.girder_weight, variant.tower_weight]
    values = fitted_values(inputs) * np.repeat([*factors, variant.cable_weight], [5, 1, 1, 2])
    bridge = kamome_bridge(inputs, values)
    if variant.section_22 == "larger":
        bridge = replace(bridge, tower_inertias=stiffer_tower(inputs))
    upper, lower = bridge.stays
    return replace(bridge, stays=[upper, replace(lower, reach=variant.lower_reach)])


def with_swapped_areas(bridge: CableStayedBridge) -> CableStayedBridge:
    upper, lower = bridge.stays
    return replace(bridge, stays=[replace(upper, area=lower.area), replace(lower, area=upper.area)])


def with_grounded_cables(frame: Frame) -> Frame:
    """Each cable becomes two, each with one end on the bridge and the other held still.

    This is unphysical, which is why the frame solver does not offer it.
    """
    nodes, supports = list(frame.points), dict(frame.supports)
    members = [member for member in frame.members if member.inertia]
    for cable in (member for member in frame.members if not member.inertia):
        for live, held in ((cable.start, cable.end), (cable.end, cable.start)):
            supports[len(nodes)] = "xy"
            members.append(replace(cable, start=live, end=len(nodes)))
            nodes.append(nodes[held])
    return Frame(nodes, members, supports, frame.ties)


def girder_moments(modes: Modes) -> Floats:
    """Moments [mode, section 1-19]. Over a tower, the girder is cut on its main-span side."""
    start, end = modes.member_forces(0).moment, modes.member_forces(1).moment
    return np.hstack([start[:, 1:11], end[:, 10:19]])


def tower_forces(modes: Modes, kind: str = "moment") -> Floats:
    """A force [mode, member end] at the nine loaded member ends of a tower, down to its foot."""
    members = [*TOWER_MEMBERS[:4], FOOT_MEMBERS[3]]
    ends = [getattr(modes.member_forces(end), kind)[:, members] for end in (1, 0)]
    return np.stack(ends, axis=-1).reshape(len(modes.frequencies), -1)[:, 1:]


def section_points(frame: Frame) -> Floats:
    """x and height (m) of the 27 sections."""
    return frame.points[[*range(1, 20), *frame.ends[TOWER_MEMBERS, 0]]]


def first_tower_mode(modes: Modes) -> int:
    """The index of the first mode with most of its kinetic energy in the towers."""
    return int(np.argmax((modes.shapes**2 * modes.masses)[..., 0].sum(axis=1) > 0.5))


def modes_with(departures: Collection[str], bridge: CableStayedBridge) -> Modes:
    """The bridge's modes, with these of the `DEPARTURES`."""
    if "swapped areas" in departures:
        bridge = with_swapped_areas(bridge)
    frame = replace(bridge, rigid_joints="pinned towers" not in departures).frame()
    if "grounded cables" in departures:
        frame = with_grounded_cables(frame)
    return natural_modes(frame, bridge.masses())


def section_moments(
    modes: Modes, sway: bool = True, members: Sequence[int] = TOWER_MEMBERS
) -> Floats:
    """Moments (N·m) [mode, section]. Without `sway`, a tower's come from its rotations alone."""
    towers = modes if sway else replace(modes, shapes=modes.shapes * (0, 0, 1))
    return np.hstack([girder_moments(modes), towers.member_forces(0).moment[:, members]])


def thresholds(inputs: Inputs, moments: Sequence[float] | None = None) -> pd.Series:
    """The limit (tf·m) by section, where it is known. `moments` has one for each mirror pair."""
    pairs = zip(inputs["thresholds.sections"], moments or inputs["thresholds.moments"], strict=True)
    return pd.Series({section: limit for pair, limit in pairs for section in pair}).sort_index()


def table_cases(peaks: Sequence[float]) -> dict[str, tuple[str, float]]:
    """The earthquake and its peak (gal) in each of Tables 4.2 to 4.7."""
    cases = [(name, peak) for name in QUAKES for peak in peaks]
    return {f"4.{number}": case for number, case in enumerate(cases, 2)}


def modes_in_table(inputs: Inputs, number: str, modes_kept: int) -> int:
    """The authors' Table 4.2 has fewer modes than the rest. A reader's own count serves all six."""
    if number == "4.2" and modes_kept == inputs.parameters["modes_kept"]:
        return inputs["program.modes_in_table_4_2"]
    return modes_kept


def combine(effects: Floats, pairs: Floats) -> tuple[Floats, SpectralMoments]:
    """Each section's R.M.S. value and spectral moments, from `ModalSystem.pair_moments`."""
    rms = np.sqrt(pairs[0].diagonal() @ effects**2)
    return rms, SpectralMoments(*np.sum(effects * (pairs @ effects), axis=1))


def failure(limits: pd.Series, sigma: pd.Series, spread: pd.Series, duration: float) -> pd.Series:
    """Eq. 2.14 at the sections that have both a limit and a standard deviation."""
    known = limits.index.intersection(sigma.dropna().index)
    chances = envelope_failure_probability(limits[known], sigma[known], spread[known], duration)
    return pd.Series(chances, known)


def assess(effects: Floats, pairs: Floats, duration: float, limits: pd.Series) -> pd.DataFrame:
    """One of Tables 4.2 to 4.7: RMS, CQC and peak (tf·m), spread (rad/s) and Pf, by section."""
    rms, moments = combine(effects, pairs)
    table = pd.DataFrame({"RMS": rms, "CQC": moments.deviation}, SECTIONS)
    table["peak"], table["spread"] = moments.expected_peak(duration), moments.frequency_spread
    return table.assign(Pf=failure(limits, table.CQC, table.spread, duration))


@dataclass(frozen=True, eq=False)
class Method:
    """The lesson's calculation for one of `MODELS`. `replace` changes one assumption."""

    inputs: Inputs
    parameters: SimpleNamespace
    name: str
    bridge: CableStayedBridge
    direction: Floats
    duration_law: Attenuation
    cutoff: float  # rad/s, of the two earthquakes
    clipped: bool  # whether negative correlations between modes are set to zero
    tower_members: Sequence[int] = TOWER_MEMBERS

    @classmethod
    def of(cls, inputs: Inputs, parameters: Mapping[str, Any], name: str) -> "Method":
        like_the_authors = name != AS_DESCRIBED
        factor = inputs["program.cutoff_factor"] if like_the_authors else 1
        return cls(
            inputs,
            SimpleNamespace(**parameters),
            name,
            kamome_bridge(inputs, fitted_values(inputs)),
            inputs.si("loading.direction"),
            Attenuation(**inputs.group("duration_law")),
            cutoff=factor * parameters["site_cutoff"],
            clipped=like_the_authors,
        )

    @cached_property
    def modes(self) -> Modes:
        return modes_with(() if self.name == AS_DESCRIBED else DEPARTURES, self.bridge)

    def system(self, kept: int | None = None) -> ModalSystem:
        """The first `kept` modes, with the 27 sections' moments in tf·m."""
        kept = kept or self.parameters.modes_kept
        moments = section_moments(self.modes, self.name != AS_COMPUTED, self.tower_members)
        effects = self.modes.participation(self.direction)[:, None] * moments / TF
        return ModalSystem(self.modes.frequencies[:kept], self.parameters.damping, effects[:kept])

    def soils(self) -> list[KanaiTajimi]:
        """The four grounds of Table 4.1, from soft to stiff."""
        soil, cutoff = self.inputs.group("ground_study"), self.parameters.ground_cutoff
        return [
            KanaiTajimi(((frequency, soil["damping"]),), cutoff, soil["intensity"])
            for frequency in np.sort(soil["frequencies"])
        ]

    def earthquake(self, name: str, peak: float) -> Earthquake:
        """`name` is one of `QUAKES`, and `peak` is in gal."""
        distance = self.inputs.si(f"distance.{name}")
        magnitude = Attenuation(**self.inputs.group("peak_law")).magnitude_for(peak * GAL, distance)
        duration = float(self.duration_law.predict(magnitude, distance))
        spectrum = KanaiTajimi(getattr(self.parameters, f"{name.lower()}_filters"), self.cutoff)
        return Earthquake(spectrum.scaled_to_peak(peak * GAL, duration), duration)

    def earthquakes(self) -> dict[str, Earthquake]:
        cases = table_cases(self.parameters.peak_accelerations)
        return {number: self.earthquake(*case) for number, case in cases.items()}

    def pairs(self, system: ModalSystem, ground: KanaiTajimi) -> Floats:
        exact = system.pair_moments(ground)
        return np.maximum(exact, 0) if self.clipped else exact

    def tables(self, limits: pd.Series | None = None) -> dict[str, pd.DataFrame]:
        """Tables 4.2 to 4.7, against the stored thresholds unless `limits` are given."""
        limits = thresholds(self.inputs) if limits is None else limits
        tables = {}
        for number, (ground, duration) in self.earthquakes().items():
            kept = self.parameters.modes_kept
            if self.name != AS_DESCRIBED:
                kept = modes_in_table(self.inputs, number, kept)
            system = self.system(kept)
            tables[number] = assess(system.effects, self.pairs(system, ground), duration, limits)
        return tables
