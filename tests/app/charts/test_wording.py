"""What the cards say of the library's results, and of a result with too few shortages for a bootstrap interval."""

import html
import io
import re

import openpyxl
import pandas as pd
import pytest

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.cards.labels import DESIGNS
from ldes_dash.cards.units import Units
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.credits import OTHER_NAMES
from ldes_dash.charts.headlines import HEADLINES
from ldes_dash.charts.heat_map import Cell, heat_map
from ldes_dash.charts.measures import MEASURES
from ldes_dash.pages.card_slots import slot_of
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import read_view
from ldes_model.results.risk import DESIGN_NAMES, INVESTING_RUNS
from tests.helpers import SMALL, SMALL_FLAGS, run_cli


def html_at(service, path, query):
    return screen_at(service, path, f"?{query}", "", "page", Shown()).content.html


def test_the_opening_page_gives_its_bootstrap_intervals(service):
    view = read_view(service, "")
    assert view.card(CHARTS["credits"]).title.endswith("counts as 54% firm (90% interval 30% to 100%)")
    assert "30% to 100% firm" in view.card(CHARTS["bands"]).caption
    doubts = {headline.name: headline.read(view.result(), view.display).doubt for headline in HEADLINES}
    assert re.fullmatch(r"90% interval \d+% to \d+%", doubts["missing-money"])
    assert re.fullmatch(r"90% interval [\d.]+% to [\d.]+%", doubts["unserved"])
    assert doubts["missing-money"] in view.card(CHARTS["recovery"]).title


def test_the_overview_says_what_400_years_give_only_where_they_are_stored(service):
    longer = read_view(service, "data=synthetic-400")
    card = slot_of(CHARTS["credits"], read_view(service, "")).card
    assert card.caption.startswith(f"On 400 years of synthetic weather, {longer.card(CHARTS['credits']).title}")
    assert f'href="/?{longer.query}"' in html.unescape(html_at(service, "/", ""))
    for query in ("price_cap=5000", "data=gb-1980-2019", "data=synthetic-400"):
        assert not slot_of(CHARTS["credits"], read_view(service, query)).card.offers
    assert service.queue.open_jobs() == []


def test_an_error_gives_a_code_name_only_to_someone_who_typed_it_in_a_link(service):
    def message(query, shown):
        return screen_at(service, "/", query, "", "page", shown).bar.message

    assert message("?credit_scale=9", Shown()).startswith("Credit scaling (credit_scale) must be")
    assert message("?credit_scale=9", Shown(solved_query="")).startswith("Credit scaling must be")
    assert message("?credit_scale=price_cap", Shown(solved_query="")).endswith("not 'price_cap'.")
    assert read_view(service, "vary=ldes.wacc&values=7").card(CHARTS["any-input"]).title.startswith("WACC must be")


def test_no_title_quotes_a_firm_share_without_its_interval(service):
    view = read_view(service, "data=gb-1980-2019")
    titles = [card.title for chart in CHARTS.values() if (card := view.card(chart))]
    quoted = [after for title in titles for after in re.findall(r"% firm(.{0,14})", title)]
    assert len(quoted) >= 3
    assert set(quoted) == {" (90% interval"}


@pytest.mark.parametrize("path", ["/", "/missing-money", "/credits", "/market", "/limits", "/foresight"])
def test_a_tab_with_capacity_credits_gives_their_other_names_once(service, path):
    view = read_view(service, "look_ahead_hours=168")
    captions = " ".join(card.caption for chart in TABS[path].charts if (card := view.card(chart)))
    assert captions.count(OTHER_NAMES) == 1


OTHER_DESIGN_NAMES = re.compile(
    r"EOM\b|E\+CM|\bno cap\b|cap \+|with (?:the )?market|price cap alone|cap and a capacity", re.I
)


def test_each_design_has_one_name_and_one_place_on_every_card(service):
    view = read_view(service, "look_ahead_hours=168")
    names = [design.name for design in DESIGNS.values()]
    cards = [card for tab in TABS.values() for chart in tab.charts_for(view.result()) if (card := view.card(chart))]
    lists = []
    for card in cards:
        assert not OTHER_DESIGN_NAMES.findall(str([card.title, card.caption, card.table, card.figure, card.offers]))
        if card.table:
            lists += [card.table.header, [row[0] for row in card.table.body]]
        if card.figure:
            lists.append([trace.get("name", "") for trace in card.figure["data"]])
    first_lines = [dict.fromkeys(text.partition("\n")[0] for text in texts) for texts in lists]
    orders = [[names.index(text) for text in texts if text in names] for texts in first_lines]
    assert sum(len(order) > 1 for order in orders) >= 10
    assert not [order for order in orders if order != sorted(order)]
    assert not OTHER_DESIGN_NAMES.findall(str([each.label for each in (*HEADLINES, *MEASURES.values())]))


