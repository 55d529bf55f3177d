"""Checks a risk-averse equilibrium on what investors care about, trusting nothing of the iteration that found it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.investor import Investor
from ldes_model.analysis.revenues import cash_margin
from ldes_model.analysis.welfare import total_cost
from ldes_model.arrays import side_by_side
from ldes_model.engines.profits import Prospects, judge
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.market.risk.earnings import Earnings, durations_to_try
from ldes_model.market.risk.premiums import is_fixed

MOST_ERROR = 1e-3  # of a technology's cost


class Finding(NamedTuple):
    """Of one technology, over its cost."""

    break_even: float  # how far its risk-adjusted profit is from the best that its bounds allow
    entry: float  # the risk-adjusted profit of an entrant, where there is room for one
    best_hours: float

    @property
    def error(self) -> float:
        return max(self.break_even, self.entry)


def _profit_as_built(investor: Investor, earnings: Earnings) -> float:
    """From its own sales and purchases."""
    technology = investor.technology
    power = earnings.mix.capacity_mw[technology.name]
    energy = earnings.mix.energy_mwh.get(technology.name, 0.0)
    if power == 0:
        return 0.0
    hours = earnings.mix.duration_hours(technology) if isinstance(technology, Storage) else None
    revenue = earnings.problem.intervals.yearly(cash_margin(earnings.solution, technology))
    revenue += power * earnings.capacity_payment(technology, hours or 0.0)
    return investor.value(revenue, power, energy) - investor.cost(power, energy)


def _finding(investor: Investor, earnings: Earnings, cost_of_all: float) -> Finding:
    technology = investor.technology
    if isinstance(technology, Generator):
        durations = [0.0]
        sizes = [0.0]
        revenues = [earnings.of_generator(technology)]
    else:
        store = technology
        durations = durations_to_try(store, earnings)
        sizes = [hours / store.discharge_efficiency for hours in durations]
        revenues = side_by_side(lambda hours: earnings.of_entrant(store, hours), durations)
    outlook = Prospects(
        profit=_profit_as_built(investor, earnings),
        earned=np.array([investor.value(revenue, 1.0, mwh) for revenue, mwh in zip(revenues, sizes, strict=True)]),
        cost=np.array([investor.cost(1.0, mwh) for mwh in sizes]),
    )
    verdict = judge(earnings.problem, earnings.mix, technology, outlook, cost_of_all)
    return Finding(verdict.break_even, verdict.entry, durations[int(np.argmax(outlook.earned - outlook.cost))])


def findings(investors: Sequence[Investor], earnings: Earnings) -> dict[str, Finding]:
    """For each technology about which there is anything to decide."""
    problem = earnings.problem
    cost_of_all = total_cost(problem, earnings.solution)
    deciding = [each for each in investors if not (is_fixed(each.technology) or problem.is_barred(each.technology))]
    return {each.technology.name: _finding(each, earnings, cost_of_all) for each in deciding}
