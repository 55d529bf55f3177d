"""The adequacy study on the pages: its own view, the market that takes its factors, and LOLE beside the standard."""

from dataclasses import replace

import pytest

from ldes_dash.cards.code_names import without_code_names
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.jobs.service import Service
from ldes_dash.pages.card_slots import cards_of, content_of
from ldes_dash.pages.tab_view import view_for_tab
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.workspace import Workspace
from ldes_model.analysis import tables

pytestmark = pytest.mark.integration
QUERY = "preset=gb-2027&years=1-6&steps=40&adequacy_samples=120"


@pytest.fixture(scope="module")
def gb(tmp_path_factory):
    """A small study of the 2027 fleet, with the simulated LOLE of its capacity market alone."""
    service = Service(Workspace(tmp_path_factory.mktemp("gb")))
    request = read_view(service, QUERY).request
    for goal in ("study", "lole_e_cm"):
        service.workspace.compute(replace(request, goal=goal))
    return read_view(service, QUERY)


def test_the_installed_fleet_waits_for_no_solve(service):
    tab = TABS["/adequacy"]
    (request,) = view_for_tab(tab, read_view(service, QUERY)).missing(tab.charts)
    assert list(request.stage_keys) == ["adequacy_installed"]


def test_the_curve_passes_through_the_requirement_at_the_standard(gb):
    study = gb.result()["adequacy"]
    card = gb.card(CHARTS["requirement"])
    curve, fleet, required = card.figure["data"]
    assert required["x"] == pytest.approx([study["requirement_mw"] / 1000])
    assert curve["y"][curve["x"].index(pytest.approx(required["x"][0]))] == pytest.approx(3, abs=0.1)
    spare = fleet["x"][0] - required["x"][0]
    assert spare > 0
    assert fleet["y"][0] < 3
    assert card.rough_finding.endswith(f"the installed fleet has {spare:.1f} GW to spare")


def test_the_map_of_shortages_adds_up_to_the_lole(gb):
    when, lengths = gb.card(CHARTS["shortage-pattern"]).figure["data"]
    study = gb.result()["adequacy"]
    assert sum(map(sum, when["z"])) == pytest.approx(study["at_standard"]["lole_hours"])
    assert when["z"][when["y"].index("Jan")] == study["shortages"]["lole_by_month_and_hour"][0]
    assert sum(lengths["y"]) == pytest.approx(100, abs=0.2)


def test_the_factors_stand_beside_the_table_of_their_own_year(gb):
    card = gb.card(CHARTS["derating"])
    four_hours = dict(zip(card.table.header, next(row for row in card.table.body if row[0] == "4 h"), strict=True))
    factor = tables.credit_at(gb.result()["adequacy"]["credits"]["battery"], 4)
    assert four_hours["Battery"].startswith(f"{100 * factor:.1f}")
    assert four_hours["GB T-4 2027/28"] == "30.8"
    assert {row["technology"] for row in card.rows} == {each.name for each in gb.request.scenario.technologies}


def test_the_market_cards_quote_what_the_market_took(gb):
    result = gb.result()
    downloaded = {(row["technology"], row["hours"]): row["credit"] for row in gb.card(CHARTS["credits"]).rows}
    assert downloaded["battery", 4] == tables.credit_at(result["adequacy"]["credits"]["battery"], 4)
    caption = gb.card(CHARTS["auction"]).caption
    assert f"requirement, is {result['adequacy']['requirement_mw'] / 1000:.1f} GW" in caption
    assert f"net CONE {gb.display.money(result['credit_curves']['requirement']['net_cone'] / 1000)}/kW" in caption


def test_only_the_simulated_lole_stands_beside_the_standard(gb):
    chart = CHARTS["lost-load"]
    simulated = gb.result(replace(gb.request, goal="lole_e_cm"))["simulated_lole"]["e_cm"]
    card = gb.card(chart)
    assert card.figure["data"][0]["x"] == [simulated["lole_hours"]]
    assert "simulat" in card.rough_finding
    without = chart.draw([gb.result()], gb.display)
    assert "the dispatch cuts power" in without.title
    assert "standard" not in f"{without.title} {without.table}"


def test_a_server_that_cannot_solve_asks_for_no_simulation(gb):
    charts = [CHARTS["lost-load"]]
    assert {request.goal for request in gb.missing(charts)} == {"lole_eom_voll", "lole_eom_pc"}
    assert read_view(Service(gb.service.workspace, read_only=True), QUERY).missing(charts) == []


def test_pages_follow_storage_that_is_there_unless_the_user_chose(gb):
    followed = view_for_tab(TABS["/"], gb)
    assert followed.result()["long_store"] == "pumped-and-liquid-air"
    assert 'href="/adequacy"' in cards_of(TABS["/"], followed, None).html
    chosen = read_view(gb.service, f"{QUERY}&follow_store=ldes")
    assert view_for_tab(TABS["/"], chosen).result()["long_store"] == "ldes"


@pytest.mark.parametrize(
    ("query", "symbol"),
    [("", "$"), ("currency=gbp", "£"), ("preset=gb-2040", "£"), ("preset=gb-2040&currency=usd", "$")],
)
def test_a_preset_has_its_currency_and_links_keep_another(service, query, symbol):
    view = read_view(service, query)
    assert view.display.symbol == read_view(service, view.query).display.symbol == symbol
    assert ("currency" in view.query) == ("currency" in query)


def test_several_notes_are_one_line_without_code_names():
    html = content_of([], notes=["Change the selected storage (follow_store).", "Use more years."]).html
    assert html.count('class="note"') == 1
    assert "Change the selected storage." in html
    assert without_code_names("Raise outage_rate (EUE).").count("_") == 0
    assert without_code_names("Unserved energy (EUE), over the years.") == "Unserved energy (EUE), over the years."
