from playwright.sync_api import expect

from ldes_dash.pages.tabs import TABS
from ldes_dash.reports.site.files import Site
from ldes_dash.reports.site.folder import write_site
from tests.browser.acting import solved, traces

WORDS = ".status .message, .note, .headline, .card :is(h2, table, .caption), .provenance"


def figures(page):
    return page.locator(WORDS).all_inner_texts(), [traces(page, chart) for chart in ("mix", "credits", "revenue")]


def test_a_site_on_disk_shows_the_live_pages_figures(app, page, workspace, tmp_path):
    with_a_hole = [{"ei": 1}, {"ei": 5}, {"ei": 5, "price_cap": 2500}]
    site = Site(workspace, [workspace.request(each) for each in with_a_hole], [TABS["/market"]])
    write_site(tmp_path / "site", site.files())
    page.goto(f"{app.url}/?ei=5&price_cap=2500")
    solved(page, "cap $2,500")
    live = figures(page)

    page.goto((tmp_path / "site/index.html").as_uri())
    solved(page, "1 g/kWh · cap $7,549")
    page.locator("#price_cap").press("ArrowLeft")
    expect(page.locator(".status.partial")).to_contain_text("other sliders moved")
    expect(page.locator("#control-ei output")).to_have_text("5")
    assert figures(page) == live
    page.reload()
    solved(page, "5 g/kWh · cap $2,500")

    page.click(".tabs a:text-is('Capacity market')")
    page.wait_for_selector("#card-auction")
    solved(page, "5 g/kWh · cap $2,500")
    assert page.locator("#content :is(button, input, select, a:not([href^='#/']))").count() == 0
    page.click(".tabs a:text-is('Tour')")
    page.click("text=Start the tour")
    page.wait_for_selector("#card-mix-by-limit")
    page.keyboard.press("ArrowRight")
    solved(page, "15 g/kWh · cap $7,549")
    assert traces(page, "recovery")
