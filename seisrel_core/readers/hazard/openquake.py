"""OpenQuake's CSV export of hazard curves. Its levels are in g, or cm/s for PGV (hazardlib.imt)."""

import re

from seisrel_core.readers.hazard.curve import (
    HazardOptions,
    SiteCurve,
    chosen_site,
    named_measure,
    site_curve,
    span,
)
from seisrel_core.readers.sheets import Sheet

LEVEL = re.compile(r"poe-(\d[\d.]*(?:e[-+]?\d+)?)", re.I)


def read_export(sheet: Sheet, title: str, options: HazardOptions) -> list[SiteCurve]:
    """`title` is the text above the headings, where the export states its settings."""
    stated = dict(re.findall(r"(imt|investigation_time)\s*=\s*['\"]*([\w.()]+)", title.lower()))
    name = stated.get("imt") or options.measure
    if not name:
        raise ValueError("has lost the first line of the OpenQuake export: give measure and years")
    if not (measure := ("sa", None) if name == "sa" else named_measure(name)):
        raise ValueError(f"its measure is {name.upper()}; only PGA, SA and PGV are read")
    time = stated.get("investigation_time")
    years = span(float(time) if time else None, options)
    rows = list(sheet)
    row = rows[chosen_site(len(rows), options)]
    row.check_width()
    levels = {name: found[1] for name in sheet.columns if (found := LEVEL.fullmatch(name))}
    if blank := [row[name] for name in levels if row[name].is_blank]:
        raise blank[0].error("is empty")
    chances = [row[name].number() for name in levels]
    unit = "cm/s" if measure[0] == "pgv" else "g"
    return [site_curve("OpenQuake", measure, list(levels.values()), unit, chances, years)]
