from playwright.sync_api import expect

from tests.browser.acting import expect_settings, solved, type_into

AS_IT_COMES = {"ei": "20", "price_cap": "7549", "voll": "21400", "credit_scale": "1", "data": "synthetic"}


def pick(page, label):
    page.click("#control-preset button")
    page.get_by_role("option", name=label).click()


def test_a_preset_resets_the_settings_and_opens_on_an_answer(page, app):
    page.goto(f"{app.url}/?ei=5&credit_scale=0.8&reliability_standard=2")
    solved(page, "5 g/kWh")
    pick(page, "Great Britain in 2030")
    solved(page, "Great Britain in 2030")
    expect_settings(page, {**AS_IT_COMES, "preset": "gb-2030"})
    expect(page.locator("#control-peak_mw input")).to_have_value("62100")
    expect(page.locator("#control-voll .dash-slider-mark")).to_have_text(["5k", "21.4k", "50k"])

    type_into(page, "credit_scale", "1.2")
    solved(page, "credits × 1.2")
    page.click("#reset")
    solved(page, "credits × 1 ")
    expect_settings(page, {**AS_IT_COMES, "preset": "gb-2030"})

    pick(page, "The paper's system")
    solved(page, "$20,300")
    expect_settings(page, {**AS_IT_COMES, "ei": "1", "voll": "20300"})
    page.click("#control-preset a")
    expect(page.locator(".manual")).to_contain_text("Interconnectors and demand response are simple generators")
