"""CWB, GeoNet, SMC, USC, ITACA, UNAM, COSMOS's codes and ObsPy's formats, written here."""

import sys

import numpy as np
import pytest

from seisrel_core import read_records
from seisrel_core.readers.reading import RecordWarning

pytestmark = pytest.mark.filterwarnings("error")

SIZE = 203
WAVES = np.round(
    [
        peak * np.sin(np.arange(SIZE) / k) * np.hanning(SIZE)
        for peak, k in [(900, 3), (1200, 4), (90, 2)]
    ],
    2,
)
A, B, C = WAVES


def wrapped(values, form, width):
    return "".join(
        "".join(form % value for value in values[at : at + width]) + "\n"
        for at in range(0, len(values), width)
    )


def cwb():
    peaks = "".join(
        f"#AmplitudeMAX. {name}: {wave.max():8.3f}~ {wave.min():8.3f}\n"
        for name, wave in zip("NEU", WAVES, strict=True)
    )
    return (
        f"#Earthquake Information\n#Depth(km): 10.0\n\n#StationCode: XXX\n"
        "#RecordLength(sec): 2.03\n"
        f"#SampleRate(Hz): 100\n#AmplitudeUnit:  gal. DCoffset(corr)\n{peaks}"
        "#DataSequence: Time N(+); E(+); U(+)\n#Data: 4F10.3\n"
    ) + wrapped(np.c_[np.arange(SIZE) / 100, WAVES.T].ravel(), "%10.3f", 4)


def geonet(raw=False):
    later = 0 if raw else SIZE
    numbers = np.zeros((10, 10))
    numbers[3, [0, 3, 4, 5]] = SIZE, SIZE, later, later
    step = "Raw readings in units of 1.00 mm/s/s at intervals of 0.010 s"
    return "".join(
        f"{'Uncorrected' if raw else 'Corrected'} accelerogram 20200102_XXX GNS Science\n"
        f"Site XXX 39 00 00S\ntext\nNumber of points  {SIZE}    Duration 2.02 sec\n"
        f"{step if raw else 'Instrument corrected data at 0.010 sec intervals'}\n"
        f"Component {name}\nAcceleration:  peak {10 * np.abs(wave).max():8.1f} mm/s/s at 1 sec\n"
        + wrapped(numbers.ravel(), "%8d", 10)
        + wrapped(10 * wave, "%8.1f", 10)
        + wrapped(wave[:later], "%8.2f", 10) * 2
        for name, wave in zip(["S16W", "S74E", "Up"], WAVES, strict=True)
    )


def smc(kind="2 CORRECTED ACCELEROGRAM", name="360", from_up=90, values=A, rate=100, floor=None):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 15, 16]] = from_up, 1, SIZE
    if floor:
        integers[[18, 24]] = 1, floor
    reals[[1, 29, 31]] = rate, A.max(), A.min()
    data = wrapped(values, "%11.4E", 8).replace("E+0", "E+").replace("E-0", "E-")
    return (
        f"{kind}\n*\nXXX\0\0\n 2020 01 02 0304\n*\nstation = Pier 7 component= {name}\n*\n*\n"
        f"*\n*\n*\n"
        f"{wrapped(integers, '%10d', 8)}{wrapped(reals, '%15.7E', 5)}| a comment\n{data}"
    )


def usc():
    series = f"{SIZE:6d} POINTS OF %s DATA EQUALLY SPACED AT   .010 SEC.\n"
    return "".join(
        f"CORRECTED ACCELEROGRAM  IIX001 COMP {name}   FILE   0  CORRESPONDING T\n"
        "FILE     0 OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I:\nSTATION USC# 0001\n"
        f"UNITS ARE SEC AND G/10\n"
        f"PEAK ACCELERATION = {np.abs(wave).max():.3f} CMS/SEC/SEC AT 1 SEC.\n"
        f"    0    2    1\n{series % 'ACC'}{wrapped(wave, '%10.3f', 8)}"
        f"{series % 'VEL'}{wrapped(wave / 9, '%10.3f', 8)}"
        for name, wave in zip(["S58W", "N32W", "UP"], WAVES, strict=True)
    )


def itaca():
    return (
        "Event Date & Time : 2020-01-02 03:04:00\nStation Code / Name : 1 / Pier 7\n"
        f"Orientation : WE\nTime Increment (s) : 0.01\nNumber of Data : {SIZE}\n"
        f"PGA (m/s/s) : {np.abs(A).max() / 100:.7E}\nAccelaration time series in m/s/s\n"
    ) + wrapped(A / 100, "%14.7E", 5)


