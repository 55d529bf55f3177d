"""What must hold of any system that is run without knowing the weather."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.foresight import reporter_of, run_case
from ldes_model import InputError, Scenario, run_study, synthetic_weather
from ldes_model.engines.accounts import objective
from ldes_model.engines.solve import solve
from ldes_model.foresight.fleet import PIECE_EDGES, build_fleet
from ldes_model.foresight.operation import PERFECT_FORESIGHT, Operator
from ldes_model.foresight.rolling import RollingHorizon, _solve_with_cvxpy, run_rolling
from ldes_model.foresight.timeline import COMMITTED_STEPS
from ldes_model.foresight.water_values import learn_water_values, training_years, year_folds
from ldes_model.foresight.window import build_window
from ldes_model.foresight.window_solver import solve_window
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.technologies import KNOWN_TECHNOLOGIES, PAPER_STORAGE
from ldes_model.study.goals import stages_of
from ldes_model.study.keys import stage_key
from ldes_model.study.stages import STAGES
from tests.helpers import study_of

FOUR_YEARS = synthetic_weather(4)
BASE = Scenario(steps=1000, price_cap=3000, segments=0)
A_YEAR = 365 * 8


@cache
def study():
    return study_of(BASE, FOUR_YEARS)


@cache
def reporter(design="eom_voll"):
    return reporter_of(study(), design)


def becalmed(problem, steps):
    wind = problem.intervals.availability["wind"].copy()
    wind[0, steps] *= 0.1
    availability = {**problem.intervals.availability, "wind": wind}
    return replace(problem, intervals=replace(problem.intervals, availability=availability))


@pytest.mark.parametrize("hours", [24, 62, 168])
def test_no_decision_depends_on_weather_beyond_its_look_ahead(hours):
    operator = reporter().operator
    first_changed = A_YEAR + 8 * 20 + 3
    other = Operator(becalmed(operator.problem, slice(first_changed, None)), operator.values)
    before, after = operator.run(hours), other.run(hours)
    first_plan_to_see_it = -((hours // 3 - 1 - first_changed) // COMMITTED_STEPS)
    unaware = COMMITTED_STEPS * first_plan_to_see_it
    assert 3 * (first_changed - unaware) < hours
    for series in ("generation_mw", "charge_mw", "discharge_mw", "soc_mwh"):
        for name, values in getattr(before, series).items():
            assert np.array_equal(values[0, :unaware], getattr(after, series)[name][0, :unaware])
    assert np.array_equal(before.price[0, :unaware], after.price[0, :unaware])
    assert not np.array_equal(before.price[0, : unaware + 8], after.price[0, : unaware + 8])


def test_a_years_water_values_know_nothing_of_it_or_of_the_next():
    operator = reporter().operator
    changed = learn_water_values(becalmed(operator.problem, slice(2 * A_YEAR, None)))
    assert np.array_equal(changed.table[2], operator.values.table[2])
    assert np.array_equal(changed.state_edges[2], operator.values.state_edges[2])
    assert not np.allclose(changed.table[0], operator.values.table[0])


@pytest.mark.parametrize("years", [3, 4, 9, 40, 400])
def test_every_year_is_held_out_of_its_own_values(years):
    for year, fold in enumerate(year_folds(years)):
        known = training_years(years, fold)
        assert len(known) and year not in known and year + 1 not in known


def test_water_values_never_rise_with_the_state_of_charge():
    table = reporter("e_cm").operator.values.table
    assert np.diff(table).max() <= 1e-9
    assert 0 <= table.min() < table.max() <= BASE.price_cap


@pytest.mark.parametrize("design", ["eom_voll", "e_cm"])
@pytest.mark.integration
def test_the_loss_falls_to_nothing_as_the_look_ahead_grows(design):
    solutions = reporter(design).operator.run_each([24, 48, 96, 168, 336, 56 * 24, PERFECT_FORESIGHT])
    *costs, perfect = [reporter(design).measure(each)["total_cost"] for each in solutions]
    losses = [cost / perfect - 1 for cost in costs]
    assert all(shorter > longer for shorter, longer in pairwise(losses))
    assert -1e-6 < losses[-1] < 1e-3


def test_energy_state_of_charge_and_payments_add_up():
    problem = reporter().operator.problem
    run = reporter().operator.run(48)
    served = problem.load_mw - run.shed_mw - run.forgone_mw
    net = sum(run.generation_mw.values()) + sum(run.discharge_mw.values()) - sum(run.charge_mw.values())
    assert np.abs(net - served).max() < 1e-4
    for storage in problem.stores:
        stored = 3 * storage.charge_efficiency * run.charge_mw[storage.name].sum()
        released = 3 * run.discharge_mw[storage.name].sum() / storage.discharge_efficiency
        gained = run.soc_mwh[storage.name][0, -1] - problem.mix.initial_soc_mwh[storage.name]
        assert stored - released == pytest.approx(gained, abs=1e-7 * stored + 1e-6)
    measured = reporter().measure(run)
    output = run.generation_mw | run.discharge_mw
    fuel = sum(each.variable_cost * 3 * output[each.name].sum() / 4 for each in problem.technologies)
    carbon = problem.carbon_price * 0.0378 * 3 * output["ccgt"].sum() / 4
    margins = sum(account["energy_margin"] for account in measured["revenues"].values())
    assert margins + fuel + carbon == pytest.approx(measured["mean_price"] * 3 * served.sum() / 4, rel=1e-6)


def test_perfect_foresight_is_the_papers_dispatch_of_one_long_year():
    problem = reporter().operator.problem
    record = problem.intervals
    as_one_year = Intervals((1,), record.hours, record.demand_mw, record.availability)
    full = replace(problem, intervals=as_one_year, mix=replace(problem.mix, initial_soc_mwh=problem.mix.energy_mwh))
    steps = record.hours.size
    must_end_full = np.full((1, len(build_fleet(full).charge_mw), len(PIECE_EDGES)), 3 * BASE.voll)
    ours = run_rolling(full, RollingHorizon(steps, steps, must_end_full))
    assert objective(full, ours) == pytest.approx(objective(full, solve(full)), rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_the_compiled_method_agrees_with_cvxpy(seed):
    random = np.random.default_rng(seed)
    fleet = build_fleet(reporter().operator.problem)
    soc = fleet.piece_mwh.sum(axis=1) * random.random(len(fleet.charge_mw))
    terminal_values = -np.sort(-random.lognormal(6, 2, (len(soc), len(PIECE_EDGES))))
    window = build_window(fleet, int(random.integers(4000)), int(random.integers(8, 120)), soc, terminal_values)
    ours, theirs = (
        window.cost @ y + window.curvature @ y**2 / 2 for y in (solve_window(window)[0], _solve_with_cvxpy(window)[0])
    )
    assert ours == pytest.approx(theirs, rel=1e-7, abs=0.01)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.integration
def test_random_systems_are_certified_and_never_gain_by_not_knowing(seed):
    assert run_case(seed).extra_cost_pct["eom_voll"] > -1e-4


def test_with_too_few_years_it_says_so_and_names_the_storage_with_water_values():
    stores = [*PAPER_STORAGE, KNOWN_TECHNOLOGIES["iron-air"].replace(min_mw=3, min_hours=100)]
    result = run_study(BASE.replace(years="1-2", steps=200, look_ahead_hours=30, stores=stores), FOUR_YEARS)
    assert any("none can be held out" in note for note in result["notes"])
    durations = result["runs"]["eom_voll"]["duration_hours"]
    long = [name for name, hours in durations.items() if hours and hours >= 24]
    assert "iron-air" in long
    assert result["foresight"]["runs"]["eom_voll"]["water_values"]["stores"] == long
    for name, account in result["foresight"]["runs"]["e_cm"]["limited"]["revenues"].items():
        assert account["capacity_payment"] == result["runs"]["e_cm"]["revenues"][name]["capacity_payment"]


def test_a_look_ahead_changes_none_of_the_papers_stages_nor_the_water_values():
    looking = BASE.replace(look_ahead_hours=48)
    assert stages_of("study", looking)[:6] == stages_of("study", BASE)
    for stage in (*stages_of("study", BASE), STAGES["water_e_cm"], STAGES["look_aheads"]):
        assert stage_key(stage, looking, "data") == stage_key(stage, BASE, "data")


@pytest.mark.parametrize("hours", [1, 23, 1441, 24.5, -24, "a week"])
def test_a_look_ahead_out_of_range_is_refused(hours):
    with pytest.raises(InputError, match=r"look_ahead_hours.*0 for none, or a whole number from 24 to 1,440 hours"):
        Scenario(look_ahead_hours=hours)


@pytest.mark.parametrize(("hours", "max_pct"), [(168, 2.2), (48, 7.5)])
def test_on_the_real_forty_years(real_study, hours, max_pct):
    both = real_study("1", "foresight_eom_voll", look_ahead_hours=hours)["foresight"]["runs"]["eom_voll"]
    assert 0 < both["extra_cost_pct"] <= max_pct


@pytest.mark.parametrize("design", ["eom_voll", "e_cm"])
def test_ties_are_split_towards_the_emissions_as_built_which_here_are_at_the_limit(design):
    assert reporter(design).operator.target_t == pytest.approx(reporter(design).allowed_t, rel=1e-4)
