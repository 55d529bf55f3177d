from dataclasses import replace

import numpy as np
import pytest

from ldes_model.credits import eue_reduction
from ldes_model.credits.capped_dispatch import CappedDispatch
from ldes_model.credits.concave_fit import fit_curve
from ldes_model.credits.marginal_units import DURATIONS_HOURS, MarginalUnit
from ldes_model.engines.price_taker import PriceTaker
from ldes_model.engines.problem import Mix
from ldes_model.engines.solve import ignore_progress, solve
from tests.helpers import battery, plant, tiny


def rent_by_linear_program(price, hours, storage, duration):
    import cvxpy as cp

    charge, discharge = cp.Variable(price.shape, bounds=[0, 1]), cp.Variable(price.shape, bounds=[0, 1])
    start, size = cp.Variable(nonneg=True), duration / storage.discharge_efficiency
    gained = cp.multiply(hours, storage.charge_efficiency * charge - discharge / storage.discharge_efficiency)
    soc = start + cp.cumsum(gained, axis=1)
    earned = cp.multiply(hours * price, discharge - charge) - storage.variable_cost * cp.multiply(hours, discharge)
    return cp.Problem(cp.Maximize(cp.sum(earned)), [soc >= 0, soc <= size, soc[:, -1] == start]).solve("HIGHS")


@pytest.mark.parametrize("seed", range(8))
def test_the_price_taker_matches_a_linear_program(seed):
    random = np.random.default_rng(seed)
    price = random.choice([0.5, 0.5, 40, 90, 400, 7000], (3, 50)) + random.random((3, 50)) * (seed % 2)
    hours, duration = random.integers(1, 6, (3, 50)).astype(float), random.choice([0.5, 4, 30, 500])
    storage = battery("s", 1, 1, random.choice([0.6, 1.0]), random.choice([0.5, 1.0]), variable_cost=0.5)
    prices = PriceTaker(price, hours)
    rent = prices.rents(storage, duration, prices.best_initial_soc(storage, duration)).sum()
    assert rent == pytest.approx(rent_by_linear_program(price, hours, storage, duration), rel=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_no_initial_state_of_charge_beats_the_best_whether_or_not_storage_forgets_it(seed):
    """Over 150 hours, the shortest storage units fill and empty many times, and the longest never."""
    random = np.random.default_rng(seed)
    prices = PriceTaker(random.choice([0.5, 40, 90, 7000], (4, 50)), random.integers(1, 6, (4, 50)).astype(float))
    storage = battery("s", 1, 1, 0.8, 0.7, variable_cost=0.5).replace(charge_ratio=random.choice([0.3, 1, 3]))
    for duration in (1, 8, 20, 40, 80, 300):
        best = prices.rents(storage, duration, prices.best_initial_soc(storage, duration)).sum()
        tried = [prices.rents(storage, duration, share).sum() for share in np.linspace(0, 1, 41)]
        assert best >= max(tried) * (1 - 2e-4)


@pytest.mark.parametrize("noise", [-1e-9, 0, 1e-9])
def test_of_initial_states_of_charge_that_earn_the_same_the_lowest_is_taken(noise):
    """The first year gains from a fuller start just what the second loses."""
    price = np.array([[100 + noise, 0, 0], [0, 0, 100]])
    hours = np.array([[10.0, 10, 10], [10, 10, 10]])
    storage = battery("s", 1, 1, 1.0, 1.0)
    assert PriceTaker(price, hours).best_initial_soc(storage, 4) == 0


@pytest.mark.parametrize("method", ["rents", "adding"])
def test_credits_of_one_ten_hour_shortage(method):
    """Storage covers its duration's share of the shortage, and wind its availability then."""
    gas, wind = plant("gas", 50_000, variable_cost=50), plant("wind", 50_000, series="wind")
    storage = battery("store", 1_000, 100, charge=0.9, discharge=0.8)
    problem = tiny([1000, 10, 1000], [50, 100, 50], [gas, wind], [storage], {"wind": [0.5, 0.2, 0.5]}, flexible_mw=2)
    mix = Mix({"gas": 80, "wind": 0, "store": 0}, {"store": 0}, {"store": 0})
    problem = replace(problem, price_cap=3_000, mix=mix)
    capped, units = (
        CappedDispatch(problem, solve(problem)),
        [MarginalUnit(gas), MarginalUnit(wind), MarginalUnit(storage, 4), MarginalUnit(storage, 48)],
    )
    if method == "rents":
        reductions = eue_reduction.reductions_from_rents(capped, units, 2.0, "chain", ignore_progress)
    else:
        reductions = eue_reduction.reductions_by_adding(capped, units, 0.01, "chain", ignore_progress)
    assert reductions.ravel().tolist() == pytest.approx([10, 2, 4, 10], abs=1e-3)


def test_there_are_56_durations():
    assert len(set(DURATIONS_HOURS)) == 56
    assert {4, 48} <= set(DURATIONS_HOURS)


def test_the_fit_recovers_a_four_segment_curve():
    credit = np.interp(DURATIONS_HOURS, [0, 4, 24, 150, 500], [0, 0.3, 0.5, 0.9, 1])
    curve = fit_curve(DURATIONS_HOURS, credit, 4, 30)
    assert [curve.at(hours) for hours in DURATIONS_HOURS] == pytest.approx(credit.tolist(), abs=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_any_fit_starts_at_zero_rises_is_concave_and_ends_flat(seed):
    credit = np.random.default_rng(seed).random(56) + np.linspace(0, 1, 56) ** 3
    curve = fit_curve(DURATIONS_HOURS, credit, 1 + seed, 20)
    slopes = np.diff(curve.credit) / np.diff(curve.hours)
    assert curve.at(0) == 0
    assert max(curve.credit) <= credit.max()
    assert slopes.min() >= -1e-12
    assert np.diff(slopes).max(initial=0) <= 1e-12
    for hours in (0, 3, 77, 5_000):
        assert min(a + b * hours for a, b in curve.pieces) == pytest.approx(curve.at(hours), abs=1e-6)


def test_a_fit_stays_under_points_that_level_off():
    credit = np.minimum(np.array(DURATIONS_HOURS) / 100, 1)
    curve = fit_curve(DURATIONS_HOURS, credit, 1, None)
    assert curve.credit == (0, 1)
    assert 100 < curve.hours[-1] < 500  # the one straight piece is cut where it reaches the highest point


def test_the_fit_repeats_and_leaves_numpys_generator_alone():
    credit = np.sqrt(DURATIONS_HOURS) / 23
    np.random.seed(5)
    expected = np.random.RandomState(5).random()
    assert fit_curve(DURATIONS_HOURS, credit, 3, 20) == fit_curve(DURATIONS_HOURS, credit, 3, 20)
    assert np.random.random() == expected


def test_rounding_does_not_pick_among_equally_good_fits():
    credit = np.minimum(np.array(DURATIONS_HOURS) / 40, 1)
    noise = 1e-10 * np.random.default_rng(0).standard_normal(56)
    assert (
        fit_curve(DURATIONS_HOURS, credit, 4, 40).hours
        == fit_curve(DURATIONS_HOURS, credit + noise, 4, 40 + 1e-10).hours
    )
