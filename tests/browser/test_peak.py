from playwright.sync_api import expect

from tests.browser.acting import SMALL_QUERY, settings_in, type_into


def test_flexible_demand_follows_the_peak_in_the_controls(page, app):
    page.goto(f"{app.url}/compare?{SMALL_QUERY}&peak_mw=200")
    page.click("summary:has-text('Data and solver')")
    flexible = page.locator("#control-flexible_mw input")
    expect(flexible).to_have_value("2")  # a link keeps its meaning
    for name, typed, expected in (
        ("peak_mw", "60,000", "600"),
        ("flexible_mw", "3000", "3000"),
        ("peak_mw", "6oo", "3000"),
        ("peak_mw", "600", "30"),
        ("flexible_mw", "900", "900"),
        ("peak_mw", "45000", "900"),
    ):
        type_into(page, name, typed)
        page.wait_for_url(lambda _, name=name, typed=typed: settings_in(page).get(name) == typed)
        expect(flexible).to_have_value(expected)
        assert settings_in(page)["flexible_mw"] == expected
    type_into(page, "peak_mw", "")
    expect(flexible).to_have_value("2")
    assert not {"peak_mw", "flexible_mw"} & settings_in(page).keys()


def test_flexible_demand_follows_the_peak_in_the_form_until_it_is_typed(page, app):
    page.goto(f"{app.url}/technologies?{SMALL_QUERY}")
    peak = page.locator("#technologies [name=peak_mw]")
    flexible = page.locator("#technologies [name=flexible_mw]")
    peak.clear()
    peak.press_sequentially("54190")
    expect(flexible).to_have_value("1083.8")
    flexible.fill("500")
    peak.fill("60000")
    page.click("text=Apply and solve")
    page.wait_for_url(f"{app.url}/?*")
    assert (settings_in(page)["peak_mw"], settings_in(page)["flexible_mw"]) == ("60000", "500")
