"""Tables of cost recovery, missing money and net revenue, on average and from year to year."""

from collections.abc import Sequence
from typing import NotRequired

import numpy as np
from typing_extensions import TypedDict

from ldes_model.analysis.bootstrap import BootstrapInterval, bootstrap_mean
from ldes_model.results.result import Result, drawn_years
from ldes_model.results.run import RunName, draws_of

BREAK_EVEN = 1.0  # $ per MW a year: a smaller loss is rounding
MIN_MISSING_MONEY_PCT = 0.01  # of fixed cost: less missing money in one year is rounding


class RunAndTechnology(TypedDict):
    """The columns that name a row's run and technology."""

    run: RunName
    technology: str


class RecoveryRow(RunAndTechnology):
    """How a technology recovers its fixed cost ($ a year), in percentages of it that add up to 100."""

    fixed_cost: float
    below_cap_pct: float
    at_or_above_cap_pct: float
    capacity_payment_pct: float
    missing_pct: float  # the shortfall; at a capacity bound it includes the rent or the support needed
    missing_pct_low: float | None
    missing_pct_high: float | None


class YearRow(RunAndTechnology):
    """A technology's revenue less all its costs in one weather year, in $."""

    year: int
    net_revenue: float
    net_revenue_per_mw: float
    draw: NotRequired[int]  # only with several draws of outages


class Spread(TypedDict):
    """Statistics of net revenue over the weather years."""

    mean: float
    median: float
    standard_deviation: float
    skew: float | None
    loss_years_pct: float
    worst_tenth_mean: float


class SpreadRow(RunAndTechnology, Spread):
    pass


def yearly_missing_money(result: Result, technology: str) -> list[float]:
    """Return the missing money of a technology in the optimal mix, in $ for each weather year.

    It is net revenue with no price cap less net revenue under the cap. Unless the technology is at a capacity bound,
    its mean is the whole shortfall under the cap.
    """
    uncapped = result["runs"]["eom_voll"]["revenues"][technology]["yearly_net_revenue"]
    capped = result["runs"]["eom_pc_opt_mix"]["revenues"][technology]["yearly_net_revenue"]
    return [before - after for before, after in zip(uncapped, capped, strict=True)]


def missing_money_pct(result: Result, technology: str | None) -> float | None:
    """Return a technology's missing money: what the price cap takes from it in the optimal mix, in % of its fixed cost.

    The result is None if it is not built, or has no fixed cost.
    """
    account = result["runs"]["eom_pc_opt_mix"]["revenues"].get(technology or "")
    if technology is None or account is None or not account["fixed_cost"]:
        return None
    return 100 * float(np.mean(yearly_missing_money(result, technology))) / account["fixed_cost"]


def missing_money_interval(result: Result, technology: str) -> BootstrapInterval | None:
    """Return the 90% bootstrap interval of `missing_money_pct`, or None with no fixed cost or too few years."""
    cost = result["runs"]["eom_pc_opt_mix"]["revenues"][technology]["fixed_cost"]
    if not cost:
        return None
    yearly_pct = [100 * taken / cost for taken in yearly_missing_money(result, technology)]
    return bootstrap_mean(yearly_pct, MIN_MISSING_MONEY_PCT, draws_of(result["runs"]["eom_pc_opt_mix"]))


def _shortfall_interval(result: Result, technology: str) -> BootstrapInterval | None:
    """Return the 90% interval of the whole shortfall, in % of fixed cost: missing money, plus any with no cap."""
    taken = missing_money_interval(result, technology)
    if taken is None:
        return None
    uncapped = result["runs"]["eom_voll"]["revenues"][technology]
    lacking = 100 * (1 - uncapped["energy_margin"] / uncapped["fixed_cost"])
    return BootstrapInterval(taken.low + lacking, taken.high + lacking)


def cost_recovery(result: Result) -> list[RecoveryRow]:
    """Tabulate where each built technology recovers its fixed cost in each run. Those with none are left out."""
    rows = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            cost = account["fixed_cost"]
            if not cost:
                continue
            earned = account["energy_margin"] + account["capacity_payment"]
            missing = _shortfall_interval(result, technology) if name == "eom_pc_opt_mix" else None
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
    """Return statistics of net revenue, in $ per MW, over equally likely years.

    `worst_tenth_mean` is the CVaR of the worst 10%, in which the year at the edge of the tail counts in part.
    """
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
    """Tabulate the spread of each built technology's net revenue over the weather years, in $ per MW a year."""
    rows: list[SpreadRow] = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            per_mw = np.divide(account["yearly_net_revenue"], run["capacity_mw"][technology])
            rows.append({"run": name, "technology": technology, **spread(per_mw.tolist())})
    return rows


def yearly_net_revenue(result: Result) -> list[YearRow]:
    """Tabulate each built technology's net revenue in each weather year of each run."""
    rows = []
    for name, run in result["runs"].items():
        for technology, account in run["revenues"].items():
            for (year, draw), net in zip(drawn_years(result), account["yearly_net_revenue"], strict=True):
                row: YearRow = {
                    "run": name,
                    "technology": technology,
                    "year": year,
                    "net_revenue": net,
                    "net_revenue_per_mw": net / run["capacity_mw"][technology],
                }
                if draw:
                    row["draw"] = draw
                rows.append(row)
    return rows
