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
    missing_pct: float  # at a bound, this holds its rent or its need of support as well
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


def taken_by_cap(result: Result, technology: str) -> list[float]:
    """$ in each year. Where no bound holds it, their mean is all that it lacks under the cap."""
    free = result["runs"]["eom_voll"]["revenues"][technology]["yearly_net_revenue"]
    capped = result["runs"]["eom_pc_opt_mix"]["revenues"][technology]["yearly_net_revenue"]
    return [before - after for before, after in zip(free, capped, strict=True)]


def missing_money_pct(result: Result, technology: str | None) -> float | None:
    """What the cap takes from it in the best mix, over its fixed cost. None if it is not built, or costs nothing."""
    account = result["runs"]["eom_pc_opt_mix"]["revenues"].get(technology or "")
    if technology is None or account is None or not account["fixed_cost"]:
        return None
    return 100 * float(np.mean(taken_by_cap(result, technology))) / account["fixed_cost"]


def missing_money_range(result: Result, technology: str) -> Range | None:
    """Of `missing_money_pct`, over redrawn years."""
    cost = result["runs"]["eom_pc_opt_mix"]["revenues"][technology]["fixed_cost"]
    if not cost:
        return None
    return range_of_mean([100 * taken / cost for taken in taken_by_cap(result, technology)], LEAST_TAKEN_PCT)


def _range_of_all_missing(result: Result, technology: str) -> Range | None:
    """With what it lacks even with no cap."""
    taken = missing_money_range(result, technology)
    if taken is None:
        return None
    free = result["runs"]["eom_voll"]["revenues"][technology]
    lacking = 100 * (1 - free["energy_margin"] / free["fixed_cost"])
    return Range(taken.low + lacking, taken.high + lacking)


def cost_recovery(result: Result) -> list[RecoveryRow]:
    """Shares of each built technology's fixed cost, if it has any."""
    rows = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            cost = account["fixed_cost"]
            if not cost:
                continue
            earned = account["energy_margin"] + account["capacity_payment"]
            missing = _range_of_all_missing(result, technology) if name == "eom_pc_opt_mix" else None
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
