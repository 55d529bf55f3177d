"""The numbers on the cards of fleets, reliability and published tables."""

import html
import re
from dataclasses import replace

import pytest

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.cards.labels import colours_of
from ldes_dash.cards.units import units_for
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.comparison import compare_mixes, compare_results
from ldes_dash.charts.voll_search import voll_to_meet
from ldes_dash.jobs.service import Service
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.workspace import Workspace
from ldes_model.inputs.scenario_file import scenario_toml
from ldes_model.study.goals import check_goal
from tests.app.charts.fleets import FIFTEEN
from tests.app.charts.test_wording import html_at
from tests.helpers import SMALL, run_cli


@pytest.fixture(scope="module")
def fleet(tmp_path_factory):
    service = Service(Workspace(tmp_path_factory.mktemp("fleet")))
    request = service.request(SMALL | {"steps": 150, "target_scale": 0.9} | FIFTEEN)
    for wanted in View(service, request).requests([CHARTS["target"]]):
        service.workspace.compute(wanted)
    return View(service, request)


def named(card):
    return {trace["name"]: trace for trace in card.figure["data"]}


@pytest.mark.parametrize(
    ("peak_mw", "texts"),
    [
        (100, ["2,840.0 MW", "2,840 MWh", "£1,420.00 million"]),
        (5000, ["2.84 GW", "2.8 GWh", "£1.420 billion"]),
        (60_000, ["2.8 GW", "3 GWh", "£1.42 billion"]),
    ],
)
def test_units_suit_the_system(peak_mw, texts):
    units = units_for(peak_mw)
    assert [units.power_text(2840), units.energy_text(2840), units.sum_text(2.84e9, DisplayOptions("£", 0.5))] == texts


def test_a_chart_is_in_gw_and_its_download_in_mw(fleet):
    card = fleet.card(CHARTS["mix"])
    bars = card.figure["data"][0]
    assert bars["x"][bars["y"].index("old-nuclear")] == 3
    assert {row["capacity_mw"] for row in card.rows if row["technology"] == "old-nuclear"} == {3000}
    assert len(set(bars["marker"]["color"])) == 15


def test_only_a_system_with_bounds_has_their_card(fleet, service):
    assert "card-fleet" not in html_at(service, "/", "")
    assert "card-fleet" in html_at(fleet.service, "/", fleet.query)
    rows = {row[0]: row[1:] for row in fleet.card(CHARTS["fleet"]).table.body}
    assert rows["old-oil"][:2] == ["1.5 existing", "1.5 retired"]
    assert rows["old-nuclear"][1].startswith("3.0 kept\nrent $")
    assert rows["Biomass"][1].startswith("2.0 kept\nneeds $")


def test_cost_recovery_tells_a_bound_from_the_cap(fleet):
    traces = named(fleet.card(CHARTS["recovery"]))
    shares = {part: dict(zip(trace["y"], trace["x"], strict=True)) for part, trace in traces.items()}
    totals = {name: sum(each[name] for each in shares.values()) for name in shares["Missing"]}
    assert totals["Biomass"] == pytest.approx(100, abs=0.01)
    assert shares["Needs support even with no price cap"]["Biomass"] > 50
    assert totals["old-nuclear"] > 200
    assert shares["Missing"]["old-nuclear"] > 0


def test_credits_are_drawn_and_offered_only_within_bounds(fleet):
    traces = named(fleet.card(CHARTS["credits"]))
    assert (traces["Battery"]["x"][0], traces["Battery"]["x"][-1]) == (1, 2)
    assert (traces["old-pumped"]["x"], traces["old-pumped"]["mode"]) == ([10], "markers")
    offered = re.findall(r'<option value="([^"]+)"', html_at(fleet.service, "/credits", fleet.query))
    assert [point for point in offered if point.startswith(("battery", "old-pumped"))] == [
        "battery:1",
        "battery:2",
        "old-pumped:10",
    ]
    assert all(check_goal(fleet.request.scenario, point) for point in offered)


