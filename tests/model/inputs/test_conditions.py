"""A setting that changes nothing gets a note, and one that is declared idle really changes nothing."""

from functools import cache

import pytest

from ldes_model import Scenario, run_study
from ldes_model.analysis.idle_notes import idle_notes
from ldes_model.inputs.conditions import CONDITIONS, CONDITIONS_ON_FIGURES, unmet_conditions
from ldes_model.inputs.presets import PRESETS
from ldes_model.results.notes import NoteCode, texts_with
from tests.helpers import battery, two_years

OLD_HYDRO = battery("old hydro", 10_000, 0, charge=0.9, discharge=0.9, max_mw=5, max_hours=8)
CONTRACT = {"contract": "cap_and_floor"}
HEDGED = {
    field: [{"name": each.name, "hedged": 1} for each in getattr(Scenario(), field)]
    for field in ("generators", "stores")
}
# What makes a setting idle, and a change to that setting.
IDLE = [
    ({"stores": []}, {"credit_scale": 0.7}),
    ({}, {"derating": "gb-t4-2030"}),
    ({"accreditation": "table"}, {"segments": 2}),
    ({"accreditation": "table"}, {"reaccredit": 2}),
    ({"accreditation": "adequacy"}, {"reaccredit": 2}),
    ({}, {"outage_seed": 7}),
    ({}, {"outage_draws": 3}),
    ({"accreditation": "adequacy"}, {"adequacy_samples": 50}),
    ({}, {"risk_tail": 50}),
    ({}, {"risk_years": 5}),
    (CONTRACT, {"risk_years": 5}),
    ({}, {"take_up": "voluntary"}),
    ({}, {"contract_mw": 5}),
    ({}, {"contract_wacc": 0.05}),
    ({}, {"floor_return": 2}),
    (CONTRACT | {"basis": "share"}, {"floor_return": 2}),
    (CONTRACT, {"floor_share": 50}),
    (CONTRACT | {"stores": [OLD_HYDRO]}, {"floor_return": 2}),
    (CONTRACT | {"kept": 100}, {"cap_return": 20}),
    ({"risk_tail": 100}, {"risk_aversion": 0.5}),
    (HEDGED, {"risk_aversion": 0.5}),
    ({}, {"credit_step": 0.01}),
]


@cache
def solved(scenario):
    return run_study(scenario.replace(years="1-2", steps=30, price_cap=500), two_years())


def costs(result):
    """Return the total cost of each design, for the investors that the scenario asks for."""
    runs = result["runs"].copy()
    for group in result.get("risk", {}).values():
        runs |= group
    return {design: run["total_cost"] for design, run in runs.items()}


@pytest.mark.integration
@pytest.mark.parametrize(("context", "change"), IDLE)
def test_an_idle_setting_is_named_and_changes_nothing(context, change):
    before, after = solved(Scenario(**context)), solved(Scenario(**context, **change))
    (name,) = change
    assert any(
        f"({name}) " in text.partition(" none of the runs")[0] for text in texts_with(after, NoteCode.IDLE_SETTING)
    )
    assert costs(after) == pytest.approx(costs(before), rel=1e-9)


def test_every_condition_is_tried_above():
    every = (*CONDITIONS, *CONDITIONS_ON_FIGURES)
    tried = {unmet_conditions(Scenario(**context, **change), every)[next(iter(change))] for context, change in IDLE}
    assert tried == set(every)


@pytest.mark.parametrize(
    "settings",
    [
        *({"preset": name} for name in PRESETS),
        {"accreditation": "table", "derating": "gb-t4-2030"},
        {"risk_aversion": 0.5, "risk_tail": 10, "generators": [{"name": "ccgt", "hedged": 0.5}]},
        CONTRACT | {"floor_return": 2, "kept": 30},
        {"generators": [{"name": "ccgt", "units": 4, "outage_rate": 0.1, "repair_hours": 20}]},
        {"accreditation": "adequacy", "segments": 2},
        {"adequacy_fleet": "installed", "reliability_standard": 1},  # these act on the adequacy study, under any rule
        {"preset": "gb-2040", "accreditation": "eue", "adequacy_samples": 500, "outage_seed": 1, "outage_draws": 2},
    ],
)
def test_settings_that_act_get_no_note(settings):
    assert idle_notes(Scenario(**settings)) == []


def texts(**settings):
    return [note.text for note in idle_notes(Scenario(**settings))]


def test_a_note_says_what_would_make_the_setting_act():
    assert texts(derating="gb-t4-2030") == [
        "De-rating table (derating) changes none of the runs. "
        "It acts only with accreditation by the de-rating table (accreditation = table)."
    ]
    (on_returns,) = texts(**CONTRACT, stores=[OLD_HYDRO])
    assert on_returns.startswith(
        "Floor (floor_return) and revenue cap (cap_return) change none of the runs. They act only on storage with a capex"
    )


def test_idle_fields_of_a_technology_are_named():
    hedged, units, repair = texts(generators=[{"name": "ccgt", "hedged": 1, "units": 4, "repair_hours": 20}])
    assert hedged.startswith("Hedged share (hedged) of Gas with CCS changes none")
    assert units.endswith("only with a forced outage rate (outage_rate).")
    assert "(repair_hours)" in repair
