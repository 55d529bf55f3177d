"""Solves whatever the library lacks for today's model, and writes it here: `python cache/rebuild.py GB_FILE`.

With LDES_DASH_LIBRARY=off it solves all of it afresh.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from ldes_dash.commands.options import find_data, with_file
from ldes_dash.commands.sweep import solve_all
from ldes_dash.store.collection import Collection
from ldes_dash.store.files import write_atomically
from ldes_dash.store.request import Request
from ldes_dash.store.store import Store
from ldes_dash.sweeps.grid import scenarios_of
from ldes_model.resources import cores


def rebuild(gb_file: str) -> None:
    with TemporaryDirectory(ignore_cleanup_errors=True) as home:  # Windows cannot delete an open database
        store = Store(Path(home))
        weather = {"gb": gb_file, "gb-risk": gb_file, "synthetic": None, "synthetic-risk": None, "gb-2030": None}
        for name, data in weather.items():
            grid = Path(__file__).with_name(f"{name}.toml")
            info = find_data(store.datasets, data)
            requests = [Request(info, scenario) for scenario in scenarios_of(with_file(str(grid), {}))[0]]
            if solve_all(store, requests, workers=min(cores(), 8)):
                sys.exit("Some scenarios failed, so the library is left as it was.")
            write_atomically(grid.with_suffix(".zip"), Collection(store).export(requests))


if __name__ == "__main__":
    rebuild(sys.argv[1])
