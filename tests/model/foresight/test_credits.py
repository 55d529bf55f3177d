"""A credit with limited foresight depends on neither the system's size, the data's clock, nor the step."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.foresight import reporter_of
from ldes_model import Scenario, synthetic_weather
from ldes_model.engines.scaling import scaled_problem
from ldes_model.foresight.operation import Operator
from ldes_model.foresight.storage_credits import STEP, storage_credits
from ldes_model.foresight.timeline import COMMITTED_STEPS
from ldes_model.foresight.water_values import learn_water_values
from ldes_model.inputs.technologies import PAPER_STORAGE
from ldes_model.progress import ignore_progress
from tests.helpers import study_of

pytestmark = pytest.mark.integration

WITH_A_BATTERY = [PAPER_STORAGE[0].replace(min_mw=3, min_hours=4), PAPER_STORAGE[1]]
SCENARIO = Scenario(steps=300, price_cap=3000, segments=0, stores=WITH_A_BATTERY)


@cache
def market(years=5):
    """Five years are the fewest that give an interval."""
    return reporter_of(study_of(SCENARIO, synthetic_weather(years)), "e_cm")


@cache
def credits(hours, steps_later=0, step=STEP, years=5):
    problem = market(years).operator.problem
    record = problem.intervals
    shifted = replace(
        record,
        demand_mw=np.roll(record.demand_mw, steps_later),
        availability={name: np.roll(values, steps_later) for name, values in record.availability.items()},
    )
    problem = replace(problem, intervals=shifted)
    operator = Operator(problem, learn_water_values(problem))
    base = replace(market(years), operator=operator).compare_foresight(hours, ignore_progress)
    return storage_credits(operator, SCENARIO.reference_generator, hours, base, ignore_progress, step)


def test_the_size_of_the_system_changes_neither_water_values_nor_the_use_of_storage():
    """A credit is a difference between two such runs, so it magnifies whatever rounding decides in them."""
    problem = market(2).operator.problem
    small, large = (Operator(each, learn_water_values(each)) for each in (problem, scaled_problem(problem, 600)))
    assert np.abs(large.values.table - small.values.table).max() < 0.01
    soc_gap_mwh = large.run(72).soc_mwh["ldes"] / 600 - small.run(72).soc_mwh["ldes"]
    handed_to_the_next_plan = soc_gap_mwh[0, COMMITTED_STEPS - 1 :: COMMITTED_STEPS]
    assert np.abs(handed_to_the_next_plan).mean() < STEP * problem.mix.energy_mwh["ldes"] / 100


def test_the_clock_of_the_data_moves_a_credit_by_little_against_its_interval():
    for name, credit in credits(24).items():
        assert credit["limited_low"] < credit["limited"] < credit["limited_high"]
        six_hours_later = credits(24, steps_later=2)[name]["limited"]
        assert abs(six_hours_later - credit["limited"]) < (credit["limited_high"] - credit["limited_low"]) / 4


def test_the_step_does_not_decide_a_credit():
    for kind in ("limited", "perfect"):
        assert credits(24, step=STEP / 5)["ldes"][kind] == pytest.approx(credits(24)["ldes"][kind], abs=0.02)


def test_with_too_few_years_for_an_interval_the_limited_credit_has_no_figure():
    credit = credits(24, years=2)["ldes"]
    assert 0 < credit.pop("perfect") <= 1 + 1e-3
    assert set(credit.values()) == {None}
