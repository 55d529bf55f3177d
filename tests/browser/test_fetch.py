from playwright.sync_api import expect

from benchmarks.serving import running_app
from ldes_model.importers.pecd.archive import FILES


def test_from_a_scenario_without_weather_to_a_solve_on_fetched_data(page, archive, home):
    archive.faults = {FILES["offshore"]: ["held"]}
    with running_app(home) as app:
        page.goto(f"{app.url}/?data=gb-1980-2019&ei=4.5&steps=24")
        page.get_by_role("link", name="Get real weather").click()
        page.get_by_label("Country").select_option("DE")
        page.get_by_role("button", name="Fetch").click()
        expect(page.locator("#status")).to_contain_text("Germany: Getting file 3 of 4")
        page.get_by_role("button", name="Cancel").click()
        expect(page.locator("#fetch")).to_contain_text("Cancelled")
        page.get_by_role("button", name="Fetch").click()  # its worker, stuck in the download, is replaced
        page.get_by_role("link", name="Explore pecd-de").click()
        expect(page.locator(".status.done")).to_contain_text("4.5")
        expect(page.locator(".provenance")).to_contain_text("CC BY 4.0")
        page.goto("about:blank")
