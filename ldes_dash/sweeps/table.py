"""Turn a sweep's results into one tidy table, and write it to a file."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ldes_dash.cards.card import Rows
from ldes_dash.cards.spreadsheet import columns_of, to_csv
from ldes_dash.persistence.files import write_atomically
from ldes_model.analysis.tables import adequacy
from ldes_model.analysis.tables.derating_summary import factors_by_duration, fleet_factors
from ldes_model.analysis.tables.foresight import foresight_outcomes
from ldes_model.analysis.tables.risk import contract_take_up, investing_runs, risk_outcomes
from ldes_model.inputs.scenario import SLIDERS
from ldes_model.inputs.scenario_fields import CONTRACT_SETTINGS
from ldes_model.inputs.setting_paths import value_at
from ldes_model.results.foresight import ForesightOutcome
from ldes_model.results.result import Result, all_settings
from ldes_model.results.run import Run, RunName


def _prefixed(prefix: str, values: Mapping[str, object]) -> dict[str, object]:
    return {f"{prefix}_{key}": value for key, value in values.items()}


def _foresight_columns(result: Result, name: RunName) -> dict[str, object]:
    """Return the columns for a run's mix dispatched again, with the limited look-ahead and with perfect foresight."""
    columns: dict[str, object] = {}
    for row in foresight_outcomes(result):
        if row["run"] == name:
            figures = {
                key: value for key, value in row.items() if key in (*ForesightOutcome.__annotations__, "extra_cost_pct")
            }
            columns |= _prefixed(str(row["foresight"]), figures)
    columns.pop("perfect_extra_cost_pct", None)
    return columns


def _provenance(result: Result) -> dict[str, object]:
    return {
        "model_version": result["model_version"],
        "data": result["data"]["name"],
        "data_source": result["data"]["source"],
        "synthetic": result["data"]["synthetic"],
        "years": len(result["years"]),
        "steps": result["settings"]["steps"],
        "notes": " ".join(result["notes"]),
    }


def _row(result: Result, name: RunName, run: Run, risk_columns: Mapping[str, object]) -> dict[str, object]:
    return {
        **{slider: all_settings(result)[slider] for slider in SLIDERS},
        **risk_columns,
        **({"look_ahead_hours": result["settings"]["look_ahead_hours"]} if "foresight" in result else {}),
        "run": name,
        **{field: value for field, value in run.items() if not isinstance(value, dict | list)},
        **_prefixed("capacity_mw", run["capacity_mw"]),
        **_prefixed("energy_mwh", run["energy_mwh"]),
        **_prefixed("duration_hours", run["duration_hours"]),
        **_prefixed("certificate", run["certificate"]),
        **(_foresight_columns(result, name) if run is result["runs"][name] else {}),
        "net_cone": result["net_cone"],
        "capacity_target_mw": result["capacity_target_mw"],
        **_provenance(result),
    }


def _rows_with_risk(result: Result) -> Rows:
    """Return a row for each run and kind of investor: risk-neutral, risk-averse, and risk-averse with a contract."""
    settings = {
        name: all_settings(result)[name]
        for name in ("risk_aversion", "risk_tail", "risk_years", "contract", *CONTRACT_SETTINGS)
    }
    rows = [_row(result, name, run, {**settings, "investors": "neutral"}) for name, run in result["runs"].items()]
    take_up = {each["run"]: each for each in contract_take_up(result)}
    for (investors, name, run), outcome in zip(investing_runs(result), risk_outcomes(result), strict=True):
        if investors != "neutral":
            row = _row(result, name, run, {**settings, "investors": investors})
            row["contract_cost"] = outcome["contract_cost_per_mwh"] if investors == "contract" else None
            if investors == "contract":
                row |= take_up[name]
            rows.append(row)
    return rows


def sweep_rows(results: Iterable[Result], varied: Sequence[str] = ()) -> Rows:
    """Return the rows of a sweep's table, one for each scenario and run.

    The inputs whose paths are in `varied` are the first columns. Columns on risk appear only if some scenario has
    risk-averse investors or a contract.
    """
    listed = list(results)
    has_risk = any("risk" in result for result in listed)
    rows = []
    for result in listed:
        inputs = _inputs(result, varied)
        own = _rows_with_risk(result) if has_risk else [_row(result, *each, {}) for each in result["runs"].items()]
        # The inputs come first, and keep their values if an output column has the same name.
        rows += [{**inputs, **row, **inputs} for row in own]
    return rows


def _with_errors(name: str, *figures: object) -> dict[str, object]:
    """Return the columns for a figure, its standard error and the two ends of its 90% interval."""
    return dict(zip((name, f"{name}_se", f"{name}_low", f"{name}_high"), figures, strict=True))


def _adequacy_row(result: Result) -> dict[str, object]:
    study = result["adequacy"]
    row: dict[str, object] = {slider: all_settings(result)[slider] for slider in SLIDERS}
    row |= {"fleet": study["fleet"], "samples": study["samples"], "standard_hours": study["standard_hours"]}
    for each in adequacy(result):
        name = str(each["figure"]).replace("lole_", "simulated_lole_")
        row |= _with_errors(name, each["value"], each["standard_error"], each["low"], each["high"])
    for field, values in (("capacity_mw", study["capacity_mw"]), ("duration_hours", study["duration_hours"])):
        row |= _prefixed(field, values)
    named = [(factor.technology, factor) for factor in fleet_factors(study)]
    named += [(f"{factor.technology}_{factor.hours:g}h", factor) for factor in factors_by_duration(study)]
    for name, factor in named:
        row |= _with_errors(f"derating_{name}", factor.value, factor.standard_error, factor.low, factor.high)
    return row | _provenance(result)


def adequacy_rows(results: Iterable[Result], varied: Sequence[str] = ()) -> Rows:
    """Return a row for each scenario's adequacy study. The inputs whose paths are in `varied` are the first columns."""
    rows = []
    for result in results:
        inputs = _inputs(result, varied)
        rows.append({**inputs, **_adequacy_row(result), **inputs})
    return rows


def _inputs(result: Result, varied: Sequence[str]) -> dict[str, object]:
    return {path: _cell(value_at(all_settings(result), path)) for path in varied}


def _cell(value: object) -> object:
    return str(value) if isinstance(value, list) else value


def _parquet(rows: Rows) -> bytes:
    import pandas as pd

    return bytes(pd.DataFrame(rows, columns=columns_of(rows)).to_parquet(index=False))


def write_table(rows: Rows, path: Path) -> None:
    """Write rows as CSV if the path ends in `.csv`, and otherwise as Parquet."""
    write_file(path, to_csv(rows) if path.suffix.lower() == ".csv" else _parquet(rows))


def write_file(path: Path, content: bytes) -> None:
    """Write a command's `--out` file atomically. If that fails, raise an `OSError` that says what to do."""
    try:
        write_atomically(path, content)
    except OSError as error:  # on Windows, a file that a spreadsheet has open cannot be replaced
        raise OSError(
            f"{path} cannot be written ({error.strerror}). Close it if it is open, or give another --out. "
            "The results are kept, so nothing is solved again."
        ) from None
