import numpy as np
import pytest

from ldes_model import Scenario, compare_studies, run_study
from ldes_model.analysis import tables
from ldes_model.analysis.scarcity import events, scarcity_hours
from ldes_model.analysis.summary import summarise
from ldes_model.engines.problem import Mix
from ldes_model.engines.solve import ignore_progress, solve
from ldes_model.market.rationing import ration
from tests.helpers import SMALL, battery, plant, tiny, two_years

GAS = plant("gas", 50_000, variable_cost=50)


def test_cost_is_judged_on_the_true_demand_curve():
    # 30 MW short for 2 hours: the 10 flexible MW are worth 5,000 on average, and the other 20 are worth 10,000.
    problem = tiny([2], [100], [GAS], flexible_mw=10, price_cap=2_000, mix=Mix({"gas": 80}, {}, {}))
    run = summarise(problem, solve(problem), 2_000)
    assert run["total_cost"] == pytest.approx(80 * 50_000 + 2 * (80 * 50 + 10 * 5_000 + 20 * 10_000))
    assert (run["eue_mwh"], run["hours_at_cap"], run["mean_price"]) == pytest.approx((2 * 28, 2, 2_000))


@pytest.mark.parametrize("engine", ["chain", "piqp"])
def test_rationing_levels_a_shortage(engine):
    # Two hours lack 10 and 6 MW, and storage holds 6 MWh. Shared best, each is left 5 MW short.
    storage, mix = battery("s", 1, 1), Mix({"gas": 100, "s": 10}, {"s": 6}, {"s": 0})
    problem = tiny([5, 1, 1], [10, 100, 96], [GAS], [storage], flexible_mw=10, price_cap=1_000, mix=mix)
    solution = solve(problem, engine)
    short = (solution.forgone_mw + solution.shed_mw)[0, 1:]
    assert ration(problem, solution, engine, ignore_progress).gain == pytest.approx(
        500 * ((short**2).sum() - 50), abs=0.1
    )


def test_scarcity_hours():
    # Storage buys at 2,000, more than the cap of 1,000 could repay, to sell in an hour priced at VOLL.
    storage, mix = battery("s", 1, 1), Mix({"gas": 100, "s": 1}, {"s": 3}, {"s": 0})
    problem = tiny([3, 3, 7], [91, 150, 20], [GAS], [storage], flexible_mw=10, mix=mix)
    hours = scarcity_hours(problem, solve(problem), 1_000)
    assert hours == {"intermediate": 3, "high_price_charging": {"s": 3}}


def test_spells_less_than_a_day_apart_are_one_event():
    hours, scarce = np.array([[1, 23, 1, 24, 1.0]] * 2), np.array([[1, 0, 1, 0, 1.0], [0, 0, 0, 0, 0]])
    assert events(hours, scarce) == [(0, 0, 2), (0, 4, 4)]


def test_spread():
    spread = tables.spread([-400, -200, *[-100] * 12, 1800])
    assert (spread["mean"], spread["median"]) == (0, -100)
    assert spread["loss_years_pct"] == pytest.approx(100 * 14 / 15)
    assert spread["worst_tenth_mean"] == pytest.approx((-400 - 0.5 * 200) / 1.5)
    assert tables.spread([0, 0, 0, 400])["skew"] == pytest.approx(2 / 3**0.5)


@pytest.fixture(scope="module")
def result():
    return run_study(Scenario(**SMALL), two_years())


def test_cost_recovery_adds_up_and_only_the_capped_mix_lacks_money(result):
    for row in result["tables"]["cost_recovery"]:
        assert sum(value for name, value in row.items() if name.endswith("_pct")) == pytest.approx(100, abs=1e-4)
        assert row["missing_pct"] > 1 if row["run"] == "eom_pc_opt_mix" else abs(row["missing_pct"]) < 1e-3


def test_the_auction_clears_on_its_demand_curve(result):
    rows, price = result["tables"]["auction"], result["runs"]["e_cm"]["capacity_price"]
    sold = sum(row["firm_mw"] for row in rows if row["side"] == "cleared")
    assert np.interp(sold, result["auction"]["demand_mw"], result["auction"]["demand_price"]) == pytest.approx(
        price, rel=1e-4
    )


def test_the_reference_units_two_credits_are_one(result):
    (gas,) = (row for row in result["tables"]["net_cone"] if row["technology"] == "ccgt")
    assert (gas["eue_credit"], gas["missing_money_credit"]) == pytest.approx((1, 1))


def test_a_comparison_stacks_the_tables(result):
    compared = compare_studies("credit_scale", [1, 0.6], scenario=Scenario(**SMALL), weather=two_years())
    assert compared.keys() == result["tables"].keys()
    assert compared["welfare"][:4] == [{"credit_scale": 1, **row} for row in result["tables"]["welfare"]]
    assert compared["welfare"][4]["credit_scale"] == 0.6
