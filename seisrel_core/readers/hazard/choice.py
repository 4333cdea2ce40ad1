"""Which of a file's curves the user means. Where several would do, none is taken in silence."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel_core.messages import Message, message_of
from seisrel_core.readers.hazard.curve import HazardOptions, Measure, SiteCurve, plain_unit
from seisrel_core.readers.hazard.headings import normalised

_MOST_NAMES_SHOWN = 8
_SAME_PERIOD = 0.01  # So that period_s = 0.333 is 3 Hz.
_SAME_LEVELS = 0.05  # Columns in g and in gal differ by their rounding.


@dataclass(frozen=True, eq=False)
class Offer:
    """A curve that the file holds. `read` reads its numbers, and may refuse.

    `site` tells rows apart, `label` columns and `caption` tables: any may be a site.
    `variant` is a statistic or an edition, and is never one. `name` is shown to the user, who may
    give it, a part of it, or one of the `aliases` as `column`.
    """

    read: Callable[[], SiteCurve]
    measure: Measure | None
    period: float | None
    name: str
    aliases: tuple[str, ...] = ()
    sheet: str = ""
    site: str = ""
    label: str = ""
    caption: str = ""
    variant: str = ""
    years: float | None = None
    unit: str | None = None
    is_spread: bool = False
    is_hidden: bool = False

    @property
    def full_name(self) -> str:
        return f"{self.sheet}!{self.name}" if self.sheet else self.name


def chosen_curves(offers: Sequence[Offer], options: HazardOptions) -> list[SiteCurve]:
    """One curve for each measure and period, all of one site."""
    notes = []
    offers = _of_measure(_of_column(offers, options.column), options)
    offers = _preferring(offers, lambda offer: not offer.is_spread)
    if any(offer.is_hidden for offer in offers) and not all(offer.is_hidden for offer in offers):
        offers = [offer for offer in offers if not offer.is_hidden]
        notes.append(Message("Hidden columns of the hazard file were not read."))
    if options.years:
        offers = _preferring(offers, lambda offer: offer.years in (None, options.years))
    offers = _of_site(_in_one_unit(offers, options), options)
    curves = []
    groups = _by_measure(offers)
    for rivals in groups:
        offer, choice = _one_of(rivals)
        try:
            curve = offer.read()
        except ValueError as error:
            if len(groups) == 1:
                raise
            hint = Message("{cause}. To read one curve alone, give column", cause=message_of(error))
            raise ValueError(hint) from None
        curves.append(replace(curve, notes=(*choice, *curve.notes, *notes)))
    return curves


def some(names: Sequence[str]) -> str:
    """A list for a message, cut short if it is long."""
    shown = [name[:80] for name in names[:_MOST_NAMES_SHOWN]]
    return "; ".join(shown + ["…"] * (len(names) > len(shown)))


def names_column(column: str, name: str, aliases: Sequence[str]) -> bool:
    """Whether the option `column` is an alias, or is in the name as whole words."""
    wanted = normalised(column)
    as_words = rf"(?<![a-z\d.]){re.escape(wanted)}(?![a-z\d]|\.\d)"
    return wanted in map(normalised, aliases) or bool(re.search(as_words, normalised(name)))


def _preferring(offers: Sequence[Offer], is_better: Callable[[Offer], bool]) -> Sequence[Offer]:
    return list(filter(is_better, offers)) or offers


def _by_measure(offers: Sequence[Offer]) -> list[list[Offer]]:
    groups: dict[object, list[Offer]] = {}
    for offer in offers:
        groups.setdefault((offer.measure, offer.period), []).append(offer)
    return list(groups.values())


def _has_rivals(offers: Sequence[Offer], site_of: Callable[[Offer], object]) -> bool:
    keys = {(site_of(one), one.measure, one.period, one.variant, one.years) for one in offers}
    return len(keys) < len(offers)


def _of_column(offers: Sequence[Offer], column: str | None) -> Sequence[Offer]:
    if column is None:
        return offers
    wanted = normalised(column)
    named = [offer for offer in offers if names_column(column, offer.full_name, offer.aliases)]
    if not named:
        names = some(list(dict.fromkeys(offer.full_name for offer in offers)))
        raise ValueError(
            Message("has no column {column!r:.80}; it has {names}", column=column, names=names)
        )
    # A whole heading wins over a longer one that contains it.
    return _preferring(named, lambda one: wanted in map(normalised, one.name.split(" / ")))


def _of_measure(offers: Sequence[Offer], options: HazardOptions) -> Sequence[Offer]:
    def is_wanted(offer: Offer) -> bool:
        if options.period_s and offer.period:
            return math.isclose(offer.period, options.period_s, rel_tol=_SAME_PERIOD)
        return options.measure in (None, offer.measure)

    if wanted := list(filter(is_wanted, offers)):
        return wanted
    held = sorted({_measure_name(offer.measure, offer.period) for offer in offers})
    raise ValueError(
        Message(
            "has no curve of {measure}; it has {names}",
            measure=_measure_name(options.measure, options.period_s),
            names=some(held),
        )
    )


def _measure_name(measure: str | None, period: float | None) -> str:
    return f"sa({period:g} s)" if period else str(measure)


def _in_one_unit(offers: Sequence[Offer], options: HazardOptions) -> Sequence[Offer]:
    """Without the columns that only repeat another in a second unit."""
    if len({offer.unit for offer in offers}) == 1:
        return offers
    unit = options.unit and plain_unit(options.unit)
    first: dict[object, Offer] = {}
    repeats = set()
    for one in sorted(offers, key=lambda offer: offer.unit != unit):
        key = (one.sheet, one.site, one.label, one.variant, one.measure, one.period, one.years)
        other = first.setdefault(key, one)
        if one.unit != other.unit and (other.unit == unit or _agree(one.read(), other.read())):
            repeats.add(one)
    return [offer for offer in offers if offer not in repeats]


def _agree(one: SiteCurve, other: SiteCurve) -> bool:
    if not np.array_equal(one.rate, other.rate):
        return False
    rounding = _SAME_LEVELS / 10 * one.intensity[-1]
    return np.allclose(one.intensity, other.intensity, rtol=_SAME_LEVELS, atol=rounding)


def _of_site(offers: Sequence[Offer], options: HazardOptions) -> Sequence[Offer]:
    sites = _sites(offers)
    if options.site is None and len(sites) > 1:
        names = [f"{number} = {name}" for number, name in enumerate(sites, 1)]
        raise ValueError(
            Message(
                "holds {count} sites or cases: give site, from 1 to {count}, or column ({names})",
                count=len(sites),
                names=some(names),
            )
        )
    if (options.site or 1) > len(sites):
        raise ValueError(
            Message("has no site {site}; it holds {count}", site=options.site, count=len(sites))
        )
    return list(sites.values())[(options.site or 1) - 1]


def _sites(offers: Sequence[Offer]) -> dict[str, list[Offer]]:
    """By name, in the file's order. Labels and sheets count only where they tell rivals apart."""
    ways: list[Callable[[Offer], object]] = [
        lambda offer: offer.site,
        lambda offer: (offer.site, offer.sheet),
        lambda offer: (offer.site, offer.label),
        lambda offer: (offer.site, offer.caption),
        lambda offer: (offer.site, offer.label, offer.sheet, offer.caption),
    ]
    site_of = next((way for way in ways if not _has_rivals(offers, way)), ways[-1])
    seen: Counter[object] = Counter()
    groups: dict[object, list[Offer]] = {}
    for one in offers:
        # Curves that nothing tells apart are numbered as they come.
        curve = (site_of(one), one.measure, one.period, one.variant, one.years)
        groups.setdefault((site_of(one), seen[curve]), []).append(one)
        seen[curve] += 1
    sites: dict[str, list[Offer]] = {}
    by_rows_alone = site_of is ways[0]
    has_captions = len({offer.caption for offer in offers}) > 1
    for number, group in enumerate(groups.values(), 1):
        first = group[0]
        place = first.site or (first.caption if has_captions else "")
        name = place if by_rows_alone else f"{place} {first.full_name}".strip()
        sites[f"{name} #{number}" if name in sites else name] = group
    return sites


def _one_of(rivals: Sequence[Offer]) -> tuple[Offer, list[str]]:
    """The only curve or else the mean, with a note of that choice."""
    if len(rivals) == 1:
        return rivals[0], []
    means = [offer for offer in rivals if offer.variant == "mean"]
    if len(means) != 1:
        names = some([offer.full_name for offer in rivals])
        raise ValueError(Message("holds several curves: give column ({names})", names=names))
    note = Message(
        "The hazard file holds several curves, and the mean was taken. Give hazard.column for "
        "another: {names}.",
        names=some([offer.name for offer in rivals if offer is not means[0]]),
    )
    return means[0], [note]
