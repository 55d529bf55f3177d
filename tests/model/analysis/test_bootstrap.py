import numpy as np
import pytest

from ldes_model import Scenario, run_study, synthetic_weather
from ldes_model.analysis.bootstrap import bootstrap_mean, bootstrap_ratios
from ldes_model.credits import cautions
from tests.helpers import SMALL, two_years


def test_the_bootstrap_interval_of_a_mean_is_the_textbooks():
    values = np.random.default_rng(0).normal(10, 2, 400)
    error = 1.645 * values.std() / 20
    assert bootstrap_mean(values, 0) == pytest.approx((values.mean() - error, values.mean() + error), abs=0.1 * error)


@pytest.mark.parametrize(("short_years", "has_interval"), [(0, False), (1, False), (4, False), (5, True)])
def test_an_interval_needs_five_years_that_bear_on_it(short_years, has_interval):
    yearly = np.where(np.arange(40) < short_years, 1.0 + np.arange(40), 1e-9)
    assert (bootstrap_mean(yearly, 1e-6) is not None) == has_interval
    assert (bootstrap_ratios(yearly[None] ** 2, yearly, 1e-6) is not None) == has_interval


def test_two_years_give_notes_and_no_interval_anywhere():
    result = run_study(Scenario(**SMALL, segments=0), two_years())
    ends = [
        value
        for rows in result["tables"].values()
        for row in rows
        for name, value in row.items()
        if name.endswith(("_low", "_high"))
    ]
    assert len(ends) > 200
    assert set(ends) == {None}
    assert "too few weather years to give those credits a 90% interval" in " ".join(result["notes"])


@pytest.mark.parametrize("rule", ["eue", "missing_money"])
def test_every_interval_holds_its_figure(rule):
    result = run_study(
        Scenario(steps=300, voll=5000, price_cap=600, ei=15, segments=0, accreditation=rule), synthetic_weather(12)
    )
    tables = result["tables"]
    same_mix = [row for row in tables["cost_recovery"] if row["run"] == "eom_pc_opt_mix"]
    for rows, figure, end in (
        (tables["credits"], "credit", "band"),
        (tables["net_cone"], "eue_credit", "eue_credit"),
        (tables["welfare"], "eue_pct", "eue_pct"),
        (same_mix, "missing_pct", "missing_pct"),
    ):
        with_interval = [row for row in rows if row[f"{end}_low"] is not None]
        assert any(row[f"{end}_high"] > 1.1 * row[f"{end}_low"] for row in with_interval)
        assert all(row[f"{end}_low"] - 1e-9 <= row[figure] <= row[f"{end}_high"] + 1e-9 for row in with_interval)
    if rule == "missing_money":
        band = result["credit_curves"]["band"]
        assert band["low"]["wind"] < result["credit_curves"]["generators"]["wind"] < band["high"]["wind"]


@pytest.mark.parametrize(("years", "has_interval"), [(4, False), (5, True)])
def test_more_draws_do_not_make_more_weather(years, has_interval):
    yearly = np.arange(1.0, years + 1)
    drawn = np.concatenate([yearly + 0.5, yearly - 0.5, yearly])
    assert (bootstrap_mean(drawn, 0, draws=3) is not None) == has_interval
    assert bootstrap_mean(drawn, 0, draws=3) == bootstrap_mean(yearly, 0)
    np.testing.assert_equal(
        bootstrap_ratios(drawn[None] + 1, drawn, 0, 3), bootstrap_ratios(yearly[None] + 1, yearly, 0)
    )


def test_a_credit_above_one_and_a_poor_fit_are_named():
    credits = {"ccgt": 1.0, "wind": 1.004, "ldes": {"hours": [1, 2], "credit": [0.5, 1.06]}}
    (note,) = cautions.on_credits_above_one(credits, "marginal", "why")
    assert note.text == "The highest marginal capacity credit is above 1 for LDES (1.06): why."
    fits = {"battery": {"r_squared": 0.98}, "ldes": {"r_squared": 0.9799}, "flat": {"r_squared": None}}
    (note,) = cautions.on_poor_fits({"stores": fits})
    assert "under 0.98 for LDES (0.979)." in note.text
