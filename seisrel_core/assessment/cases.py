"""The owner of one pier file's cases: each direction, as it is and retrofitted, by each capacity.

An `Assessment` is a view of one case. It keeps its results here, so that any other view of that
case finds them. Nothing here refers back to an `Assessment`, so a pier's arrays are freed as soon
as its last view goes, without waiting for Python to look for cycles.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Generic, TypeVar

from seisrel_core.assessment.pier_file.building import AS_IT_IS, Case, build_pier
from seisrel_core.assessment.pier_file.schema import Capacity, PierFile
from seisrel_core.assessment.pier_file.site_hazard import site_curves
from seisrel_core.assessment.trials.design_motion import MatchedMotions, matched_motions, site_check
from seisrel_core.assessment.trials.scatter import with_other_capacity
from seisrel_core.concrete.design_check import DesignCheck, Pier
from seisrel_core.jra1996 import MotionType
from seisrel_core.messages import Message, located, message_of
from seisrel_core.motions.default_ensemble import default_records
from seisrel_core.motions.record import Record
from seisrel_core.motions.recordings import recording_labels
from seisrel_core.motions.selection import surface_horizontals
from seisrel_core.output.language import listed
from seisrel_core.readers.hazard.reading import best_curve

Design = tuple[Pier, dict[MotionType, DesignCheck]]
Result = TypeVar("Result")

_MOTION_TYPES: tuple[MotionType, ...] = ("I", "II")
_CASE_WORDS = {"transverse": Message("transverse"), "retrofitted": Message("retrofitted")}


class Cases:
    """What the cases share, and the results that each has so far."""

    def __init__(self, file: PierFile, records: Sequence[Record] | None) -> None:
        self.file = file
        self.results: dict[tuple[Capacity, Case], dict[str, Any]] = defaultdict(dict)
        # Why a model has no result, once that has been tried; empty if it has one.
        self.capacity_problems: dict[Capacity, str] = {}
        self._designs: dict[Case, Design] = {}
        curves = site_curves(file)
        _, checks = self.design(AS_IT_IS)
        # All cases take the first one's curve, so that they meet the same earthquakes.
        period = checks[file.analysis.motion_type].period
        self.curve = best_curve(curves, period) if curves else None
        self.uses_default_records = records is None
        given = default_records() if records is None else records
        self.recorded, self.left_out = surface_horizontals(given)
        self.recordings = recording_labels(self.recorded)
        self.records = self.recorded
        self.matched: MatchedMotions | None = None
        if file.analysis.motions == "matched":
            self.matched = matched_motions(file, self.recorded)
            self.records = [match.record for match in self.matched.matches]

    @cached_property
    def other_file(self) -> PierFile:
        """The same pier under the other capacity model."""
        return with_other_capacity(self.file)

    def design(self, case: Case) -> Design:
        """The nominal pier and its JRA checks, which both capacity models share."""
        if case not in self._designs:
            with naming_errors(case):
                pier = build_pier(self.file, case)
                checks = {kind: site_check(pier, self.file.site, kind) for kind in _MOTION_TYPES}
            self._designs[case] = pier, checks
        return self._designs[case]


class case_result(Generic[Result]):
    """Like `cached_property`, but the value is kept by the owner, in the view's `_results`."""

    def __init__(self, compute: Callable[[Any], Result]) -> None:
        self._compute, self._name = compute, compute.__name__
        self.__doc__ = compute.__doc__

    def __get__(self, view: Any, kind: type | None = None) -> Result:
        if view is None:
            return self  # type: ignore[return-value]
        results: dict[str, Result] = view._results
        if self._name not in results:
            results[self._name] = self._compute(view)
        return results[self._name]

    def __set__(self, view: Any, value: Result) -> None:
        view._results[self._name] = value


@contextmanager
def naming_errors(case: Case) -> Iterator[None]:
    """An error in any case but the first starts with that case's name."""
    try:
        yield
    except ValueError as error:
        if case == AS_IT_IS:
            raise
        name = listed((_CASE_WORDS[word] for word in case.words), ", ")
        raise ValueError(located(name, message_of(error))) from None
