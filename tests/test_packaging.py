"""Installs into new environments: the two ways to install, and the lowest versions that `pyproject.toml` allows."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import Request, urlopen

import pytest
from openpyxl import load_workbook

from benchmarks.load import screen_request_body
from benchmarks.serving import running_app, wait_for
from tests.helpers import SMALL

pytestmark = pytest.mark.integration

ROOT = Path(__file__).parents[1]
UV = (sys.executable, "-m", "uv", "--quiet", "--system-certs")
TEST_TOOLS = ("pytest", "pytest-xdist", "openpyxl", "playwright", "trustme")
# Between them, these use every dependency: each engine, the curve fits, the readers, the exports and the commands.
AT_LOWEST_VERSIONS = (
    "tests/model/engines/test_by_hand.py",
    "tests/model/inputs/test_files.py",
    "tests/model/inputs/test_frames.py",
    "tests/model/inputs/test_zones.py",
    "tests/model/inputs/test_pecd.py",
    "tests/model/inputs/test_technology_sheet.py",
    "tests/app/test_exports.py",
    "tests/app/commands/test_cli.py",
    "tests/app/jobs/test_processes.py::test_a_sweep_resumes_and_a_cluster_that_loses_a_worker_agrees",
)


def post(app, route, body):
    return json.load(urlopen(Request(app.url + route, json.dumps(body).encode(), {"Content-Type": "application/json"})))


def solved_by(app):
    job_id = post(app, "/api/studies", SMALL)["id"]
    return wait_for(lambda: json.load(urlopen(f"{app.url}/api/studies/{job_id}")).get("result"))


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
        assets = re.findall(r'"(/(?:assets|plotly)[^"]+)"', urlopen(app.url).read().decode())
        assert len(assets) > 5
        assert all(urlopen(app.url + asset).read() for asset in assets)
        for path, expected in (("/", "Capacity mix"), ("/docs/validation.md", "Table III")):
            screen = post(app, "/screen", screen_request_body(path, ""))
            assert expected in screen["content"]["html"]
        assert solved_by(app)["net_cone"] > 0


@pytest.mark.slow
def test_the_lowest_allowed_versions_solve_read_write_and_serve(tmp_path, run, home):
    environment = tmp_path / "env"
    scripts = environment / ("Scripts" if sys.platform == "win32" else "bin")
    run(*UV, "venv", "--python", sys.executable, environment)
    lowest = ("--resolution", "lowest-direct", "--only-binary", ":all:", "-r", ROOT / "pyproject.toml")
    run(*UV, "pip", "install", "--python", environment, *lowest, "--extra", "cluster", "-e", ROOT)
    run(*UV, "pip", "install", "--python", environment, "-c", ROOT / ".ci" / "requirements.txt", *TEST_TOOLS)
    python = shutil.which("python", path=scripts)
    version_of = "import sys, importlib.metadata as m; print(m.version(sys.argv[1]))"
    floor = re.search(r'"xlsxwriter>=([\d.]+)"', (ROOT / "pyproject.toml").read_text())[1]
    assert subprocess.check_output([python, "-c", version_of, "xlsxwriter"], text=True).strip() == floor

    subprocess.run([python, "-m", "pytest", "-q", "-p", "no:cacheprovider", *AT_LOWEST_VERSIONS], check=True, cwd=ROOT)

    with running_app(home, command=[shutil.which("ldes-dash", path=scripts)]) as app:
        assert solved_by(app)["net_cone"] > 0
        assert (
            "Capacity mix" in post(app, "/screen", screen_request_body("/", f"?{urlencode(SMALL)}"))["content"]["html"]
        )
        for name in ("study.xlsx", "technologies.xlsx"):
            content = urlopen(f"{app.url}/download/{name}?{urlencode(SMALL)}").read()
            assert load_workbook(io.BytesIO(content)).worksheets[-1].max_row > 1
