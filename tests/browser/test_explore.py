import pytest
from playwright.sync_api import expect

from benchmarks.serving import wait_for
from ldes_dash.jobs.queue import JobQueue
from tests.browser.acting import SMALL_QUERY, drag, expect_setting, result_for, solved, traces, type_into


def check_the_four_views(page, result):
    runs = result["runs"]
    best = runs["eom_voll"]["capacity_mw"]
    wait_for(lambda: traces(page, "mix")["No price cap"]["x"] == list(best.values()), 20)
    for name, run in (("Capacity market", "e_cm"), ("Cap alone", "eom_pc")):
        changes = [mw - best[technology] for technology, mw in runs[run]["capacity_mw"].items()]
        wait_for(lambda name=name, changes=changes: traces(page, "mix")[name]["x"] == changes, 20)
    wait_for(lambda: traces(page, "credits")["LDES, measured"]["y"] == result["credits"]["ldes"]["credit"], 20)
    assert traces(page, "credits")["LDES as built"]["x"] == [runs["eom_voll"]["duration_hours"]["ldes"]]
    row = page.locator("#card-welfare tbody tr", has_text="Cap alone")
    expect(row.locator("td").nth(1)).to_have_text(f"{-runs['eom_pc']['welfare_loss_pct']:.4f}")
    expect(row).to_contain_text(f"{runs['eom_pc']['eue_pct']:.4f}")
    market = runs["e_cm"]
    per_kw = [net / market["capacity_mw"]["ldes"] / 1000 for net in market["revenues"]["ldes"]["yearly_net_revenue"]]
    wait_for(lambda: traces(page, "revenue")["Capacity market"]["x"] == pytest.approx(per_kw), 20)
    expect(page.locator("#headline-capacity-price strong")).to_have_text(f"${market['capacity_price'] / 1000:,.0f}")


def test_each_slider_solves_and_redraws_all_four_views(page, app):
    page.goto(f"{app.url}/?years=1-4&steps=1200")
    solved(page, "4 years of synthetic weather")
    check_the_four_views(page, result_for(app, page))
    for name, share, value, shown in (
        ("ei", 13 / 31, "2", "2 g/kWh"),
        ("price_cap", 10 / 20, "5000", "cap $5,000"),
        ("voll", 11 / 14, "30000", "VOLL $30,000"),
        ("credit_scale", 6 / 20, "0.8", "credits × 0.8"),
    ):
        drag(page, name, share)
        expect(page.locator(".status progress")).to_be_visible()
        solved(page, shown)
        expect_setting(page, name, value)
        check_the_four_views(page, result_for(app, page))
    page.go_back()
    solved(page, "credits × 1 ")
    expect(page.locator("#control-credit_scale input[type=text]")).to_have_value("1")


def test_a_long_solve_keeps_the_last_result_survives_a_reload_and_cancels(page, app):
    page.goto(f"{app.url}/?{SMALL_QUERY}")
    solved(page)
    page.click("summary:has-text('Data and solver')")
    page.click("#control-engine button")
    page.click("[role=option]:has-text('Clarabel')")
    type_into(page, "steps", "8760")
    page.click(".status.asking button")
    expect(page.locator(".status.running")).to_contain_text("Finding the optimal mix")
    expect(page.locator("#card-mix.stale")).to_contain_text("Earlier result: 1 g/kWh")
    queue = JobQueue(app.home)
    (job,) = wait_for(lambda: [j for j in queue.open_jobs() if j.request["settings"]["steps"] == 8760])
    page.reload()
    expect(page.locator(".status.running")).to_be_visible()
    assert [(j.id, j.queued_at) for j in queue.open_jobs()] == [(job.id, job.queued_at)]
    page.click("button:has-text('Cancel')")
    expect(page.locator(".status.cancelled")).to_be_visible()
    assert queue.get(job.id).state == "cancelled"


def test_bad_settings_are_explained_and_can_be_mended(page, app):
    page.goto(f"{app.url}/?{SMALL_QUERY}&ei=<i>lots</i>")
    expect(page.locator(".status.failed")).to_contain_text(
        "(ei) must be a number from 0.1 to 1,000 g/kWh, not '<i>lots</i>'"
    )
    type_into(page, "ei", "1")
    solved(page, "1 g/kWh")
    type_into(page, "price_cap", "99")
    expect(page.locator(".status.failed")).to_contain_text("from 500 to VOLL")
    expect(page.locator("#card-mix.stale")).to_be_visible()


def test_the_cap_follows_voll_down(page, app):
    page.goto(f"{app.url}/?years=1-2&steps=400")
    solved(page)
    page.locator("#control-voll [role=slider]").press("Home")
    solved(page, "cap $5,000/MWh · VOLL $5,000/MWh")
    expect(page.locator(".note").last).to_contain_text("no missing money")
