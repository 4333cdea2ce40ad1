"""The JSON replies of J-SHIS and of the USGS."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from seisrel_core.messages import Message
from seisrel_core.readers.hazard.choice import Offer
from seisrel_core.readers.hazard.curve import (
    HazardOptions,
    Measure,
    SiteCurve,
    named_measure,
    site_curve,
    span,
    usual_unit,
)

_JSHIS_SPAN = re.compile(r"T(\d+)")  # The request names the span as T30 or T50.


def read_reply(text: str, options: HazardOptions) -> list[Offer]:
    try:
        # As floats, integers of any length are read quickly, and overflow to infinity.
        reply = json.loads(text, parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"its JSON is damaged or cut short ({error})") from None
    if isinstance(reply, dict):
        if str(reply.get("status", "success")).lower() != "success":
            said = reply.get("error") or reply.get("message") or reply.get("response") or ""
            raise ValueError(
                f"the service answered {reply['status']!r:.40}, with no curve {said!s:.100}"
            )
        try:
            if "sim" in reply and "prob" in reply:
                curve = _jshis(reply, options)
                return [Offer(lambda: curve, "pgv", None, "bv")]
            response = reply.get("response")
            if isinstance(response, dict) and "hazardCurves" in response:
                return _numbered(list(_usgs(response)))
            if isinstance(response, list) and response and "metadata" in response[0]:
                return _numbered(list(_older_usgs(response)))
        except (KeyError, TypeError, AttributeError, IndexError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
            raise ValueError(f"not a whole hazard curve: {cause}") from None
    raise ValueError(
        Message("is JSON, but not a curve from J-SHIS or the USGS: save the curve as a CSV table")
    )


def _jshis(reply: dict[str, Any], options: HazardOptions) -> SiteCurve:
    levels, about = reply["sim"], reply.get("metaData") or {}
    if levels["type"] != "bv":
        raise ValueError(
            f"its J-SHIS measure is {levels['type']!r:.40}; only 'bv', velocity, is read"
        )
    spans = {found[1] for value in about.values() if (found := _JSHIS_SPAN.fullmatch(str(value)))}
    years = span(float(spans.pop()) if len(spans) == 1 else None, options)
    chances = reply["prob"]["value"]
    curve = site_curve(
        "J-SHIS", ("pgv", None), levels["value"], levels["unit"], chances, years, True
    )
    return replace(curve, site=_value(about.get("meshcode")))


def _usgs(response: dict[str, Any]) -> Iterator[Offer]:
    for curves in response["hazardCurves"]:
        if measure := named_measure(name := curves["imt"]["value"]):
            for entry in _totals(curves["data"]):
                yield _offer(measure, name, entry["values"]["xs"], entry["values"]["ys"])


def _older_usgs(response: list[Any]) -> Iterator[Offer]:
    """Its entries are the grid points around a site, or else the kinds of source."""
    for curves in response:
        about, entries = curves["metadata"], curves["data"]
        if not (measure := named_measure(name := about["imt"]["value"])):
            continue
        levels = about["xvals"] if "xvals" in about else about["xvalues"]
        edition = " ".join(filter(None, (_value(about.get(key)) for key in ("edition", "vs30"))))
        by_source = any("component" in entry for entry in entries)
        for number, entry in enumerate(_totals(entries) if by_source else entries, 1):
            rates = entry["yvals"] if "yvals" in entry else entry["yvalues"]
            site = f"point {number}" if len(entries) > 1 and not by_source else ""
            yield _offer(measure, name, levels, rates, edition, site)


def _offer(
    measure: tuple[Measure, float | None],
    name: str,
    levels: Any,
    rates: Any,
    edition: str = "",
    site: str = "",
) -> Offer:
    name = f"{name} {edition}".strip()
    read = partial(_usgs_curve, measure, levels, rates, name, site)
    return Offer(read, *measure, name, site=site, variant=edition)


def _usgs_curve(
    measure: tuple[Measure, float | None], levels: Any, rates: Any, name: str, site: str
) -> SiteCurve:
    curve = site_curve("USGS", measure, levels, usual_unit(measure[0]), rates, None)
    return replace(curve, column=name, site=site)


def _numbered(offers: list[Offer]) -> list[Offer]:
    """Curves that the reply does not tell apart get a number, which `column` can name."""
    if not offers:
        raise ValueError("has no curve of PGA, Sa or PGV")
    counts = Counter((offer.name, offer.site) for offer in offers)
    seen: Counter[tuple[str, str]] = Counter()
    numbered = []
    for offer in offers:
        seen[key := (offer.name, offer.site)] += 1
        if counts[key] > 1:
            mark = f"#{seen[key]}"
            offer = replace(offer, name=f"{offer.name} {mark}", variant=offer.variant + mark)
        numbered.append(offer)
    return numbered


def _value(field: Any) -> str:
    """A field of the metadata, which may be wrapped as {"value": …}."""
    field = field.get("value") if isinstance(field, dict) else field
    return f"{field:.15g}" if isinstance(field, float) else str(field or "")[:80]


def _totals(entries: list[Any]) -> list[Any]:
    if totals := [entry for entry in entries if str(entry["component"]).lower() == "total"]:
        return totals
    raise KeyError("Total")
