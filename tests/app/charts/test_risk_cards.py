"""The numbers and the words on the cards of risk and contracts."""

import copy
import csv
import html
import io
import re
from urllib.parse import parse_qsl

import openpyxl
import pytest

from ldes_dash.cards.card import DisplayOptions, number
from ldes_dash.cards.units import Units
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.contract_buttons import terms_to_sign
from ldes_dash.charts.contract_floors import Curve, Point, floors_to_try, target_finding
from ldes_dash.jobs.service import Service
from ldes_dash.pages import tour
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View, read_view
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.sweeps.grid import scenarios_of
from ldes_dash.sweeps.table import sweep_rows
from ldes_dash.web.server import create_server
from ldes_model import Scenario
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORAGE
from ldes_model.results.notes import Note, NoteCode, note_fields, notes_in, texts_with
from tests.app.charts.figures import checked
from tests.app.charts.fleets import FIFTEEN
from tests.app.charts.test_cards import HOSTILE
from tests.app.charts.test_wording import html_at

RISKY = {
    "years": "1-3",
    "steps": 60,
    "segments": 0,
    "price_cap": 1000,
    "risk_aversion": 0.5,
    "contract": "cap_and_floor",
}
HARSH = {"floor_return": 0, "cap_return": 7.2, "kept": 0}
EDGES = {
    "one year": {"years": "1"},
    "no ldes": {"ei": 40},
    "no storage": {"stores": [], "contract": "none"},
    "no flexible demand": {"flexible_mw": 0, "contract": "none"},
    "no cap": {"price_cap": 20_300, "contract": "none"},
    "contract alone": {"risk_aversion": 0, "basis": "share"},
    "all hedged": {
        "generators": [each.replace(hedged=1) for each in PAPER_GENERATORS],
        "stores": [each.replace(hedged=1) for each in PAPER_STORAGE],
        "contract": "none",
    },
    "hostile name": {"stores": [PAPER_STORAGE[1].replace(name=HOSTILE)], "contract": "none"},
    "fifteen": FIFTEEN | {"contract": "none", "years": "1-2"},
}
TITLES = {
    "one year": ("risk-losses", "With one weather year there is no revenue risk"),
    "no ldes": ("contract-cost", "LDES is not built here under the contract"),
    "no storage": ("contract-floors", "There is no storage in this scenario"),
    "no cap": ("risk-hedge", "The capacity market buys nothing here, so it hedges nothing"),
    "all hedged": ("risk-mix", "Risk aversion leaves every technology's capacity as it was with a capacity market"),
}


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    service = Service(Workspace(tmp_path_factory.mktemp("risk")))
    request = service.request(RISKY)
    service.workspace.compute(request)
    return View(service, request)


def named(card):
    return {trace["name"]: trace for trace in card.figure["data"]}


def check_every_card(result, display):
    for chart in (*TABS["/risk"].charts, *TABS["/cap-and-floor"].charts):
        card = chart.draw([result], display)
        words = f"{card.title} {card.caption} {card.table.body if card.table else ''}".split()
        assert card.title
        assert not {"nan", "None", "inf"} & {word.strip("%$,.'[]") for word in words}
        if card.figure:
            checked(card.figure)
            assert card.rows


@pytest.mark.parametrize("case", EDGES)
@pytest.mark.integration
def test_every_card_draws_at_the_edges(solved, case):
    request = solved.service.request(RISKY | EDGES[case])
    view = View(solved.service, request)
    check_every_card(solved.service.workspace.compute(request), view.display)
    if case in TITLES:
        name, title = TITLES[case]
        card = view.card(CHARTS[name])
        assert title in f"{card.title} {card.caption}"


def solved_with(solved, changes, *charts):
    """Return the view of the module's scenario with some changes, with all that these charts need solved."""
    query = solved.query_with(changes)
    for request in read_view(solved.service, query).missing([CHARTS[name] for name in charts]):
        solved.service.workspace.compute(request)
    return read_view(solved.service, query)


def download(view, name):
    text = create_server(view.service).test_client().get(f"/download/{name}.csv?{view.query}").text
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


