from playwright.sync_api import expect

from ldes_dash.pages.tabs import TABS
from tests.browser.acting import (
    SMALL_QUERY,
    expect_setting,
    open_tab,
    result_for,
    solved,
    traces,
    type_into,
)


def test_every_tab_fills_in_and_keeps_the_scenario(page, app):
    page.goto(f"{app.url}/?{SMALL_QUERY}&ei=5&limits=5,1&values=10,20")
    for tab in TABS.values():
        solved(page, "5 g/kWh")
        open_tab(page, tab.label)
        if tab.within:
            page.click(f".views a:text-is('{tab.heading}')")
        for chart in tab.charts_for(result_for(app, page)):
            expect(page.locator(f"#card-{chart.name}:not(.stale) h2")).to_be_visible()
    open_tab(page, "What if")
    type_into(page, "limits", "5, 2, 1")
    expect(page.locator("#card-losses-by-limit:not(.stale) thead")).to_contain_text("2 g/kWh")
    assert traces(page, "mix-by-limit")["Wind"]["x"] == [f"{ei}\N{NO-BREAK SPACE}g/kWh" for ei in (5, 2, 1)]
    open_tab(page, "About")
    open_tab(page, "Validation")
    expect(page.locator(".manual h1")).to_have_text("Validation against the paper, and against NESO")
    expect_setting(page, "ei", "5")


def test_check_this_credit(page, app):
    page.goto(f"{app.url}/credits?{SMALL_QUERY}")
    solved(page)
    points = result_for(app, page)["credits"]["battery"]
    page.select_option("#card-bands select", "battery:4")
    page.click("button:has-text('Check this credit')")
    expect(page.locator("#card-bands tbody th")).to_have_text("Battery at 4 hours")
    fast, literal = map(float, page.locator("#card-bands tbody td").all_inner_texts())
    assert fast == round(points["credit"][points["hours"].index(4)], 4)
    assert abs(fast - literal) < 0.01


def test_buying_more_by_its_link_and_less_by_its_control(page, app):
    page.goto(f"{app.url}/market?{SMALL_QUERY}")
    solved(page)
    page.click("#card-auction a:text-is('Buy 5% more')")
    expect(page.locator("#card-target:not(.stale) h2")).to_contain_text("5% more than the target")
    expect(page.locator("#control-target_scale input")).to_have_value("1.05")
    type_into(page, "target_scale", "0.9")
    expect(page.locator("#card-target:not(.stale) h2")).to_contain_text("10% less than the target")


def test_a_link_in_the_manual_opens_at_its_heading(page, app):
    page.goto(f"{app.url}/docs/usage.md")
    page.click(".manual a:text-is('water values')")
    expect(page.locator("#limited-foresight-rolling-horizon")).to_be_in_viewport()
