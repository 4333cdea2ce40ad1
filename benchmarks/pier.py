"""A pier's lifetime risk, and `seisrel pier` as a whole process, against the release's code.

Each side runs in processes of its own, in turns, after a run that compiles its kernels.
"""

import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "36b6ed5"
ROUNDS = 3
# The release's module paths serve both sides. Each pier differs, so that no result is reused.
RISK = """
import sys, time
from seisrel_core.compendium.pier import tables
from seisrel_core.compendium.pier.assessment import Assessment
from seisrel_core.compendium.pier.file import changed, read_pier
from seisrel_core.motions.default_ensemble import default_records

records, file = default_records(), changed(read_pier(sys.argv[1]), "analysis", hysteresis="takeda")
times = []
for height in (9.9, 10.1, 10.0):
    start = time.process_time()
    found = Assessment(changed(file, "pier", height_m=height), records)
    tables.code_checks(found), tables.lifetime_risk(found), tables.expected_cost(found)
    times.append(time.process_time() - start)
print(min(times[1:]), float(found.annual_rates["yield"].probability))
"""
COMMAND = "import sys; from seisrel_core.compendium.cli import main; sys.exit(main())"


def run(tree: Path, folder: Path, *arguments: str) -> tuple[float, str]:
    """The CPU time (s) and the output of Python with this tree's seisrel."""
    environment = {**os.environ, "PYTHONPATH": str(tree), "XDG_STATE_HOME": str(folder)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        [sys.executable, "-c", *arguments], cwd=folder, env=environment, capture_output=True
    )
    if done.returncode:
        sys.exit(done.stderr.decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = (after.ru_utime + after.ru_stime) - (before.ru_utime + before.ru_stime)
    return seconds, done.stdout.decode()


def main() -> int:
    with tempfile.TemporaryDirectory(prefix="seisrel-bench-") as name:
        folder, old = Path(name), Path(name) / "release"
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(old, filter="data")
        example, trees = str(old / "data" / "your_pier" / "pier.toml"), (ROOT, old)
        (ours, rate), (theirs, old_rate) = (
            map(float, run(tree, folder, RISK, example)[1].split()) for tree in trees
        )
        print(
            f"Lifetime risk, Takeda, 100 records: {ours:.3f} CPU s against {theirs:.2f}, "
            f"{theirs / ours:.1f} times as fast as the release (target 12)"
        )
        rounds = [
            [
                run(tree, folder, COMMAND, "pier", example, "--output", f"report-{side}")[0]
                for side, tree in enumerate(trees)
            ]
            for _ in range(1 + ROUNDS)
        ]
        ours, theirs = (min(times) for times in zip(*rounds[1:], strict=True))
        print(
            f"seisrel pier, whole process: {ours:.2f} CPU s against {theirs:.2f}, "
            f"{theirs / ours:.2f} times as fast as the release (target 2)"
        )
    # The release compared ductilities where displacements are due, so only yield must agree.
    print(f"The yearly rate of yielding differs from the release's by {rate / old_rate - 1:.1e}")
    return int(abs(rate / old_rate - 1) > 1e-3)


if __name__ == "__main__":
    sys.exit(main())
