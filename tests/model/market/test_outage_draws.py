"""The outage seed, several draws of outages and the peak's basis, in the market's runs."""

import numpy as np
import pytest
from scipy.stats import binom

from ldes_model import Generator, InputError, Scenario, run_dispatch, run_study
from ldes_model.analysis.bootstrap import MIN_YEARS
from ldes_model.analysis.cap_and_floor import settlement
from ldes_model.analysis.investor import investors_of
from ldes_model.foresight.timeline import build_timeline
from ldes_model.inputs.outages import available_share
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.inputs.technologies import SampledOutages
from ldes_model.results.notes import NoteCode
from ldes_model.results.result import drawn_years
from ldes_model.study.assemble import assemble
from ldes_model.study.duration import estimated_seconds
from ldes_model.study.goals import require_enough_memory, stages_of
from tests.helpers import study_of, two_years
from tests.model.adequacy.systems import years_of

OLD = Generator(name="old", min_mw=50, max_mw=50, variable_cost=70, units=5, outage_rate=0.1)
FLEET = Scenario(
    generators=[{"name": "ccgt"}, {"name": "wind"}, OLD],
    stores=[{"name": "ldes", "min_mw": 5, "min_hours": 50}],
    years="1-2",
    steps=60,
    price_cap=1000,
)
DRAWN = FLEET.replace(outage_draws=3)


def units_up(scenario):
    return study_of(scenario).intervals.units_up["old"]


def test_the_default_seed_gives_the_released_sample():
    assert available_share(SampledOutages("old", 5, 0.1, 50), 1, 8760).sum() == pytest.approx(7877.2)


def test_the_first_draw_is_the_single_one_and_every_other_is_new():
    drawn = units_up(DRAWN)
    assert np.array_equal(drawn[:2], units_up(FLEET))
    reseeded = units_up(DRAWN.replace(outage_seed=1))
    assert len({row.tobytes() for row in (*drawn, *reseeded)}) == 12
    assert np.array_equal(study_of(DRAWN).intervals.demand_mw, np.tile(study_of(FLEET).intervals.demand_mw, (3, 1)))


@pytest.mark.integration
def test_more_draws_bring_unserved_energy_to_its_exact_value():
    """Five units of 24 MW face a flat 100 MW, and nothing else is worth building."""
    plant = OLD.replace(min_mw=120, max_mw=120, outage_rate=0.05)
    too_dear = Generator(name="entrant", capex_per_kw=20_000, variable_cost=5000)
    scenario = Scenario(
        generators=[plant, too_dear], stores=[], reference="entrant", flexible_mw=0, voll=5001, steps=8760
    )
    study = study_of(scenario.replace(price_cap=5001, outage_draws=20), years_of(np.ones(8760)))
    run = study.run("eom_voll")["eom_voll"]["run"]
    up = np.arange(6)
    exact = 8760 * binom.pmf(up, 5, 0.95) @ np.maximum(100 - 24 * up, 0)
    error = np.std(run["yearly_unserved_mwh"], ddof=1) / 20**0.5
    assert 0 < error < 0.1 * exact
    assert run["eue_mwh"] == pytest.approx(exact, abs=3 * error)


@pytest.mark.parametrize("basis", ["highest", "mean_annual"])
def test_the_market_and_foresight_share_their_peak_and_their_first_draw(basis):
    scenario = DRAWN.replace(peak_basis=basis, outage_seed=5, steps=8760)
    intervals = study_of(scenario).intervals
    peaks = intervals.demand_mw.max(axis=1)
    assert peaks.max() > peaks.mean()
    assert (peaks.max() if basis == "highest" else peaks.mean()) == pytest.approx(100)
    timeline = build_timeline(scenario, two_years())
    assert timeline.years == (1, 2)
    assert timeline.yearly(timeline.demand_mw) == pytest.approx(intervals.yearly(intervals.demand_mw)[:2])
    assert timeline.yearly(timeline.units_up["old"]) == pytest.approx(intervals.yearly(intervals.units_up["old"])[:2])


