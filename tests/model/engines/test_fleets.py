"""Bounds, charging ratios and outages: by hand, between engines, and in the certificate."""

import numpy as np
import pytest

from benchmarks.cases import as_a_fleet, random_scenario
from ldes_model import Generator, InputError, Scenario
from ldes_model.credits.marginal_units import MarginalUnit, durations_of
from ldes_model.credits.measure import capacity_credits, yearly_eue_reductions
from ldes_model.engines import accounts
from ldes_model.engines.certificate import certify, failures
from ldes_model.engines.problem import Accreditation, CapacityMarket, CreditCurve
from ldes_model.engines.solve import solve
from ldes_model.market.auction import Auctioneer
from ldes_model.progress import ignore_progress
from ldes_model.study import stages
from tests.helpers import battery, plant, study_of, tiny

every_engine = pytest.mark.parametrize("engine", ["chain", "piqp", "highs"])
NEW = plant("new", 50_000, variable_cost=50)


def peak_and_base(*generators):
    """Ten hours at 100 MW and a thousand at 60. New plant alone prices them at 5,050 and 50."""
    return tiny([10, 1000], [100, 60], [NEW, *generators])


@every_engine
@pytest.mark.parametrize(
    ("old", "kept"),
    [
        (plant("old", 20_000, variable_cost=150, max_mw=30), 30),  # it earns 49,000 at the peak
        (plant("old", 49_500, variable_cost=150, max_mw=30), 0),
        (plant("old", 49_500, variable_cost=150, min_mw=10, max_mw=30), 10),
        (plant("old", 49_500, variable_cost=150, min_mw=30, max_mw=30), 30),
        (plant("old", 0, variable_cost=150, max_mw=0), 0),
        (plant("old", 20_000, variable_cost=150, max_mw=10_000_000), 40),  # as a peaker; beyond, it would run all year
    ],
)
def test_existing_plant_stays_if_it_covers_its_fixed_om_or_must(engine, old, kept):
    mix = solve(peak_and_base(old), engine).mix.capacity_mw
    assert mix == pytest.approx({"new": 100 - kept, "old": kept}, abs=1e-4)


@every_engine
def test_existing_plant_with_no_fixed_cost_is_never_retired_even_if_it_never_runs(engine):
    idle = plant("old", 0, variable_cost=4_000, max_mw=500)
    assert solve(tiny([1000], [60], [NEW, idle]), engine).mix.capacity_mw == pytest.approx({"new": 60, "old": 500})


@every_engine
def test_averaged_forced_outages_take_more_plant_and_raise_the_peak_price(engine):
    solution = solve(tiny([10, 1000], [100, 60], [NEW.replace(outage_rate=0.2)]), engine)
    assert solution.mix.capacity_mw["new"] == pytest.approx(125)
    assert solution.price[0, 0] == pytest.approx(50 + 50_000 / 0.8 / 10, rel=1e-5)


@every_engine
@pytest.mark.parametrize(
    ("more", "power", "energy"),
    [
        ({}, 20, 80),
        ({"charge_ratio": 0.5}, 40, 80),
        ({"outage_rate": 0.2}, 25, 80),
        ({"max_hours": 2}, 40, 80),
        ({"min_hours": 10}, 20, 200),
        ({"min_hours": 5, "max_hours": 5}, 20, 100),
        ({"max_mw": 5}, 5, 20),
        ({"min_mw": 30, "max_mw": 30, "min_hours": 1, "max_hours": 1}, 30, 30),
    ],
)
def test_cheap_storage_flattens_demand_as_far_as_it_may(engine, more, power, energy):
    """Four hours at 60 MW and four at 100 are level once 80 MWh are moved, at 20 MW."""
    problem = tiny([4, 4], [60, 100], [plant("new", 30_000, variable_cost=50)], [battery("s", 100, 10, **more)])
    mix = solve(problem, engine).mix
    assert (mix.capacity_mw["s"], mix.energy_mwh["s"]) == pytest.approx((power, energy), abs=1e-3)


@pytest.mark.parametrize(
    ("solved_with", "checked_with", "fault"),
    [
        ({"max_mw": 20}, {"max_mw": 30}, "break even"),  # a profit below the upper bound
        ({"max_mw": 30}, {"max_mw": 20}, "infeasibility"),
        ({"min_mw": 50}, {"min_mw": 45}, "break even"),  # a loss above the lower
        ({"min_mw": 45}, {"min_mw": 50}, "infeasibility"),
        ({"max_mw": 20}, {"max_mw": 20, "outage_rate": 0.1}, "infeasibility"),
    ],
)
def test_the_certificate_holds_a_generator_to_its_bounds(solved_with, checked_with, fault):
    def problem(bounds):
        return peak_and_base(plant("old", 20_000, variable_cost=150, **bounds))

    assert fault in " ".join(failures(certify(problem(checked_with), solve(problem(solved_with)))))


