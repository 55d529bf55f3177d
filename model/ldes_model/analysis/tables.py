"""Tidy tables from a result: a row for each observation, with units in the columns' names."""

from collections.abc import Callable, Mapping
from typing import Any

Result = Mapping[str, Any]
Rows = list[dict[str, Any]]


def capacities(result: Result) -> Rows:
    best, peak = result["runs"]["eom_voll"], result["settings"]["peak_mw"]
    return [
        {
            "run": name,
            "technology": technology,
            "capacity_mw": power,
            "share_of_peak_pct": 100 * power / peak,
            "energy_mwh": (energy := run["energy_mwh"].get(technology)),
            "duration_hours": run["duration_hours"].get(technology),
            "change_mw": power - best["capacity_mw"][technology],
            "change_mwh": None if energy is None else energy - best["energy_mwh"][technology],
        }
        for name, run in result["runs"].items()
        for technology, power in run["capacity_mw"].items()
    ]


def _of_runs(*fields: str) -> Callable[[Result], Rows]:
    return lambda result: [{"run": name, **{f: run[f] for f in fields}} for name, run in result["runs"].items()]


welfare = _of_runs("total_cost", "welfare_loss_pct", "eue_mwh", "eue_pct", "hours_at_cap", "emission_intensity")


def credits(result: Result) -> Rows:
    import numpy as np

    rows: Rows = []
    for technology, points in (result["credits"] or {}).items():
        if not isinstance(points, Mapping):
            rows.append({"technology": technology, "hours": None, "credit": points, "fitted": None})
            continue
        fit = result["credit_curves"]["stores"][technology]
        fitted = np.interp(points["hours"], fit["hours"], fit["credit"]).tolist()
        for hours, credit, on_curve in zip(points["hours"], points["credit"], fitted, strict=True):
            rows.append({"technology": technology, "hours": hours, "credit": credit, "fitted": on_curve})
    return rows


def yearly_net_revenue(result: Result) -> Rows:
    return [
        {
            "run": name,
            "technology": technology,
            "year": year,
            "net_revenue": net,
            "net_revenue_per_mw": net / run["capacity_mw"][technology],
        }
        for name, run in result["runs"].items()
        for technology, account in run["revenues"].items()
        for year, net in zip(result["years"], account["yearly_net_revenue"], strict=True)
    ]
