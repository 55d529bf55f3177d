import io
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from ldes_dash.cards.glossary import glossed
from ldes_dash.pages.view import read_view
from ldes_model.analysis.tables import TABLES
from ldes_model.inputs.technologies import PAPER_STORAGE
from ldes_model.study.goals import adequacy_goal
from ldes_model.study.stages import model_version
from tests.helpers import SMALL


def test_a_table_records_what_it_was_made_from(client):
    table = pd.read_csv(io.BytesIO(client.get("/download/losses-by-limit.csv?data=gb-1980-2019").data))
    first = table.iloc[0]
    assert first["settings"].startswith("15, 5, 1, 0.1 g/kWh · cap $7,549/MWh")
    assert ("Renewables.ninja" in first["data"], first["model_version"], "duality gap" in first["certificate"]) == (
        True,
        model_version(),
        True,
    )


@pytest.mark.parametrize("name", ["=1+1", "{=1+1}"])
@pytest.mark.integration
def test_the_workbook_holds_every_table_and_names_stay_text(service, client, name):
    request = service.request(SMALL | {"stores": [PAPER_STORAGE[1].replace(name=name)]})
    assert client.get(f"/download/study.xlsx?{request.query()}").status_code == 400
    result = service.workspace.compute(request)
    service.workspace.compute(replace(request, goal=adequacy_goal(request.scenario)))
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"/download/study.xlsx?{request.query()}").data))
    empty = {"reaccreditation", "risk_outcomes", "risk_capacities", "cost_of_capital", "contract_offer"}
    empty |= {"contract_take_up", "foresight_outcomes", "foresight_stores"}
    assert set(book.sheetnames) >= {"about", "certificates", "cap_and_floor", *TABLES} - empty
    assert book["welfare"]["B2"].value == pytest.approx(result["runs"]["eom_voll"]["total_cost"])
    assert (book["stores"]["A2"].value, book["stores"]["A2"].data_type) == (name, "s")
    assert {"settings", "data", "model_version", "certificate"} <= {row[0] for row in book["about"].values}


def test_pounds_convert_what_is_shown_at_the_stated_rate(service):
    from ldes_dash.charts.catalogue import CHARTS

    dollars, pounds = (read_view(service, query).card(CHARTS["revenue"]) for query in ("", "currency=gbp&rate=2"))
    assert pounds.figure["data"][0]["x"] == pytest.approx([value / 2 for value in dollars.figure["data"][0]["x"]])
    view = read_view(service, "currency=gbp")
    cards = [card for chart in CHARTS.values() if (card := view.card(chart))]
    assert len(cards) > 20
    assert not [card.title for card in cards if "$" in f"{card.title} {card.caption} {card.table} {card.figure}"]


def test_the_glossary_marks_a_term_once_and_escapes_the_rest():
    text = glossed("<b>LDES</b> and LDES")
    assert (text.count("<dfn"), "&lt;b&gt;" in text) == (1, True)