def unam():
    ruler = "---------+" * 8 + "\n"
    return (
        "ARCHIVO ESTANDAR DE ACELERACION:\nCLAVE DE LA ESTACION : XXX\n"
        "ORIENTACION C1-C6 (rumbo;orientacion) : /N00E/N90E/V\nORIENTACION C7-C12 : \n"
        f"VEL. DE MUESTREO, C1-C6 (muestras/s) : /100/100/100\n"
        f"NUM. TOTAL DE MUESTRAS, C1-C6 : /{SIZE}\n"
        f"UNIDADES DE LOS DATOS : Gal (cm/s/s)\n{ruler}   CANAL-1   CANAL-2   CANAL-3\n{ruler}"
    ) + wrapped(WAVES.T.ravel(), "%10.4f", 3)


def cosmos(channel="Sta Chan   ?:Other", azimuth=-999, comment="|", height=-999):
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[53], reals[[51, 61]] = azimuth, (height, 10)
    return (
        f"Corrected acceleration    (Format v01.20 with 13 text lines)\n{channel}\n"
        f" 100 Integer-header values follow\n{wrapped(integers, '%8d', 10)}"
        f" 100 Real-header values follow\n{wrapped(reals, '%15.6f', 5)}"
        f"   1 Comment line\n{comment}\n"
        f"{SIZE} acceleration pts, units=cm/sec2(04)\n{wrapped(A, '%15.6E', 1)}End-of-data\n"
    )


FORMATS = {
    cwb: "CWB",
    geonet: "GeoNet V2A",
    smc: "SMC",
    usc: "USC V2",
    itaca: "ITACA",
    unam: "UNAM ASA",
}


@pytest.mark.slow
@pytest.mark.parametrize("write", FORMATS)
def test_round_trip(read, write):
    text = write()
    for saved in (text, text.replace("\n", "\r\n"), text.replace("\n", "\n\n"), text.rstrip()):
        records = read(saved)
        assert len(records) == (1 if write in (smc, itaca) else 3)
        for place, record in enumerate(records):
            np.testing.assert_allclose(record.acceleration * 100, WAVES[place], atol=1e-9)
            found = (record.dt, record.vertical, record.borehole, record.metadata["format"])
            assert found == (0.01, place == 2, False, FORMATS[write])


def test_geonets_nines_are_no_samples(read):
    def with_nines(places):
        marked = np.where(np.isin(np.arange(SIZE), places), 999999.9, 10 * A)
        return geonet().replace(wrapped(10 * A, "%8.1f", 10), wrapped(marked, "%8.1f", 10))

    with pytest.warns(RecordWarning, match="3 fields full of nines"):
        first, *_ = read(with_nines([0, 1, SIZE - 1]))
    np.testing.assert_allclose(first.acceleration * 100, A[2:-1], atol=1e-9)
    with pytest.raises(ValueError, match="has a gap"):
        read(with_nines([50]))


@pytest.mark.parametrize("write", FORMATS)
def test_a_cut_is_refused_or_loses_no_sample(read, write):
    text, refused = write(), 0
    for place in np.random.default_rng(0).integers(1, len(text) - 100, 40):
        try:
            records = read(text[:place])
        except ValueError:
            refused += 1
        else:
            for record, wave in zip(records, WAVES, strict=False):
                np.testing.assert_allclose(record.acceleration * 100, wave, atol=1e-9)
    assert refused >= 36


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::seisrel_core.readers.reading.RecordWarning")
@pytest.mark.parametrize("write", [*FORMATS, cosmos])
def test_random_damage_gives_only_value_errors(read, write):
    rng, content, refused = np.random.default_rng(3), write().encode(), 0
    for _ in range(60):
        damaged = bytearray(content)
        for place in rng.integers(0, 1500, 3):
            damaged[place : place + rng.integers(12)] = [rng.choice([*b'\n,;"-.0e #'])]
        try:
            read(bytes(damaged))
        except ValueError as error:
            refused += "wave.txt: " in str(error)
    assert refused > 10


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        (cosmos(azimuth=400), (True, False)),
        (cosmos(azimuth=402), (True, False)),
        (cosmos(azimuth=90), (False, False)),
        (cosmos("Sta Chan ?:Up"), (True, False)),
        (cosmos("Sta Cha: Up (Rcrdr Chan 3)"), (True, False)),
        (cosmos(comment="|<SCNL>XXX.BNZ.AK.--"), (True, False)),
        (cosmos(comment="|<SCNL>UP.HNE.AZ.--"), (False, False)),
        (cosmos(height=-30), (False, True)),
        (cosmos("Sta Chan 3 Up"), (True, False)),
        (cosmos("Sta Chan 1: 90 deg Location: Depth 2 m"), (False, False)),
        (cosmos() + cosmos().replace("Corrected acceleration", "Velocity data"), (False, False)),
        (smc(name="*", from_up=0), (True, False)),
        (smc(name="down", from_up=-32768), (True, False)),
    ],
    ids=range(13),
)
def test_the_headers_codes(read, text, marks):
    assert [(record.vertical, record.borehole) for record in read(text)] == [marks]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (geonet(raw=True), "is uncorrected"),
        (smc("1 UNCORRECTED ACCELEROGRAM"), "is uncorrected"),
        (smc(floor=12), "a structure's response"),
    ],
    ids=range(3),
)
def test_what_is_not_corrected_ground_motion_draws_a_warning(read, text, warning):
    with pytest.warns(RecordWarning, match=warning):
        np.testing.assert_allclose(read(text)[0].acceleration * 100, A, atol=1e-9)


