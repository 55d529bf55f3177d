from playwright.sync_api import expect

from tests.browser.acting import SMALL_QUERY, drag, open_tab, result_for, solved, traces


def test_from_the_curve_to_one_look_ahead(page, app):
    page.goto(f"{app.url}/stress?{SMALL_QUERY}")
    solved(page)
    expect(page.locator("#control-look_ahead_hours")).to_be_hidden()
    page.click(".views a:text-is('Foresight')")
    page.click("text=Look closer at 7 days")
    solved(page, "look-ahead: 168 hours")
    expect(page.locator(".tabs > a[aria-current]")).to_have_text("Stress and foresight")
    drag(page, "look_ahead_hours", 2 / 11)
    expect(page.locator("#card-foresight:not(.stale) h2")).to_contain_text("Seeing 2 days ahead")
    solved(page, "look-ahead: 48 hours")
    limited = result_for(app, page)["foresight"]["runs"]["eom_voll"]["limited"]
    expect(page.locator("#card-foresight h2")).to_contain_text(f"{limited['eue_mwh']:,.1f} MWh")
    assert max(traces(page, "foresight-shortage")["Unserved"]["y"]) > 0
    open_tab(page, "Overview")
    solved(page, "look-ahead: 48 hours")
