"""Each agency's format, written here from its description and read back."""

import numpy as np
import pytest

from seisrel_core import read_records
from seisrel_core.readers.reading import RecordWarning

pytestmark = pytest.mark.filterwarnings("error")

G = 980.665


def motion(seed=0, size=400, peak=300.0):
    """Smoothed noise in gal with no mean."""
    noise = np.convolve(np.random.default_rng(seed).normal(size=size), np.hanning(9), "same")
    noise -= noise.mean()
    return noise * peak / np.abs(noise).max()


def wrapped(values, form, per_line):
    rows = (values[start : start + per_line] for start in range(0, len(values), per_line))
    return "".join("".join(form % value for value in row) + "\n" for row in rows)


def knet(gal, direction="N-S"):
    header = {
        "Origin Time": "2020/01/02 03:04:00",
        "Lat.": "35.000",
        "Long.": "140.000",
        "Depth. (km)": "40",
        "Mag.": "6.0",
        "Station Code": "XXX001",
        "Station Lat.": "35.5000",
        "Station Long.": "139.5000",
        "Station Height(m)": "10",
        "Record Time": "2020/01/02 03:04:20",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": f"{len(gal) / 100:g}",
        "Dir.": direction,
        "Scale Factor": "3920(gal)/6182761",
        "Max. Acc. (gal)": f"{np.abs(gal).max():.3f}",
        "Last Correction": "2020/01/02 03:04:05",
        "Memo.": "",
    }
    counts = np.round(gal * 6182761 / 3920) - 25790
    return "".join(f"{k:18}{v}\n" for k, v in header.items()) + wrapped(counts, "%8d ", 8)


def nied_csv(gal, names=("N-S", "E-W", "U-D")):
    headings = ",".join(f"{name}(gal)" for name in names)
    header = (
        "#K-NET CSV\n#Event\n#OriginTime,Latitude,Longitude,Depth(km),Magnitude\n"
        "#2020/01/02 03:04:00,35.0,140.0,40,6.0\n#Station\n#Code,Latitude,Longitude,Height(m)\n"
        "#XXX001,35.5,139.5,10\n#Record\n#SamplingFrequency(Hz)\n#100\n#DurationTime(s)\n"
        f"#{len(gal) / 100:g}\n#Offset\n#{headings}\n#{','.join(['18.60'] * len(names))}\n"
        f"#Time,RelativeTime(s),{headings}\n"
    )
    return header + "".join(
        f"2020/01/02 03:04:{i / 100:05.2f},{i / 100:.2f}" + f",{a + 18.6:.3f}" * len(names) + "\n"
        for i, a in enumerate(gal)
    )


def jma(gal):
    header = (
        "SITE CODE= 999架空市本町  ,35.0000,140.0000, 10,6.0\n LAT.=   35.5000\n LON.=  139.5000\n"
        " SAMPLING RATE= 100Hz\n UNIT  = gal(cm/s/s)\nINITIAL TIME = 2020 01 02 03 04 20\n"
    )
    return header + " NS,EW,UD\n" + "".join(f"{a:.3f},{-a / 2:.3f},{a / 4:.3f}\n" for a in gal)


def peer(gal, size_line="NPTS= {:6d}, DT=   .0100 SEC,", component="090"):
    return (
        "PEER NGA STRONG MOTION DATABASE RECORD\n"
        f"Invented, 01/02/2020, Pier 7, West Bank, {component}\n"
        "ACCELERATION TIME SERIES IN UNITS OF G\n"
        f"{size_line.format(len(gal))}\n{wrapped(gal / G, '%15.7E', 5)}"
    )


def peer_nga1(gal):
    return peer(gal, "{}    0.0100    NPTS, DT").replace("SERIES", "HISTORY")


def peer_oldest(gal):
    return (
        "PACIFIC ENGINEERING AND ANALYSIS STRONG-MOTION DATA\n"
        "INVENTED 01/02/20 0304, PIER 7, 090 (CDMG STATION 1)\n"
        "ACCELERATION TIME HISTORY IN UNITS OF G. FILTER POINTS: HP=0.5 Hz LP=20.0 Hz\n"
        f"NPTS=  {len(gal)}, DT= .01000 SEC\n{wrapped(gal / G, '%13.6E', 5)}"
    )


