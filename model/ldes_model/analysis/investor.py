"""How a risk-averse investor values yearly revenue: CVaR, the certainty equivalent, and cap-and-floor payments."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ldes_model.inputs.contract import Contract
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage, capital_recovery_factor
from ldes_model.results.run import MeasuredRun

if TYPE_CHECKING:
    from ldes_model.arrays import Floats, Ints

LIVES = 2000
INDIFFERENT = 1e-6  # of fixed cost: a smaller gain or loss from signing a contract is rounding


def cvar(values: Floats, share: float) -> float:
    """Return the conditional value at risk (CVaR) of equally likely outcomes: the mean of the lowest `share` of them.

    `share` is above 0 and at most 1. The outcome at the edge of the tail counts in part.
    """
    in_tail = np.clip(share * len(values) - np.arange(len(values)), 0, 1)
    return float(np.average(np.sort(values), weights=in_tail))


@lru_cache(maxsize=8)
def lives(weather_years: int, horizon_years: int) -> Ints:
    """Return the weather year that falls in each year (column) of about 2,000 equally likely lives (rows).

    Every weather year comes equally often in every column, so the mean over lives is the mean over the weather. The
    draw is seeded, and a longer horizon only adds columns.
    """
    random = np.random.RandomState(0)
    equally_often = np.tile(np.arange(weather_years), math.ceil(LIVES / weather_years))
    return np.column_stack([random.permutation(equally_often) for _ in range(horizon_years)])


def settlement_periods(count: int, years_in_period: int, draws: int = 1) -> Ints:
    """Return the settlement period, from 0, of each of `count` years, which run through the weather `draws` times.

    Each draw of outages is a history of its own, so no period spans two.
    """
    in_one_draw = np.arange(count // draws) // years_in_period
    periods_in_draw = in_one_draw[-1] + 1
    return np.concatenate([in_one_draw + draw * periods_in_draw for draw in range(draws)])


def period_means(revenue: Floats, years_in_period: int, draws: int = 1) -> Floats:
    """Return, for each year, the mean revenue of the settlement period of consecutive years that it falls in.

    `revenue` may have a row for each of many lives.
    """
    period = settlement_periods(revenue.shape[-1], years_in_period, draws)
    if revenue.ndim > 1:
        is_shared = period[:, None] == period
        return np.asarray(revenue @ (is_shared / is_shared.sum(axis=0)))
    return np.asarray((np.bincount(period, revenue) / np.bincount(period))[period])


def contract_payments(
    contract: Contract, storage: Storage, power_mw: float, energy_mwh: float, revenue: Floats, draws: int = 1
) -> Floats:
    """Return what consumers pay a storage unit under a cap-and-floor contract, in $ for each weather year.

    With M the mean revenue of a settlement period, each of its years gets::

        payment = max(floor - M, 0) - (1 - share kept) * max(M - cap, 0)

    `revenue` is in $ for each year of each of the `draws` of outages, after variable costs and before fixed costs.
    """
    floor, cap = contract.floor_and_cap(storage, power_mw, energy_mwh)
    earned = period_means(revenue, contract.settle_years, draws)
    return np.maximum(floor - earned, 0) - (1 - contract.kept / 100) * np.maximum(earned - cap, 0)


@dataclass(frozen=True)
class Investor:
    """The investor in one technology, with their attitude to risk and any cap-and-floor contract.

    In every method, `revenue` is in $ for each weather year, after variable costs and before fixed costs, and includes
    any capacity payment. `power_mw` and `energy_mwh` are the power capacity and energy capacity that earn it.

    Attributes
    ----------
    technology
        What they invest in.
    aversion
        The weight on CVaR, from 0 (risk-neutral) to 1, once hedging is counted.
    tail_share
        The share of worst outcomes that CVaR averages, above 0 and at most 1.
    contract
        The cap-and-floor contract that they hold, if any. It applies only to storage.
    draws
        How many times `revenue` runs through the weather years, each time with new forced outages.
    horizon_years
        At 1, the outcomes are the weather years. Above it, they are the mean payoffs of `lives` of that length.
    cost_base
        The storage on whose costs the floor and cap are set, if the contract lets `technology` borrow more cheaply.
    """

    technology: Generator | Storage
    aversion: float
    tail_share: float
    contract: Contract | None = None
    draws: int = 1
    horizon_years: int = 1
    cost_base: Storage | None = None

    def signing(self, terms: Contract) -> Investor:
        """Return this investor in storage once they hold a contract, and have its cost of capital."""
        assert isinstance(self.technology, Storage)
        return replace(self, technology=terms.financed(self.technology), contract=terms, cost_base=self.technology)

    @property
    def is_neutral(self) -> bool:
        """Whether the investor values revenue at its mean: risk-neutral, and with no contract."""
        return self.aversion == 0 and self.contract is None

    def payoff(self, revenue: Floats, power_mw: float, energy_mwh: float) -> Floats:
        """Return each equally likely outcome once any contract is settled, in $ a year."""
        draws = self.draws
        if self.horizon_years > 1:
            revenue, draws = revenue[lives(len(revenue), self.horizon_years)], 1
        if self.contract is not None and isinstance(self.technology, Storage):
            storage = self.cost_base or self.technology
            revenue = revenue + contract_payments(self.contract, storage, power_mw, energy_mwh, revenue, draws)
        return revenue.mean(axis=1) if self.horizon_years > 1 else revenue

    def expected_payment(self, revenue: Floats, power_mw: float, energy_mwh: float) -> float:
        """Return what consumers pay under the contract on average, in $ a year. It is negative if the cap takes more."""
        return float(self.payoff(revenue, power_mw, energy_mwh).mean() - revenue.mean())

    def certainty_equivalent(self, revenue: Floats, power_mw: float, energy_mwh: float) -> float:
        """Return the certainty equivalent: the sure sum, in $ a year, that the investor would take for this revenue.

        It is ``(1 - aversion) * mean(payoff) + aversion * CVaR(payoff)``.
        """
        payoff = self.payoff(revenue, power_mw, energy_mwh)
        return (1 - self.aversion) * float(payoff.mean()) + self.aversion * cvar(payoff, self.tail_share)

    def cost(self, power_mw: float, energy_mwh: float) -> float:
        """Return the fixed cost of this capacity, annualised capex plus fixed O&M, in $ a year."""
        per_mwh = self.technology.cost_per_mwh if isinstance(self.technology, Storage) else 0.0
        return self.technology.cost_per_mw * power_mw + per_mwh * energy_mwh

    def profit(self, revenue: Floats, power_mw: float, energy_mwh: float) -> float:
        """Return the risk-adjusted profit: the certainty equivalent less the fixed cost, in $ a year."""
        return self.certainty_equivalent(revenue, power_mw, energy_mwh) - self.cost(power_mw, energy_mwh)


def as_built(run: MeasuredRun, name: str) -> tuple[Floats, float, float]:
    """Return a built technology's yearly revenue after variable costs ($), its power capacity and its energy capacity."""
    account = run["revenues"][name]
    revenue = np.array(account["yearly_net_revenue"]) + account["fixed_cost"]
    return revenue, run["capacity_mw"][name], run["energy_mwh"].get(name, 0.0)


