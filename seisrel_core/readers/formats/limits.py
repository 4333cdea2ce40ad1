"""Limits on input, far above real use: a K-NET record has at most 60,000 samples in 0.6 MB."""

FILE_BYTES = 100_000_000
RECORD_SAMPLES = 1_000_000
FILE_LINES = 2_500_000
FILE_VALUES = 8_000_000
FILE_CHANNELS = 1_000
HEADER_LINES = 500
STEP_RANGE = (1e-5, 1.0)

# An archive may expand to the larger of a size and a multiple of its own size.
ARCHIVE_BYTES = 250_000_000
ARCHIVE_RATIO = 100
ARCHIVE_DEPTH = 5


def check_file_size(size: int) -> None:
    if size > FILE_BYTES:
        raise ValueError(f"larger than the limit of {FILE_BYTES / 1e6:g} MB a file")


def check_samples(samples: int) -> None:
    if samples > RECORD_SAMPLES:
        raise ValueError(f"longer than the limit of {RECORD_SAMPLES:,} samples a record")
    if samples < 2:
        raise ValueError("a record needs at least 2 samples")


def check_table_size(lines: int, values: int = 0) -> None:
    if lines > FILE_LINES or values > FILE_VALUES:
        raise ValueError(
            f"longer than the limit of {FILE_LINES:,} lines or {FILE_VALUES:,} values a file"
        )


def check_channels(count: int) -> None:
    if count > FILE_CHANNELS:
        raise ValueError(f"wider than the limit of {FILE_CHANNELS:,} components a file")
