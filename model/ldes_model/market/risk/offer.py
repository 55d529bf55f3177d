"""A cap-and-floor contract as an offer: what signing gains at the prices of the market without it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ldes_model.analysis.investor import INDIFFERENT, Investor, as_built
from ldes_model.arrays import Floats, parallel_map
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import Storage
from ldes_model.market.risk.earnings import Earnings, durations_to_try
from ldes_model.results.run import MeasuredRun


class Project(NamedTuple):
    """One MW of storage that could sign."""

    hours: float
    energy_mwh: float
    revenue: Floats  # in each weather year, $
    profit_otherwise: float  # risk-adjusted, $ a year. For an entrant it is 0, since it need not be built


def built_project(merchant: Investor, run: MeasuredRun) -> Project:
    """Return one MW of the storage that a run builds."""
    name = merchant.technology.name
    revenue, power, energy = as_built(run, name)
    profit = merchant.profit(revenue, power, energy)
    return Project(run["duration_hours"][name] or 0.0, energy / power, revenue / power, profit / power)


def entrant_projects(storage: Storage, earnings: Earnings) -> list[Project]:
    """Return one MW of new storage at each duration that is worth trying."""

    def project(hours: float) -> Project:
        return Project(hours, hours / storage.discharge_efficiency, earnings.of_entrant(storage, hours), 0.0)

    return parallel_map(project, durations_to_try(storage, earnings))


def _break_even(gain: Callable[[float], float], now: float, most_generous: float) -> float | None:
    """Return the term, between its value now and its most generous, at which the gain reaches zero; None if it never does."""
    from scipy.optimize import brentq

    if gain(most_generous) < 0:
        return None
    return now if gain(now) >= 0 else float(brentq(gain, now, most_generous, xtol=1e-9))


@dataclass(frozen=True)
class Offer:
    """A contract's terms, before an investor in storage who has none and could sign for any of some projects."""

    merchant: Investor
    terms: Contract
    projects: Sequence[Project]

    def best(self, terms: Contract | None = None) -> tuple[float, Project]:
        """Return the gain from signing in $ per MW a year, and the project, where it is greatest against the cost."""
        signed = self.merchant.signing(terms or self.terms)
        gains = [
            (signed.profit(each.revenue, 1.0, each.energy_mwh) - each.profit_otherwise, each) for each in self.projects
        ]
        return max(gains, key=lambda pair: pair[0] / self._cost(pair[1]))

    def _cost(self, project: Project) -> float:
        return max(self.merchant.cost(1.0, project.energy_mwh), 1.0)

    def gain_share(self, terms: Contract | None = None) -> float:
        """Return the gain from signing as a share of fixed cost."""
        gain, project = self.best(terms)
        return gain / self._cost(project)

    @property
    def is_attractive(self) -> bool:
        """Whether signing gains more than rounding."""
        return self.gain_share() > INDIFFERENT

    @property
    def merchant_hours(self) -> float:
        """The duration that earns most on its cost with no contract."""
        returns = [
            self.merchant.profit(each.revenue, 1.0, each.energy_mwh) / self._cost(each) for each in self.projects
        ]
        return self.projects[returns.index(max(returns))].hours

    def _gain_with(self, name: str) -> Callable[[float], float]:
        return lambda value: self.gain_share(self.terms.model_copy(update={name: value})) - INDIFFERENT

    def floor_to_sign(self) -> float | None:
        """Return the lowest floor, up to the cap, at which signing would gain. The other terms stay."""
        name = self.terms.floor_name
        return _break_even(
            self._gain_with(name), getattr(self.terms, name), getattr(self.terms, f"cap_{self.terms.basis}")
        )

    def wacc_to_sign(self) -> float | None:
        """Return the highest cost of capital under contract at which signing would gain. The other terms stay."""
        return _break_even(self._gain_with("contract_wacc"), self.merchant.signing(self.terms).technology.wacc, 0.0)
