import json
from functools import partial

import pytest

from ldes_dash.cards.labels import other_settings
from ldes_dash.persistence.request import Request, read_query
from ldes_dash.sweeps.grid import scenarios_of
from ldes_model import InputError, Scenario
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario_file import read_toml, scenario_toml, with_technologies
from ldes_model.inputs.sourced_storage import SOURCED_EXAMPLES
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.study.comparisons import variants
from ldes_model.study.keys import content_key, non_default_values
from tests.helpers import run_cli

GB = Scenario(preset="gb-2030")
OWN_HYDROGEN = {
    "name": "hydrogen",
    "capex_per_kw": 900,
    "capex_per_kwh": 3,
    "charge_efficiency": 0.7,
    "discharge_efficiency": 0.5,
}


def with_generator(scenario, name, **changes):
    return scenario.replace(
        generators=[each.replace(**changes) if each.name == name else each for each in scenario.generators]
    )


def test_no_released_number_ever_changes():
    """URLs and files refer to these by name, without their numbers. Put other figures under a new name."""
    digests = {name: content_key(non_default_values(Scenario(preset=name))) for name in PRESETS}
    digests |= {name: content_key(non_default_values(storage)) for name, storage in SOURCED_EXAMPLES.items()}
    assert digests == {
        "paper": "44136fa355b3678a1146ad16",
        "gb-2027": "cf071e6879ef67ba8ba5d45e",
        "gb-2040": "24d685477688ec52d626519b",
        "gb-2030": "58ed6621e774c2c9a35f56d3",
        "hydrogen": "4c86351ed3437ee0803257f9",
        "compressed-air": "443584664b632c7f1fcc423d",
        "new-pumped-hydro": "13a19ce79e636377757d133c",
        "vanadium-flow": "18997c447d0fbe5361262139",
    }


def test_gb_2030_is_the_published_fleet():
    max_gw = {each.name: each.max_mw / 1000 for each in GB.technologies if each.max_mw}
    generation = 46.5 + 29.8 + 46.7 + 2.9 + 27.8 + 3.4 + 3.7 + 3.7 + 1.9 + 0.9 + 11.7 + 4.7
    assert sum(max_gw.values()) == pytest.approx(generation + 23.2 + 4.14 + 1.15)
    stored_gwh = sum(each.max_mw * each.max_hours for each in GB.stores if each.max_mw) / 1000
    assert stored_gwh == pytest.approx(33.7 + 53.1 + 5.1, abs=0.1)
    assert [each.name for each in GB.technologies if each.max_mw is None] == ["ccgt", "new-gas", "battery", "ldes"]
    retiring = [each.name for each in GB.technologies if each.max_mw and not each.min_mw]
    assert retiring == ["existing-gas", "existing-oil"]
    assert (GB.peak_mw, GB.long_store) == (62_100, "ldes")


# The published classes that make up each technology: GW in 2027, and in 2040.
PUBLISHED_GW = {
    "offshore": ([23.7], [93.2]),
    "wind": ([19.3], [42.0]),
    "solar": ([31.3], [77.7]),
    "nuclear": ([3.71], [9.97]),
    "existing-gas": ([36.5, 3.56], [8.34, 0.23]),
    "ccgt": ([], [19.6]),
    "biomass-waste-hydro": ([3.86, 3.48, 1.88], [0.95, 2.66, 3.42, 1.94]),
    "existing-oil": ([0.86], [0.20]),
    "interconnectors": ([10.3], [20.8]),
    "planned-batteries": ([17.4], [34.7]),
    "pumped-and-liquid-air": ([2.74, 0.21], [7.04, 5.45, 1.5]),
    "demand-shifting": ([2.23], [6.72, 35.3]),
}


@pytest.mark.parametrize(
    ("column", "preset", "peak_gw", "stored_gwh"),
    [(0, "gb-2027", 58.7, [24.5, 28 + 1.2]), (1, "gb-2040", 96.5, [49.6, 119.8 + 22.3 + 1.5])],
)
def test_the_later_presets_are_the_published_fleets(column, preset, peak_gw, stored_gwh):
    scenario = Scenario(preset=preset)
    to_three_figures = partial(pytest.approx, rel=0.005)
    published = {name: sum(classes[column]) for name, classes in PUBLISHED_GW.items() if classes[column]}
    assert {each.name: each.max_mw / 1000 for each in scenario.technologies if each.max_mw} == to_three_figures(
        published
    )
    assert [each.max_mw * each.max_hours / 1000 for each in scenario.stores[:2]] == to_three_figures(stored_gwh)
    assert scenario.peak_mw / 1000 == to_three_figures(peak_gw)
    assert [each.name for each in scenario.technologies if each.max_mw is None] == ["new-gas", "battery", "ldes"]
    assert (scenario.peak_basis, scenario.accreditation) == ("mean_annual", "adequacy")


