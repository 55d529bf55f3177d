"""Summaries of a mix's runs with limited and with perfect foresight, as JSON values."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from ldes_model.analysis import welfare
from ldes_model.analysis.stress import ranked_shortages, shortage
from ldes_model.analysis.summary import summarise
from ldes_model.arrays import Floats, parallel_map
from ldes_model.engines.accounts import emissions_t
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import Solution
from ldes_model.foresight.fleet import PIECE_EDGES
from ldes_model.foresight.operation import PERFECT_FORESIGHT, Operator
from ldes_model.foresight.timeline import Timeline
from ldes_model.foresight.water_values import MIN_YEARS, STATE_SHARES, long_duration_storage, short_duration_value
from ldes_model.progress import Tick, split_progress
from ldes_model.results.foresight import (
    AtLookAhead,
    ForesightComparison,
    ForesightOutcome,
    ForesightRun,
    WaterValueTable,
)
from ldes_model.results.notes import Note, NoteCode
from ldes_model.results.run import Account
from ldes_model.results.stress import Event
from ldes_model.wording import counted

CURVE_HOURS = (24, 48, 96, 168, 336, 720)
FEW_YEARS = 10
LEAD_HOURS = 240  # before the worst shortage: long enough to see storage run down
SHOWN_DAYS = np.arange(0, 365, 7)


def few_years_notes(years: int) -> list[Note]:
    """Return a warning if there are too few weather years to learn water values well, or else an empty list."""
    if years < MIN_YEARS:
        return [
            Note(
                NoteCode.FEW_YEARS_FOR_WATER_VALUES,
                f"With {counted(years, 'weather year')}, none can be held out: the water values are learnt from the very "
                f"weather that they are run on, which flatters limited foresight. It takes {MIN_YEARS} years to avoid that.",
            )
        ]
    if years < FEW_YEARS:
        return [
            Note(
                NoteCode.FEW_YEARS_FOR_WATER_VALUES,
                f"With {years} weather years, the water values are learnt from few, so the cost of limited foresight is rough.",
            )
        ]
    return []


def _with_capacity_payment(account: Account, auctioned: Account) -> Account:
    """Return a technology's account with the capacity payment that it won in the auction added."""
    payment = auctioned["capacity_payment"]
    return {
        **account,
        "contracted_mw": auctioned["contracted_mw"],
        "capacity_payment": payment,
        "yearly_net_revenue": [each + payment for each in account["yearly_net_revenue"]],
    }


def _outcome(run: ForesightRun) -> ForesightOutcome:
    return cast(
        ForesightOutcome, {name: value for name, value in run.items() if name in ForesightOutcome.__annotations__}
    )


def _extra_cost_pct(run: ForesightOutcome, perfect: ForesightOutcome) -> float:
    return 100 * (run["total_cost"] / perfect["total_cost"] - 1)


def _rounded(values: Floats) -> list[list[float]]:
    return [[float(f"{value:.3g}") for value in row] for row in values]