@pytest.mark.integration
def test_losses_and_the_cost_of_capital_are_shown_at_every_horizon(solved):
    assert (
        "Not solved yet: 5 years and 25 years" in CHARTS["risk-losses"].draw([solved.result()], solved.display).caption
    )
    view = solved_with(solved, {"risk_years": 2, "contract": "none"}, "risk-losses")
    losses, capital = view.card(CHARTS["risk-losses"]), view.card(CHARTS["risk-capital"])
    (row,) = [row for row in download(view, "risk-losses") if (row["investors"], row["run"]) == ("averse", "eom_pc")]
    assert row["welfare_loss_pct"] == row["welfare_loss_pct_horizon_2"]
    savings = next(line for line in losses.table.body if line[0].startswith("Saving"))
    for years, name in ((1, "1 year"), (2, "2 years"), (5, "5 years"), (25, "25 years")):
        runs = solved_with(view, {"risk_years": years}).result()["risk"]["runs"]
        loss = -runs["eom_pc"]["welfare_loss_pct"]
        assert named(losses)[name]["y"][1] == loss == pytest.approx(float(row[f"welfare_loss_pct_horizon_{years}"]))
        saving = runs["eom_pc"]["total_cost_rationed"] - runs["e_cm"]["total_cost_rationed"]
        assert savings[losses.table.header.index(name)] == number(saving / 1e6, 2)
    rates = [named(capital)[name]["y"][1] for name in ("1 year", "5 years", "25 years", "Input")]
    assert rates == sorted(rates, reverse=True) and rates[-1] == pytest.approx(7.1)
    assert all(re.search("1 year, .* at 2, .* at 5 and .* at 25 years", card.title) for card in (losses, capital))


def test_the_mix_holds_the_runs_own_figures(solved):
    result = solved.result()
    changes = solved.card(CHARTS["risk-mix"]).figure["data"][0]
    before, after = (runs["eom_voll"]["capacity_mw"]["wind"] for runs in (result["runs"], result["risk"]["runs"]))
    assert changes["x"][changes["y"].index("Wind")] == after - before


@pytest.mark.integration
def test_where_nobody_signs_nothing_is_paid_and_each_button_makes_them_sign(solved):
    view = solved_with(solved, HARSH | {"take_up": "voluntary"})
    card = view.card(CHARTS["contract-offer"])
    assert card.title.startswith("No investor in LDES would sign with a capacity market. It would take a floor of")
    assert not [row for row in view.card(CHARTS["contract"]).rows if row["run"] == "e_cm"]
    assert len(card.offers) == 2
    for offer in card.offers:
        taken = solved_with(view, offer.changes).result()["risk"]["runs_with_contract"]["e_cm"]["contract"]
        assert taken["would_sign"] and taken["signed_mw"] > 0


def test_terms_to_sign_are_rounded_in_the_investors_favour():
    def changes(floor, wacc):
        return [each.changes for each in terms_to_sign({"floor_to_sign": floor, "wacc_to_sign": wacc}, Contract())]

    assert changes(4.501, 0.06499) == [{"floor_return": 4.51}, {"contract_wacc": 0.0649}]
    assert changes(4.5, None) == [{"floor_return": 4.51}]
    assert changes(10, 0) == [{"floor_return": 10}, {"contract_wacc": 0}]


@pytest.mark.integration
def test_only_the_capacity_that_signed_is_paid(solved):
    view = solved_with(solved, {"take_up": "voluntary", "floor_return": 7, "contract_mw": 2})
    run = view.result()["risk"]["runs_with_contract"]["e_cm"]
    rows = [row for row in view.card(CHARTS["contract-cost"]).rows if row["run"] == "e_cm"]
    assert {row["capacity_mw"] for row in rows} == {2} and run["capacity_mw"]["ldes"] > 2
    assert sum(row["paid_by_consumers"] for row in rows) / 3 == pytest.approx(run["contract"]["paid_by_consumers"])
    assert view.card(CHARTS["contract-offer"]).title.startswith("2.0 MW of LDES signs with a capacity market. None of")
    (swept,) = [row for row in sweep_rows([view.result()]) if (row["investors"], row["run"]) == ("contract", "e_cm")]
    assert (swept["risk_years"], swept["take_up"], swept["signed_mw"], swept["additional_mw"]) == (1, "voluntary", 2, 0)


