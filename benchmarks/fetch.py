"""Measure the peak memory of `ldes-dash data fetch UK`: `python -m benchmarks.fetch`. Linux and macOS only.

A mock archive serves synthetic files of the real ones' size. It cuts one download short, corrupts another, and
is busy at first for a third. Its checksums are not the pinned ones, so it is also asked for its listing.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.mock_zenodo import Refusal, mock_archive, synthetic_table, synthetic_values
from ldes_dash.persistence.workspace import Workspace
from ldes_model.importers.pecd.archive import COUNTRIES, FILES

YEARS = range(1982, 2017)
# A child process's peak memory starts at its parent's size, so the command is launched from a small intermediate one.
PEAK_OF = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def write_files(folder: Path, shuffled: bool) -> None:
    """Write the four synthetic PECD files, each as a single Parquet row group, which is the worst case for memory."""
    for part, name in FILES.items():
        table = synthetic_table(part, list(COUNTRIES), YEARS)
        if shuffled:
            table = table.sample(frac=1, random_state=0)
        table.to_parquet(folder / name, index=False, row_group_size=len(table))


def peak_mb_of_fetch(folder: Path) -> float:
    with mock_archive(folder) as archive:
        archive.faults = {FILES["onshore"]: ["cut"], FILES["solar"]: ["corrupt"], FILES["offshore"]: [Refusal(429, 1)]}
        variables = {**os.environ, **archive.variables, "LDES_DASH_HOME": str(folder / "home")}
        command = [sys.executable, "-c", PEAK_OF, sys.executable, "-m", "ldes_dash", "data", "fetch", "UK"]
        peak = int(subprocess.check_output(command, env=variables))
    datasets = Workspace(folder / "home").datasets
    expected = np.concatenate([synthetic_values("offshore", "UK", year) for year in YEARS])
    np.testing.assert_allclose(datasets.load(datasets.named("pecd-uk")).availability["offshore"], expected, atol=1e-9)
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    print(f"{len(COUNTRIES) * len(YEARS) * 8760:,} rows in each of {len(FILES)} files")
    for order in ("in order", "shuffled"):
        with TemporaryDirectory() as scratch:
            folder = Path(scratch)
            write_files(folder, order == "shuffled")
            size_mb = sum((folder / name).stat().st_size for name in FILES.values()) / 1e6
            peak_mb = peak_mb_of_fetch(folder)
        print(f"Rows {order}: {size_mb:.0f} MB of files, a peak of {peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