@pytest.mark.parametrize(
    ("solved_with", "checked_with", "fault"),
    [
        ({"max_mw": 20, "max_hours": 1}, {"max_mw": 20, "max_hours": 2}, "break even"),
        ({"min_hours": 12}, {"min_hours": 10}, "break even"),
        ({"max_hours": 2}, {"max_hours": 1}, "infeasibility"),
        ({}, {"min_hours": 10}, "infeasibility"),
        ({}, {"charge_ratio": 0.5}, "infeasibility"),
    ],
)
def test_the_certificate_holds_storage_to_its_bounds(solved_with, checked_with, fault):
    def problem(bounds):
        return tiny([4, 4], [60, 100], [plant("new", 30_000, variable_cost=50)], [battery("s", 100, 10, **bounds)])

    assert fault in " ".join(failures(certify(problem(checked_with), solve(problem(solved_with)))))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Generator(name="old", min_mw=5, max_mw=4), "'old' cannot have at least 5 MW"),
        (lambda: battery("old", 1, 1, min_hours=5, max_hours=4), "'old' cannot last at least 5 hours"),
        (
            lambda: Generator(name="old", capex_per_kw=0),
            "'old' needs a capex or fixed O&M per kW, or a maximum capacity",
        ),
        (lambda: battery("old", 1, 0, max_mw=5), "'old' needs a capex or fixed O&M per kWh, or a maximum duration"),
        (lambda: Scenario(generators=[{"name": "ccgt", "max_mw": 50}]), "'ccgt', must be free to enter"),
    ],
)
def test_bounds_that_cannot_hold_name_the_technology(make, message):
    with pytest.raises(InputError, match=message):
        make()


def fleet_study(seed):
    random = np.random.default_rng([13, seed])
    scenario = as_a_fleet(random, random_scenario(random, stores=1 + seed % 3, steps=150))
    return study_of(scenario.replace(segments=0, engine="chain"))


@pytest.mark.parametrize("engine", ["chain", "clarabel"])
def test_storage_of_fixed_size_bids_its_capacity_credit(engine):
    storage = battery("old", 100, 1, min_mw=10, max_mw=10, min_hours=4, max_hours=4)
    credits = Accreditation({"gas": 1.0}, {"old": CreditCurve((0, 2, 8), (0, 0.3, 0.6))})
    market = CapacityMarket(credits, (0, 150, 160), (5000, 5000, 0))
    solution = solve(tiny([8760], [100], [plant("gas", 1000)], [storage], market=market), engine)
    assert solution.mix.capacity_mw["gas"] == pytest.approx(158 - 10 * 0.4, abs=1e-3)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.integration
def test_chain_and_cvxpy_agree_on_random_fleets(seed):
    study = fleet_study(seed)
    problems = [study.uncapped_market, study.capped_market, study.capped.problem]
    if curves := study.value(stages.curves)["credit_curves"]:
        auctioneer = Auctioneer(study.scenario, study.capped_market, study.baseline.mix, 100_000, study.capped.solution)
        problems.append(auctioneer.hold(curves, ignore_progress).problem)
    for problem in problems:
        ours, theirs = solve(problem, "chain"), solve(problem, "piqp")
        assert accounts.objective(problem, ours) == pytest.approx(accounts.objective(problem, theirs), rel=1e-6)
        assert ours.mix.capacity_mw == pytest.approx(theirs.mix.capacity_mw, rel=1e-3, abs=0.01)


@pytest.mark.integration
def test_fast_credits_equal_algorithm_1_on_random_fleets():
    compared = 0
    for seed in range(24):
        study = fleet_study(seed)
        scenario = study.scenario
        units = [MarginalUnit(each) for each in scenario.generators]
        for storage in scenario.stores:
            hours = durations_of(storage)
            units += [MarginalUnit(storage, hours[0]), MarginalUnit(storage, hours[len(hours) // 2])]
        fast = yearly_eue_reductions(scenario, study.capped, units, False, ignore_progress)
        if fast is not None:
            literal = yearly_eue_reductions(scenario, study.capped, units, True, ignore_progress)
            assert capacity_credits(fast) == pytest.approx(capacity_credits(literal), abs=0.005), seed
            compared += 1
    assert compared >= 12
