import pytest

from seisrel_core import Record
from seisrel_core.motions.recordings import recording_labels


@pytest.mark.parametrize(
    "names",
    [
        ("16840_H1.cor.acc", "16840_H2.cor.acc", "16843_H1.cor.acc"),
        ("0111a.smc", "0111c.smc", "0112a.smc"),
        ("274o42pv.s0a", "274o42pv.s0c", "274o43pv.s0a"),
        ("BMR.BNE.acc.V2c", "BMR.BNN.acc.V2c", "SAW.BNE.acc.V2c"),
        ("CI.CLC..HNE__2019.mseed", "CI.CLC..HNN__2019.mseed", "CI.CCC..HNE__2019.mseed"),
    ],
)
def test_the_two_horizontals_of_a_recording_share_a_label(names):
    first, second, other = recording_labels([Record([0, 1], 0.01, file=name) for name in names])
    assert first == second != other
