"""Tidy tables from a result: a row for each observation, with units in the columns' names."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

Result = Mapping[str, Any]
Rows = list[dict[str, Any]]

LEAST_CREDIT = 1e-4
BREAK_EVEN = 1.0  # $ per MW a year: a smaller loss is rounding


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


def distance_from_best_mix_mw(result: Result) -> float:
    return float(sum(abs(row["change_mw"]) for row in capacities(result) if row["run"] == "e_cm"))


def _of_runs(*fields: str) -> Callable[[Result], Rows]:
    return lambda result: [{"run": name, **{f: run[f] for f in fields}} for name, run in result["runs"].items()]


welfare = _of_runs(
    "total_cost", "total_cost_rationed", "welfare_loss_pct", "welfare_loss_pct_unrationed", "eue_mwh", "eue_pct",
    "hours_at_cap", "emission_intensity",
)  # fmt: skip
prices = _of_runs("mean_price", "price_cv", "capacity_cost", "emission_benefit", "carbon_price", "capacity_price")


def cost_recovery(result: Result) -> Rows:
    """Shares of each built technology's fixed cost."""
    return [
        {
            "run": name,
            "technology": technology,
            "fixed_cost": account["fixed_cost"],
            "below_cap_pct": 100 * account["margin_below_cap"] / account["fixed_cost"],
            "at_or_above_cap_pct": 100 * account["margin_at_cap"] / account["fixed_cost"],
            "capacity_payment_pct": 100 * account["capacity_payment"] / account["fixed_cost"],
            "missing_pct": 100 * (1 - (account["energy_margin"] + account["capacity_payment"]) / account["fixed_cost"]),
        }
        for name, run in result["runs"].items()
        for technology, account in run["revenues"].items()
    ]


def _pairs(points: Any) -> list[tuple[float | None, float]]:
    return (
        list(zip(points["hours"], points["credit"], strict=True)) if isinstance(points, Mapping) else [(None, points)]
    )


def credit_at(points: Any, hours: float | None) -> float:
    """A generator's credit, or a store's between its measured durations."""
    if not isinstance(points, Mapping):
        return float(points)
    return float(np.interp(hours or 0.0, [0, *points["hours"]], [0, *points["credit"]]))


def credits(result: Result) -> Rows:
    """Marginal credits with their band, beside the credit that the market uses before scaling."""
    rows, evidence, curves = [], result.get("credit_evidence") or {}, result.get("credit_curves")
    for name, points in (result.get("credits") or {}).items():
        used = curves and {**curves["generators"], **curves["stores"]}[name]
        for (hours, credit), (_, low), (_, high) in zip(
            *map(_pairs, (points, evidence["low"][name], evidence["high"][name])), strict=True
        ):
            row = {"technology": name, "hours": hours, "credit": credit, "band_low": low, "band_high": high}
            rows.append(row | {"credit_in_market": credit_at(used, hours) if curves else None})
    return rows


def credit_fits(result: Result) -> Rows:
    fields = "r_squared", "baseline_hours", "baseline_credit", "baseline_error"
    fits = (result.get("credit_curves") or {}).get("stores", {})
    return [{"technology": name, **{field: fit[field] for field in fields}} for name, fit in fits.items()]


def net_cone(result: Result) -> Rows:
    """For each built technology, a store at its own duration."""
    if not result.get("credits"):
        return []
    run, rows = result["runs"]["eom_pc_opt_mix"], []
    has_missing_money = result["net_cone"] > 1 and result["settings"]["price_cap"] < result["settings"]["voll"]
    for name, account in run["revenues"].items():
        missing = (account["fixed_cost"] - account["energy_margin"]) / run["capacity_mw"][name]
        credit = credit_at(result["credits"][name], run["duration_hours"].get(name))
        rows.append({
            "technology": name,
            "net_cone_per_mw": missing,
            "net_cone_per_accredited_mw": missing / credit if credit > LEAST_CREDIT else None,
            "eue_credit": credit,
            "missing_money_credit": missing / result["net_cone"] if has_missing_money else None,
        })  # fmt: skip
    return rows