def peer_rotated(gal):
    return (
        "PEER NGA Rotated Accelerogram (v1.1)\n"
        "H1 for rotation: INVENTED 01/02/20 0304, PIER 7, 090\n"
        "H2 for rotation: INVENTED 01/02/20 0304, PIER 7, 000\n"
        "rotation angle - clockwise  30.000000\nSN component, azimuth =  30.000000\n"
        f"Accelerations in g\n{len(gal)} 0.010000 NPTS, DT\n" + wrapped(gal / G, "%.7f \t ", 5)
    )


def esm(gal, stream="HNE", depth="0.0"):
    return (
        f"EVENT_NAME: INVENTED\nMAGNITUDE_L: \nSTATION_CODE: XXX\nSENSOR_DEPTH_M: {depth}\n"
        f"SAMPLING_INTERVAL_S: 0.010000\nNDATA: {len(gal)}\nSTREAM: {stream}\nUNITS: cm/s^2\n"
        f"PGA_CM/S^2: {-np.abs(gal).max():.6f}\nDATABASE_VERSION: HEADER_FORMAT: DYNA 1.2\n"
        f"DATA_TYPE: ACCELERATION\nUSER5: \n{wrapped(gal, '%.6f', 1)}"
    )


def cesmd(gal, channels=(" 90 Deg", " Up"), form="%10.5f"):
    spaced = f"{len(gal):6d} points of %s data equally spaced at  .010 sec, in %s. (8f10.5)\n"
    return "".join(
        f"Corrected accelerogram   99999-X   Chan  {number}: {name[:7]}     from\n"
        "Uncorrected Accelerogram Data\nStation No. 99999   35.500N, 120.000W\n"
        f"Chan  {number}: {name}\n"
        f"{len(gal):6d} points of instrument- and baseline-corrected accel, veloc and displ data\n"
        f"Peak acceleration = {np.abs(gal).max():9.3f}    cm/sec/sec  at   1.000   sec.\n"
        "    1  100    1    3    3  200    1    3    1   24   12 2866    099999   41    0\n"
        f"{spaced % ('accel', 'cm/sec2')}{wrapped(gal, form, 8)}"
        f"{spaced % ('veloc', 'cm/sec')}{wrapped(gal / 10, form, 8)}"
        f"{spaced % ('displ', 'cm')}{wrapped(gal / 100, form, 8)}"
        f"/&  ----------  End of data for channel  {number}  ----------\n"
        for number, name in enumerate(channels, 1)
    )


def cesmd_old(gal):
    text = cesmd(gal, form="%10.3f").upper()
    return text.replace(", IN CM/SEC2. (8F10.5)", ".  (UNITS: CM/SEC/SEC)") + "\x1a" * 50


def cosmos(gal):
    reals = np.full(100, -999.0)
    reals[[61, 63]] = 10.0, np.abs(gal).max()
    return (
        "Corrected acceleration    (Format v01.20 with 13 text lines)\n"
        "Statn No: 05-    0  Code:XX-99999\nSta Chan   1:270 deg (Rcrdr Chan  1) Location:10\n"
        f" 100 Real-header values follow on 20 lines, Format= (5F15.6)\n"
        f"{wrapped(reals, '%15.6f', 5)}   1 Comment line(s) follow\n|\n"
        f"{len(gal):8d} acceleration pts, approx 4 secs, units=cm/sec2(04),Format=(1E15.6)\n"
        f"{wrapped(gal, '%15.6E', 1)}End-of-data for Chan 1 acceleration\n"
    )


COUNTED = [knet, nied_csv, peer, peer_nga1, peer_oldest, esm, cesmd, cesmd_old, cosmos]
WRITERS = [*COUNTED, peer_rotated, jma]