@pytest.fixture(scope="module")
def result():
    return run_study(DRAWN, two_years())


def test_years_are_counted_once_and_listed_for_each_draw(result):
    assert result["years"] == [1, 2]
    assert drawn_years(result) == [(1, 1), (2, 1), (1, 2), (2, 2), (1, 3), (2, 3)]
    rows = [
        row for row in result["tables"]["yearly_net_revenue"] if (row["run"], row["technology"]) == ("eom_voll", "wind")
    ]
    assert [(row["year"], row["draw"]) for row in rows] == drawn_years(result)
    cost = result["runs"]["eom_voll"]["revenues"]["wind"]["fixed_cost"]
    assert np.mean([row["net_revenue"] for row in rows]) == pytest.approx(0, abs=1e-4 * cost)
    assert NoteCode.ONE_OUTAGE_DRAW not in result["note_codes"]


def test_five_short_years_of_two_weathers_give_no_interval(result):
    assert np.count_nonzero(result["runs"]["eom_pc"]["yearly_unserved_mwh"]) >= MIN_YEARS
    assert result["credit_evidence"]["years_with_events"] <= 2
    assert result["credit_evidence"]["low"] is None
    for table, end in (("welfare", "eue_pct_low"), ("reliability", "lost_load_hours_low")):
        assert {row[end] for row in result["tables"][table]} == {None}
    assert {row["missing_pct_low"] for row in result["tables"]["cost_recovery"]} == {None}


def test_no_settlement_period_spans_two_draws(result):
    scenario = DRAWN.replace(basis="share", floor_share=100, cap_share=100, kept=0, settle_years=5)
    rows = [row for row in settlement(result, scenario.terms) if row["run"] == "eom_voll"]
    assert [(row["draw"], row["period"]) for row in rows] == [(1, 1), (1, 1), (2, 2), (2, 2), (3, 3), (3, 3)]
    after = np.array([row["net_revenue_after"] for row in rows])
    assert after.reshape(3, 2).sum(axis=1) == pytest.approx([0, 0, 0], abs=1e-3)
    run = result["runs"]["eom_voll"]
    cost = run["revenues"]["ldes"]["fixed_cost"]
    revenue = cost + np.array(run["revenues"]["ldes"]["yearly_net_revenue"])
    investor = investors_of(scenario, scenario.terms)[-1]
    assert investor.payoff(revenue, run["capacity_mw"]["ldes"], run["energy_mwh"]["ldes"]) == pytest.approx(
        cost + after
    )


def test_the_dispatch_and_the_shortages_name_their_draw():
    frame = run_dispatch(DRAWN, two_years(), run="eom_pc_opt_mix")
    starts = frame["start"].to_numpy().reshape(3, -1)
    single = run_dispatch(FLEET, two_years(), run="eom_voll")
    assert "draw" not in single
    assert (starts == single["start"].to_numpy()).all()
    unserved = (frame["unserved_mw"] * frame["hours"]).groupby([frame["year"], frame["draw"]]).sum()
    stress = assemble(DRAWN, SYNTHETIC, study_of(DRAWN).run("stress"))["stress"]
    assert stress["event_count"] == len(stress["events"]) > 0
    for event in stress["events"]:
        unserved[event["year"], event["draw"]] -= event["unserved_mwh"]["eom_pc_opt_mix"]
    assert unserved.to_numpy() == pytest.approx(0, abs=0.01)


def test_draws_cost_the_time_and_memory_of_as_many_years():
    stages = stages_of("study", FLEET)
    assert estimated_seconds(stages, DRAWN, 2) == pytest.approx(estimated_seconds(stages, FLEET, 6))
    vast = FLEET.replace(years="", steps=8760)
    require_enough_memory(vast.replace(generators=Scenario().generators, outage_draws=100), range(1, 3), ["wind"])
    with pytest.raises(InputError, match="outage draws"):
        require_enough_memory(vast.replace(outage_draws=100), range(1, 201), ["wind"])
