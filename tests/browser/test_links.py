"""No control changes a setting that the user did not touch, whatever value a link gives it."""

import json
from contextlib import suppress
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from benchmarks.serving import wait_for
from ldes_dash.cards.labels import settings_line
from ldes_dash.jobs.service import Service
from ldes_dash.pages.card_slots import headlines_of
from ldes_dash.pages.controls import STOPS
from ldes_dash.pages.options import UrlOptions
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.workspace import Workspace
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.settings import Choice
from tests.browser.acting import expect_settings, open_tab, settings_in, solved, type_into

SETTINGS = {**Scenario.settings(), **UrlOptions.settings()}
TINY = {
    "ei": "7.3",
    "price_cap": "2345",
    "voll": "18,765",
    "credit_scale": "0.93",
    "data": "synthetic-3-7",
    "years": "2-3",
    "steps": "24",
}
PEAKER = {"name": "ocgt", "capex_per_kw": 600, "variable_cost": 150}
# A dropdown lists every valid choice, but only in lower case.
MARKET = TINY | {
    "engine": "Clarabel",
    "peak_mw": "123.5",
    "flexible_mw": "1.70",
    "generators": json.dumps([{"name": "ccgt"}, {"name": "wind"}, PEAKER]),
    "stores": json.dumps([{"name": "battery"}, {"name": "ldes", "capex_per_kwh": 7}]),
    "reference": "ocgt",
    "follow_store": "battery",
    "accreditation": "TABLE",
    "derating": "1:0.13, 5:0.57",
    "credit_method": "FAST",
    "credit_step": "2e-3",
    "segments": "3",
    "reaccredit": "1",
    "demand_ceiling": "1.7",
    "demand_low": "0.91",
    "demand_high": "1.07",
    "target_scale": "1.013",
    "reliability_standard": "2.4",
    "adequacy_fleet": "E_CM",
    "adequacy_samples": "1.2e1",
    "peak_basis": "Mean_Annual",
    "outage_seed": "7",
    "outage_draws": "2",
    "currency": "GBP",
    "rate": "1.31",
    "limits": "7.3; 9",
    "figure": "LOSS_MARKET",
    "across": "VOLL",
    "down": "PRICE_CAP",
    "check": "ldes:37",
    "vary": "reliability_standard",
    "values": "2.4",
    "axis": "Linear",
    "event": "2",
    "floors": "NO",
    "find_voll": "NO",
    "target_mw": "none",
    "compare": "none",
    "saved": "no",
    "step": "2",
}
RISK = TINY | {
    "preset": "gb-2030",
    "risk_aversion": "0.33",
    "risk_tail": "50",
    "contract": "Cap_And_Floor",
    "basis": "SHARE",
    "floor_return": "3.3",
    "cap_return": "11.1",
    "floor_share": "61",
    "cap_share": "131",
    "kept": "27",
    "settle_years": "2",
    "risk_years": "3",
    "take_up": "Voluntary",
    "contract_mw": "1234",
    "contract_wacc": "0.061",
    "look_ahead_hours": "1000",
}
INVALID = TINY | {"preset": "fr", "engine": "gurobi", "ei": "abc", "voll": "99999", "credit_scale": "0.1"}
WITHOUT_CONTROL = {"generators", "stores", *UrlOptions.model_fields} - {
    "currency", "rate", "limits", "figure", "across", "down",
}  # fmt: skip
SHOWN = """() => Object.fromEntries([...document.querySelectorAll("[id^=control-]")].map((control) => [
    control.id.replace("control-", ""),
    control.querySelector(".dash-dropdown-value")?.textContent ?? control.querySelector("input[type=text]")?.value,
]))"""


def label_of(name, text):
    setting = SETTINGS.get(name)
    return dict(setting.options).get(text.lower(), text) if isinstance(setting, Choice) else text


def expect_shown(page, link):
    """The controls show the link's values, which are all still in the address."""
    wanted = {name: label_of(name, text) for name, text in link.items() if name not in WITHOUT_CONTROL}

    def shown():
        return {name: text for name, text in page.evaluate(SHOWN).items() if name in link}

    with suppress(AssertionError):  # the comparison says more
        wait_for(lambda: shown() == wanted, 60)
    assert shown() == wanted
    expect_settings(page, link)


