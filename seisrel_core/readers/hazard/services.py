"""The JSON replies of J-SHIS and of the USGS."""

import re
from collections.abc import Iterator
from typing import Any

from seisrel_core.readers.hazard.curve import (
    HazardOptions,
    SiteCurve,
    chosen_site,
    named_measure,
    site_curve,
    span,
)


def read_reply(reply: Any, options: HazardOptions) -> list[SiteCurve]:
    if isinstance(reply, dict):
        if str(reply.get("status", "success")).lower() != "success":
            said = reply.get("error") or reply.get("message") or reply.get("response") or ""
            raise ValueError(
                f"the service answered {reply['status']!r}, with no curve {said!s:.100}"
            )
        try:
            if "sim" in reply and "prob" in reply:
                return [_jshis(reply, options)]
            response = reply.get("response")
            if isinstance(response, dict) and "hazardCurves" in response:
                return list(_usgs(response))
            if isinstance(response, list) and response and "metadata" in response[0]:
                return list(_older_usgs(response, options))
        except (KeyError, TypeError, AttributeError, IndexError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            raise ValueError(f"not a whole hazard curve: {cause}") from None
    raise ValueError("not a hazard curve: JSON, but not a curve from J-SHIS or the USGS")


def _jshis(reply: dict[str, Any], options: HazardOptions) -> SiteCurve:
    levels, about = reply["sim"], reply.get("metaData") or {}
    if levels["type"] != "bv":
        raise ValueError(f"its J-SHIS measure is {levels['type']!r}; only 'bv', velocity, is read")
    # The request names the span as T30 or T50, and a reply may repeat it.
    spans = {found[1] for value in about.values() if (found := re.fullmatch(r"T(\d+)", str(value)))}
    years = span(float(spans.pop()) if len(spans) == 1 else None, options)
    chances = reply["prob"]["value"]
    return site_curve(
        "J-SHIS", ("pgv", None), levels["value"], levels["unit"], chances, years, True
    )


def _usgs(response: dict[str, Any]) -> Iterator[SiteCurve]:
    for curves in response["hazardCurves"]:
        if measure := named_measure(curves["imt"]["value"]):
            values = _total(curves["data"])["values"]
            unit = "cm/s" if measure[0] == "pgv" else "g"
            yield site_curve("USGS", measure, values["xs"], unit, values["ys"], None)


def _older_usgs(response: list[Any], options: HazardOptions) -> Iterator[SiteCurve]:
    """Its entries are the grid points around a site, or else the kinds of source."""
    for curves in response:
        about, entries = curves["metadata"], curves["data"]
        if measure := named_measure(about["imt"]["value"]):
            by_source = any("component" in entry for entry in entries)
            entry = _total(entries) if by_source else entries[chosen_site(len(entries), options)]
            levels = about["xvals"] if "xvals" in about else about["xvalues"]
            rates = entry["yvals"] if "yvals" in entry else entry["yvalues"]
            unit = "cm/s" if measure[0] == "pgv" else "g"
            yield site_curve("USGS", measure, levels, unit, rates, None)


def _total(entries: list[Any]) -> Any:
    return {str(entry["component"]).capitalize(): entry for entry in entries}["Total"]