UNEVEN = np.c_[np.cumsum(np.random.default_rng(0).uniform(0.001, 0.01, SIZE)), A].ravel()
REFUSED = {
    "holds velocity": smc("3 VELOCITY").replace("\0", ""),
    "holds displacement": itaca().replace("Accelaration time series in m/s/s", "Displacement in m"),
    "SMC record digitised at uneven": smc("1 UNCORRECTED ACCELEROGRAM", values=UNEVEN, rate=1.7e38),
    "USC Volume 1 file.*use the Volume 2": usc().partition("\n")[2][:140],
    "BHRC.*--skip-lines": "* VOL1DS FILE:  5520/01\n1 2\n",
    "Kinemetrics EVT file; convert": b"K\x01" + bytes(14) + b"KMI",
    "MAT-file; save": b"MATLAB 5.0 MAT-file\0",
    "LZH archive; unpack": b"\x20\0-lh5-",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_format_that_is_not_read_is_named(read, cause):
    with pytest.raises(ValueError, match=cause):
        read(REFUSED[cause], unit="gal", dt=0.01)


def test_a_known_format_is_a_table_only_if_it_fails_and_lines_are_skipped(read):
    with pytest.warns(RecordWarning, match="is in ITACA format, so --skip-lines went unused"):
        assert read(itaca(), skip_lines=9)[0].acceleration.size == SIZE
    text = "* VOL1DS FILE: 1\nCOMP V2\n" + wrapped(A / 98.0665, "%16.8E", 10)
    with pytest.warns(RecordWarning, match="was read as a plain table.*BHRC"):
        (record,) = read(text, unit="g", dt=0.005, scale=0.1, skip_lines=2)
    np.testing.assert_allclose(record.acceleration * 100, A, atol=1e-5)


@pytest.fixture(scope="module")
def obspy():
    return pytest.importorskip("obspy")


def trace(obspy, channel="HNZ", **more):
    header = {"station": "XXX", "channel": channel, "delta": 0.004, **more}
    return obspy.Trace(np.tile(A, 8).astype("f4"), header)


@pytest.fixture
def saved(tmp_path):
    def saved(traces, kind):
        traces.write(str(tmp_path / "saved"), kind)
        return (tmp_path / "saved").read_bytes()

    return saved


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
class TestThroughObsPy:
    @pytest.mark.parametrize("kind", ["SAC", "SACXY", "MSEED", "SLIST", "TSPAIR", "SH_ASC"])
    def test_round_trip(self, read, saved, obspy, kind, monkeypatch):
        content = saved(trace(obspy), kind)
        (record,) = read(content, unit="gal")
        np.testing.assert_allclose(record.acceleration * 100, np.tile(A, 8), 1e-6)
        assert (record.dt, record.vertical, record.station) == (0.004, True, "XXX")
        with pytest.raises(ValueError, match="states no unit"):
            read(content)
        with pytest.raises(ValueError, match="truncated"):
            read(content[: len(content) * 4 // 5], unit="gal")
        monkeypatch.setitem(sys.modules, "obspy", None)
        with pytest.raises(ValueError, match="file, which needs ObsPy: pip install"):
            read(content, unit="gal")

    def test_traces_in_python(self, obspy):
        stream = obspy.Stream([trace(obspy, "HNE"), trace(obspy)])
        assert [record.vertical for record in read_records(stream, "gal")] == [False, True]
        assert read_records(stream[0], "gal", scale=0.5)[0].pga == pytest.approx(abs(A).max() / 200)
        with pytest.raises(ValueError, match=r"\.XXX\.\.HNE: states no unit"):
            read_records(stream[0])

    def test_what_the_headers_say(self, read, saved, obspy):
        deep = trace(obspy, "3", sac={"cmpinc": 0, "stdp": 100})
        (record,) = read(saved(deep, "SAC"), unit="gal")
        assert record.vertical and record.borehole
        with pytest.raises(ValueError, match="holds velocity"):
            read(saved(trace(obspy, sac={"idep": 7}), "SAC"), unit="gal")
        with pytest.raises(ValueError, match=r"'Counts'.*--scale"):
            read(saved(trace(obspy, ascii={"unit": "Counts"}), "SLIST"), unit="gal")
        pieces = obspy.Stream([trace(obspy), trace(obspy, starttime=obspy.UTCDateTime(60))])
        with pytest.raises(ValueError, match="in 2 pieces, with gaps"):
            read(saved(pieces, "MSEED"), unit="gal")
        with pytest.raises(ValueError, match="has gaps"):
            read_records(pieces.merge(), "gal")
