"""How much the choice of records decides."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from seisrel_core import motions, reliability
from seisrel_core.checks import Floats
from seisrel_core.compendium.inputs import Inputs
from seisrel_core.compendium.papers.adachi_unjoh import model, scores
from seisrel_core.compendium.papers.adachi_unjoh.audit import findings
from seisrel_core.compendium.papers.adachi_unjoh.figures.capacity import input_names
from seisrel_core.compendium.papers.adachi_unjoh.figures.demand import records_used
from seisrel_core.compendium.papers.adachi_unjoh.figures.stored import published_rows
from seisrel_core.compendium.papers.adachi_unjoh.model import BAND, Setting, Simulation
from seisrel_core.compendium.papers.adachi_unjoh.scores import Rows
from seisrel_core.compendium.study import Study
from seisrel_core.motions.record import Record
from seisrel_core.output.style import COLOURS, mark_published, subplots

_READINGS = {
    "eq. 6 as printed (%)": {"yield_stiffness": "fixed"},
    "axial load as printed (%)": {"axial_load": "steel"},
}
_RANKED_HEIGHTS = (5, 10, 30)  # m


def gamma_curves(simulation: Simulation) -> scores.GammaCurves:
    return {
        (period, 1.5): simulation.gamma_sweep(period, 1.5, model.GAMMAS)
        for period in model.QUOTED_PERIODS
    }


def run_on(records: Sequence[Record], inputs: Inputs) -> tuple[Rows, findings.Measures]:
    """The reference run with other records: the rows and the findings that depend on them."""
    parameters = inputs.parameters
    simulation = Simulation(Setting.reference(inputs, parameters, records))
    spectra = model.reduction_spectra(records, parameters["damping"])
    heights = np.array(parameters["heights"])
    curves = {
        (shape, factor): simulation.sweep(shape, heights, factor)
        for shape in model.SHAPES
        for factor in parameters["safety_factors"]
    }
    ductility = simulation.design("rectangle", heights).ductility
    mean_reduction = [
        np.interp(own, model.DUCTILITIES, simulation.mean_reductions(pier.period))
        for own, pier in zip(ductility, curves["rectangle", 1.0], strict=True)
    ]
    cut = {p: simulation.sweep("rectangle", heights, 1.0, p / 100) for p in (100, 80, 60)}
    rows = (
        scores.of_spectra(spectra)
        | scores.of_curves(curves, ductility, np.array(mean_reduction))
        | scores.of_cut_piers(cut)
        | scores.of_gammas(gamma_curves(simulation))
    )
    return rows, findings.of_spectra(spectra) | findings.of_piers(simulation)


def stored_rows_with_cause(study: Study, cause: str) -> Rows:
    stored = scores.stored_run().rows
    return {key: stored[key] for key, row in published_rows(study).items() if row.cause == cause}


def show_stored_findings(study: Study) -> None:
    stored = scores.stored_run().measures
    rows = [
        (number, finding.claim, stored[name], "yes" if finding.is_met(stored[name]) else "no")
        for number, (name, finding) in enumerate(study.inputs.findings.items(), 1)
        if name in stored
    ]
    table = pd.DataFrame(rows, columns=["finding", "claim", "measure", "shown"])
    caption = (
        "The findings that depend on the records, in the **stored** run on Japanese records. "
        "They change no verdict, and a narrow miss is listed as no."
    )
    study.table("japanese-findings", table, caption)


def record_set_table(
    setting: Setting, records: Sequence[Record], heights: Floats, seed: int
) -> pd.DataFrame:
    """The rectangle's exceedance at 0.5-1.0 s, by safety factor and set of records."""
    recording, rows = motions.recording_labels(records), {}
    for name, members in model.record_sets(records).items():
        one = replace(setting, weights=members.astype(float))
        ours = Simulation(one)
        others = {label: Simulation(one.assuming(**change)) for label, change in _READINGS.items()}
        bands = model.Bands(recording[ours.record], seed)
        for factor in scores.LEVELS:
            curve = ours.sweep("rectangle", heights, factor)
            often = model.period_weights(curve, 0.5, 1.0) @ [pier.exceeded for pier in curve]
            band = bands.of(often.clip(0, 1))
            row = {"components": members.sum()} | dict(zip(BAND, band, strict=True))
            for label, other in others.items():
                row[label] = model.between(other.sweep("rectangle", heights, factor), 0.5, 1.0)
            rows[factor, name] = row
    return pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["SF", "records"]))


