"""Tables of capacity credits (de-rating factors), their fitted curves, and net CONE per accredited MW."""

import numpy as np
from typing_extensions import TypedDict

from ldes_model.analysis.bootstrap import MIN_YEARS, BootstrapInterval
from ldes_model.analysis.tables.earnings import yearly_missing_money
from ldes_model.analysis.tables.rows import Rows
from ldes_model.results.credits import CreditCurves, CreditIntervals, Points
from ldes_model.results.result import Result

MIN_CREDIT = 1e-4


class NetConeRow(TypedDict):
    """A built technology's net CONE, in $ per MW a year, and its capacity credit by EUE and by missing money."""

    technology: str
    net_cone_per_mw: float
    net_cone_per_accredited_mw: float | None
    eue_credit: float
    missing_money_credit: float | None
    eue_credit_low: float | None
    eue_credit_high: float | None
    taken_per_accredited_mw: float | None  # missing money; equal to net CONE unless at a capacity bound


def credit_at(points: float | Points, hours: float | None) -> float:
    """Return a generator's capacity credit, or interpolate that of storage at a duration of `hours`."""
    if not isinstance(points, dict):
        return float(points)
    return float(np.interp(hours or 0.0, [0, *points["hours"]], [0, *points["credit"]]))


def _hours_and_credits(points: float | Points) -> list[tuple[float | None, float]]:
    if isinstance(points, dict):
        return list(zip(points["hours"], points["credit"], strict=True))
    return [(None, points)]


def _credit_in_market(curves: CreditCurves | None, name: str, hours: float | None) -> float | None:
    if not curves:
        return None
    if name in curves["stores"]:
        return credit_at(curves["stores"][name], hours)
    return float(curves["generators"][name])


def _interval_in(band: CreditIntervals | None, name: str, hours: float | None) -> BootstrapInterval | None:
    if band is None or band["low"] is None or band["high"] is None:
        return None
    return BootstrapInterval(credit_at(band["low"][name], hours), credit_at(band["high"][name], hours))


def marginal_credit_interval(result: Result, name: str, hours: float | None = None) -> BootstrapInterval | None:
    """Return the 90% bootstrap interval of a marginal capacity credit, or None if too few years have scarcity events.

    The years are counted again here, since results saved by an earlier version hold intervals however few they were.
    """
    evidence = result["credit_evidence"]
    if evidence is None or evidence["years_with_events"] < MIN_YEARS:
        return None
    return _interval_in(evidence, name, hours)


def market_credit_interval(result: Result, name: str, hours: float | None = None) -> BootstrapInterval | None:
    """Return the 90% bootstrap interval of the capacity credit that the market uses, or None if it has none.

    A credit from a de-rating table is set, not measured, and so has none.
    """
    curves = result["credit_curves"]
    rule = result["settings"]["accreditation"]
    if curves is None or (rule == "table" and name in curves["stores"]):
        return None
    if rule in ("missing_money", "adequacy"):
        return _interval_in(curves.get("band"), name, hours)
    return marginal_credit_interval(result, name, hours)


def credits(result: Result) -> Rows:
    """Tabulate marginal capacity credits and their 90% intervals, beside the credit that the market uses unscaled."""
    measured = result.get("credits")
    if not measured:
        return []
    rows = []
    for name, points in measured.items():
        for hours, credit in _hours_and_credits(points):
            low, high = marginal_credit_interval(result, name, hours) or (None, None)
            row = {
                "technology": name,
                "hours": hours,
                "credit": credit,
                "band_low": low,
                "band_high": high,
                "credit_in_market": _credit_in_market(result.get("credit_curves"), name, hours),
            }
            rows.append(row)
    return rows


def credit_fits(result: Result) -> Rows:
    """Tabulate how well each storage credit curve fits: its R², and its error at the optimal mix's duration."""
    curves = result.get("credit_curves")
    if not curves:
        return []
    return [
        {
            "technology": name,
            "r_squared": fit["r_squared"],
            "baseline_hours": fit["baseline_hours"],
            "baseline_credit": fit["baseline_credit"],
            "baseline_error": fit["baseline_error"],
        }
        for name, fit in curves["stores"].items()
    ]


def net_cone(result: Result) -> list[NetConeRow]:
    """Tabulate net CONE and capacity credits for each technology in the optimal mix, storage at its built duration.

    Net CONE per installed MW is fixed cost less energy margin under the cap: the paper's equation (12). The
    missing-money credit is what the cap takes from a MW, over the reference unit's net CONE: equation (13).
    """
    measured = result.get("credits")
    if not measured:
        return []
    run = result["runs"]["eom_pc_opt_mix"]
    has_missing_money = result["net_cone"] > 1 and result["settings"]["price_cap"] < result["settings"]["voll"]
    rows = []
    for name, account in run["revenues"].items():
        missing = (account["fixed_cost"] - account["energy_margin"]) / run["capacity_mw"][name]
        taken = float(np.mean(yearly_missing_money(result, name))) / run["capacity_mw"][name]
        credit = credit_at(measured[name], run["duration_hours"].get(name))
        low, high = marginal_credit_interval(result, name, run["duration_hours"].get(name)) or (None, None)
        row: NetConeRow = {
            "technology": name,
            "net_cone_per_mw": missing,
            "net_cone_per_accredited_mw": missing / credit if credit > MIN_CREDIT else None,
            "eue_credit": credit,
            "missing_money_credit": taken / result["net_cone"] if has_missing_money else None,
            "eue_credit_low": low,
            "eue_credit_high": high,
            "taken_per_accredited_mw": taken / credit if credit > MIN_CREDIT else None,
        }
        rows.append(row)
    return rows


def charging_diagnostic(result: Result) -> Rows:
    """Tabulate the reference unit's EUE reduction, in MWh per MW, with storage charging free and held fixed."""
    evidence = result.get("credit_evidence")
    if not evidence:
        return []
    reductions = evidence["reference_cut_mwh_per_mw"]
    return [
        {"storage_charging": setup, "reference_cut_mwh_per_mw": reduction} for setup, reduction in reductions.items()
    ]
