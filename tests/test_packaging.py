"""The two ways to install, each into a new environment and run from a folder with a `model.py` of its own."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.request import Request, urlopen

import pytest

from benchmarks.load import screen_request_body
from benchmarks.serving import running_app, wait_for
from tests.helpers import SMALL

pytestmark = pytest.mark.integration

ROOT = Path(__file__).parents[1]
UV = (sys.executable, "-m", "uv", "--quiet", "--system-certs")


@pytest.fixture
def run(offline):
    """Installers alone get the machine's own way to its packages."""
    variables = {name: value for name, value in {**os.environ, **offline}.items() if value is not None}
    return lambda *words: subprocess.run([*map(str, words)], check=True, env=variables)


@pytest.mark.parametrize("source", ["wheel", pytest.param("git", marks=pytest.mark.slow)])
def test_an_installed_copy_serves_and_solves(tmp_path, source, run):
    pins, environment, folder = tmp_path / "pins.txt", tmp_path / "env", tmp_path / "work"
    pins.write_text((ROOT / "requirements.txt").read_text().replace("-e .\n", ""))
    scripts = environment / ("Scripts" if sys.platform == "win32" else "bin")
    if source == "wheel":
        run(*UV, "build", "--wheel", "--out-dir", tmp_path, ROOT)
        run(*UV, "venv", "--python", sys.executable, environment)
        run(*UV, "pip", "install", "--python", environment, "-c", pins, *tmp_path.glob("*.whl"))
    else:
        run(sys.executable, "-m", "venv", environment)
        run(scripts / "pip", "install", "--quiet", "-c", pins, f"git+{ROOT.as_uri()}")
    folder.mkdir()
    (folder / "model.py").write_text("raise SystemExit('the wrong model')")
    with running_app(folder, command=[shutil.which("ldes-dash", path=scripts)]) as app:

        def post(route, body):
            return json.load(
                urlopen(Request(app.url + route, json.dumps(body).encode(), {"Content-Type": "application/json"}))
            )

        assets = re.findall(r'"(/(?:assets|plotly)[^"]+)"', urlopen(app.url).read().decode())
        assert len(assets) > 5
        assert all(urlopen(app.url + asset).read() for asset in assets)
        for path, expected in (("/", "Capacity mix"), ("/docs/validation.md", "Table III")):
            screen = post("/screen", screen_request_body(path, ""))
            assert expected in screen["content"]["html"]
        job_id = post("/api/studies", SMALL)["id"]
        assert wait_for(lambda: json.load(urlopen(f"{app.url}/api/studies/{job_id}")).get("result"))["net_cone"] > 0
