import io
import re
from html.parser import HTMLParser

import openpyxl
import pytest

from ldes_dash.jobs.service import Service
from ldes_dash.pages.technologies.choices import FormChoices
from ldes_dash.pages.technologies.page import technologies_page
from ldes_dash.pages.view import read_view
from ldes_dash.reports.technologies import printed_tables
from ldes_dash.web.server import create_server
from ldes_model import Generator, Scenario
from ldes_model.inputs.technologies import KNOWN_TECHNOLOGIES
from tests.fleets import fully_edited

NAMES = ("=1+1", "'=1+1", "{=A1}", "-", "@a", "1e3", "1.0", 'a "b", c; d', "<b>é</b>", "Wind", "a  b", "_x0041_", "#1")
AWKWARD = Scenario(
    generators=[Generator(name=name, capex_per_kw=1.125, variable_cost=0.1 + 0.2) for name in NAMES],
    stores=[],
    reference="@a",
)


class Form(HTMLParser):
    """What a browser would send."""

    def __init__(self, html):
        super().__init__()
        self.fields = {}
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        given = dict(attrs)
        if tag == "select":
            self.select = given["name"]
        elif tag == "option" and "selected" in given:
            self.fields[self.select] = given["value"]
        elif (
            tag == "input"
            and "value" in given
            and (given.get("type") not in ("radio", "checkbox") or "checked" in given)
        ):
            self.fields[given["name"]] = given["value"]


def query_of(service, scenario):
    return service.request(scenario.plain_values()).query()


def form_at(service, query=""):
    return Form(technologies_page(service, query).html).fields


def press(client, form, does, query=""):
    return client.post(f"/forms/technologies?{query}", data={**form, "does": does}).json


def pasted_and_used(client, form):
    previewed = Form(press(client, form, "paste")["html"]).fields
    return Form(press(client, previewed | {"pasted": form["pasted"]}, "use")["html"]).fields


def applied(service, client, form, query=""):
    return read_view(service, press(client, form, "apply", query)["go"].removeprefix("/")).request.scenario


@pytest.mark.parametrize("scenario", [Scenario(preset="gb-2030"), AWKWARD, fully_edited(60)], ids=["gb", "odd", "long"])
@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.integration
def test_a_download_reads_in_again_to_the_same_scenario(service, client, scenario, ending):
    query = query_of(service, scenario)
    link = press(client, form_at(service, query), f"download:technologies.{ending}", query)["download"]
    start = f"preset={scenario.preset}"
    form = form_at(service, start)
    loaded = press(client, {**form, "sheet": (io.BytesIO(client.get(link).data), "t")}, "upload", start)
    assert loaded["problem"] == ""
    assert applied(service, client, Form(loaded["html"]).fields, start) == scenario


def test_names_stay_text_in_the_page_and_in_both_files(service, client):
    query = query_of(service, AWKWARD)
    assert "<b>" not in technologies_page(service, query).html
    sheet = openpyxl.load_workbook(io.BytesIO(client.get(f"/download/technologies.xlsx?{query}").data)).active
    assert {cell.data_type for cell in sheet["A"]} == {"s"}
    assert not re.search(r'(^|,)"?[=+@-]', client.get(f"/download/technologies.csv?{query}").text, re.MULTILINE)


def test_a_cleared_bound_becomes_none_though_the_preset_has_one(service, client):
    query = "preset=gb-2030"
    form = form_at(service, query)
    assert applied(service, client, form, query) == Scenario(preset="gb-2030")
    assert form["0.name"] == "Nuclear"
    assert form["0.max_mw"]
    nuclear = applied(service, client, form | {"0.min_mw": "", "0.max_mw": " "}, query).generators[0]
    assert (nuclear.name, nuclear.min_mw, nuclear.max_mw) == ("nuclear", 0, None)


def test_a_removed_technology_is_offered_again_as_the_preset_has_it(service, client):
    query = "preset=gb-2030"
    form = form_at(service, query)
    for does in ("remove:0", "add:nuclear", "add:hydrogen"):
        form = Form(press(client, form, does, query)["html"]).fields
    scenario = applied(service, client, form, query)
    assert scenario.generators[-1] == Scenario(preset="gb-2030").generators[0]
    assert scenario.stores[-1] == Scenario(stores=[{"name": "hydrogen"}]).stores[0]


def test_an_error_keeps_what_was_typed_and_opens_its_field(service, client):
    form = form_at(service) | {"0.wacc": "8.1%", "2.max_mw": "lots"}
    answer = press(client, form, "apply")
    assert answer["problem"].startswith("Technology 'Wind': Maximum capacity")
    kept = Form(answer["html"]).fields
    assert (kept["0.wacc"], kept["2.max_mw"], kept["2.open"]) == ("8.1%", "lots", "yes")
    assert applied(service, client, kept | {"2.max_mw": "1,500"}).generators[0].wacc == 0.081