def test_buying_less_is_set_against_buying_the_target(fleet):
    usual, less = (result["runs"]["e_cm"] for result in fleet.results_for(CHARTS["target"]))
    extra = less["mean_price"] + less["capacity_cost"] - usual["mean_price"] - usual["capacity_cost"]
    title = fleet.card(CHARTS["target"]).title
    assert f"10% less than the target {'costs' if extra > 0 else 'saves'} consumers ${abs(extra):.2f}/MWh" in title
    before, after = (each["simulated_lole"]["e_cm"]["lole_hours"] for each in fleet.results_for(CHARTS["target"]))
    assert after > before
    assert f"the simulated LOLE from {before:.1f} to {after:.1f} hours a year" in title


def test_scenarios_of_two_sizes_are_compared_in_mw(fleet, service):
    paper = read_view(service, "").result()
    assert "(GW)" in str(compare_mixes({"a": fleet.result(), "b": fleet.result()}, DisplayOptions()).figure["layout"])
    assert "\nMW" in compare_results({"a": fleet.result(), "b": paper}, DisplayOptions()).table.body[5][0]
    assert colours_of(fleet.result(), paper).items() >= colours_of(paper).items()


def test_the_library_names_the_unit_of_a_large_system(fleet):
    assert re.search(r"\d\sGW</td>", html_at(fleet.service, "/library", ""))


def test_another_standard_solves_nothing_more_on_the_market_tab(service):
    def stages(query):
        requests = read_view(service, query).requests(TABS["/market"].charts)
        return {key for request in requests for key in request.stage_keys.values()}

    assert stages("reliability_standard=8") == stages("")


def test_the_voll_is_found_on_a_click_and_its_link_solves_at_it(service):
    query = "years=1&steps=1000&price_cap=20000&reliability_standard=20&currency=gbp&stores=[]"
    service.workspace.compute(read_view(service, query).request)
    asking = re.search(r'href="\?([^"]+)">Find the VOLL', html_at(service, "/market", query))
    query = html.unescape(asking[1])
    (search,) = read_view(service, query).variants(CHARTS["voll"])
    found = service.workspace.compute(search)["voll_to_meet"]
    link = re.search(
        r'href="\?([^"]+)">Solve at a VOLL of £[\d,]+, with the cap lowered', html_at(service, "/market", query)
    )
    there = read_view(service, html.unescape(link[1])).request
    assert there.scenario.voll == there.scenario.price_cap == found["voll"]
    simulated = service.workspace.compute(replace(there, goal="lole_eom_voll"))["simulated_lole"]["eom_voll"]
    assert simulated["lole_hours"] == pytest.approx(found["lost_load_hours"])


@pytest.mark.parametrize(
    ("voll", "too_low", "words"), [(None, 50_000, "highest, would miss"), (5000, None, "lowest, would meet")]
)
def test_a_voll_beyond_the_slider_is_said_to_be(voll, too_low, words):
    found = {"voll": voll, "too_low": too_low, "lost_load_hours": 4}
    result = {"voll_to_meet": found, "reliability": {"standard_hours": 3}, "settings": {"voll": 9000, "price_cap": 900}}
    assert words in voll_to_meet([result], DisplayOptions()).title


def test_published_tables_stand_beside_the_model(service):
    view = read_view(service, "")
    marks = named(view.card(CHARTS["rules"]))
    assert dict(zip(marks["GB T-4 2027/28"]["x"], marks["GB T-4 2027/28"]["y"], strict=True))[8] == 0.6036
    assert marks["PJM 2027/28*"]["y"][-1] == 0.78
    assert {row["table"] for row in view.card(CHARTS["published"]).rows} >= {"model", "PJM 2027/28"}


def test_the_command_line_prints_a_fleet_in_gw(fleet, capsys, monkeypatch, tmp_path):
    monkeypatch.setenv("LDES_DASH_HOME", str(fleet.service.workspace.home))
    monkeypatch.setenv("COLUMNS", "200")
    file = tmp_path / "fleet.toml"
    file.write_text(scenario_toml(fleet.request.scenario, fleet.request.data.name), encoding="utf-8")
    printed = run_cli(capsys, "solve", "--scenario", file).out
    assert re.search(r"old-nuclear, GW\W+3\.0 ", printed)
    for words in (
        "Retired, GW",
        "Support, $bn a year",
        "Total cost, $bn a year",
        "LOLE, h a year",
        "standard",
    ):
        assert words in printed
