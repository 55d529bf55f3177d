import csv
import io

import plotly.graph_objects as go
import pytest

from ldes_dash.cards.spreadsheet import to_csv
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.headlines import HEADLINES
from ldes_dash.pages.view import View, read_view
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORES
from tests.helpers import SMALL

HOSTILE = '=<b onclick="x">%{y}'
CASES = {
    "usual": {"credit_scale": 0.8},
    "no ldes": {"ei": 40},
    "no cap": {"price_cap": 20_300, "years": "1"},
    "no stores": {"stores": []},
    "no credits": {"ei": 40, "generators": [PAPER_GENERATORS[0].replace(capex_per_kw=10, fom_per_kw=0)]},
    "hostile name": {"stores": [PAPER_STORES[1].replace(name=HOSTILE)]},
}


@pytest.mark.parametrize("case", CASES)
def test_every_card_draws(service, case):
    request = service.request(SMALL | {"steps": 150} | CASES[case])
    for wanted in View(service, request).requests(CHARTS.values()):
        service.store.compute(wanted)
    view = read_view(service, request.query())
    assert view.request == request
    for chart in CHARTS.values():
        card = view.card(chart)
        words = f"{card.title} {card.caption} {card.table.body if card.table else ''}".split()
        assert card.title
        assert not {"nan", "None", "inf"} & {word.strip("%$,.'[]") for word in words}
        if card.figure:
            figure = go.Figure(card.figure)  # checks every property against plotly's schema
            assert figure.layout.xaxis.title.text or figure.layout.yaxis.title.text
            assert "<b onclick" not in str(card.figure)
            assert card.rows
    assert all(headline.read(view.result(), view.look)[0] for headline in HEADLINES)


def test_a_download_holds_the_cards_numbers(service, client):
    request = service.request(SMALL)
    assert client.get(f"/download/mix.csv?{request.query()}").status_code == 404
    result = service.store.compute(request)
    rows = csv.DictReader(io.StringIO(client.get(f"/download/mix.csv?{request.query()}").data.decode("utf-8-sig")))
    wind = next(row for row in rows if (row["run"], row["technology"]) == ("e_cm", "wind"))
    assert float(wind["capacity_mw"]) == result["runs"]["e_cm"]["capacity_mw"]["wind"]


def test_text_stays_text_in_a_spreadsheet():
    assert to_csv([{"name": "=1+1", "value": -2.5}]).decode("utf-8-sig").splitlines() == ["name,value", "'=1+1,-2.5"]
