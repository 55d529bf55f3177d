import os
import re
import shlex
import subprocess
import sys
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from benchmarks.serving import running_app
from tests.browser.acting import download, settings_in
from tests.fleets import fully_edited
from tests.nginx import ROOT, free_port, needs_nginx, running_nginx, wait_for_port


def query_of(workspace, count):
    return workspace.request(fully_edited(count).plain_values()).query()


def test_fold_paste_download_and_upload(page, app, workspace):
    page.goto(f"{app.url}/technologies?{query_of(workspace, 15)}")
    rows = page.locator(".fleet tbody")
    expect(rows).to_have_count(15)
    assert page.evaluate("[...document.querySelectorAll('html, .table')].every((e) => e.scrollWidth <= e.clientWidth)")
    rows.first.locator(".folds button").click()
    page.get_by_label("Forced outage rate of Gas with CCS").fill("8%")
    rows.first.locator(".folds button").click()
    expect(rows.first.locator(".badge")).to_have_text("8% forced outages")
    saved = download(page, "button:text-is('Excel')").path()

    page.click(".sheet summary")
    page.fill("[name=pasted]", "Name\tPower capex\nOurs\tdear")
    page.click("text=Read the pasted cells")
    expect(page.locator(".problem")).to_contain_text("row 2, column 'Power capex', technology 'Ours'")
    assert Axe().run(page).violations_count == 0
    page.click("text=Cancel")
    expect(page.locator("#sheet-preview")).to_have_count(0)
    expect(page.locator("[name=pasted]")).to_have_value("Name\tPower capex\nOurs\tdear")
    table = {"name": "ours.csv", "mimeType": "text/csv", "buffer": b"Plant,Build (EUR/kW)\nSolar PV,900\n"}
    page.set_input_files("[name=sheet]", table)
    page.get_by_label("Read Build (EUR/kW) as").select_option("capex_per_kw")
    expect(page.get_by_label("How many dollars is 1 EUR?")).to_be_visible()
    page.get_by_label("Which series limits it?").select_option("solar")
    expect(page.locator(".sheet-question.waiting")).to_have_count(1)
    page.get_by_label("How many dollars is 1 EUR?").fill("1.1")
    page.get_by_label("How many dollars is 1 EUR?").press("Enter")
    expect(page.locator(".sheet-values td").first).to_have_text("990")
    assert Axe().run(page).violations_count == 0
    page.click("text=Replace the table with these")
    expect(rows).to_have_count(1)

    page.set_input_files("[name=sheet]", saved)
    expect(rows).to_have_count(15)
    expect(rows.first.locator(".badge")).to_have_text("8% forced outages")
    page.click("[data-resets]")
    expect(rows).to_have_count(5)


@contextmanager
def waitress(folder):
    with running_app(folder, "--read-only", "--token", "A-WORD") as app:
        yield app.url


@contextmanager
def nginx(folder):
    flags = ("--read-only", "--token", "A-WORD", "--trusted-proxy", "127.0.0.1", "--url-prefix", "/ldes")
    with running_app(folder, *flags) as app, running_nginx(folder, app.url) as origin:
        yield f"{origin}/ldes"


@contextmanager
def gunicorn(folder):
    """As docs/serving.md starts it, but with one worker."""
    documented = re.search(r"^    (gunicorn .*)", (ROOT / "docs/serving.md").read_text(encoding="utf-8"), re.MULTILINE)
    port = free_port()
    words = [sys.executable, "-m", *shlex.split(documented[1]), "--workers", "1", "--bind", f"127.0.0.1:{port}"]
    variables = {"LDES_DASH_HOME": str(folder), "LDES_DASH_READ_ONLY": "1", "LDES_DASH_TOKEN": "A-WORD"}
    with subprocess.Popen(words, cwd=ROOT, env=os.environ | variables) as process:
        try:
            wait_for_port(port, process)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


needs_gunicorn = pytest.mark.skipif(sys.platform == "win32", reason="gunicorn does not run on Windows")


@pytest.mark.parametrize(
    "server", [waitress, pytest.param(nginx, marks=needs_nginx), pytest.param(gunicorn, marks=needs_gunicorn)]
)
@pytest.mark.slow
def test_a_link_with_a_hundred_fully_edited_technologies_opens(page, workspace, tmp_path, server):
    with server(tmp_path) as site:
        page.goto(f"{site}/technologies?{query_of(workspace, 100)}&token=A-WORD")
        expect(page.locator(".fleet tbody")).to_have_count(100)
        assert len(download(page, "button:text-is('CSV')").path().read_bytes().splitlines()) == 101
        page.click("text=Apply and solve")
        expect(page.locator(".status")).to_contain_text("read-only")
        assert "number 99" in settings_in(page)["stores"]
        page.goto("about:blank")
