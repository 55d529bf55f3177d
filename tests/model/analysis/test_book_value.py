from dataclasses import replace

import numpy as np
import pytest

from ldes_model.analysis.book_value import booked_margin
from ldes_model.analysis.revenues import cash_margin
from ldes_model.engines.solve import solve
from tests.helpers import battery, plant, small_study, tiny

STORAGE = battery("s", 1, 1)


def booked(price, charge, discharge, soc):
    solution = solve(tiny([1] * len(price), [1] * len(price), [plant("g", 1)], [STORAGE]))
    series = {"charge_mw": charge, "discharge_mw": discharge, "soc_mwh": soc}
    solution = replace(
        solution, price=np.array([price], float), **{k: {"s": np.array([v], float)} for k, v in series.items()}
    )
    return booked_margin(solution, STORAGE, np.ones((1, len(price))))[0].tolist()


def test_discharge_is_booked_at_the_average_cost_of_stored_energy():
    assert booked([10, 30, 100, 50], [1, 1, 0, 0], [0, 0, 1, 1], [1, 2, 1, 0]) == pytest.approx([0, 0, 80, 30])


def test_the_opening_value_is_the_cyclic_fixed_point():
    # Half of a storage unit that never empties is sold first and bought back at 20, so all of it is worth 20.
    assert booked([100, 20], [0, 1], [1, 0], [1, 2]) == pytest.approx([80, 0])


def test_empty_or_idle_storage_books_nothing_and_may_pass_energy_through():
    assert booked([10, 40], [0, 1], [0, 1], [0, 0]) == pytest.approx([0, 0])
    assert booked([10, 40], [0, 0], [0, 0], [5, 5]) == [0, 0]


@pytest.mark.parametrize("ei", [40, 5, 0.1])
def test_booked_margins_add_up_to_cash_in_every_year(ei):
    study = small_study(ei=ei)
    for solution in (study.baseline, study.capped.solution):
        for storage in study.scenario.stores:
            margins = booked_margin(solution, storage, study.intervals.hours), cash_margin(solution, storage)
            book, cash = map(study.intervals.yearly, margins)
            assert book == pytest.approx(cash, rel=1e-6, abs=0.01)
