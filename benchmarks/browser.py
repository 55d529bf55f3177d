"""What a user waits for in the browser."""

import statistics
import time
from pathlib import Path

from benchmarks.serving import chromium, running_app, wait_for
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.store.store import Store

MOVES = 20
STARTS = 3
# Resolves, with the milliseconds since the mouse came up, at the first frame after every chart has its new numbers.
WATCH = """([wind, ei]) => { window.drawn = new Promise((resolve) => addEventListener("pointerup", (released) => {
  const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
  const before = plots().map((plot) => JSON.stringify(plot.data));
  const look = () => {
    const fresh = plots().length === 3 &&
      plots().every((plot, k) => plot.querySelector(".trace") && JSON.stringify(plot.data) !== before[k]);
    const right = fresh && plots()[0].data.some((trace) => trace.y[0] === wind);
    if (right && document.querySelector(".status.done")?.textContent.startsWith(`${ei} g`)) {
      setTimeout(() => resolve(performance.now() - released.timeStamp));
    } else requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
}, { once: true, capture: true })); }"""


def slider_to_charts_ms(store: Store, data: str) -> list[float]:
    """Drags the emission limit between two cached scenarios."""
    stops = {1: 10 / 26, 5: 17 / 26}
    wind = {
        ei: store.compute(store.request({"ei": ei}, data))["runs"]["eom_voll"]["capacity_mw"]["wind"] for ei in stops
    }
    with running_app(store.home, "--data", data) as app, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(app.url)
        page.wait_for_selector("#card-revenue .trace")
        wait_for(lambda: JobQueue(store.home).pool_state() == "ready")
        track, times = page.locator("#control-ei .dash-slider-track").bounding_box(), []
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
    """From the command to a cached scenario's figures, and to its charts, in a browser that has been there before."""
    times, port = [], "0"
    with chromium() as browser:
        context = browser.new_context()
        for _ in range(1 + STARTS):
            page, began = context.new_page(), time.perf_counter()
            with running_app(home, "--data", data, "--port", port) as app:
                page.goto(app.url, wait_until="commit")
                page.wait_for_function("document.querySelector('.status.done')", polling=20)
                figures = time.perf_counter() - began
                page.wait_for_function("document.querySelector('#card-revenue .trace')", polling=20)
                times.append((figures, time.perf_counter() - began))
                port = app.url.rpartition(":")[2]
            page.close()
    return statistics.median(each[0] for each in times[1:]), statistics.median(each[1] for each in times[1:])
