"""A sweep's results as one tidy table: a row for each scenario and run."""

from collections.abc import Iterable
from pathlib import Path

from ldes_dash.cards.card import Rows
from ldes_dash.cards.spreadsheet import columns_of, to_csv
from ldes_dash.store.files import write_atomically
from ldes_model.inputs.scenario import SLIDERS
from ldes_model.study.assemble import Result

ENDINGS = (".csv", ".parquet")
BY_TECHNOLOGY = ("capacity_mw", "energy_mwh", "duration_hours", "certificate")


def sweep_rows(results: Iterable[Result]) -> Rows:
    return [
        {
            **{name: result["settings"][name] for name in SLIDERS},
            "run": name,
            **{field: value for field, value in run.items() if not isinstance(value, dict | list)},
            **{f"{field}_{key}": value for field in BY_TECHNOLOGY for key, value in run[field].items()},
            **{field: result[field] for field in ("net_cone", "capacity_target_mw", "model_version")},
            "data": result["data"]["name"],
            "synthetic": result["data"]["synthetic"],
            "years": len(result["years"]),
            "steps": result["settings"]["steps"],
        }
        for result in results
        for name, run in result["runs"].items()
    ]


def write_table(rows: Rows, path: Path) -> None:
    if path.suffix.lower() == ".csv":
        return write_atomically(path, to_csv(rows))
    import pandas as pd

    return write_atomically(path, pd.DataFrame(rows, columns=columns_of(rows)).to_parquet(index=False))
