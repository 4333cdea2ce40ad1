"""Run the benchmarks, each in a process of its own: `python -m benchmarks [NAME ...]`."""

import os
import platform
import subprocess
import sys

NAMES = [
    "ductility_spectrum",
    "oscillator_steps",
    "elastic_spectrum",
    "section",
    "existing_piers",
    "takeda",
    "pier_demand",
    "pier",
    "matching",
    "start_up",
    "frame_check",
    "archive",
    "scale",
    "inventory",
    "lessons",
]


def main(names: list[str]) -> int:
    if unknown := [name for name in names if name not in NAMES]:
        sys.exit(f"unknown benchmark {unknown[0]!r}; the benchmarks are {', '.join(NAMES)}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    failed = []
    for name in names or NAMES:
        print(f"\n== {name}", flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], env=environment).returncode:
            failed.append(name)
    if failed:
        print(f"\nFailed: {', '.join(failed)}", file=sys.stderr)
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
