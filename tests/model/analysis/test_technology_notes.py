import pytest

from ldes_model import Generator, Scenario
from ldes_model.analysis.general_notes import general_notes
from ldes_model.analysis.technology_notes import technology_notes
from ldes_model.inputs.presets import PRESETS
from ldes_model.inputs.scenario_file import with_technologies
from ldes_model.results.notes import NoteCode


def notes_of(**file):
    return technology_notes(Scenario(**with_technologies(file)))


@pytest.mark.parametrize("preset", PRESETS)
def test_no_preset_gets_a_note(preset):
    assert technology_notes(Scenario(preset=preset)) == []


@pytest.mark.parametrize("name", ["Solar PV", "Onshore wind", "MA_solar_pv", "offwind-ac", "UtilityPV", "Offshore 2"])
def test_wind_or_solar_with_no_series_is_noted(name):
    (note,) = notes_of(generators={name: {"capex_per_kw": 900}})
    assert note.code == NoteCode.RENEWABLE_WITHOUT_WEATHER
    assert note.text.startswith(f"{name} has no weather series")
    assert notes_of(generators={name: {"capex_per_kw": 900, "series": "wind"}}) == []


@pytest.mark.parametrize("name", ["Windsor CHP", "Swindon", "Offshore gas", "PVC works"])
def test_a_name_that_only_looks_so_is_not(name):
    assert notes_of(generators={name: {"capex_per_kw": 900}}) == []


def test_a_maximum_on_a_known_name_keeps_its_meaning_and_is_noted():
    scenario = Scenario(**with_technologies({"generators": {"nuclear": {"max_mw": 20}}}))
    assert scenario.generators[-1].capex_per_kw == 9000
    (note,) = technology_notes(scenario)
    assert note.code == NoteCode.CAPEX_INHERITED
    assert "$9,000/kW, so its 20 MW (max_mw) is a limit on new build" in note.text


@pytest.mark.parametrize("capex", [0, 6000])
def test_a_capex_of_its_own_is_not_noted(capex):
    assert notes_of(generators={"nuclear": {"max_mw": 20, "capex_per_kw": capex}}) == []


def test_existing_storage_must_clear_both_capexes():
    (note,) = notes_of(stores={"pumped-hydro": {"max_mw": 5, "max_hours": 8, "capex_per_kw": 0}})
    assert "$80/kWh" in note.text
    assert note.text.endswith("set capex_per_kwh to 0.")


def test_the_notes_reach_a_result():
    scenario = Scenario(generators=[{"name": "ccgt"}, Generator(name="Solar PV", capex_per_kw=900)], stores=[])
    codes = [note.code for note in general_notes(scenario, {"carbon_price": 1})]
    assert NoteCode.RENEWABLE_WITHOUT_WEATHER in codes
