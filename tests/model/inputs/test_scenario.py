import copy
import json
import pickle

import pytest

from ldes_model import Generator, InputError, Scenario
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORAGE


def test_table_one_annualises_to_the_known_costs():
    assert PAPER_GENERATORS[0].cost_per_mw == pytest.approx(230_494, abs=1)
    assert PAPER_STORAGE[1].cost_per_mw == pytest.approx(202_795, abs=1)
    assert PAPER_STORAGE[1].cost_per_mwh == pytest.approx(914, abs=0.5)


def test_capex_is_repaid_evenly_at_a_wacc_of_zero():
    assert Generator(name="a", capex_per_kw=300, wacc=0, lifetime_years=30).cost_per_mw == pytest.approx(10_000)


@pytest.mark.parametrize("value", ["abc", "", "nan", "inf", -1, 1e9, None, True, [1], "1,5", 10**400])
@pytest.mark.parametrize(
    ("name", "limits"),
    [("ei", "0.1 to 1,000"), ("price_cap", "500 to VOLL"), ("voll", "5,000 to 50,000"), ("credit_scale", "0.5 to 1.5")],
)
def test_a_bad_value_names_its_setting_and_range(name, limits, value):
    with pytest.raises(InputError, match=rf"\({name}\).*{limits}"):
        Scenario(**{name: value})


def test_text_and_numbers_give_the_same_scenario():
    assert Scenario(voll="20,300", ei=" 1 ", steps="3600").plain_values() == Scenario().plain_values()


def test_the_cap_is_bounded_by_voll():
    with pytest.raises(InputError, match=r"500 to VOLL \(6,000\)"):
        Scenario(voll=6000, price_cap=7000)
    assert Scenario(voll=6000).price_cap == 6000


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"pricecap": 1}, "no setting 'pricecap'"),
        ({"engine": "highs"}, "flexible_mw"),
        ({"engine": "gurobi"}, "one of auto, chain"),
        ({"years": "1990-1985"}, "in order"),
        ({"steps": 10.5}, "whole number"),
        ({"reference": "wind"}, "no weather series"),
        ({"stores": PAPER_STORAGE * 2}, "Two technologies"),
        ({"stores": [{"name": "x"}]}, "capex_per_kw"),
        ({"generators": [{"name": "ccgt", "capex_per_kw": 0, "fom_per_kw": 0}]}, "costs nothing has no optimal size"),
        ({"generators": 3}, "generators"),
    ],
)
def test_other_mistakes_are_explained(settings, cause):
    with pytest.raises(InputError, match=cause):
        Scenario(**settings)


NO_EMISSIONS = Scenario(steps=100).without_emissions()
ROUND_TRIPS = {
    "replace": lambda scenario: scenario.replace(voll=9000).replace(voll=scenario.voll),
    "another preset": lambda scenario: scenario.replace(preset="gb-2030").replace(preset="paper"),
    "fields": lambda scenario: Scenario(**dict(scenario)),
    "plain values": lambda scenario: Scenario(**scenario.plain_values()),
    "dump": lambda scenario: Scenario(**scenario.model_dump()),
    "json": lambda scenario: Scenario.model_validate_json(scenario.model_dump_json()),
    "parsed json": lambda scenario: Scenario.model_validate(json.loads(json.dumps(scenario.plain_values()))),
    "pickle": lambda scenario: pickle.loads(pickle.dumps(scenario)),
    "deep copy": copy.deepcopy,
}


@pytest.mark.parametrize("round_trip", ROUND_TRIPS.values(), ids=ROUND_TRIPS)
def test_a_scenario_without_emissions_is_rebuilt_like_any_other(round_trip):
    rebuilt = round_trip(NO_EMISSIONS)
    assert (rebuilt.ei, rebuilt, hash(rebuilt)) == (0, NO_EMISSIONS, hash(NO_EMISSIONS))
    assert rebuilt.replace(credit_scale=1.2) == Scenario(steps=100, credit_scale=1.2).without_emissions()
    assert rebuilt.replace(ei=1) == Scenario(steps=100) != rebuilt


def test_a_scenario_without_emissions_is_still_checked():
    with pytest.raises(InputError, match="500 to VOLL"):
        NO_EMISSIONS.replace(price_cap=30_000)


@pytest.mark.parametrize("zero", [0, 0.0, "0"])
def test_a_typed_limit_of_zero_is_refused(zero):
    with pytest.raises(InputError, match=r"\(ei\) must be a number from 0.1"):
        Scenario(ei=zero)
