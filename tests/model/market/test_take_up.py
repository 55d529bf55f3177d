"""The investor's horizon, and a cap and floor that is offered."""

import copy
from functools import cache

import numpy as np
import pytest

from benchmarks.risk import case
from ldes_model import InputError, Scenario, Storage, run_dispatch, run_study, synthetic_weather
from ldes_model.analysis.investor import Investor, investors_of, lives
from ldes_model.analysis.market_notes import market_notes
from ldes_model.engines.solve import solve
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.intervals import Intervals
from ldes_model.market.risk.designs import Market, solve_equilibrium
from ldes_model.market.risk.take_up import under_contract
from ldes_model.market.runs import uncapped_market
from ldes_model.progress import ignore_progress
from ldes_model.results.notes import NoteCode, texts_with
from tests.helpers import plant

SIX_YEARS = synthetic_weather(6)
AVERSE = Scenario(steps=60, price_cap=1500, segments=0, risk_aversion=0.5, risk_years=5)
# A MW of it costs $120,000 a year: 100,000 repaid in one year, at 20%.
STORAGE = Storage(
    name="ldes", capex_per_kw=100, lifetime_years=1, wacc=0.2, max_hours=20, charge_efficiency=1, discharge_efficiency=1
)
BY_HAND = Scenario(
    generators=[plant("old", 1000, min_mw=60, max_mw=60), plant("dear", 900_000)],
    stores=[STORAGE],
    reference="dear",
    voll=10_000,
    flexible_mw=0,
    contract="cap_and_floor",
    take_up="voluntary",
    basis="share",
    floor_share=50,
    cap_share=200,
    kept=0,
)


@cache
def result_of(scenario):
    return run_study(scenario, SIX_YEARS)


def by_hand(**terms):
    """Each of two years has a peak of 20 hours, which 60 MW of old plant leaves 40 or 20 MW short.

    A MW that is short of none earns $200,000. So merchants build 20 MW, and earn 200,000 and 40,000 on each. A 21st would
    earn 200,000 and nothing.
    """
    scenario = BY_HAND.replace(**terms)
    intervals = Intervals((1, 2), np.array([[20, 8740]] * 2, float), np.array([[100, 50], [80, 50]], float), {})
    problem = uncapped_market(scenario, intervals)
    market = Market(problem, solve(problem))
    without = solve_equilibrium(scenario, "eom_voll", investors_of(scenario), market, None, ignore_progress)
    assert without["equilibrium"]["run"]["capacity_mw"]["ldes"] == pytest.approx(20, abs=1e-3)
    run = under_contract(scenario, without, market, ignore_progress)["equilibrium"]["run"]
    assert max(run["risk_certificate"][name] for name in ("break_even", "entry")) <= 1e-3
    return run["capacity_mw"]["ldes"], run["contract"]


def test_nobody_signs_if_the_cap_takes_more_than_the_floor_gives():
    """A cap of 150,000 takes 50,000 in one year, and a floor of 60,000 gives 20,000 in the other."""
    built, contract = by_hand(cap_share=125)
    assert built == pytest.approx(20, abs=1e-3)
    assert (contract["would_sign"], contract["signed_mw"], contract["additional_mw"]) == (False, 0, 0)
    assert contract["paid_by_consumers"] == 0
    assert contract["gain_per_mw"] == pytest.approx(-15_000, rel=1e-3)
    assert contract["floor_to_sign"] == pytest.approx(75, rel=1e-3)  # 90,000
    assert contract["wacc_to_sign"] == pytest.approx(0.05, rel=1e-3)  # a cost of 105,000


@pytest.mark.parametrize("take_up", ["voluntary", "imposed"])
def test_a_volume_below_what_merchants_build_is_a_windfall(take_up):
    built, contract = by_hand(contract_mw=10, take_up=take_up)
    assert built == pytest.approx(20, abs=1e-3)
    assert (contract["would_sign"], contract["signed_mw"], contract["additional_mw"]) == (True, 10, 0)
    assert contract["paid_by_consumers"] == pytest.approx(10 * 20_000 / 2, rel=1e-3)


@pytest.mark.parametrize(("volume", "expected"), [(30, 30), (None, 40), (500, 40)])
def test_a_volume_above_it_adds_capacity(volume, expected):
    """With the floor a 21st MW earns 130,000 on average, so the volume fills, or else the shortage ends."""
    built, contract = by_hand(contract_mw=volume)
    assert built == contract["signed_mw"] == pytest.approx(expected, abs=1e-3)
    assert contract["additional_mw"] == pytest.approx(expected - 20, abs=2e-3)
    assert contract["paid_by_consumers"] == pytest.approx(expected * 60_000 / 2, rel=1e-3)


