"""What each built technology earns, on average and from year to year."""

from collections.abc import Sequence

import numpy as np
from typing_extensions import TypedDict

from ldes_model.analysis.resampling import Range, range_of_mean
from ldes_model.results.result import Result
from ldes_model.results.run import RunName

BREAK_EVEN = 1.0  # $ per MW a year: a smaller loss is rounding
LEAST_TAKEN_PCT = 0.01  # of its cost, in one year: so is less than this


class Earner(TypedDict):
    run: RunName
    technology: str


class RecoveryRow(Earner):
    fixed_cost: float
    below_cap_pct: float
    at_or_above_cap_pct: float
    capacity_payment_pct: float
    missing_pct: float
    missing_pct_low: float | None
    missing_pct_high: float | None


class YearRow(Earner):
    year: int
    net_revenue: float
    net_revenue_per_mw: float


class Spread(TypedDict):
    mean: float
    median: float
    standard_deviation: float
    skew: float | None
    loss_years_pct: float
    worst_tenth_mean: float


class SpreadRow(Earner, Spread):
    pass


def missing_money_range(result: Result, technology: str) -> Range | None:
    """In % of its cost, over redrawn years. Each year is set against itself with no cap, so only the cap's part varies."""
    free = result["runs"]["eom_voll"]["revenues"][technology]
    capped = result["runs"]["eom_pc_opt_mix"]["revenues"][technology]
    taken = np.subtract(free["yearly_net_revenue"], capped["yearly_net_revenue"])
    return range_of_mean(100 * taken / capped["fixed_cost"], LEAST_TAKEN_PCT)


def cost_recovery(result: Result) -> list[RecoveryRow]:
    """Shares of each built technology's fixed cost."""
    rows = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            cost = account["fixed_cost"]
            earned = account["energy_margin"] + account["capacity_payment"]
            missing = missing_money_range(result, technology) if name == "eom_pc_opt_mix" else None
            row: RecoveryRow = {
                "run": name,
                "technology": technology,
                "fixed_cost": cost,
                "below_cap_pct": 100 * account["margin_below_cap"] / cost,
                "at_or_above_cap_pct": 100 * account["margin_at_cap"] / cost,
                "capacity_payment_pct": 100 * account["capacity_payment"] / cost,
                "missing_pct": 100 * (1 - earned / cost),
                "missing_pct_low": missing.low if missing else None,
                "missing_pct_high": missing.high if missing else None,
            }
            rows.append(row)
    return rows


def spread(values: Sequence[float]) -> Spread:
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


def net_revenue_spread(result: Result) -> list[SpreadRow]:
    """In $ per MW a year."""
    rows: list[SpreadRow] = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            per_mw = np.divide(account["yearly_net_revenue"], run["capacity_mw"][technology])
            rows.append({"run": name, "technology": technology, **spread(per_mw.tolist())})
    return rows


def yearly_net_revenue(result: Result) -> list[YearRow]:
    rows = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            for year, net in zip(result["years"], account["yearly_net_revenue"], strict=True):
                row: YearRow = {
                    "run": name,
                    "technology": technology,
                    "year": year,
                    "net_revenue": net,
                    "net_revenue_per_mw": net / run["capacity_mw"][technology],
                }
                rows.append(row)
    return rows