def test_a_sweep_takes_lists_of_horizons_and_of_the_contracts_settings():
    lists = {
        "risk_years": "1,5",
        "take_up": "imposed,voluntary",
        "contract_mw": "none,10",
        "contract_wacc": [0.05, 0.06],
    }
    assert len(set(scenarios_of(lists)[0])) == 16


@pytest.mark.integration
def test_a_declined_contract_is_noted_wherever_its_figures_go(solved):
    view = solved_with(solved, HARSH | {"vary": "kept", "values": "0,1"}, "any-input")
    (note,) = texts_with(view.result(), NoteCode.CONTRACT_DECLINED)
    for name in ("contract-offer", "contract", "any-input"):
        card = view.card(CHARTS[name])
        assert "is imposed" in card.title + card.caption
        assert note in download(view, name)[0]["notes"]
    assert note in sweep_rows([view.result()])[-1]["notes"]
    client = create_server(view.service).test_client()
    assert "would decline it" in client.get(f"/download/report.html?{view.query}").text.partition("<section")[0]
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/download/study.xlsx?{view.query}").data))
    outcomes = [dict(zip(next(book["risk_outcomes"].values), row, strict=True)) for row in book["risk_outcomes"].values]
    assert note in outcomes[-1]["notes"]
    loss = -view.result()["risk"]["runs_with_contract"]["e_cm"]["welfare_loss_pct"]
    assert outcomes[-1]["welfare_loss_pct"] == pytest.approx(loss)


def test_a_result_saved_without_take_up_gives_the_same_answers(solved):
    saved = copy.deepcopy(solved.result())
    for run in saved["risk"]["runs_with_contract"].values():
        del run["contract"]
    check_every_card(saved, solved.display)
    then = CHARTS["contract-offer"].draw([saved], solved.display)
    assert then.table.body[:4] == solved.card(CHARTS["contract-offer"]).table.body[:4]


@pytest.mark.parametrize("lost", [("eom_pc",), ("e_cm",), ("eom_voll", "eom_pc", "e_cm")])
def test_a_design_that_did_not_converge_has_no_figure(solved, lost):
    result = copy.deepcopy(solved.result())
    for runs in result["risk"].values():
        for design in lost:
            runs.pop(design, None)
    note = Note(NoteCode.EQUILIBRIUM_NOT_CONVERGED, "The investors' equilibrium did not converge.")
    result |= note_fields([*notes_in(result), note])
    check_every_card(result, solved.display)
    for name in (
        "risk-losses",
        "risk-hedge",
        "risk-mix",
        "risk-capital",
        "contract",
        "contract-cost",
        "contract-offer",
    ):
        card = CHARTS[name].draw([result], solved.display)
        assert "did not converge" in card.caption
        assert not [row for row in card.rows if row["run"] in lost and row.get("investors") != "neutral"]


def test_an_old_link_settles_the_papers_runs_with_no_solve(service):
    page = html_at(service, "/cap-and-floor", "floor_return=7.1&cap_return=7.1&kept=0")
    assert "to $0 per kW" in page
    assert "risk_aversion=0.5" in page
    assert "take_up=voluntary" in page and "risk_years=5" in page
    assert "contract_mw=" in page  # such a floor would be refused with no limit on the volume
    assert service.queue.open_jobs() == []


def test_other_tabs_draw_the_papers_runs_while_risk_is_solved(service):
    screen = screen_at(service, "/limits", "?risk_aversion=0.4", "", "page", Shown())
    assert (screen.bar.state, "Not solved" in screen.content.html) == ("queued", False)
    assert len(service.queue.open_jobs()) == 1


def test_floors_stay_under_the_cap_and_the_cost_of_capital():
    def floors(**settings):
        scenario = Scenario(**settings)
        return [getattr(each, scenario.terms.floor_name) for each in floors_to_try(scenario)]

    assert floors() == floors(floor_return=9) == [1.77, 3.55, 4.97, 6.03, 6.88]
    assert floors(cap_return=4) == [1, 2, 2.8, 3.4, 3.88]
    assert floors(contract_wacc=0.04) == floors(cap_return=4)
    assert floors(contract_mw=50)[-1] == 9.7
    assert floors(basis="share") == [25, 50, 70, 85, 97]
    assert floors(stores=[]) == floors(stores=[PAPER_STORAGE[1].replace(wacc=0)]) == []