FULL_WIDTH = str.maketrans("0123456789.-", "０１２３４５６７８９．－")
SAVINGS = {
    "Shift-JIS": lambda text: text.encode("cp932"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRCRLF": lambda text: text.replace("\n", "\r\r\n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "title rows": lambda text: f"橋脚の検討 2020\n\n{text}".encode("cp932"),
    "full width": lambda text: text.translate(FULL_WIDTH).encode("cp932"),
    "D exponents": lambda text: text.replace("E-0", "D-0").replace("E+0", "D+0").encode(),
}


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "地震 記録.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_records(path)

    return read


@pytest.mark.slow
@pytest.mark.parametrize("write", WRITERS)
def test_round_trip(read, write):
    rng = np.random.default_rng(1)
    for seed in range(12):
        gal = motion(seed, size=int(rng.integers(20, 600)), peak=rng.uniform(1, 990))
        record = read(write(gal))[0]
        assert record.dt == 0.01
        np.testing.assert_allclose(record.acceleration * 100, gal, atol=1e-3)


@pytest.mark.parametrize("write", WRITERS)
def test_however_it_was_saved(read, write):
    text = write(motion())
    clean = read(text)
    for name, save in SAVINGS.items():
        for expected, found in zip(clean, read(save(text)), strict=True):
            assert np.array_equal(found.acceleration, expected.acceleration), name
            for kept in ("dt", "component", "station", "vertical"):
                assert getattr(found, kept) == getattr(expected, kept), name


@pytest.mark.slow
@pytest.mark.parametrize("write", COUNTED)
def test_a_cut_anywhere_is_refused_or_loses_no_sample(read, write):
    content = write(motion(size=200)).encode().rstrip(b"\x1a")
    whole, refused = read(content), 0
    places = [*np.random.default_rng(2).integers(1, len(content), 40), *range(-16, -1)]
    for place in places:
        try:
            found = read(content[:place])
        except ValueError as error:
            assert "地震 記録.dat: " in str(error) and "\n" not in str(error)
            refused += 1
        else:
            for expected, record in zip(whole, found, strict=False):
                assert np.array_equal(record.acceleration, expected.acceleration), place
    assert refused >= 38


@pytest.mark.slow
@pytest.mark.parametrize("write", WRITERS)
def test_random_damage_gives_only_value_errors(read, write, recwarn):
    rng = np.random.default_rng(3)
    content, refused = write(motion(size=40)).encode(), 0
    for _ in range(80):
        damaged = bytearray(content)
        for place in rng.integers(0, len(content), 3):
            damaged[place : place + rng.integers(12)] = rng.choice(
                [*b'\n,;"-.0e #\xff'], 1
            ).tolist()
        try:
            read(bytes(damaged))
        except ValueError as error:
            assert "地震 記録.dat: " in str(error)
            refused += 1
    assert refused > 20


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (knet(motion(), "U-D"), [("XXX001", "UD", True, False)]),
        (knet(motion(), "2"), [("XXX001", "EW1", False, True)]),
        (knet(motion(), "4"), [("XXX001", "NS2", False, False)]),
        (knet(motion(), "6"), [("XXX001", "UD2", True, False)]),
        (
            nied_csv(motion(), "35"),
            [("XXX001", "UD1", True, True), ("XXX001", "EW2", False, False)],
        ),
        (jma(motion()), [("999架空市本町", n, n == "UD", False) for n in ("NS", "EW", "UD")]),
        (peer(motion(), component="DWN"), [("Pier 7, West Bank", "DWN", True, False)]),
        (peer(motion(), component="V"), [("Pier 7, West Bank", "V", True, False)]),
        (peer_oldest(motion()), [("PIER 7", "090", False, False)]),
        (peer_rotated(motion()), [("", "SN", False, False)]),
        (peer(motion(), component="UP").replace(", ", " ", 4), [("", "UP", True, False)]),
        (esm(motion(), "HNZ", "30"), [("XXX", "HNZ", True, True)]),
        (cesmd(motion()), [("99999", "90 Deg", False, False), ("99999", "Up", True, False)]),
        (cesmd(motion(), [" H1      Location: 30 m depth"]), [("99999", "H1", False, True)]),
        (cosmos(motion()), [("XX-99999", "270 deg", False, False)]),
    ],
    ids=lambda value: value[0][1] if isinstance(value, list) else "",
)
def test_station_direction_and_sensor(read, text, expected):
    assert [(r.station, r.component, r.vertical, r.borehole) for r in read(text)] == expected