def open_link(page, app, link, path="/"):
    page.goto(f"{app.url}{path}?{urlencode(link)}")
    expect_shown(page, link)


def view_of(app, link):
    return read_view(Service(Workspace(app.home)), urlencode(link))


def pick(page, name, label):
    page.click(f"#control-{name} button")
    page.get_by_role("option", name=label).click()


def test_the_links_give_every_setting_a_value_that_its_control_does_not_list():
    assert MARKET.keys() | RISK.keys() == {*Scenario.model_fields, *UrlOptions.model_fields, "data"}
    for name, text in (MARKET | RISK | {"preset": INVALID["preset"]}).items():
        if name in STOPS:
            assert SETTINGS[name].read(text) not in STOPS[name]
        elif isinstance(SETTINGS.get(name), Choice):
            assert text not in dict(SETTINGS[name].options)


@pytest.mark.parametrize("link", [MARKET, RISK], ids=["market", "risk"])
def test_a_link_keeps_its_values_and_gets_its_own_figures(page, app, link):
    open_link(page, app, link)
    solved(page)
    view = view_of(app, link)
    assert not view.missing([])
    solved(page, settings_line(view.result(), view.display))
    for headline in headlines_of(view):
        expect(page.locator("#content")).to_contain_text(headline["value"])

    open_tab(page, "Library")
    page.click("summary:has-text('Data and solver')")
    page.eval_on_selector_all("[id^=control-] input[type=text]", "boxes => boxes.forEach((box) => box.focus())")
    type_into(page, "ei", "8.1")
    expect_shown(page, link | {"ei": "8.1"})
    pick(page, "engine", "cvxpy + PIQP")
    expect_shown(page, link | {"ei": "8.1", "engine": "piqp"})
    page.go_back()
    expect_shown(page, link | {"ei": "8.1"})
    page.press("#control-credit_scale [role=slider]", "End")
    expect_shown(page, link | {"ei": "8.1", "credit_scale": "1.5"})


def test_forms_and_a_new_browser_tab_keep_the_link_too(page, app):
    open_link(page, app, MARKET, "/credits")
    expect(page.locator("select[name=check]")).to_have_value("ldes:37")
    open_tab(page, "What if")
    page.click("#view-any-input")
    expect(page.locator("select[name=vary]")).to_have_value("reliability_standard")

    technologies = page.get_by_text("Edit technologies")
    with page.context.expect_page() as opened:
        technologies.click(button="middle")
    opened.value.wait_for_url(f"{app.url}/technologies?*", wait_until="commit")
    assert settings_in(opened.value) == MARKET
    opened.value.close()
    type_into(page, "ei", "8.1")
    expect_settings(page, MARKET | {"ei": "8.1"})
    technologies.click()
    expect(page.locator("#technologies")).to_be_visible()
    assert settings_in(page) == MARKET | {"ei": "8.1"}
    page.click("text=Apply and solve")
    page.wait_for_url(f"{app.url}/?*")
    assert view_of(app, settings_in(page)).query == view_of(app, MARKET | {"ei": "8.1"}).query


def test_invalid_values_stay_until_the_user_mends_them(page, app):
    open_link(page, app, INVALID, "/library")
    expect(page.locator(".status.failed")).to_contain_text("not 'fr'")
    page.hover("#control-voll [role=slider]")
    expect(page.locator("#control-voll .dash-slider-tooltip")).to_have_text("99,999")
    pick(page, "preset", "The paper's system")
    expect_settings(page, {"ei": "1", "price_cap": "7549", "voll": "20300", "credit_scale": "1", "data": TINY["data"]})


def test_a_link_to_weather_that_is_not_here_shows_no_figures_and_the_ways_on(page, app):
    link = TINY | {"data": "pecd-fi"}
    open_link(page, app, link)
    expect(page.locator(".status.failed")).to_contain_text("'pecd-fi', is not on this server")
    expect(page.locator("#content .card")).to_have_count(1)
    page.click("text=Fetch pecd-fi")
    expect(page.locator("select[name=country]")).to_have_value("FI")
    expect_shown(page, link)
    page.go_back()
    page.click("text=Use the synthetic weather")
    solved(page, "synthetic weather")
    expect_settings(page, link | {"data": "synthetic"})
    page.go_back()
    expect(page.locator("#content .card")).to_have_count(1)  # not even the last result, faded
    expect_shown(page, link)