def implied_cost_of_capital(
    technology: Generator | Storage, power_mw: float, energy_mwh: float, premium: float
) -> float | None:
    """Return the WACC, as a fraction, at which the technology's yearly cost would rise by the risk premium.

    `premium` is in $ a year, for the whole capacity. The result is None if there is no capex to repay.
    """
    from scipy.optimize import brentq

    per_kwh = technology.capex_per_kwh if isinstance(technology, Storage) else 0.0
    capital = 1000 * (technology.capex_per_kw * power_mw + per_kwh * energy_mwh)
    if capital == 0:
        return None
    life = technology.lifetime_years
    wanted = capital_recovery_factor(technology.wacc, life) + premium / capital
    return float(brentq(lambda rate: capital_recovery_factor(rate, life) - wanted, technology.wacc, wanted + 1))


def investors_of(scenario: Scenario, terms: Contract | None = None) -> list[Investor]:
    """Return an investor for each of the scenario's technologies. Only the selected storage's holds the contract."""
    investors = []
    for technology in scenario.technologies:
        aversion = scenario.risk_aversion * (1 - technology.hedged)
        investor = Investor(
            technology, aversion, scenario.risk_tail / 100, None, scenario.draws_in_effect, scenario.risk_years
        )
        investors.append(investor.signing(terms) if terms and technology.name == scenario.long_store else investor)
    return investors
