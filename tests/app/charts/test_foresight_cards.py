"""What the Foresight view says, at the edges too."""

import pandas as pd
import pytest

from ldes_dash.cards.card import DisplayOptions
from ldes_dash.charts.catalogue import CHARTS
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import View
from ldes_model.inputs.technologies import PAPER_STORAGE
from tests.app.charts.figures import checked
from tests.app.charts.fleets import PUMPED
from tests.helpers import SMALL, SMALL_FLAGS, run_cli

HOSTILE = '=<b onclick="x">%{y}'
CASES = {
    "usual": ({"years": "1-3"}, ["Seeing 2 days ahead", "LDES would on average ask", "The mix is not rebuilt"]),
    "no storage": ({"stores": []}, ["Even a day's forecast", "builds no storage", "none has water values"]),
    "short storage": ({"stores": [PUMPED | {"min_mw": 5, "max_mw": 5}], "years": "1"}, ["old-pumped is valued at a"]),
    "no flexible demand": ({"flexible_mw": 0, "years": "1", "steps": 60, "look_ahead_hours": 30}, ["30 hours ahead"]),
    "60 GW": ({"peak_mw": 60_000, "flexible_mw": 1200}, ["GWh a year unserved", "$bn"]),
    "hostile name": ({"stores": [PAPER_STORAGE[1].replace(name=HOSTILE)]}, [f"Half full, {HOSTILE} would"]),
}


@pytest.mark.parametrize("case", CASES)
@pytest.mark.integration
def test_every_card_draws_and_says_what_is_so(service, case):
    changes, phrases = CASES[case]
    view = View(service, service.request({**SMALL, "segments": 0, "look_ahead_hours": 48, **changes}))
    charts = TABS["/foresight"].charts
    for request in view.requests(charts):
        service.workspace.compute(request)
    cards = [view.card(chart) for chart in charts]
    words = " ".join(f"{card.title} {card.caption} {card.table}" for card in cards)
    for phrase in phrases:
        assert phrase in words
    assert "nan" not in words.split()
    for card in cards:
        if card.figure:
            checked(card.figure)
    curve = view.result(view.variants(CHARTS["look-aheads"])[0])["look_aheads"]["eom_voll"]
    both = view.result()["foresight"]["runs"]["eom_voll"]
    assert curve[-1]["total_cost"] == both["perfect"]["total_cost"]
    if "look_ahead_hours" not in changes:
        assert curve[1]["extra_cost_pct"] == both["extra_cost_pct"]


@pytest.mark.integration
def test_a_credit_is_worded_as_an_interval_or_not_at_all_and_earlier_results_still_draw(workspace):
    result = workspace.compute(workspace.request({**SMALL, "segments": 0, "look_ahead_hours": 48}))

    def card_with(credit):
        changed = {**result, "foresight": {**result["foresight"], "credits": {"ldes": credit}}}
        return CHARTS["foresight-stores"].draw([changed], DisplayOptions())

    measured = result["foresight"]["credits"]["ldes"]
    assert card_with(measured).title.startswith("Too few years have a shortage")
    earlier = {"limited": 0.56, "perfect": 0.8}
    assert "%" not in card_with(earlier).title
    assert card_with(earlier | {"limited_low": 0.4, "limited_high": 0.7}).title.endswith("a credit of 40% to 70%")
    card = card_with(earlier | {"limited_low": 0.4, "limited_high": 0.7, "perfect_low": 0.6, "perfect_high": 0.9})
    assert "a credit of 40% to 70%, against 60% to 90% with" in card.title
    assert [row[1] for row in card.table.body] == ["80%\n60% to 90%", "56%\n40% to 70%"]


@pytest.mark.integration
def test_the_command_line_prints_it_and_a_sweep_tabulates_it(capsys, tmp_path, workspace):
    printed = " ".join(run_cli(capsys, "solve", *SMALL_FLAGS, "--look-ahead-hours", "48").out.split())
    assert "Seeing 2 days ahead, the optimal mix leaves" in printed
    assert "none can be held out" in printed
    out = tmp_path / "sweep.csv"
    assert (
        run_cli(capsys, "sweep", *SMALL_FLAGS, "--look-ahead-hours", "48,336", "--workers", "1", "--out", out).code == 0
    )
    optimal = pd.read_csv(out).query("run == 'eom_voll'").set_index("look_ahead_hours")
    assert optimal.loc[48, "limited_extra_cost_pct"] > optimal.loc[336, "limited_extra_cost_pct"] >= 0
    assert optimal.loc[48, "perfect_total_cost"] == pytest.approx(optimal.loc[336, "perfect_total_cost"], rel=1e-9)