@pytest.mark.parametrize(
    ("write", "old", "new", "cause"),
    [
        (knet, "(s)  4", "(s)  5", "truncated: holds 400 samples, but its header says 500"),
        (knet, "3920(gal)/6182761", "3920(gal)/0", "positive number for Scale Factor"),
        (knet, "3920(gal)", "3920(cm/s)", "holds velocity"),
        (knet, "100Hz", "", "Sampling Freq"),
        (jma, "gal(cm/s/s)", "cm/s", "holds velocity"),
        (jma, "gal(cm/s/s)", "counts", "pass --unit"),
        (jma, " NS,EW,UD\n", "", "component names"),
        (peer, "   400,", "   399,", ": holds 400 samples, but its header says 399"),
        (peer, ".0100", ".0000", "positive number for DT"),
        (peer, "ACCELERATION TIME SERIES IN UNITS OF G", "VELOCITY IN UNITS OF CM/S", "velocity"),
        (peer, "ACCELERATION TIME SERIES IN UNITS OF G", "DISPLACEMENT IN UNITS OF CM", "displ"),
        (esm, "TYPE: ACCELERATION", "TYPE: ACCELERATION RESPONSE SPECTRUM", "holds a spectrum"),
        (esm, "TYPE: ACCELERATION", "TYPE: VELOCITY", "holds velocity"),
        (esm, "UNITS: cm/s^2", "UNITS: cm", "holds displacement"),
        (cesmd, "/&  ----------  End of data for channel  2  ----------", "", "truncated"),
        (cosmos, "Corrected acceleration", "Velocity data", "without corrected acceleration"),
    ],
)
def test_a_faulty_header_is_named(read, write, old, new, cause):
    text = write(motion())
    assert old in text
    with pytest.raises(ValueError, match=cause):
        read(text.replace(old, new))


@pytest.mark.parametrize("write", [knet, esm, cesmd, cosmos])
def test_a_header_peak_that_disagrees_gets_a_warning(read, write):
    text = write(motion()).replace("300.000", "200.000", 1)
    with pytest.warns(RecordWarning, match="peaks at 300.* gal, but the header says 200 gal"):
        read(text)


def test_zeros_that_fill_the_last_peer_row_are_not_samples(read):
    text = peer(np.append(motion(size=398), [0, 0])).replace("   400,", "   398,")
    with pytest.warns(RecordWarning, match="zeros after its 398 samples"):
        assert read(text)[0].acceleration.size == 398


def test_jma_saved_again_by_a_spreadsheet(read):
    text = jma(motion())
    padded = text.replace("\n", ",,,,,\n")
    european = text.replace(",", ";").replace(".", ",")
    for saved in (padded, european, text.replace(",", "\t")):
        assert np.array_equal(read(saved)[2].acceleration, read(text)[2].acceleration)


@pytest.mark.parametrize(
    "line",
    [
        "DT= .01 SEC, NPTS= {}",
        "0.01 {} DT, NPTS",
        "NPTS: {}, DT: 0,01",
        "{} 0.01",
        "NPTS={},DT=,01",
    ],
)
def test_peer_size_lines_that_other_programs_write(read, line):
    (record,) = read(peer(motion(), line))
    assert (record.dt, record.acceleration.size) == (0.01, 400)


@pytest.mark.parametrize("delimiter", ",;\t")
def test_knet_split_at_its_spaces_by_a_spreadsheet(read, delimiter):
    text = knet(motion())
    (split,) = read("".join(delimiter.join(line.split()) + "\n" for line in text.splitlines()))
    assert (split.dt, split.component, split.station) == (0.01, "NS", "XXX001")
    assert np.array_equal(split.acceleration, read(text)[0].acceleration)


def test_jma_with_a_time_column_added(read):
    header, rows = jma(motion()).split(" NS,EW,UD\n")

    def timed(step):
        body = "".join(f"{i * step:.2f},{row}\n" for i, row in enumerate(rows.splitlines()))
        return f"{header}time,NS (gal),EW (gal),UD (gal)\n{body}"

    found = read(timed(0.01))
    assert [(r.component, round(r.pga, 4)) for r in found] == [("NS", 3), ("EW", 1.5), ("UD", 0.75)]
    with pytest.raises(ValueError, match=r"times step by 0\.02 s, but its header says 0\.01 s"):
        read(timed(0.02))


def test_cesmd_with_its_unit_only_beside_the_peak(read):
    assert read(cesmd(motion()).replace(", in cm/sec2.", "."))[0].pga == pytest.approx(3)


def test_a_sensor_on_a_structure_gets_a_warning(read):
    places = [" 90 Deg   Location: Roof: Center", "360 Deg   Location: Ground Floor"]
    with pytest.warns(RecordWarning, match="90 Deg is a structure's response") as caught:
        read(cesmd(motion(), places))
    assert len(caught) == 1
