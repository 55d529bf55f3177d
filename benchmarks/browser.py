"""Measure the waits that a user sees in the browser."""

import statistics
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from benchmarks.serving import chromium, launch_options, running_app, wait_for
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.persistence.workspace import Workspace

MOVES = 20
STARTS = 5
# Resolves, with the milliseconds since the mouse came up, at the first frame after every chart has its new numbers.
WATCH = """([wind, ei]) => { window.drawn = new Promise((resolve, reject) => addEventListener("pointerup", (released) => {
  const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
  const before = plots().map((plot) => JSON.stringify(plot.data));
  const look = () => {
    const fresh = plots().length === 3 &&
      plots().every((plot, k) => plot.querySelector(".trace") && JSON.stringify(plot.data) !== before[k]);
    const right = fresh && plots()[0].data[0].x.includes(wind);
    if (performance.now() - released.timeStamp > 30000) return reject(new Error("The charts were not redrawn."));
    if (right && document.querySelector(".status.done")?.textContent.startsWith(`${ei} g`)) {
      setTimeout(() => resolve(performance.now() - released.timeStamp));
    } else requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}, { once: true, capture: true })); }"""


def slider_to_charts_ms(workspace: Workspace, data: str) -> list[float]:
    """Drag the emission limit between two cached scenarios, and return the milliseconds from each release to redraw."""
    stops = {1: 10 / 31, 5: 17 / 31}
    wind = {}
    for ei in stops:
        result = workspace.compute(workspace.request({"ei": ei}, data))
        wind[ei] = result["runs"]["eom_voll"]["capacity_mw"]["wind"]
    times = []
    with running_app(workspace.home, "--data", data) as app, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(app.url)
        page.wait_for_selector("#card-revenue .trace")
        wait_for(lambda: JobQueue(workspace.home).pool_state() == "ready")
        track = page.locator("#control-ei .dash-slider-track").bounding_box()
        assert track is not None
        for ei in [5, 1] * (MOVES // 2):
            page.locator("#control-ei [role=slider]").hover()
            page.mouse.down()
            page.mouse.move(track["x"] + stops[ei] * track["width"], track["y"], steps=5)
            page.wait_for_timeout(300)
            page.evaluate(WATCH, [wind[ei], ei])
            page.mouse.up()
            times.append(page.evaluate("window.drawn"))
    return times


def start_to_page_seconds(home: Path, data: str) -> tuple[float, float]:
    """Return the median seconds from launching the app to a cached scenario's tables, and to its charts.

    The browser's own cache is warm: the first start is not counted.
    """
    to_figures = []
    to_charts = []
    port = "0"
    with sync_playwright() as playwright, TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        context = playwright.chromium.launch_persistent_context(profile, **launch_options())
        context.add_init_script("addEventListener('drawn', () => (window.firstDrawn ??= Date.now() / 1000))")
        for _ in range(1 + STARTS):
            page = context.new_page()
            time.sleep(1)  # let the new tab finish starting
            began = time.time()
            with running_app(home, "--data", data, "--port", port) as app:
                page.goto(app.url, wait_until="commit")
                wait_for(partial(page.query_selector, "#card-revenue .trace"))
                to_charts.append(time.time() - began)
                to_figures.append(page.evaluate("window.firstDrawn") - began)
                port = app.url.rpartition(":")[2]
            page.close()
    return statistics.median(to_figures[1:]), statistics.median(to_charts[1:])
