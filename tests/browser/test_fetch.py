import re

import pytest
from playwright.sync_api import expect

from benchmarks.mock_zenodo import Refusal
from benchmarks.serving import running_app, wait_for
from ldes_dash.persistence.fetch import download_folder
from ldes_dash.persistence.files import size_of
from ldes_model.importers.pecd.archive import FILES
from tests.pecd import add_malta


@pytest.mark.slow
def test_a_fetch_counts_down_outlives_a_cancel_and_a_restart_and_ends_in_a_solve(page, archive, home):
    add_malta(archive)
    demand = FILES["demand"]
    archive.faults = {demand: ["held", Refusal(429, 600), Refusal(429, 600, as_date=True)]}
    part = download_folder(home) / f"{demand}.part"
    status = page.locator("#status")
    with running_app(home) as app:
        page.goto(f"{app.url}/?data=gb-1980-2019&ei=4.5&steps=24")
        page.get_by_role("link", name="Get real weather").click()
        page.get_by_label("Country").select_option(label="Malta (may lack wind)")
        page.get_by_role("button", name="Fetch").click()
        expect(status).to_contain_text("Malta: Getting file 1 of 4")
        wait_for(lambda: size_of(part))
        page.get_by_role("button", name="Cancel").click()
        expect(page.locator("#fetch")).to_contain_text("Cancelled")

        page.get_by_role("button", name="Fetch").click()
        expect(status).to_contain_text("Malta: The archive is busy (error 429)")
        countdown = re.compile(r"Trying again in 9 min \d+ s")
        expect(status).to_contain_text(countdown)
        expect(status).not_to_have_text(status.text_content())
        page.get_by_role("button", name="Cancel").click()
        expect(page.locator("#fetch")).to_contain_text("Cancelled")

        page.get_by_role("button", name="Fetch").click()
        wait_for(lambda: len(archive.first_bytes(demand)) == 3)  # the hidden bar still holds the last countdown
        expect(status).to_be_visible()
        page.goto("about:blank")
    assert "could not be interrupted" not in (home / "server.log").read_text()
    kept = size_of(part)
    with running_app(home) as app:
        page.goto(f"{app.url}/data?ei=4.5&steps=24")
        page.get_by_role("link", name="Explore pecd-mt without wind").click()
        expect(page.locator(".status.done")).to_contain_text("4.5")
        expect(page.locator(".provenance")).to_contain_text("CC BY 4.0")
        page.goto("about:blank")
    assert kept > 0
    assert archive.first_bytes(demand) == [0, kept, kept, kept]