def test_what_is_given_overrides_the_preset():
    scenario = Scenario(preset=" GB-2030 ", ei=1, voll=6000, stores=[{"name": "ldes", "wacc": 0.05}])
    assert (scenario.ei, scenario.price_cap, scenario.generators) == (1, 6000, GB.generators)
    assert scenario.stores == (GB.stores[-1].replace(wacc=0.05),)
    with pytest.raises(InputError, match=r"\(preset\) must be one of paper, gb-2027, gb-2040, gb-2030, not 'fr'"):
        Scenario(preset="fr")


def test_keys_rest_on_the_values_and_not_on_the_name():
    named = Request(SYNTHETIC, GB)
    spelt_out = Request(SYNTHETIC, Scenario(**{**dict(GB), "preset": "paper"}))
    assert (named.stage_keys, named.scenario_key) == (spelt_out.stage_keys, spelt_out.scenario_key)
    assert named.scenario_key != Request(SYNTHETIC, Scenario()).scenario_key


def test_another_preset_keeps_only_what_was_changed():
    assert variants(Scenario(steps=100), "preset", ["paper", "gb-2030"]) == [Scenario(steps=100), GB.replace(steps=100)]
    assert GB.replace(ei=5).replace(preset="paper") == Scenario(ei=5)


def test_a_link_and_a_label_hold_only_what_differs_from_the_preset():
    query = Request(SYNTHETIC, GB).query()
    assert query == "preset=gb-2030&ei=20&price_cap=7549&voll=21400&credit_scale=1&data=synthetic"
    edited = with_generator(GB, "wind", max_mw=40_000)
    listed = read_query(Request(SYNTHETIC, edited).query())["generators"]
    assert [each for each in listed if len(each) > 1] == [{"name": "wind", "max_mw": 40_000}]
    assert other_settings({"settings": GB.plain_values()}) == ["Great Britain in 2030"]
    assert other_settings({"settings": edited.plain_values()}) == ["Great Britain in 2030", "edited generators"]


@pytest.mark.parametrize(
    "scenario",
    [
        GB,
        GB.replace(ei=1, peak_mw=100, flexible_mw=2, reference="ccgt"),  # the paper's values must be written here
        GB.replace(generators=Scenario().generators, stores=Scenario().stores, reference="ccgt"),
        with_generator(GB, "wind", max_mw=None, capex_per_kw=1700),
        Scenario(stores=[{"name": "hydrogen"}, {"name": "vanadium-flow", "fom_per_kw": 0}]),
        Scenario(stores=[OWN_HYDROGEN]),
    ],
)
def test_links_files_and_records_come_back_as_they_were(scenario, workspace, tmp_path):
    request = Request(SYNTHETIC, scenario)
    assert workspace.request(read_query(request.query())).scenario == scenario
    assert Request.from_json(json.loads(json.dumps(request.to_json()))).scenario == scenario
    (tmp_path / "saved.toml").write_text(scenario_toml(scenario, "synthetic"))
    from_file = workspace.request(with_technologies(read_toml(tmp_path / "saved.toml"))).scenario
    assert set(from_file.technologies) == set(scenario.technologies)
    assert from_file.replace(generators=scenario.generators, stores=scenario.stores) == scenario


def test_a_users_own_technology_under_a_new_name_keeps_its_meaning():
    (own,) = Scenario(stores=[OWN_HYDROGEN]).stores
    assert (own.fom_per_kw, own.fom_per_kwh, own.variable_cost) == (0, 0, 0)
    (example,) = Scenario(stores=[{"name": "hydrogen", "capex_per_kwh": 3}]).stores
    assert example == SOURCED_EXAMPLES["hydrogen"].replace(capex_per_kwh=3)


def test_a_sweep_leaves_out_caps_above_the_presets_voll():
    scenarios, left_out = scenarios_of({"preset": "gb-2030", "price_cap": "21000,22000"})
    assert (scenarios, left_out) == ([GB.replace(price_cap=21_000)], 1)


def test_a_file_changes_the_technologies_of_the_preset_that_a_flag_picks(capsys, tmp_path):
    (tmp_path / "study.toml").write_text("[generators]\nexisting-oil = false\n[generators.nuclear]\nmax_mw = 5000")
    small = ("--years", 1, "--steps", 100, "--run", "eom_voll", "--json")
    result = run_cli(capsys, "solve", "--preset", "gb-2030", "--scenario", tmp_path / "study.toml", *small).json
    built = result["runs"]["eom_voll"]["capacity_mw"]
    assert list(built) == [each.name for each in GB.technologies if each.name != "existing-oil"]
    assert built["nuclear"] == pytest.approx(5000)
    assert built["offshore"] == pytest.approx(46_500)
