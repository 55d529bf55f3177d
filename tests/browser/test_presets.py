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
    solved(page, "cap £6,000")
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
    expect(page.locator(".manual")).to_contain_text("Interconnectors are a simple generator")


def test_the_installed_fleet_leads_to_its_adequacy_and_its_own_controls(page, app):
    page.goto(f"{app.url}/?preset=gb-2027&years=1-2&steps=50&adequacy_samples=20")
    page.click(".signpost a")
    finding = page.locator("#card-requirement:not(.stale) .caption")  # two years are too few for the title
    expect(finding).to_contain_text("A standard of 3 h a year needs")
    expect(page.locator("#control-target_scale")).to_be_hidden()
    type_into(page, "reliability_standard", "8")
    expect(finding).to_contain_text("A standard of 8 h a year needs")
    page.click("#control-adequacy_fleet button")
    page.get_by_role("option", name="The optimal mix").click()
    expect(finding).to_contain_text("the optimal mix")

    page.click("summary:has-text('Currency')")
    page.click("#control-currency button")
    page.get_by_role("option", name="US dollars").click()
    solved(page, "cap $7,549")
