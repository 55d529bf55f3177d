"""Start the dashboard and a browser as a user would, for the benchmarks and the tests."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib.request import urlopen

from playwright.sync_api import Browser, sync_playwright

Value = TypeVar("Value")


class App(NamedTuple):
    url: str
    home: Path
    process: "subprocess.Popen[bytes]"


def wait_for(condition: Callable[[], Value | None], seconds: float = 180) -> Value:
    """Poll `condition` until it returns something true, and return that. The timeout only guards against a hang."""
    deadline = time.monotonic() + seconds
    while True:
        if value := condition():
            return value
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)


@contextmanager
def running_app(
    home: Path, *flags: object, command: Sequence[str] = (sys.executable, "-m", "ldes_dash")
) -> Iterator[App]:
    """Run the app on a free loopback port with `home` as its data folder, and stop it on exit."""
    home.mkdir(parents=True, exist_ok=True)
    log = home / "server.log"
    with log.open("w") as output:
        words = [*command, "--no-browser", "--port", "0", *map(str, flags)]
        environment = {**os.environ, "LDES_DASH_HOME": str(home)}
        process = subprocess.Popen(words, env=environment, cwd=home, stdout=output, stderr=output)

    def address() -> re.Match[str] | None:
        assert process.poll() is None, log.read_text()
        return re.search(r"http://[\d.:]+", log.read_text())

    try:
        yield App(wait_for(address)[0], home, process)
    finally:
        process.terminate()
        process.wait(30)


def wait_until_ready(app: App) -> None:
    """Wait until the app's workers can solve. A first start compiles the kernels, which can take minutes."""

    def is_ready() -> bool:
        with urlopen(f"{app.url}/healthz") as response:
            workers = json.load(response)["workers"]
        assert workers in ("none", "starting", "ready"), workers
        return bool(workers == "ready")

    wait_for(is_ready, 600)


def launch_options() -> dict[str, Any]:
    """Return Playwright's launch options. The browser is `LDES_DASH_BROWSER`, a Chromium on the path, or its own."""
    found = os.environ.get("LDES_DASH_BROWSER") or shutil.which("chromium") or shutil.which("google-chrome")
    return {"executable_path": found, "args": ["--disable-background-networking"]}


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**launch_options())
