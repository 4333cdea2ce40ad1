from collections import Counter

import pytest

from seisrel_core.motions.default_ensemble import default_records


def test_there_are_two_components_of_fifty_recordings():
    counts = Counter(record.metadata["record_number"] for record in default_records())
    assert list(counts.values()) == [2] * 50


def test_amplitudes_are_as_recorded_and_in_si():
    # FEMA P695 lists 0.52 g for Northridge at Beverly Hills, and 0.34 g once normalised.
    pair = [record for record in default_records() if record.metadata["record_number"] == 953]
    assert max(record.pga for record in pair) == pytest.approx(0.52 * 9.81, abs=0.05)


def test_selection_by_site_class():
    assert len(default_records("D")) == 54
    assert default_records("c, D") == default_records(["C", "D"])
    assert all(180 <= record.metadata["vs30"] <= 360 for record in default_records("D"))


@pytest.mark.parametrize("wanted", ["E", "", [], "C,II"])
def test_an_unknown_class_is_refused_with_the_valid_ones(wanted):
    with pytest.raises(ValueError, match="B, C, D"):
        default_records(wanted)
