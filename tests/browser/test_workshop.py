import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.serving import wait_for
from ldes_dash.pages.navigation import SECTIONS
from ldes_model.study.stages import model_version
from tests.browser.acting import (
    SMALL_QUERY,
    download,
    drag,
    expect_setting,
    open_tab,
    solved,
    traces,
    type_into,
    until_drawn,
)


def test_a_dragged_slider_snaps_to_the_library_and_keys_reach_the_rest(page, app):
    page.goto(f"{app.url}/?data=gb-1980-2019")
    solved(page)
    drag(page, "ei", 16 / 31)
    solved(page, "5 g/kWh")
    page.locator("#control-ei [role=slider]").press("ArrowLeft")
    expect(page.locator(".status.failed")).to_contain_text("only its stored results can be shown")
    expect_setting(page, "ei", "4")


def test_the_library_sorts_filters_and_opens(page, app):
    page.goto(f"{app.url}/library")
    page.fill("[data-filters]", "gb credit_scale=1")
    expect(page.locator(".listing tbody tr:visible")).to_have_count(6 + 8 + 4)  # the grid's, risk's and foresight's
    for _ in range(2):
        page.click("[data-sorts]:has-text('Limit')")
    page.locator(".listing tbody tr:visible td").first.click()
    solved(page, "15 g/kWh · cap $7,549/MWh · VOLL $20,300/MWh · credits × 1 · 40 years of gb")
    open_tab(page, "Library")
    page.locator("#card-heat-map .heatmap-label").first.click(force=True)
    solved(page, "0.1 g/kWh · cap $7,549/MWh · VOLL $20,300/MWh · credits × 0.6")


def test_pin_compare_export_and_import(page, app):
    page.goto(f"{app.url}/compare")
    for ei, name in (("5", "<b>Loose</b>"), ("0.1", "Tight")):
        type_into(page, "ei", ei)
        expect(page.locator("#pins .help")).to_contain_text(f"{ei} g/kWh")
        page.fill("#pins [name=name]", name)
        page.click("button:text-is('Pin')")
        expect(page.locator("#pins tbody")).to_contain_text(name)
    expect(page.locator("#card-compare-settings h2")).to_have_text("They differ in 1 setting")
    expect(page.locator("#card-compare-results thead")).to_contain_text("<b>Loose</b>")
    open_tab(page, "Browse")
    page.set_input_files("[name=bundle]", download(page, "text=Export mine").path())
    expect(page.locator("#told")).to_contain_text("Imported")


def test_the_tour_by_keyboard_in_presenter_mode(page, app):
    page.goto(f"{app.url}/tour")
    solved(page)
    page.click("#present")
    for step in (1, 2, 3):
        page.keyboard.press("ArrowRight")
        expect(page.locator(".tour .topic")).to_contain_text(f"step {step} of")
    expect(page.locator("#control-ei input[type=text]")).to_have_value("0.1")
    wait_for(lambda: page.evaluate("document.querySelector('.graph').layout?.font.size") == 17.5, 20)
    page.locator("dfn", has_text="LDES").first.hover()
    expect(page.locator("#meaning")).to_contain_text("Long-duration energy storage")


def test_cap_and_floor_follows_its_terms(page, app):
    page.goto(f"{app.url}/cap-and-floor")
    solved(page)
    for name, value in (("kept", "0"), ("cap_return", "7.1"), ("floor_return", "7.1")):
        type_into(page, name, value)
    expect(page.locator("#card-contract h2")).to_contain_text("to $0 per kW")
    expect(page.locator("#card-contract .caption")).to_contain_text("does not change what is built")
    wait_for(lambda: max(map(abs, traces(page, "contract")["After the contract"]["x"])) < 1e-6, 20)


def test_charts_and_the_report_can_be_taken_home(page, app, tmp_path):
    page.goto(f"{app.url}/")
    traces(page, "mix")
    assert download(page, "#card-mix [data-image=png]").path().read_bytes().startswith(b"\x89PNG")
    drawing = download(page, "#card-mix [data-image=svg]").path().read_text()
    assert all(
        part in drawing for part in ("synthetic", f"model version: {model_version()}", "duality gap", "cap $7,549")
    )
    page.click(".save summary")
    download(page, "text=Report (HTML)").save_as(tmp_path / "report.html")
    page.context.set_offline(True)
    page.goto((tmp_path / "report.html").as_uri())
    assert len(traces(page, "auction")) == 6
    expect(page.locator("dl")).to_contain_text("duality gap")


@pytest.mark.parametrize(
    ("theme", "size"), [("light", (1366, 768)), pytest.param("dark", (820, 1180), marks=pytest.mark.slow)]
)
def test_every_page_fits_and_has_no_serious_finding_from_axe(page, app, theme, size):
    page.emulate_media(color_scheme=theme)
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    page.goto(f"{app.url}/")
    solved(page)
    page.evaluate("document.querySelectorAll('.controls details').forEach((fold) => (fold.open = true))")
    paths = [path for pages in SECTIONS.values() for path in pages if not path.startswith("/docs/") or "method" in path]
    queries = {"/credits": SMALL_QUERY, "/stress": SMALL_QUERY, "/tour": "step=2"}
    for path in paths:
        with until_drawn(page):
            page.evaluate("(to) => { dash_clientside.navigation.go(to); }", f"{path}?{queries.get(path, 'ei=5')}")
        expect(page.locator(".pending, .stale, .status.running, .status.queued")).to_have_count(0)
        found = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(path, each["id"], each["nodes"][0]["html"]) for each in serious] == []
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