def test_cheaper_capital_gets_a_declined_contract_signed_and_leaves_the_floor_where_it_was():
    """At no interest a MW costs 100,000, against the (150,000 + 60,000) / 2 that it earns under the contract."""
    built, contract = by_hand(cap_share=125, contract_wacc=0, contract_mw=30)
    assert built == 30
    assert contract["gain_per_mw"] == pytest.approx(5000, rel=1e-2)
    assert contract["paid_by_consumers"] == pytest.approx(30 * (60_000 - 50_000) / 2, rel=1e-3)


def test_a_volume_allows_any_floor():
    with pytest.raises(InputError, match=r"could never lose.*\(contract_mw\)"):
        BY_HAND.replace(floor_share=90, contract_wacc=0.05)
    assert by_hand(floor_share=150, contract_mw=70)[0] == 70


def test_an_imposed_volume_below_what_merchants_build_only_takes_money_from_them():
    built, contract = by_hand(take_up="imposed", cap_share=125, contract_mw=10)
    assert (built, contract["would_sign"]) == (pytest.approx(20, abs=1e-3), False)
    assert contract["paid_by_consumers"] == pytest.approx(10 * -15_000, rel=1e-3)


@pytest.mark.parametrize(("years", "horizon"), [(40, 25), (37, 5), (1, 5)])
def test_every_weather_year_comes_equally_often_in_the_lives(years, horizon):
    drawn = lives(years, horizon)
    assert 2000 <= len(drawn) < 2000 + years
    assert {len(set(np.bincount(column))) for column in drawn.T} == {1}
    assert (drawn[:, :2] == lives(years, 2)).all()


def test_over_two_years_the_worst_fifth_of_lives_has_the_bad_year_twice():
    revenue = np.array([0.0, 100.0])
    assert Investor(STORAGE, 1, 0.2, horizon_years=2).certainty_equivalent(revenue, 1, 1) == 0
    # A quarter of lives get 0, and the next quarter 50.
    assert Investor(STORAGE, 1, 0.5, horizon_years=2).certainty_equivalent(revenue, 1, 1) == pytest.approx(25, abs=1.5)


def test_a_contract_is_settled_on_consecutive_periods_within_each_life():
    """The floor is 60,000. Settled each year it pays in half of them; over two, only when both are bad."""
    revenue = np.array([0.0, 200_000.0])
    for settle_years, expected in ((1, 30_000), (2, 15_000)):
        terms = Contract(basis="share", floor_share=50, cap_share=200, settle_years=settle_years)
        investor = Investor(STORAGE, 0, 0.2, terms, horizon_years=20)
        assert investor.expected_payment(revenue, 1, 20) == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("seed", range(5))
def test_the_premium_on_any_revenue_falls_as_the_horizon_grows(seed):
    revenue = np.random.default_rng(seed).lognormal(0, 1, 40)
    worth = [
        Investor(STORAGE, 0.5, 0.2, horizon_years=years).certainty_equivalent(revenue, 1, 1)
        for years in (1, 2, 5, 25, 100)
    ]
    assert (np.diff([*worth, revenue.mean()]) > 0).all()


@pytest.mark.integration
def test_in_equilibrium_the_premium_and_what_consumers_pay_fall_as_the_horizon_grows():
    runs = [result_of(AVERSE.replace(risk_years=years))["risk"]["runs"]["eom_voll"] for years in (1, 5, 25)]
    assert (np.diff([*(run["premiums"]["ccgt"]["per_mw"] for run in runs), 0]) < 0).all()
    assert (np.diff([run["mean_price"] for run in runs]) < 0).all()


CHEAPER = AVERSE.replace(contract="cap_and_floor", take_up="voluntary", contract_wacc=0.055, settle_years=2)


