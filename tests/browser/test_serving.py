import pytest
from playwright.sync_api import expect

from benchmarks.serving import running_app
from ldes_dash.pages.navigation import SECTIONS
from tests import publishers
from tests.browser.acting import download, open_tab, solved, traces, type_into, until_drawn
from tests.nginx import needs_nginx, running_nginx

ADDRESSES = """() => [...document.querySelectorAll("[href], [src], [action]")]
    .map((element) => element.href ?? element.src ?? element.action)
    .filter((address) => typeof address === "string" && address.startsWith(location.origin))"""


def sign_in(page, token):
    page.fill("[name=token]", token)
    page.click("button:text-is('Open')")


def test_signing_in_as_the_workshop_guide_says_opens_the_dashboard(page, home):
    with running_app(home, "--token", "A-WORD", "--read-only") as app:
        page.goto(app.url)
        sign_in(page, "another")
        expect(page.locator("form")).to_contain_text("That is not the token")
        sign_in(page, "A-WORD")
        page.problems.clear()  # the browser logs each 401
        solved(page)
        page.context.clear_cookies()
        page.goto(f"{app.url}/?token=A-WORD")
        solved(page)
        assert "token" not in page.url
        page.goto("about:blank")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("proxied")
    flags = ("--token", "sésame", "--trusted-proxy", "127.0.0.1", "--url-prefix", "/ldes", "--workers", 0)
    with running_app(folder / "home", *flags) as app, running_nginx(folder, app.url) as origin:
        yield f"{origin}/ldes"


@needs_nginx
def test_behind_nginx_forms_and_downloads_work(page, site, tmp_path):
    page.goto(site)
    sign_in(page, "sésame")
    page.problems.clear()  # the browser logs the 401
    assert "Wind" in traces(page, "mix")["No price cap"]["y"]
    assert [(cookie["secure"], cookie["path"]) for cookie in page.context.cookies()] == [(True, "/ldes")]
    type_into(page, "ei", "5")
    solved(page, "5 g/kWh")
    assert b"wind" in download(page, "#card-mix a:text-is('CSV')").path().read_bytes().lower()
    assert download(page, "#card-mix [data-image=png]").path().read_bytes().startswith(b"\x89PNG")
    page.click(".save summary")
    assert "ei = 5" in download(page, "text=Scenario file").path().read_text()

    page.click("text=Edit technologies")
    page.click("text=Apply and solve")
    solved(page, "5 g/kWh")
    assert page.url.startswith(f"{site}/?")
    open_tab(page, "Library")
    expect(page.locator(".toolbar.heat")).to_be_visible()
    page.locator("#card-heat-map .heatmap-label").first.click(force=True)
    solved(page, "0.1 g/kWh")
    assert page.url.startswith(f"{site}/?")

    open_tab(page, "Setup")
    for make in (publishers.neso, publishers.ninja_wind_country, publishers.ninja_solar_point):
        page.set_input_files("input[type=file]", make(tmp_path))
    expect(page.locator("#card-understood h2")).to_contain_text("solar")
    page.fill("[name=name]", "ours")
    page.click("text=Save this data set")
    expect(page.locator("tr", has_text="in use")).to_contain_text("ours")
    assert page.url.startswith(f"{site}/data?")


@needs_nginx
@pytest.mark.slow
def test_behind_nginx_no_page_leads_out_of_the_prefix(page, site):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{site}/compare?token=sésame")
    page.fill("#pins [name=name]", "Pinned")
    page.click("button:text-is('Pin')")
    expect(page.locator("#pins tbody")).to_contain_text("Pinned")
    for pages in SECTIONS.values():
        for path in pages:
            with until_drawn(page):
                page.locator(f".tabs > a[href='/ldes{path}']").first.dispatch_event("click")
            expect(page.locator(".tabs > a[aria-current]")).to_have_attribute("href", f"/ldes{path}")
            addresses = [page.url, *requested, *page.evaluate(ADDRESSES)]
            assert [each for each in addresses if not each.startswith((f"{site}/", "data:", "blob:"))] == [], path
            assert [each for each in addresses if "/ldes/ldes" in each] == [], path
