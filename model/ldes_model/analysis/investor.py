"""How an investor values a technology's yearly revenue, with a cap-and-floor contract or without."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ldes_model.inputs.contract import Contract
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator, Storage, capital_recovery

if TYPE_CHECKING:
    from ldes_model.arrays import Floats


def mean_of_worst(values: Floats, share: float) -> float:
    """Of equally likely years. The one at the tail's edge counts in part."""
    in_tail = np.clip(share * len(values) - np.arange(len(values)), 0, 1)
    return float(np.average(np.sort(values), weights=in_tail))


def period_means(revenue: Floats, years_in_period: int) -> Floats:
    """For each year, the mean of its period of consecutive years."""
    period = np.arange(len(revenue)) // years_in_period
    return np.asarray((np.bincount(period, revenue) / np.bincount(period))[period])


def contract_payments(
    contract: Contract, store: Storage, power_mw: float, energy_mwh: float, revenue: Floats
) -> Floats:
    """From consumers to the store, in each year. A period's payment is spread evenly over its years."""
    floor, cap = contract.levels(store, power_mw, energy_mwh)
    earned = period_means(revenue, contract.settle_years)
    return np.maximum(floor - earned, 0) - (1 - contract.kept / 100) * np.maximum(earned - cap, 0)


@dataclass(frozen=True)
class Investor:
    """In one technology. Revenue is after running costs and before fixed ones, with any capacity payment."""

    technology: Generator | Storage
    aversion: float  # what is left of it once hedging is counted
    tail_share: float
    contract: Contract | None = None

    @property
    def is_neutral(self) -> bool:
        return self.aversion == 0 and self.contract is None

    def payoff(self, revenue: Floats, power_mw: float, energy_mwh: float) -> Floats:
        if self.contract is None or not isinstance(self.technology, Storage):
            return revenue
        return revenue + contract_payments(self.contract, self.technology, power_mw, energy_mwh, revenue)

    def value(self, revenue: Floats, power_mw: float, energy_mwh: float) -> float:
        """The sure yearly sum that it would take instead."""
        payoff = self.payoff(revenue, power_mw, energy_mwh)
        return (1 - self.aversion) * float(payoff.mean()) + self.aversion * mean_of_worst(payoff, self.tail_share)

    def cost(self, power_mw: float, energy_mwh: float) -> float:
        per_mwh = self.technology.cost_per_mwh if isinstance(self.technology, Storage) else 0.0
        return self.technology.cost_per_mw * power_mw + per_mwh * energy_mwh


def implied_cost_of_capital(
    technology: Generator | Storage, power_mw: float, energy_mwh: float, premium: float
) -> float | None:
    """The rate at which its yearly cost would be higher by the premium. None if it has no capital to repay."""
    from scipy.optimize import brentq

    per_kwh = technology.capex_per_kwh if isinstance(technology, Storage) else 0.0
    capital = 1000 * (technology.capex_per_kw * power_mw + per_kwh * energy_mwh)
    if capital == 0:
        return None
    life = technology.lifetime_years
    wanted = capital_recovery(technology.wacc, life) + premium / capital
    return float(brentq(lambda rate: capital_recovery(rate, life) - wanted, technology.wacc, wanted + 1))


def investors_of(scenario: Scenario, terms: Contract | None = None) -> list[Investor]:
    """Any contract is the long store's alone."""
    investors = []
    for technology in scenario.technologies:
        contract = terms if terms and technology.name == scenario.long_store else None
        aversion = scenario.risk_aversion * (1 - technology.hedged)
        investors.append(Investor(technology, aversion, scenario.risk_tail / 100, contract))
    return investors