def test_pasted_rows_update_by_name_and_add_the_rest(service, client):
    pasted = "Name\tPower capex\nWind\t999\nTidal\t4000\n"
    form = form_at(service) | {"2.fom_per_kw": "31", "pasted": pasted, "mode": "add"}
    scenario = applied(service, client, pasted_and_used(client, form))
    wind = KNOWN_TECHNOLOGIES["wind"].replace(capex_per_kw=999, fom_per_kw=31)
    assert scenario.generators[2:] == (wind, Generator(name="Tidal", capex_per_kw=4000))
    assert scenario.stores == Scenario().stores


def test_a_sheet_is_not_loaded_until_its_questions_are_answered(service, client):
    pasted = "Plant,Build (£/kW),Start cost\n<b>Peaker</b>,400,9\nSolar PV,500,0\n"
    form = form_at(service) | {"pasted": pasted, "mode": "add"}

    def after(does, **answers):
        html = press(client, form | answers, does)["html"]
        assert "<b>Peaker" not in html
        return html, Form(html).fields | {"pasted": pasted}

    html, form = after("paste")
    assert "What does this column hold?" in html
    assert "no unit commitment" in html
    html, form = after("use", **{"column:Build (£/kW)": "capex_per_kw", "leave_out": "yes"})
    assert "How many dollars is 1 GBP?" in html
    assert "Which series limits it?" in html
    assert "5.name" not in form
    html, form = after("apply", **{"answer:exchange_rate:GBP": "1.25", "answer:series:Solar PV": "solar"})  # Enter
    assert '<span class="default">0.071</span>' in html
    assert "5.name" not in form
    _, form = after("use")
    assert applied(service, client, form).generators[3:] == (
        Generator(name="<b>Peaker</b>", capex_per_kw=500),
        Generator(name="Solar PV", capex_per_kw=625, series="solar"),
    )


def test_an_inherited_value_is_previewed_and_cancelling_keeps_the_table(service, client):
    form = form_at(service) | {"pasted": "Technology,CAPEX ($/kW)\nNuclear,6000\n"}
    html = press(client, form, "paste")["html"]
    assert '<span class="inherited">140</span>' in html
    form = Form(press(client, Form(html).fields, "discard")["html"]).fields
    assert applied(service, client, form) == Scenario()


def test_a_hedged_share_may_be_a_percentage(service, client):
    assert applied(service, client, form_at(service) | {"2.hedged": "50%"}).generators[2].hedged == 0.5


def test_the_reference_follows_a_renaming_and_is_asked_for_once_removed(service, client):
    form = form_at(service) | {"0.name": "Ours"}
    assert applied(service, client, form).reference == "Ours"
    form = Form(press(client, form, "remove:0")["html"]).fields
    assert "Mark one generator as the reference" in press(client, form, "apply")["problem"]


def test_only_what_the_data_can_run_is_offered():
    def names(*series):
        return {each.name for listed in FormChoices("paper", series).besides(["wind"]).values() for each in listed}

    assert "offshore" in names("offshore")
    assert {"offshore", "solar", "wind", "nuclear"} & names("wind") == {"nuclear"}


def test_a_read_only_server_takes_edits_and_pasted_cells_but_no_file(workspace):
    service = Service(workspace, read_only=True)
    client = create_server(service).test_client()
    form = form_at(service) | {"pasted": "Name,Power capex\nGas with CCS,2000"}
    form = pasted_and_used(client, form)
    assert applied(service, client, form).technologies == (KNOWN_TECHNOLOGIES["ccgt"].replace(capex_per_kw=2000),)
    assert "read-only" in press(client, {**form, "sheet": (io.BytesIO(b"x"), "t.csv")}, "upload")["error"]


def test_the_report_leaves_out_unused_fields():
    old = Generator(name="old", fom_per_kw=45, max_mw=28000, outage_rate=0.1)
    scenario = Scenario(generators=[Generator(name="ccgt", capex_per_kw=2500), old], stores=[])
    (table,) = printed_tables({"settings": scenario.plain_values()})
    assert [label for label, _ in table.headers] == ["Power capex", "Fixed O&M", "Lifetime", "WACC"]
    assert table.rows == [
        ("Gas with CCS", ["2,500", "0", "30", "0.071"], []),
        ("old", ["0", "45", "30", "0.071"], ["up to 28,000 MW", "10% forced outages"]),
    ]
