import numpy as np
import pytest
from playwright.sync_api import expect

from ldes_dash.persistence.workspace import Workspace
from tests import publishers
from tests.browser.acting import open_tab, result_for, settings_in, solved, traces
from tests.helpers import hourly_table


@pytest.mark.slow
def test_three_files_a_column_choice_and_a_third_store(page, app, tmp_path):
    page.goto(f"{app.url}/data?steps=600&price_cap=2000")
    for make in (publishers.neso, publishers.ninja_wind_country, publishers.ninja_solar_point):
        page.set_input_files("input[type=file]", make(tmp_path))
    expect(page.locator("#card-understood h2")).to_have_text("1 year (2021) of demand, wind, solar, offshore")
    assert len(traces(page, "seasons")) == 4
    page.select_option("[name='column:demand']", "TSD")
    expect(page.locator("#card-understood tbody tr").first).to_contain_text(
        f"{publishers.TABLE['demand'].max() + 500:,.0f} MW"
    )
    page.fill("[name=name]", "<i>ours</i>")
    page.click("text=Save this data set")
    expect(page.locator("tr", has_text="in use")).to_contain_text("<i>ours</i>")
    datasets = Workspace(app.home).datasets
    assert np.array_equal(datasets.load(datasets.named("<i>ours</i>")).demand_mw, publishers.TABLE["demand"] + 500)

    open_tab(page, "Technologies")
    page.click("button:text-is('Iron-air')")
    added = page.locator("[data-kind=stores] tbody").nth(2)
    added.get_by_label("Name of").fill("<b>rust</b>")
    added.locator("[name$='.charge_efficiency']").fill("70")
    page.click("text=Apply and solve")
    expect(page.locator(".problem")).to_contain_text("Technology '<b>rust</b>': Charge efficiency")
    added.locator("[name$='.charge_efficiency']").fill("0.7")
    page.click("text=Apply and solve")
    solved(page, "edited storage")
    built = result_for(app, page)["runs"]["eom_voll"]["capacity_mw"]["<b>rust</b>"]
    assert built > 1
    drawn = traces(page, "mix")["No price cap"]
    assert drawn["x"][drawn["y"].index("&lt;b&gt;rust&lt;/b&gt;")] == built
    expect(page.locator("#card-mix .ytick", has_text="rust")).to_have_text("<b>rust</b>")
    assert "rust" in settings_in(page)["stores"]


def test_an_ambiguous_file_is_asked_about_in_the_page(page, app, tmp_path):
    table = hourly_table()
    table.assign(wind=100 * table["wind"]).to_csv(tmp_path / "mine.csv", index=False)
    page.goto(f"{app.url}/data")
    page.set_input_files("input[type=file]", tmp_path / "mine.csv")
    expect(page.locator(".problem")).to_contain_text("Is wind in percent")
    page.fill("input.asked", "%")
    page.press("input.asked", "Enter")
    expect(page.locator("#card-understood tbody")).to_contain_text(f"{table['wind'].mean():.3f}")


def test_forty_real_years_go_through_the_page(page, app, real_data):
    page.goto(f"{app.url}/data")
    page.set_input_files("input[type=file]", real_data / "gb-1980-2019.csv.gz")
    expect(page.locator("#card-understood")).to_contain_text("40 years (1980–2019)")
    expect(page.locator("#card-understood")).to_contain_text("54,190 MW")
