"""The imperfections side by side, the figures against any input, and the report's opening."""

import re

import pytest

from ldes_dash.cards.card import DisplayOptions, small_percent
from ldes_dash.cards.glossary import glossed
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.pages.view import read_view
from ldes_dash.reports.opening import opening_sentences
from tests.app.charts.test_cards import CASES
from tests.helpers import SMALL


def solved_card(service, query, name):
    view = read_view(service, query)
    for request in view.requests([CHARTS[name]]):
        service.workspace.compute(request)
    return read_view(service, query).card(CHARTS[name])


def test_each_imperfection_has_the_figure_of_its_own_page(service):
    card = read_view(service, "").card(CHARTS["imperfections"])
    averse = read_view(service, "risk_aversion=0.5&risk_years=5").result()["risk"]["runs"]
    foresight = read_view(service, "look_ahead_hours=168").result()["foresight"]["runs"]["eom_voll"]
    markets = [read_view(service, f"credit_scale={scale}").result()["runs"] for scale in (1, 0.6, 1.4)]
    assert [row["extra_cost_pct"] for row in card.rows] == [
        -markets[0]["eom_pc"]["welfare_loss_pct"],
        *(-runs["e_cm"]["welfare_loss_pct"] for runs in markets),
        -averse["eom_voll"]["welfare_loss_pct"],
        foresight["extra_cost_pct"],
        -averse["eom_pc"]["welfare_loss_pct"],
    ]
    assert small_percent(max(row["extra_cost_pct"] for row in card.rows[:-1])) in card.title
    assert "do not add up" in card.caption


def test_what_is_not_solved_is_named_and_not_ranked(service):
    card = read_view(service, "ei=2").card(CHARTS["imperfections"])
    assert card.title.startswith("Of those that are solved")
    assert "risk aversion and limited foresight" in card.caption


def test_the_report_opens_with_five_sentences_and_closes_with_the_imperfections(client):
    report = client.get("/download/report.html").text
    assert re.search(r'<ol class="opening">(.*?)</ol>', report)[1].count("<li>") == 5
    assert re.findall(r'id="card-([\w-]+)"', report)[-1] == "imperfections"


@pytest.mark.parametrize(
    ("case", "phrase"),
    [
        ("usual", "of long-duration storage (LDES) that lasts"),
        ("no cap", "would buy nothing here"),
        ("no storage", "has no storage"),
        ("fifteen", "billion a year"),
        ("nothing new", "rest on 1 year of synthetic weather"),
    ],
)
@pytest.mark.integration
def test_the_opening_holds_at_the_edges(service, case, phrase):
    result = service.workspace.compute(service.request(SMALL | {"steps": 150} | CASES[case]))
    sentences = opening_sentences(result, DisplayOptions())
    assert phrase in " ".join(sentences)
    assert [len(re.findall(r"\.(?: |$)", each)) for each in sentences] == [1, 1, 1, 1, 1]


@pytest.mark.integration
def test_the_title_names_the_values_between_which_storage_starts_to_be_built(service):
    query = f"{service.request(SMALL | {'steps': 150}).query()}&values=4000,5,10"
    card = solved_card(service, query, "any-input")
    assert card.title == "LDES energy capex: at 10 $/kWh the market builds LDES, and at 4,000 $/kWh it builds none"
    assert card.figure["data"][0]["x"] == [5, 10, 4000]


@pytest.mark.integration
def test_an_input_of_risk_is_read_from_the_averse_investors(service):
    request = service.request(SMALL | {"steps": 150})
    card = solved_card(service, f"{request.query()}&vary=risk_aversion&values=0,0.4", "any-input")
    averse = service.workspace.result(service.request(SMALL | {"steps": 150, "risk_aversion": 0.4}))["risk"]["runs"]
    assert card.rows[1]["ldes_mw"] == averse["e_cm"]["capacity_mw"]["ldes"] != card.rows[0]["ldes_mw"]


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("values=1:20:1", "up to 12 values, not 20"),
        ("values=5,ten", "'ten'"),
        ("vary=pond.wacc", "no technology 'pond'"),
    ],
)
def test_values_that_cannot_be_tried_are_named_on_their_card_and_spoil_nothing_else(service, client, query, cause):
    view = read_view(service, query)
    assert view.variants(CHARTS["any-input"]) == []
    assert cause in view.card(CHARTS["any-input"]).title
    assert client.get(f"/download/report.html?{query}").status_code == 200


def test_rules_that_tie_as_shown_are_named_together(service):
    view = read_view(service, "")
    results = [each for each in view.results_for(CHARTS["rules"]) if each["settings"]["accreditation"] != "adequacy"]
    title = CHARTS["rules"].draw(results, view.display).title
    assert title.endswith("with credits set by marginal unserved energy or by missing money")


def test_the_axis_of_duration_can_be_linear(service):
    for chart in CHARTS.values():
        if chart.by_duration:
            kinds = [
                read_view(service, q).card(chart).figure["layout"]["xaxis"].get("type") for q in ("", "axis=linear")
            ]
            assert kinds == ["log", None]


def test_a_negative_sum_is_never_parted_from_its_sign():
    assert glossed("from −$1,370.5/kW to $2") == 'from <span class="unbroken">−$1,370.5</span>/kW to $2'
