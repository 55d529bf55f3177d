"""The certificate of a risk-averse equilibrium: break-even and no profitable entry, from prices and dispatch alone.

It trusts nothing of the iteration that found the equilibrium.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ldes_model.analysis.investor import Investor
from ldes_model.analysis.revenues import cash_margin
from ldes_model.analysis.welfare import total_cost
from ldes_model.arrays import Floats, parallel_map
from ldes_model.engines.profits import PriceTakerProfit, check_break_even
from ldes_model.inputs.technologies import Generator, Storage
from ldes_model.market.risk.earnings import Earnings, durations_to_try
from ldes_model.market.risk.premiums import BLEND, is_fixed

MAX_ERROR = 1e-3  # of a technology's fixed cost
MAX_ADDED_SHARE = 0.1  # the largest addition that is tried, as a share of the built storage
MIN_MWH = 0.01  # per MW


class EquilibriumErrors(NamedTuple):
    """One technology's equilibrium errors, as shares of its fixed cost."""

    break_even: float  # how far its risk-adjusted profit is from the best that its bounds allow
    entry: float  # the risk-adjusted profit of an entrant, where there is room for one
    entry_apart: float  # the greater of the two, were the entrant to hold a contract of its own
    best_hours: float  # the most profitable duration for such an entrant

    @property
    def error(self) -> float:
        return max(self.break_even, self.entry)


def _revenue_as_built(technology: Generator | Storage, earnings: Earnings) -> Floats:
    """Return the built capacity's revenue in each year, in $, from its own dispatch and capacity payment."""
    hours = earnings.mix.duration_hours(technology) if isinstance(technology, Storage) else None
    payment = earnings.mix.capacity_mw[technology.name] * earnings.capacity_payment(technology, hours or 0.0)
    return earnings.problem.intervals.yearly(cash_margin(earnings.solution, technology)) + payment


def _value_as_an_addition(
    investor: Investor, built: Floats, built_mwh: float, added: Floats, added_mwh: float
) -> float:
    """Return the certainty equivalent of a MW that joins the built storage under its one contract.

    Revenues and energy capacities are per MW. The result is a central difference, the mean of adding a little and
    taking a little away, which smooths the kink of a year that sits on the floor or the cap.
    """
    shift_mwh = BLEND * max(built_mwh, MIN_MWH)
    share = shift_mwh / max(abs(added_mwh - built_mwh), shift_mwh / MAX_ADDED_SHARE)
    together = investor.certainty_equivalent(built + share * added, 1 + share, built_mwh + share * added_mwh)
    without = investor.certainty_equivalent(built - share * added, 1 - share, built_mwh - share * added_mwh)
    return (together - without) / (2 * share)


def _errors_of(investor: Investor, earnings: Earnings, cost_of_all: float) -> EquilibriumErrors:
    technology = investor.technology
    if isinstance(technology, Generator):
        durations = [0.0]
        sizes = [0.0]
        revenues = [earnings.of_generator(technology)]
    else:
        storage = technology
        durations = durations_to_try(storage, earnings)
        sizes = [hours / storage.discharge_efficiency for hours in durations]
        revenues = parallel_map(lambda hours: earnings.of_entrant(storage, hours), durations)
    entrants = list(zip(revenues, sizes, strict=True))
    power = earnings.mix.capacity_mw[technology.name]
    energy = earnings.mix.energy_mwh.get(technology.name, 0.0)
    built = _revenue_as_built(technology, earnings)
    alone = PriceTakerProfit(
        profit=investor.profit(built, power, energy),
        earned=np.array([investor.certainty_equivalent(revenue, 1.0, mwh) for revenue, mwh in entrants]),
        cost=np.array([investor.cost(1.0, mwh) for mwh in sizes]),
    )
    verdict = check_break_even(earnings.problem, earnings.mix, technology, alone, cost_of_all)
    apart = max(verdict.break_even, verdict.entry)
    if apart > MAX_ERROR and investor.contract and power:
        added = [_value_as_an_addition(investor, built / power, energy / power, *entrant) for entrant in entrants]
        joined = PriceTakerProfit(alone.profit, np.array(added), alone.cost)
        verdict = check_break_even(earnings.problem, earnings.mix, technology, joined, cost_of_all)
    best_hours = durations[int(np.argmax(alone.earned - alone.cost))]
    return EquilibriumErrors(verdict.break_even, verdict.entry, apart, best_hours)


def equilibrium_errors(investors: Sequence[Investor], earnings: Earnings) -> dict[str, EquilibriumErrors]:
    """Return the equilibrium errors of each technology whose investor has anything to decide, by name."""
    problem = earnings.problem
    cost_of_all = total_cost(problem, earnings.solution)
    deciding = [each for each in investors if not (is_fixed(each.technology) or problem.is_excluded(each.technology))]
    return {each.technology.name: _errors_of(each, earnings, cost_of_all) for each in deciding}
