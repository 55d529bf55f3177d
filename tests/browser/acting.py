"""What a user does on the page, and what they read there."""

from contextlib import contextmanager, suppress
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import TimeoutError, expect

from benchmarks.serving import wait_for
from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.workspace import Workspace

SMALL_QUERY = "years=1-2&steps=400&price_cap=2000"


def settings_in(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def settings_once(page, are_right):
    """A moved control asks for its result before Dash writes the address, so the result may be there first."""
    with suppress(TimeoutError):  # the caller's comparison says more
        page.wait_for_url(lambda url: are_right(dict(parse_qsl(urlsplit(url).query))), wait_until="commit")
    return settings_in(page)


def expect_settings(page, wanted):
    assert settings_once(page, lambda found: found == wanted) == wanted


def expect_setting(page, name, value):
    assert settings_once(page, lambda found: found.get(name) == value).get(name) == value


def result_for(app, page):
    workspace = Workspace(app.home)
    return read_view(Service(workspace), urlsplit(page.url).query).result()


def solved(page, text=""):
    expect(page.locator(".status.done")).to_contain_text(text)


def type_into(page, name, text):
    entry = page.locator(f"#control-{name} input[type=text]")
    entry.fill(text)
    entry.press("Enter")


def drag(page, name, share):
    """Drag a slider's handle to a share of its track."""
    handle = page.locator(f"#control-{name} [role=slider]").bounding_box()
    track = page.locator(f"#control-{name} .dash-slider-track").bounding_box()
    middle = handle["y"] + handle["height"] / 2
    page.mouse.move(handle["x"] + handle["width"] / 2, middle)
    page.mouse.down()
    page.mouse.move(track["x"] + share * track["width"], middle, steps=8)
    page.mouse.up()


def traces(page, chart):
    """The traces that plotly has drawn, by name."""
    page.wait_for_selector(f"#card-{chart}:not(.stale) .main-svg .trace", state="attached")
    drawn = page.evaluate("chart => document.querySelector(`#card-${chart} .js-plotly-plot`).data", chart)
    return {trace["name"]: trace for trace in drawn}


def wait_until(page, condition):
    """Poll a JavaScript expression. Playwright's own polling uses eval, which the page's security policy forbids."""
    wait_for(lambda: page.evaluate(condition), 60)


@contextmanager
def until_drawn(page):
    """Wait, after the block, until the page has drawn new content.

    It polls a flag, since some versions of Chromium collect a pending promise that only a listener refers to.
    """
    page.evaluate("window.isDrawn = false; addEventListener('drawn', () => (window.isDrawn = true), { once: true })")
    yield
    wait_until(page, "window.isDrawn")


def open_tab(page, label):
    page.click(f"nav a:text-is('{label}'):visible")


def download(page, selector):
    with page.expect_download() as waiting:
        page.click(selector)
    return waiting.value
