"""The premiums that are being tried. They are held as shares of cost, a row for each investor: on power, and on energy."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ldes_model.analysis.investor import Investor
from ldes_model.arrays import Floats
from ldes_model.engines.problem import Mix, Problem
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.market.risk import premiums
from ldes_model.market.risk.bracket import Bracket
from ldes_model.market.risk.check import MOST_ERROR, Finding
from ldes_model.market.risk.earnings import Earnings
from ldes_model.market.risk.premiums import Premium
from ldes_model.market.risk.steps import Steps

LEAST_SCALE = (10_000, 10)  # $ a year per MW and per MWh, for what costs next to nothing
AT_A_BOUND = 0.05  # how much a premium matters while a bound holds its technology
MOST_GAP = 0.9
MOST_PLACE = 10  # a premium of 22,000 times the cost


def _place(shares: Floats) -> Floats:
    return np.asarray(np.log1p(np.maximum(shares, 0)) + np.minimum(shares, 0))


class Search:
    def __init__(self, problem: Problem, investors: Sequence[Investor]) -> None:
        self.problem = problem
        self.investors = investors
        self.scale = np.maximum([[each.cost(1, 0), each.cost(0, 1)] for each in investors], LEAST_SCALE)
        self.least = np.array([premiums.least_premium(each.technology) for each in investors]) / self.scale
        self.shares: Floats = np.zeros_like(self.scale)
        self.blend = premiums.BLEND
        self.contenders: dict[str, float] = {}  # the last duration of each store that has been built, or should be

    def charged(self) -> dict[str, Premium]:
        dollars = (self.shares * self.scale).tolist()
        return {each.technology.name: Premium(*row) for each, row in zip(self.investors, dollars, strict=True)}

    def charge(self, charged: Mapping[str, Premium]) -> None:
        self.move_to(np.array([charged[each.technology.name] for each in self.investors]) / self.scale)

    def move_to(self, shares: Floats) -> None:
        self.shares = np.maximum(shares, self.least)

    def step(self, gap: Floats, decisive: Floats, steps: Steps | Bracket) -> None:
        """A premium is a part of revenue that itself grows with the premium, so steps are taken in logarithms."""
        place = _place(self.shares)
        to_break_even = -np.log1p(-np.minimum(gap, MOST_GAP))
        pull = np.where(decisive, to_break_even, _place(self.shares + gap) - place)  # at a bound, revenue stays
        weights = np.maximum(decisive, AT_A_BOUND)
        place = steps.next_try(place.ravel(), pull.ravel(), weights.ravel()).reshape(gap.shape)
        self.move_to(np.expm1(np.clip(place, 0, MOST_PLACE)) + np.minimum(place, 0))

    def program(self) -> Problem:
        charged = self.charged()
        seen = [premiums.with_premium(each.technology, charged[each.technology.name]) for each in self.investors]
        generators = tuple(each for each in seen if isinstance(each, Generator))
        stores = tuple(each for each in seen if isinstance(each, Storage))
        return replace(self.problem, generators=generators, stores=stores)

    def gap(self, earnings: Earnings) -> Floats:
        """The premiums that these prices call for, less those that were charged."""
        gap = np.zeros_like(self.shares)
        charged = self.charged()
        for row, investor in enumerate(self.investors):
            technology = investor.technology
            if investor.is_neutral or premiums.is_fixed(technology) or self.problem.is_barred(technology):
                continue
            premium = premiums.premium_at(investor, earnings, charged[technology.name], self.blend)
            if isinstance(technology, Storage):
                hours = earnings.mix.duration_hours(technology)
                if hours is not None:
                    self.contenders[technology.name] = hours
                elif technology.name in self.contenders:
                    premium = premiums.of_entrant(investor, technology, self.contenders[technology.name], earnings)
            if premium is not None:
                gap[row] = np.maximum(np.array(premium) / self.scale[row], self.least[row]) - self.shares[row]
        return gap

    def decisive(self, mix: Mix) -> Floats:
        """1 where the premium decides how much there is of a capacity, and otherwise 0."""
        found = np.zeros_like(self.shares)
        for row, investor in enumerate(self.investors):
            technology = investor.technology
            least, most = technology.power_range
            power = mix.capacity_mw[technology.name]
            if least < power < most:
                found[row] = 1
            elif power and premiums.has_free_duration(technology):
                found[row, 1] = 1
        return found

    def gap_in_total(self, gap: Floats, mix: Mix) -> float:
        """The largest over a whole technology's cost, among those between their bounds."""
        worst = 0.0
        for row in np.flatnonzero(self.decisive(mix)[:, 0]).tolist():
            name = self.investors[row].technology.name
            sizes = np.array([mix.capacity_mw[name], mix.energy_mwh.get(name, 0.0)]) * self.scale[row]
            worst = max(worst, abs(gap[row] @ sizes) / sizes.sum())
        return worst

    def let_in(self, found: Mapping[str, Finding], earnings: Earnings) -> bool:
        """Has each store that is wrongly left out priced as an entrant from now on. False if that changes nothing."""
        learnt = False
        for investor in self.investors:
            store = investor.technology
            finding = found.get(store.name)
            if not isinstance(store, Storage) or finding is None or finding.error <= MOST_ERROR:
                continue
            if not earnings.mix.capacity_mw[store.name]:
                learnt = learnt or self.contenders.get(store.name) != finding.best_hours
                self.contenders[store.name] = finding.best_hours
        return learnt