def show_record_sets(study: Study, table: pd.DataFrame) -> None:
    sizes = table.loc[1.0, "components"]
    figure, panels = subplots(1, 2, sharey=True, height=1.5 + 0.38 * len(sizes))
    places = np.arange(len(sizes))
    for axes, letter, (factor, quantity) in zip(panels, "ab", scores.LEVELS.items(), strict=True):
        own, printed = table.loc[factor], study.published("figure-14", quantity)
        axes.hlines(places, own["lower (%)"], own["upper (%)"], linewidth=2, alpha=0.5)
        axes.plot(own["exceedance (%)"], places, "o", markersize=6, label="Ours, with its 90% band")
        labels = "Eq. 6 as printed", "Axial load as in our copy"
        for column, label, marker, colour in zip(
            _READINGS, labels, "^x", COLOURS[1:], strict=False
        ):
            axes.plot(own[column], places + 0.25, marker, color=colour, label=label)
        axes.axvline(printed, color="black", linewidth=0.7)
        mark_published(axes, printed, -0.6, markersize=6)
        axes.set(title=f"({letter}) SF = {factor:g}", xlabel="Exceedance at 0.5-1.0 s (%)", xlim=0)
    names = [f"{name[0].upper()}{name[1:]} ({size})" for name, size in sizes.items()]
    panels[0].set(yticks=places, yticklabels=names, ylim=(len(sizes) - 0.4, -1))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    caption = (
        "The rectangular pier's chance of exceedance under each kind of record. The number of "
        f"components is in brackets ({records_used(study)})."
    )
    study.figure("record-sets", figure, caption, table)


def share_under_five_percent(setting: Setting, records: Sequence[Record]) -> pd.DataFrame:
    settings = {
        name: replace(setting, weights=members.astype(float))
        for name, members in model.record_sets(records).items()
    }
    for name, shaking in findings.wrong_shakings(setting).items():
        settings[f"wrong: {name}"] = replace(setting, shaking=shaking)
    table = pd.DataFrame(index=pd.Index(settings, name="records"))
    for load, reading in {"our load": "concrete", "printed load": "steel"}.items():
        for name, one in settings.items():
            piers = findings.all_shapes(Simulation(one.assuming(axial_load=reading)), 1.5)
            for scope in setting.inputs.variations["scope"].choices or ():
                under = model.percents(findings.in_scope(piers, scope)) <= 5
                table.loc[name, f"{scope}, {load} (%)"] = 100 * under.mean()
    return table.round()


def total_indices(setting: Setting, seed: int) -> Floats:
    """Sobol's total index of each uncertainty, as [variable, height]."""

    def is_exceeded(uniforms: Floats) -> Floats:
        piers = Simulation(replace(setting, uniforms=uniforms)).sweep(
            "rectangle", _RANKED_HEIGHTS, 1
        )
        return np.array([pier.exceeded for pier in piers], dtype=float)

    variables, trials = setting.uniforms.shape
    both = reliability.uniform_trials(np.random.default_rng([seed, 2]), 2 * variables, trials)
    return reliability.total_effects(is_exceeded, both[:variables], both[variables:])


def show_ranking(study: Study, indices: Floats) -> None:
    names = pd.Index(["record", "capacity formula", *input_names(study)], name="uncertainty")
    shares = pd.DataFrame(indices, names, [f"{h} m" for h in _RANKED_HEIGHTS]).sort_values("10 m")
    figure, axes = subplots(height=3.2)
    for offset, (height, share) in zip((0.27, 0, -0.27), shares.items(), strict=True):
        axes.barh(np.arange(len(shares)) + offset, share, 0.27, label=height)
    axes.set_yticks(range(len(shares)), shares.index.str.capitalize())
    axes.set(xlabel="Total Sobol index")
    axes.legend(title="Pier height", loc="lower right")
    caption = (
        "How much each uncertainty decides whether a pier is exceeded. These are rectangular "
        f"piers with SF = 1 ({records_used(study)})."
    )
    study.figure("ranking", figure, caption, shares[::-1])
