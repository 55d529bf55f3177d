"""Time the adequacy study of gb-2027: `python -m benchmarks.adequacy GB_FILE OFFSHORE_FILE [--p SECONDS]`."""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks.__main__ import Bench
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.reports.markdown import markdown_table
from ldes_model import read_weather
from ldes_model.resources import cores

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("gb_file", type=FILE)
@click.argument("offshore_file", type=FILE)
@click.option(
    "--p", type=float, help="P in seconds, if it has just been measured on this machine. Default: measure it."
)
@click.option("--samples", default=10_000, show_default=True, help="Sample years. Ten times as many are timed too.")
def main(gb_file: Path, offshore_file: Path, p: float | None, samples: int) -> None:
    """Time gb-2027's whole table of de-rating factors, each time in a new process with no stored results."""
    with TemporaryDirectory() as home:
        bench = Bench(Path(home), gb_file)
        data = Workspace(bench.home).datasets.add(read_weather(gb_file, offshore_file), "with-offshore").name
        bench.measure("adequacy", data=data, adequacy_samples=100)  # so that no timing includes compiling
        few = bench.measure("adequacy", data=data, adequacy_samples=samples)
        many = bench.measure("adequacy", data=data, adequacy_samples=10 * samples)
        p = p or bench.invest("piqp")["seconds"]
    comparisons = [
        f"P / {p / few['seconds']:.0f}, with P at {p:.0f} s",
        f"{many['seconds'] / few['seconds']:.1f}× the time",
    ]
    rows = [
        [f"{each['samples']:,} sample years", f"{each['seconds']:.1f} s: {comparison}", f"{each['peak_mb']:,.0f} MB"]
        for each, comparison in zip((few, many), comparisons, strict=True)
    ]
    print(markdown_table([f"`gb-2027` on {cores()} cores", "Time", "Peak memory"], rows))


if __name__ == "__main__":
    main()