@pytest.mark.integration
def test_payments_add_up_and_total_cost_keeps_the_technologys_own_cost_of_capital():
    """Investors get the price of their risk, less what the contract saves them on capital, and nothing else."""
    result = result_of(CHEAPER)
    ldes = CHEAPER.stores[1]
    for row in result["tables"]["contract_take_up"]:
        run = result["risk"]["runs_with_contract"][row["run"]]
        power, energy = run["capacity_mw"]["ldes"], run["energy_mwh"]["ldes"]
        assert row["signed_mw"] == power > row["additional_mw"] > 0
        assert row["paid_per_additional_mw"] * row["additional_mw"] == pytest.approx(row["paid_by_consumers"])
        own_cost, cheaper_cost = (
            each.cost_per_mw * power + each.cost_per_mwh * energy for each in (ldes, ldes.replace(wacc=0.055))
        )
        assert run["revenues"]["ldes"]["fixed_cost"] == pytest.approx(own_cost)
        profit = row["paid_by_consumers"] + sum(
            np.mean(each["yearly_net_revenue"]) for each in run["revenues"].values()
        )
        capital = [
            each
            for each in result["tables"]["cost_of_capital"]
            if (each["investors"], each["run"]) == ("contract", row["run"])
        ]
        for_risk = sum(each["risk_premium_per_mw"] * run["capacity_mw"][each["technology"]] for each in capital)
        assert profit == pytest.approx(for_risk - (own_cost - cheaper_cost), abs=1e-3 * run["total_cost"])


@pytest.mark.integration
def test_a_floor_that_repays_any_energy_capacity_holds_the_duration_and_says_so():
    scenario = CHEAPER.replace(floor_return=8, contract_mw=90)
    result = result_of(scenario)
    without, run = (result["risk"][group]["eom_voll"] for group in ("runs", "runs_with_contract"))
    assert run["capacity_mw"]["ldes"] == 90
    assert run["duration_hours"]["ldes"] == pytest.approx(without["duration_hours"]["ldes"])
    assert "repays any energy capacity" in texts_with(result, NoteCode.CONTRACT_DURATION_UNCERTAIN)[0]
    dispatch = run_dispatch(scenario, SIX_YEARS, run="contract_eom_voll")
    assert np.average(dispatch["price"], weights=dispatch["hours"]) == pytest.approx(
        np.mean(run["yearly_mean_price"]), rel=1e-2
    )


@pytest.mark.integration
@pytest.mark.parametrize("seed", [4, 5, 6])
def test_a_voluntary_contract_never_leaves_less_storage_than_none(seed):
    scenario, years = case(seed)
    result = run_study(scenario.replace(take_up="voluntary", segments=0), synthetic_weather(years, seed))
    name = scenario.long_store
    assert result["risk"]["runs_with_contract"]
    for design, run in result["risk"]["runs_with_contract"].items():
        assert (
            run["contract"]["additional_mw"]
            == run["capacity_mw"][name] - result["risk"]["runs"][design]["capacity_mw"][name]
            >= 0
        )


@pytest.mark.integration
def test_a_contract_that_investors_would_decline_gets_a_note_only_if_it_is_imposed():
    harsh = AVERSE.replace(contract="cap_and_floor", floor_return=0, cap_return=7.2, kept=0)
    (note,) = texts_with(result_of(harsh), NoteCode.CONTRACT_DECLINED)
    assert "under every design" in note
    offered = result_of(harsh.replace(take_up="voluntary"))
    assert not texts_with(offered, NoteCode.CONTRACT_DECLINED)
    for design, run in offered["risk"]["runs_with_contract"].items():
        assert run["capacity_mw"] == offered["risk"]["runs"][design]["capacity_mw"]


def test_an_auction_that_clears_at_its_ceiling_blames_the_demand_curve():
    wants_too_much = Scenario(steps=60, price_cap=1500, segments=0, target_scale=1.5, demand_ceiling=1)
    result = run_study(wants_too_much, SIX_YEARS, run="e_cm")
    (note,) = texts_with(result, NoteCode.AUCTION_AT_CEILING)
    assert f"buys {result['auction']['cleared_mw'] / result['capacity_target_mw']:.0%} of its target." in note
    assert not texts_with(
        run_study(wants_too_much.replace(target_scale=1, demand_ceiling=1.5), SIX_YEARS, run="e_cm"),
        NoteCode.AUCTION_AT_CEILING,
    )


@pytest.mark.integration
def test_an_auction_that_risk_pushes_up_its_slope_blames_the_demand_curve_too():
    result = copy.deepcopy(result_of(AVERSE))
    ceiling, _, net_cone, _ = result["auction"]["demand_price"]
    for share_of_slope, is_noted in ((0.4, False), (0.7, True)):
        result["risk"]["runs"]["e_cm"]["capacity_price"] = net_cone + share_of_slope * (ceiling - net_cone)
        assert any("at or near its ceiling" in note.text for note in market_notes(AVERSE, result)) == is_noted
