"""Compiles every kernel, or loads it from disk, and does the slow imports, before a user waits for it."""

import numpy as np

from ldes_model.analysis.book_value import booked_margin
from ldes_model.credits.price_taker import Prices
from ldes_model.engines.solve import solve
from ldes_model.inputs.clustering import first_hours
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.market.runs import investment


def warm_up() -> None:
    import pwlf  # noqa: F401  (slow to import)

    synthetic_weather(1)
    scenario = Scenario()
    ramp = np.linspace(0.1, 0.9, 4)[None]
    first_hours(np.ones((4, 2)), 2)
    intervals = Intervals((1,), np.full((1, 4), 2190.0), 100 * ramp, dict.fromkeys(scenario.series, ramp))
    solution = solve(investment(scenario, intervals, scenario.voll), "chain")
    booked_margin(solution, scenario.stores[0], intervals.hours)
    Prices(solution.price, intervals.hours).rents(scenario.stores[0], 4.0, 0.5)
