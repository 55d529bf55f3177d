from playwright.sync_api import expect

from tests.browser.acting import drag, result_for, settings_in, solved, traces, wait_until


def test_aversion_ofgems_terms_and_the_floors(page, app):
    page.goto(f"{app.url}/risk?years=1-3&steps=40&segments=0&price_cap=1000")
    expect(page.locator(".tabs > a[aria-current]")).to_have_text("Risk and contracts")
    solved(page)
    assert "risk_aversion" not in settings_in(page)
    page.click("text=Make investors risk-averse")
    solved(page, "risk aversion: 0.5")
    expect(page.locator("#control-risk_aversion input[type=text]")).to_have_value("0.5")
    assert settings_in(page)["risk_years"] == "5"
    drag(page, "risk_aversion", 0.25)
    solved(page, "risk aversion: 0.25")
    loss = -result_for(app, page)["risk"]["runs"]["eom_voll"]["welfare_loss_pct"]
    wait_until(page, f"document.querySelector('#card-risk-losses .js-plotly-plot')?.data[2]?.y[0] === {loss!r}")

    expect(page.locator("#ofgem")).to_be_hidden()
    page.click("#view-cap-and-floor")
    page.click("text=Offer it: voluntary")
    expect(page.locator("#card-contract-offer")).to_contain_text("Would anyone sign?")
    page.click("#ofgem")
    expect(page.locator("#card-contract-ofgem h2")).to_contain_text("These are Ofgem's")
    expect(page.locator("#control-floor_return input")).to_have_value("4.47")
    assert settings_in(page)["take_up"] == "voluntary"
    page.fill("[name=target_mw]", "1000")
    page.press("[name=target_mw]", "Enter")
    expect(page.locator("#card-contract-floors h2")).to_contain_text("No floor shown")
    assert traces(page, "contract-floors")["Target"]["y"] == [1000, 1000]
    page.click("text=Hide the floors")
    expect(page.locator("#card-contract-floors h2")).to_contain_text("How high must the floor be")
