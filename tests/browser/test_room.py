from itertools import pairwise

import pandas as pd
import pytest
from playwright.sync_api import expect

from ldes_dash.pages.tabs import TABS
from tests.browser.acting import SMALL_QUERY, download, open_tab, settings_in, solved, traces, wait_until


def test_how_cheap_must_ldes_be_and_then_another_input(page, app):
    page.goto(f"{app.url}/")
    page.click("text=How cheap must LDES be?")
    expect(page.locator("#card-any-input h2")).to_contain_text("LDES energy capex: at 2.5 $/kWh the market builds")
    page.fill("input[name=values]", "5:10:5")
    page.click("text=Try these")
    expect(page.locator("#card-any-input thead th")).to_have_count(3)
    page.select_option("[name=vary]", "accreditation")
    page.click("text=Vary it")
    expect(page.locator("#card-any-input thead")).to_contain_text("De-rating table")
    assert "values" not in settings_in(page)


def test_a_runs_intervals_can_be_downloaded(page, app):
    page.goto(f"{app.url}/stress?{SMALL_QUERY}")
    solved(page)
    page.click(".more-files summary")
    file = download(page, "[href$='eom_pc.parquet']").path()
    assert pd.read_parquet(file)["price"].max() < float(settings_in(page)["price_cap"]) * 1.0001


def test_a_linear_axis_and_a_jump(page, app):
    page.goto(f"{app.url}/")
    page.click("#card-credits .axis")
    wait_until(page, "document.querySelector('#card-credits .graph').layout?.xaxis.type === 'linear'")
    open_tab(page, "What if")
    page.click(".jumps >> text=What the market puts right")
    expect(page.locator("#card-losses-by-limit h2")).to_be_in_viewport()


def test_presenter_mode_widens_charts_and_keeps_marks_apart(page, app):
    page.goto(f"{app.url}/")
    traces(page, "mix")
    page.click("#present")
    wait_until(page, "document.querySelector('#card-mix .main-svg').clientWidth > 900")
    for slider in ("ei", "price_cap", "voll", "credit_scale"):
        marks = page.locator(f"#control-{slider} .dash-slider-mark").all()
        seen = [mark for mark in marks if mark.evaluate("mark => getComputedStyle(mark).color") != "rgba(0, 0, 0, 0)"]
        boxes = sorted((mark.bounding_box() for mark in seen), key=lambda box: box["x"])
        assert len(boxes) > 2
        assert all(left["x"] + left["width"] + 3 < right["x"] for left, right in pairwise(boxes))


def test_on_a_phone_the_answer_comes_first(page, app):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{app.url}/")
    traces(page, "credits")
    expect(page.locator("#headline-missing-money")).to_be_in_viewport(ratio=1)
    expect(page.locator(".sections a").last).to_be_in_viewport(ratio=1)
    page.click(".to-settings")
    expect(page.locator("#control-ei")).to_be_in_viewport()


# Of each chart: the narrowest panel over the chart's width, and how far any legend or title sticks out of it.
FITS = """() => [...document.querySelectorAll(".graph")].map((graph) => {
  const frame = graph.getBoundingClientRect();
  const widths = [...graph.querySelectorAll(".nsewdrag")].map((panel) => panel.getBoundingClientRect().width);
  const boxes = [...graph.querySelectorAll(".legend, .infolayer text")].map((part) => part.getBoundingClientRect());
  const beyond = boxes.map((box) => Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top));
  return [graph.dataset.chart, Math.min(...widths) / frame.width, Math.max(...beyond)];
})"""


@pytest.mark.slow
def test_on_a_phone_every_chart_has_room_and_nothing_is_clipped(page, app):
    page.set_viewport_size({"width": 390, "height": 844})
    for path in TABS:
        asked = {
            "/risk": "risk_aversion=0.5",
            "/cap-and-floor": "risk_aversion=0.5&contract=cap_and_floor",
            "/foresight": "look_ahead_hours=168",
        }
        page.goto(f"{app.url}{path}?{asked.get(path, '')}")
        solved(page)
        expect(page.locator(".graph:not(:has(.nsewdrag))")).to_have_count(0)
        for chart, share, beyond in page.evaluate(FITS):
            assert share > (0.25 if chart == "mix" else 0.42), chart  # the mix keeps two panels side by side
            assert beyond <= 1, chart
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path
