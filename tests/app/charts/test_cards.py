"""Every card draws, and says only what is true, on usual and on extreme systems."""

import csv
import io

import pytest

from ldes_dash.cards.spreadsheet import to_csv
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.charts.headlines import HEADLINES
from ldes_dash.pages.options import UrlOptions
from ldes_dash.pages.view import View, read_view
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORAGE
from tests.app.charts.figures import checked
from tests.app.charts.fleets import FIFTEEN, PUMPED
from tests.helpers import SMALL

HOSTILE = '=<b onclick="x">%{y}'
CASES = {
    "usual": {"credit_scale": 0.8},
    "adequacy": {"accreditation": "adequacy", "adequacy_fleet": "e_cm", "credit_scale": 0.8},
    "no ldes": {"ei": 40},
    "no cap": {"price_cap": 20_300, "years": "1"},
    "no storage": {"stores": []},
    "no credits": {"ei": 40, "generators": [PAPER_GENERATORS[0].replace(capex_per_kw=10, fom_per_kw=0)]},
    "table and no shortage": {
        "ei": 40,
        "generators": [{"name": "ccgt"}, {"name": "old", "max_mw": 150, "variable_cost": 30}],
        "accreditation": "table",
        "years": "1",
    },
    "hostile name": {"stores": [PAPER_STORAGE[1].replace(name=HOSTILE)]},
    "fifteen": FIFTEEN | {"target_scale": 1.05},
    "fixed storage": {"stores": [PUMPED | {"min_mw": 5, "max_mw": 5}], "years": "1"},
    "free storage": {"stores": [PUMPED | {"max_mw": 5, "fom_per_kw": 0}], "flexible_mw": 0, "years": "1"},
    "retiring storage": {"stores": [PUMPED | {"max_mw": 5, "fom_per_kw": 4000}], "ei": 1000, "years": "1"},
    "nothing new": {
        "generators": [{"name": "ccgt"}, {"name": "old", "max_mw": 150, "variable_cost": 30}],
        "stores": [],
        "years": "1",
    },
}
# What some card must say, and what none may.
SAID = {
    "usual": ["on average each design breaks even", " MW", "$m"],
    "adequacy": ["the adequacy study's requirement with its storage at the scaled credits", "Dots are the adequacy"],
    "no ldes": ["LDES is not built"],
    "table and no shortage": ["(set by the table)", "old 100%"],
    "fifteen": ["peak demand of 60 GW", "firm GW", "$bn", "of existing plant retires", "Gas with CCS 92%", "5% more"],
    "fixed storage": [
        "which lasts 10 hours",
        "A capacity limit holds it",
        "In its one weather year",
        "old-pumped at 10 hours counts as",
    ],
    "free storage": ["old-pumped has no fixed cost", "no bar: old-pumped"],
    "retiring storage": ["old-pumped retires; at 10 hours", "old-pumped retires here"],
    "nothing new": ["all 150.0 MW of existing plant is kept, and nothing is new", "has a fixed cost to recover"],
}
UNSAID = {
    "adequacy": ["not simulated", "is the optimal mix's accredited"],
    "usual": ["GW", "billion", "retires", "A capacity limit"],
    "fifteen": ["0 MW", "firm MW at", "$m", "million", "Power (MW)", "capacity (MW)", "No price cap (MW)"],
    "fixed storage": ["breaks even", "48 hours", "built to last"],
    "free storage": ["breaks even", "48 hours", "is not built"],
    "retiring storage": ["is not built", "48 hours", "tighter"],
}


def all_words(view):
    texts = [str(headline.read(view.result(), view.display)) for headline in HEADLINES]
    for chart in CHARTS.values():
        card = view.card(chart)
        texts += [card.title, card.caption, str(card.table), str(card.figure and card.figure["layout"])]
    return " ".join(texts)


@pytest.mark.parametrize("case", CASES)
@pytest.mark.integration
def test_every_card_draws(service, case):
    unfitted = {} if case in ("usual", "hostile name") else {"segments": 0}  # the fit is most of a small study's time
    request = service.request(SMALL | {"steps": 150} | unfitted | CASES[case])
    view = View(service, request, UrlOptions(limits=(request.scenario.ei, 0.1)))
    for wanted in view.requests(CHARTS.values()):
        service.workspace.compute(wanted)
    view = read_view(service, view.query)
    assert view.request == request
    said = all_words(view)
    assert [text for text in SAID.get(case, []) if text not in said] == []
    assert [text for text in UNSAID.get(case, []) if text in said] == []
    for chart in CHARTS.values():
        card = view.card(chart)
        words = f"{card.title} {card.caption} {card.table.body if card.table else ''}".split()
        assert card.title
        assert not {"nan", "None", "inf"} & {word.strip("%$,.'[]") for word in words}
        if card.figure:
            figure = checked(card.figure)
            assert figure.layout.xaxis.title.text or figure.layout.yaxis.title.text
            assert card.rows
    assert all(headline.read(view.result(), view.display)[0] for headline in HEADLINES)


def test_a_download_holds_the_cards_numbers(service, client):
    request = service.request(SMALL)
    assert client.get(f"/download/mix.csv?{request.query()}").status_code == 404
    result = service.workspace.compute(request)
    rows = csv.DictReader(io.StringIO(client.get(f"/download/mix.csv?{request.query()}").data.decode("utf-8-sig")))
    wind = next(row for row in rows if (row["run"], row["technology"]) == ("e_cm", "wind"))
    assert float(wind["capacity_mw"]) == result["runs"]["e_cm"]["capacity_mw"]["wind"]


def test_text_stays_text_in_a_spreadsheet():
    assert to_csv([{"name": "=1+1", "value": -2.5}]).decode("utf-8-sig").splitlines() == ["name,value", "'=1+1,-2.5"]
