"""Formats that are recognised but not read. Each is refused by its name, with the remedy."""

import re

_CONVERT = "convert it to SAC or miniSEED, with ObsPy for example"
_EXPORT = "save the accelerations as CSV"
_UNPACK = "unpack it first, or pack it as zip or tar.gz"
_DESCRIBE = "describe one channel with --skip-lines, --last-line, --unit, --scale and --dt"

# A pattern for each format's signature, and what to say of it.
_BY_FIRST_BYTES = {
    rb"\xd0\xcf\x11\xe0": "an xls or password-protected workbook; save it as plain xlsx or CSV",
    rb"K[\0\x01].{14}KMI": f"a Kinemetrics EVT file; {_CONVERT}",
    rb"MS\x03": "a miniSEED 3 file; convert it to miniSEED 2 or SAC",
    rb"\d{6}V 0(08|10)": f"a full SEED volume; {_CONVERT}",
    rb"(\x55\x3a|\x3a\x55).{0,8}\0": f"a SEG-2 file; {_CONVERT}",
    rb"\x0a\x02\0\0": "a K-NET or KiK-net binary (WIN32) file; download the ASCII or CSV one",
    rb"\x89HDF": f"an HDF5 file, such as ASDF; {_EXPORT}",
    rb"CDF[\x01\x02]": f"a netCDF file; {_EXPORT}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB MAT-file; {_EXPORT}",
    rb"\x93NUMPY": f"a NumPy array file; {_EXPORT}, or make a Record of it in Python",
    rb"%PDF-": f"a PDF document; {_EXPORT}",
    rb"7z\xbc\xaf": f"a 7z archive; {_UNPACK}",
    rb"Rar!\x1a": f"a RAR archive; {_UNPACK}",
    rb"BZh\d1AY": f"a bzip2 archive; {_UNPACK}",
    rb"\xfd7zXZ": f"an xz archive; {_UNPACK}",
    rb"..-lh[0-7d]-": f"an LZH archive; {_UNPACK}",
}
_BY_HEADER = {
    r"\A\W*\* ?VOL ?\d\w*\s+FILE": f"a BHRC (Iran) file; {_DESCRIBE}",
    r"\A[^\n]*\S +OF UNCORRECTED ACCELEROGRAM DATA OF VOLUME I": (
        "a USC Volume 1 file, digitised at uneven time steps; use the Volume 2 file"
    ),
    r'\A[\s\[]*\{\s*"[^"\n]*"\s*:': f"a JSON file; {_EXPORT}",
    r"^WID[12] +\d{4}": f"a GSE file; {_CONVERT}",
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the file itself; run git lfs pull",
}
_BINARY = [(re.compile(start, re.S), cause) for start, cause in _BY_FIRST_BYTES.items()]
_TEXT = [(re.compile(mark, re.M), cause) for mark, cause in _BY_HEADER.items()]


def refuse_binary(content: bytes) -> None:
    for start, cause in _BINARY:
        if start.match(content):
            raise ValueError(cause)


def refuse_text(top: str) -> None:
    for mark, cause in _TEXT:
        if mark.search(top):
            raise ValueError(cause)