def test_the_models_notes_name_and_order_the_designs_as_the_cards_do():
    assert list(DESIGN_NAMES) == list(INVESTING_RUNS) == [run for run in DESIGNS if run in INVESTING_RUNS]
    assert all(phrase.endswith(DESIGNS[run].name.lower()) for run, phrase in DESIGN_NAMES.items())


def test_the_heat_maps_download_keeps_its_released_columns():
    cells = [Cell(1, 2, 3.0, "", False)]
    rows = [heat_map(cells, "ei", "voll", measure, DisplayOptions(), Units()).rows[0] for measure in MEASURES.values()]
    assert [list(row)[-1] for row in rows] == [
        "LDES's missing money (% of cost)",
        "Capacity price ($/kW a year)",
        "Welfare loss, cap alone (% of cost)",
        "Welfare loss, with market (% of cost)",
        "Unserved, with market (% of demand)",
        "LDES, with market (MW)",
        "Energy price, with market ($/MWh)",
    ]


def test_thin_evidence_is_called_thin_on_the_page_and_the_command_line(service, capsys):
    printed = " ".join(run_cli(capsys, "solve", *SMALL_FLAGS).out.split())
    view = read_view(service, service.request(SMALL).query())
    assert view.card(CHARTS["credits"]).rough_finding in printed
    for name in ("credits", "recovery", "net-cone", "charging", "lost-load"):
        card = view.card(CHARTS[name])
        assert re.fullmatch(r"There are too few shortages to say \D+", card.title)
        assert card.caption.startswith(f"As a rough guide only: {card.rough_finding.partition(' (')[0]}")
    assert "firm (too few shortages for an interval)" in printed
    assert "too few weather years to give those credits a 90% interval" in printed
    assert not [trace for trace in view.card(CHARTS["bands"]).figure["data"] if "percentile" in trace["name"]]
    assert not re.search(r"Welfare loss, %[^A-Za-z]*-", printed)


@pytest.mark.parametrize("name", ["welfare", "losses-by-limit"])
def test_welfare_loss_is_positive_in_tables(service, name):
    card = read_view(service, "").card(CHARTS[name])
    assert "−" not in str(card.table.body)
    assert f"{-service.workspace.result(service.request({}))['runs']['eom_pc']['welfare_loss_pct']:.4f}" in str(
        card.table.body
    )


def test_welfare_loss_is_positive_in_charts_and_downloads_and_negative_in_json(service, client):
    losses = next(
        trace
        for trace in read_view(service, "").card(CHARTS["sensitivity"]).figure["data"]
        if trace["name"] == "Welfare loss"
    )
    assert min(losses["y"]) > 0
    study_id = client.post("/api/studies", json={}).json["id"]
    in_json = client.get(f"/api/studies/{study_id}").json["result"]["tables"]["welfare"][-1]["welfare_loss_pct"]
    in_csv = pd.read_csv(io.BytesIO(client.get("/download/welfare.csv").data))["welfare_loss_pct"].iloc[-1]
    header, *_, last = openpyxl.load_workbook(io.BytesIO(client.get("/download/study.xlsx").data))["welfare"].values
    assert in_json < 0
    assert [in_csv, last[header.index("welfare_loss_pct")]] == pytest.approx([-in_json] * 2)


@pytest.mark.integration
def test_a_lowered_carbon_price_is_noted_wherever_its_scenario_is_drawn(service, client):
    note = "would never run under this cap"
    assert note not in html_at(service, "/", "price_cap=2500")
    assert re.search(f"Emission limit 0.1 g/kWh: [^<]*{note}", html_at(service, "/limits", "price_cap=2500"))
    for file in ("losses-by-limit.csv", "report.html", "library.csv"):
        assert note in client.get(f"/download/{file}?price_cap=2500").text


def test_the_pages_show_the_selected_storage_with_no_new_solve(service):
    page = html_at(service, "/", "follow_store=battery")
    assert "Battery net revenue by year" in page
    assert "of Battery costs" in page
    assert service.queue.open_jobs() == []


def test_no_fit_in_the_library_rises_above_its_points(workspace):
    fits = [
        fit
        for bundle in workspace.bundles.library
        for record in bundle.records
        for fit in record.result()["credit_curves"]["stores"].values()
    ]
    assert len(fits) == 2 * (270 + 30 + 2 * 12 + 4) + 4 * 5 + 5 * (135 + 1)
    assert all(max(fit["credit"]) <= max(fit["points"]["credit"]) for fit in fits)
