import pytest

from ldes_model import InputError
from ldes_model.analysis.cap_and_floor import settlement
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import PAPER_STORAGE
from ldes_model.study import stages
from tests.helpers import battery, small_study

# A storage unit that costs 100 a year, and earns 20, 100, 60 and 220.
RESULT = {
    "years": [1, 2, 3, 4],
    "long_store": "s",
    "settings": {"stores": [dict(battery("s", 60, 4))]},
    "runs": {
        "e_cm": {
            "capacity_mw": {"s": 1},
            "energy_mwh": {"s": 10},
            "revenues": {"s": {"fixed_cost": 100, "yearly_net_revenue": [-80, 0, -40, 120]}},
        }
    },
}


def column(name, **terms):
    return [
        row[name]
        for row in settlement(RESULT, Contract(basis="share", **{"floor_share": 80, "cap_share": 120, **terms}))
    ]


def test_each_year_is_topped_up_or_shared():
    assert column("paid_by_consumers", kept=30) == pytest.approx([60, 0, 20, -70])
    assert column("net_revenue_after", kept=30) == pytest.approx([-20, 0, -20, 50])
    assert (column("below_floor"), column("above_cap")) == ([True, False, True, False], [False, False, False, True])


def test_longer_periods_net_good_years_against_bad():
    assert column("paid_by_consumers", kept=0, settle_years=3) == pytest.approx([20, 20, 20, -100])
    assert column("paid_by_consumers", settle_years=4) == pytest.approx([0] * 4)


def test_a_floor_and_cap_at_cost_remove_all_risk_and_cost_nothing_on_average():
    assert column("net_revenue_after", floor_share=100, cap_share=100, kept=0) == pytest.approx([0] * 4)
    assert sum(column("paid_by_consumers", floor_share=100, cap_share=100, kept=0)) == pytest.approx(0)


def test_a_return_of_the_cost_of_capital_is_the_yearly_cost_and_of_zero_is_depreciation():
    floor, cap = Contract(floor_return=0, cap_return=7.1).floor_and_cap(PAPER_STORAGE[1], 1, 100)
    assert cap == pytest.approx(202_795 + 100 * 914, rel=1e-4)
    assert floor == pytest.approx((2_000_000 + 100 * 10_000) / 30 + 40_000 + 100 * 100)


def test_a_floor_above_the_cap_is_refused():
    with pytest.raises(InputError, match="floor_return"):
        Contract(floor_return=12)


def test_stress_events_account_for_all_unserved_energy_and_balance():
    study = small_study(steps=1200)
    stress = study.value(stages.stress)["stress"]
    run = study.value(stages.eom_pc_opt_mix)["run"]
    sizes = [event["unserved_mwh"]["eom_pc_opt_mix"] for event in stress["events"]]
    assert sizes == sorted(sizes, reverse=True) != []
    assert stress["unserved_mwh"] == pytest.approx(2 * run["eue_mwh"], rel=1e-4)
    event = stress["events"][0]
    assert event["year_hours"] == 8760
    for series in event["runs"].values():
        met = [sum(parts) for parts in zip(*series["supply_mw"].values(), series["unserved_mw"], strict=True)]
        assert met == pytest.approx(event["demand_mw"], abs=0.21)  # less what flexible demand gives up below the cap
    assert max(event["runs"]["eom_pc_opt_mix"]["price"]) == 2000 < max(event["runs"]["eom_voll"]["price"])
    prices = stress["price_duration"]["eom_voll"]["price"]
    assert prices == sorted(prices, reverse=True)
    assert {year[0] for year in stress["daily_level_pct"]} == {year[-1] for year in stress["daily_level_pct"]}