@dataclass(frozen=True, eq=False)
class ForesightReporter:
    """Runs one mix with limited and with perfect foresight, and summarises the results.

    Attributes
    ----------
    operator
        The mix and its rolling-horizon policy.
    price_cap
        The scenario's price cap in $/MWh, which also defines scarcity in a run that has no cap.
    allowed_t
        The emission limit, in tonnes a year.
    auctioned
        Each technology's account in the capacity market's run, if that run built the mix.
    """

    operator: Operator
    price_cap: float
    allowed_t: float
    auctioned: dict[str, Account] | None = None

    @cached_property
    def _capped_problem(self) -> Problem:
        return replace(self.operator.problem, price_cap=self.price_cap)

    def measure(self, solution: Solution) -> ForesightRun:
        """Summarise one run. Its total cost counts emissions against the limit, and the stored energy used up."""
        problem = self.operator.problem
        run = summarise(problem, solution, self.price_cap)
        carbon_cost = problem.carbon_price * (emissions_t(problem, solution) - self.allowed_t)
        stock_cost = self.operator.stock_cost(solution)
        scarce = welfare.at_or_above(solution, self.price_cap)
        revenues = run["revenues"]
        if self.auctioned:
            revenues = {
                name: _with_capacity_payment(account, self.auctioned[name]) for name, account in revenues.items()
            }
        return {
            "total_cost": run["total_cost"] + carbon_cost + stock_cost,
            "carbon_cost": carbon_cost,
            "stock_cost": stock_cost,
            "eue_mwh": run["eue_mwh"],
            "eue_pct": run["eue_pct"],
            "emission_intensity": run["emission_intensity"],
            "mean_price": run["mean_price"],
            "yearly_unserved_mwh": run["yearly_unserved_mwh"],
            "shortages": len(ranked_shortages(self._capped_problem, solution, scarce)),
            "revenues": revenues,
            "engine": run["engine"],
            "certificate": run["certificate"],
        }

    def _water_value_summary(self) -> WaterValueTable | None:
        """Return weekly water values for the charts, averaged over folds, or None with no long-duration storage."""
        storage_units = long_duration_storage(self.operator.problem)
        if not storage_units:
            return None
        by_state = self.operator.values.table.mean(axis=0)[SHOWN_DAYS]
        return {
            "stores": [storage.name for storage in storage_units],
            "days": SHOWN_DAYS.tolist(),
            "level_pct": (100 * PIECE_EDGES).round(1).tolist(),
            "usual": _rounded(np.average(by_state, axis=1, weights=np.diff([0, *STATE_SHARES, 1]))),
            "tight": _rounded(by_state[:, -1]),
        }

    def worst_shortage(self, look_ahead_hours: int, tick: Tick) -> Event | None:
        """Return the worst shortage under limited foresight, with both runs' dispatch, or None if there is none."""
        runs = dict(
            zip(
                ("limited", "perfect"), self.operator.run_each([look_ahead_hours, PERFECT_FORESIGHT], tick), strict=True
            )
        )
        problem = self._capped_problem
        timeline = cast(Timeline, problem.intervals)
        scarce = np.maximum(*(welfare.at_or_above(run, self.price_cap) for run in runs.values()))
        ranked = ranked_shortages(problem, runs["limited"], scarce)
        if not ranked:
            return None
        event = shortage(problem, runs, scarce, ranked[0][1], LEAD_HOURS)
        year = timeline.year_of_day[int(event["first_hour"] // 24)]
        hours_before = 24.0 * int(timeline.first_days[year])
        event["year"] = timeline.years[year]
        event["first_hour"] -= hours_before
        event["year_hours"] = float(timeline.yearly(1.0)[year])
        event["edges_hour"] = [hour - hours_before for hour in event["edges_hour"]]
        return event

    def compare_foresight(self, look_ahead_hours: int, tick: Tick) -> ForesightComparison:
        """Run the mix with the given look-ahead and with perfect foresight, and compare the two."""
        limited_run, perfect_run = self.operator.run_each([look_ahead_hours, PERFECT_FORESIGHT], tick)
        limited = self.measure(limited_run)
        perfect = self.measure(perfect_run)
        return {
            "limited": limited,
            "perfect": perfect,
            "extra_cost_pct": _extra_cost_pct(limited, perfect),
            "water_values": self._water_value_summary(),
            "short_store_value": short_duration_value(self.operator.problem),
        }

    def look_ahead_curve(self, tick: Tick) -> list[AtLookAhead]:
        """Return the outcome and extra cost at each look-ahead in `CURVE_HOURS`, and then with perfect foresight."""
        longest_first = [*reversed(CURVE_HOURS), PERFECT_FORESIGHT]  # so that the cores finish together
        jobs = zip(longest_first, split_progress(tick, len(longest_first)), strict=True)

        def outcome_of(job: tuple[int, Tick]) -> ForesightOutcome:
            return _outcome(self.measure(self.operator.run(*job)))

        outcomes = parallel_map(outcome_of, jobs)
        found = dict(zip(longest_first, outcomes, strict=True))
        points: list[AtLookAhead] = []
        for hours in (*CURVE_HOURS, PERFECT_FORESIGHT):
            extra = _extra_cost_pct(found[hours], found[PERFECT_FORESIGHT])
            points.append({**found[hours], "look_ahead_hours": hours or None, "extra_cost_pct": extra})
        return points