def charging_diagnostic(result: Result) -> Rows:
    cuts = (result.get("credit_evidence") or {}).get("reference_cut_mwh_per_mw", {})
    return [{"storage_charging": setup, "reference_cut_mwh_per_mw": cut} for setup, cut in cuts.items()]


def scarcity_hours(result: Result) -> Rows:
    hours = result["scarcity_hours"]
    rows = [{"measure": "intermediate_price", "technology": None, "hours_a_year": hours["intermediate"]}]
    charging = hours["high_price_charging"].items()
    return rows + [
        {"measure": "high_price_charging", "technology": name, "hours_a_year": value} for name, value in charging
    ]


def auction(result: Result) -> Rows:
    if not result.get("auction"):
        return []
    run, corners = (
        result["runs"]["e_cm"],
        zip(result["auction"]["demand_mw"], result["auction"]["demand_price"], strict=True),
    )
    rows = [{"side": "demand_curve", "technology": None, "firm_mw": power, "price": price} for power, price in corners]
    return rows + [
        {"side": "cleared", "technology": name, "firm_mw": account["contracted_mw"], "price": run["capacity_price"]}
        for name, account in run["revenues"].items()
    ]


def reaccreditation(result: Result) -> Rows:
    return [
        {**step, "technology": name, "capacity_mw": power}
        for step in (result.get("reaccreditation") or {}).get("trace", ())
        for name, power in step["capacity_mw"].items()
    ]


def spread(values: Sequence[float]) -> dict[str, float | None]:
    """Of equally likely years. The worst tenth takes a part of the year at its edge."""
    ordered = np.sort(values)
    deviation = ordered - ordered.mean()
    in_tenth = np.clip(len(ordered) / 10 - np.arange(len(ordered)), 0, 1)
    return {
        "mean": float(ordered.mean()),
        "median": float(np.median(ordered)),
        "standard_deviation": float(ordered.std()),
        "skew": float((deviation**3).mean() / ordered.std() ** 3) if ordered.std() > BREAK_EVEN else None,
        "loss_years_pct": 100 * float((ordered < -BREAK_EVEN).mean()),
        "worst_tenth_mean": float(np.average(ordered, weights=in_tenth)),
    }


def net_revenue_spread(result: Result) -> Rows:
    """In $ per MW a year."""
    return [
        {
            "run": name,
            "technology": technology,
            **spread(np.divide(account["yearly_net_revenue"], run["capacity_mw"][technology]).tolist()),
        }
        for name, run in result["runs"].items()
        for technology, account in run["revenues"].items()
    ]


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


TABLES: Mapping[str, Callable[[Result], Rows]] = {
    "capacities": capacities,
    "welfare": welfare,
    "prices": prices,
    "cost_recovery": cost_recovery,
    "credits": credits,
    "credit_fits": credit_fits,
    "net_cone": net_cone,
    "charging_diagnostic": charging_diagnostic,
    "scarcity_hours": scarcity_hours,
    "auction": auction,
    "reaccreditation": reaccreditation,
    "yearly_net_revenue": yearly_net_revenue,
    "net_revenue_spread": net_revenue_spread,
}


def across(table: Callable[[Result], Rows], results: Sequence[Result], setting: str) -> Rows:
    """One table for several studies, with the setting in which they differ as its first column."""
    return [{setting: result["settings"][setting], **row} for result in results for row in table(result)]


def with_tables(result: Result) -> dict[str, Any]:
    return {**result, "tables": {name: table(result) for name, table in TABLES.items()}}


def comparison(results: Sequence[Result], setting: str) -> dict[str, Rows]:
    return {name: across(table, results, setting) for name, table in TABLES.items()}