@pytest.mark.parametrize(
    ("target", "words", "floor"),
    [
        (9, "9 MW of LDES needs no floor", None),
        (11, "The lowest floor shown, 1% return, already reaches", 1),
        (15, "A floor of about 1.75% return reaches 15 MW of LDES, by interpolation", 1.75),
        (18, "A floor of about 3.67% return", 3.67),
        (21, "No floor shown, up to 4% return, reaches 21 MW of LDES: the most is 20.0 MW", None),
    ],
)
def test_the_floor_that_reaches_a_target(target, words, floor):
    curve = Curve("ldes", [Point(1, 12), Point(2, 16), Point(3, 14), Point(4, 20)], 10, "% return", Units())
    title, found = target_finding(curve, target)
    assert (words in title, found) == (True, floor)
    assert curve.falls_by(1) and not curve.falls_by(3)


def test_floors_are_solved_on_request_and_drawn_as_they_come(solved):
    service = solved.service
    chart = CHARTS["contract-floors"]
    assert solved.missing([chart]) == []
    query = f"{solved.query}&target_mw=1000"
    first, *others = read_view(service, query).missing([chart])
    built = service.workspace.compute(first)["risk"]["runs_with_contract"]["e_cm"]["capacity_mw"]["ldes"]
    screen = screen_at(service, "/cap-and-floor", f"?{query}", "", "page", Shown(solved_query=f"?{solved.query}"))
    assert "1 of 5 floors solved so far" in screen.content.html
    assert screen.content.figures["contract-floors"]["data"][0]["y"] == [built]
    assert (screen.bar.action, len(service.queue.open_jobs()), len(others)) == ("cancel", 4, 4)
    screen_at(service, "/cap-and-floor", f"?{query}", "cancel", "page", screen.shown)
    assert service.queue.open_jobs() == []


def test_downloads_carry_the_risk_settings_cards_and_certificate(solved):
    client = create_server(solved.service).test_client()
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/download/study.xlsx?{solved.query}").data))
    assert {"risk_outcomes", "cap_and_floor_with_risk", "risk_certificates"} <= set(book.sheetnames)
    report = client.get(f"/download/report.html?{solved.query}").text
    assert ('id="card-risk-capital"' in report, 'id="card-risk-exposure"' in report) == (True, False)
    for text in (report, client.get(f"/download/risk-mix.csv?{solved.query}").text):
        assert all(part in text for part in ("risk aversion: 0.5", "floor 4 % return", "adjusted for risk"))


@pytest.mark.parametrize("read_only", [False, True])
def test_the_tour_asks_for_risk_only_where_it_can_be_solved(workspace, read_only, monkeypatch):
    on_risk = [step for step in tour.STEPS if step.risk]
    for step in on_risk:
        monkeypatch.setitem(step.risk, "risk_aversion", "0.4")  # which the library lacks
    service = Service(workspace, read_only=read_only)
    screen = screen_at(service, "/tour", "?step=9", "", "page", Shown())
    for _ in on_risk:
        query = html.unescape(re.search(r'rel="next" href="/tour\?([^"]*)"', screen.content.html)[1])
        screen = screen_at(service, "/tour", f"?{query}", "", "page", Shown())
        assert ("risk_aversion" in dict(parse_qsl(query))) != read_only
        assert screen.bar.state == ("done" if read_only else "queued")
        assert ("cannot be done here" in screen.content.html) == read_only


def test_a_read_only_tour_shows_risk_from_the_library(workspace):
    service = Service(workspace, read_only=True)
    for step in range(10, len(tour.STEPS) + 1):
        screen = screen_at(service, "/tour", tour.step_link(step, {}).removeprefix("/tour"), "", "page", Shown())
        assert (screen.bar.state, "cannot be done here" in screen.content.html) == ("done", False)


def test_ofgems_terms_are_marked_second_hand(service):
    view = read_view(service, "floor_return=4.47&cap_return=7.48&settle_years=5")
    assert "second-hand" in view.card(CHARTS["contract"]).caption
    card = view.card(CHARTS["contract-ofgem"])
    assert card.title.startswith("These are Ofgem's")
    assert "real returns. LDES's cost of capital (WACC) here is 7.1%" in card.caption
    assert CHARTS["contract-ofgem"].draw([view.result()], DisplayOptions()).title.startswith("These terms differ")
