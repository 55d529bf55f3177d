"""The state of the iteration on risk premiums."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ldes_model.analysis.investor import Investor
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Mix, Problem
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.market.risk import premiums
from ldes_model.market.risk.anderson import AndersonSteps
from ldes_model.market.risk.bracket import Bracket
from ldes_model.market.risk.check import MAX_ERROR, EquilibriumErrors
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.premiums import Premium

MIN_SCALE = (10_000, 10)  # $ a year per MW and per MWh, for what costs next to nothing
AT_A_BOUND = 0.05  # how much a premium matters while a bound holds its technology
MAX_RESIDUAL = 0.9
MAX_POSITION = 10  # a premium of 22,000 times the cost


def _position(shares: Floats) -> Floats:
    """Map premiums to the coordinates in which steps are taken: log(1 + share) above zero, and the share below."""
    return np.asarray(np.log1p(np.maximum(shares, 0)) + np.minimum(shares, 0))


class PremiumSearch:
    """The risk premiums that are being tried, and their residuals.

    `shares` holds them as shares of fixed cost. It has a row for each investor, and two columns: the premium on power
    capacity, and that on energy capacity.
    """

    def __init__(self, problem: Problem, investors: Sequence[Investor]) -> None:
        self.problem = problem
        self.investors = investors
        self.scale = np.maximum([[each.cost(1, 0), each.cost(0, 1)] for each in investors], MIN_SCALE)
        self.min_shares = np.array([premiums.min_premium(each.technology) for each in investors]) / self.scale
        self.shares: Floats = np.zeros_like(self.scale)
        self.blend = premiums.BLEND
        self.contenders: dict[str, float] = {}  # the last duration of any storage that has been built, or should be

    def charged(self) -> dict[str, Premium]:
        """Return the current premiums in $ a year, by technology."""
        dollars = (self.shares * self.scale).tolist()
        return {each.technology.name: Premium(*row) for each, row in zip(self.investors, dollars, strict=True)}

    def charge(self, charged: Mapping[str, Premium]) -> None:
        """Set the premiums from values in $ a year, by technology."""
        self.move_to(np.array([charged[each.technology.name] for each in self.investors]) / self.scale)

    def move_to(self, shares: Floats) -> None:
        """Set the premiums from shares of fixed cost, none below its minimum."""
        self.shares = np.maximum(shares, self.min_shares)

    def step(self, residual: Floats, decisive: Floats, steps: AndersonSteps | Bracket) -> None:
        """Move the premiums one step along the `residual`, by the step rule `steps`.

        A premium is a part of revenue that itself grows with the premium, so steps are taken in logarithms.
        """
        position = _position(self.shares)
        to_break_even = -np.log1p(-np.minimum(residual, MAX_RESIDUAL))
        pull = np.where(
            decisive, to_break_even, _position(self.shares + residual) - position
        )  # at a bound, revenue stays
        weights = np.maximum(decisive, AT_A_BOUND)
        position = steps.next_iterate(position.ravel(), pull.ravel(), weights.ravel()).reshape(residual.shape)
        self.move_to(np.expm1(np.clip(position, 0, MAX_POSITION)) + np.minimum(position, 0))

    def program(self) -> Problem:
        """Return the investment problem with the current premiums added to fixed costs."""
        charged = self.charged()
        seen = [premiums.with_premium(each.technology, charged[each.technology.name]) for each in self.investors]
        generators = tuple(each for each in seen if isinstance(each, Generator))
        storage_units = tuple(each for each in seen if isinstance(each, Storage))
        return replace(self.problem, generators=generators, stores=storage_units)

    def residual(self, earnings: Earnings) -> Floats:
        """Return the residual: the premiums that these prices call for less those charged, as shares of fixed cost."""
        residual = np.zeros_like(self.shares)
        charged = self.charged()
        for row, investor in enumerate(self.investors):
            technology = investor.technology
            if investor.is_neutral or premiums.is_fixed(technology) or self.problem.is_excluded(technology):
                continue
            premium = premiums.premium_at(investor, earnings, charged[technology.name], self.blend)
            if isinstance(technology, Storage):
                hours = earnings.mix.duration_hours(technology)
                if hours is not None:
                    self.contenders[technology.name] = hours
                elif technology.name in self.contenders:
                    premium = premiums.of_entrant(investor, technology, self.contenders[technology.name], earnings)
            if premium is not None:
                residual[row] = np.maximum(np.array(premium) / self.scale[row], self.min_shares[row]) - self.shares[row]
        return residual

    def decisive(self, mix: Mix) -> Floats:
        """Return 1 for each premium that decides how much of a capacity is built, and 0 where a bound does."""
        found = np.zeros_like(self.shares)
        for row, investor in enumerate(self.investors):
            technology = investor.technology
            min_mw, max_mw = technology.power_range
            power = mix.capacity_mw[technology.name]
            if min_mw < power < max_mw:
                found[row] = 1
            elif power and premiums.has_free_duration(technology):
                found[row, 1] = 1
        return found

    def total_residual(self, residual: Floats, mix: Mix) -> float:
        """Return the largest residual over a technology's whole fixed cost, among those between their bounds."""
        worst = 0.0
        for row in np.flatnonzero(self.decisive(mix)[:, 0]).tolist():
            name = self.investors[row].technology.name
            sizes = np.array([mix.capacity_mw[name], mix.energy_mwh.get(name, 0.0)]) * self.scale[row]
            worst = max(worst, abs(residual[row] @ sizes) / sizes.sum())
        return worst

    def admit_entrants(self, found: Mapping[str, EquilibriumErrors], earnings: Earnings) -> bool:
        """From now on, price unbuilt storage that could profit as an entrant. Return whether anything changes."""
        learnt = False
        for investor in self.investors:
            storage = investor.technology
            finding = found.get(storage.name)
            if not isinstance(storage, Storage) or finding is None or finding.error <= MAX_ERROR:
                continue
            if not earnings.mix.capacity_mw[storage.name]:
                learnt = learnt or self.contenders.get(storage.name) != finding.best_hours
                self.contenders[storage.name] = finding.best_hours
        return learnt
