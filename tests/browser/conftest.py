import pytest
from playwright.sync_api import expect

from benchmarks.serving import chromium, running_app, wait_until_ready

PATIENCE_MS = 60_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="package")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="package")
def app(tmp_path_factory):
    with running_app(tmp_path_factory.mktemp("app")) as running:
        wait_until_ready(running)
        yield running


@pytest.fixture
def page(browser):
    """Fails its test on any console error, and on any request to another host."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, ignore_https_errors=True)
    context.set_default_timeout(PATIENCE_MS)
    page = context.new_page()
    problems = []

    def note_error(message):
        if message.type == "error":
            problems.append(message.text)

    def note_other_host(request):
        if not request.url.startswith(("http://127.0.0.1:", "https://127.0.0.1:", "blob:", "data:", "file:")):
            problems.append(request.url)

    page.problems = problems
    page.on("console", note_error)
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", note_other_host)
    yield page
    context.close()
    assert problems == []
