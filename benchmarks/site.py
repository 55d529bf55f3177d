"""Measure the static site of the library's synthetic scenarios: `python -m benchmarks.site`."""

import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.serving import chromium

# Moves a slider to a stop, and resolves with the milliseconds until the frame after every chart has its new numbers.
MOVE = """([name, stop]) => new Promise((resolve, reject) => {
  const plots = () => [...document.querySelectorAll(".js-plotly-plot")];
  const before = plots().map((plot) => JSON.stringify(plot.data));
  const began = performance.now();
  Object.assign(document.getElementById(name), { value: stop }).dispatchEvent(new Event("input"));
  const look = () => {
    if (plots().length === before.length && plots().every((plot, k) => JSON.stringify(plot.data) !== before[k])) {
      setTimeout(() => resolve(performance.now() - began));
    } else if (performance.now() - began > 30000) reject(new Error("The charts were not redrawn."));
    else requestAnimationFrame(look);
  };
  requestAnimationFrame(look);
})"""


def slider_ms(folder: Path) -> list[float]:
    """Move the emission limit to scenarios that the page has not loaded yet, and return each wait in milliseconds."""
    times = []
    with chromium() as browser:
        for cap in (2500, 5000, 7549):
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{(folder / 'index.html').as_uri()}#/?ei=0.1&price_cap={cap}")
            page.wait_for_selector("#card-revenue .trace")
            for stop in range(1, 6):
                page.wait_for_timeout(300)
                times.append(page.evaluate(MOVE, ["ei", stop]))
            page.close()
    return times


def main() -> None:
    """Publish the site, and print its size and the time that a slider takes."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        words = ["publish", name, "--data", "synthetic", "--preset", "paper"]
        subprocess.run([sys.executable, "-m", "ldes_dash", *words], check=True, stdout=subprocess.DEVNULL)
        size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
        times = slider_ms(folder)
    print(f"Overview and tour: {size / 1e6:.1f} MB (target 40)")
    print(f"Slider to charts: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms (target 200)")


if __name__ == "__main__":
    main()
