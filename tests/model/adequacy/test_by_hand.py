"""Fleets with no sampled outages, whose shortages and de-rating factors can be worked out on paper."""

import numpy as np
import pytest

from ldes_model import Generator, run_adequacy
from ldes_model.adequacy.fleet import installed as installed_mix
from tests.model.adequacy.systems import adequacy_of, factor, installed, storage, years_of

PLANT = Generator(name="plant", max_mw=80)
EVENING = 24 * 40 + 16  # 16:00 on 10 February


def with_peak(values, at=EVENING, years=1):
    demand = np.full(8760 * years, 50.0)
    demand[at : at + len(values)] = values
    return demand


def test_with_no_storage_a_factor_is_the_share_of_the_shortage_that_is_covered():
    """Demand of 100, 97, 94, 91 and 88 MW meets 80. With 11 MW more, the first three hours stay short by 9, 6 and 3."""
    sun = np.zeros(8760)
    sun[EVENING] = 0.6
    plants = [
        PLANT,
        Generator(name="pv", capex_per_kw=1, series="sun"),
        Generator(name="old", max_mw=0, outage_rate=0.1),
    ]
    found = adequacy_of(installed(plants, [storage("new")]), years_of(with_peak([100, 97, 94, 91, 88]), sun=sun))

    assert [found["as_is"][name] for name in ("lole_hours", "eue_mwh", "events_per_year")] == [5, 70, 1]
    assert found["as_is"]["lole_hours_se"] == 0
    assert found["firm_mw_to_standard"] == pytest.approx(11, abs=1e-3)
    assert found["at_standard"]["lole_hours"] == 3
    assert found["at_standard"]["eue_mwh"] == pytest.approx(18, abs=3e-3)
    credits = found["credits"]
    assert [credits[name] for name in ("plant", "pv", "old")] == pytest.approx([1, 0.2, 0.9])
    assert [factor(credits, "new", hours) for hours in (0.5, 1, 2, 3, 8)] == pytest.approx([1 / 6, 1 / 3, 2 / 3, 1, 1])
    assert found["requirement_mw"] == pytest.approx(91, abs=1e-3)
    assert found["shortages"]["lole_by_month_and_hour"][1][15:20] == [0, 1, 1, 1, 0]
    assert (found["shortages"]["event_hours"], found["shortages"]["events_per_year"]) == ([3], [1])


def test_storage_that_runs_dry_makes_the_hours_before_the_shortage_count():
    """Ten hours are 20 MW short, and 30 MW of storage holds 90 MWh.

    With x MW more it lasts 90 / (20 - x) hours, which must be 7 to lose only 3: x = 50 / 7. A firm MW then helps in all
    ten hours, and a MWh of storage once, so h hours of storage are worth h / 10.
    """
    stores = [storage("old", mw=30, hours=3), storage("new", outage_rate=0.2)]
    found = adequacy_of(installed([PLANT], stores), years_of(with_peak([100] * 10)))
    assert (found["as_is"]["lole_hours"], found["as_is"]["eue_mwh"]) == (6, pytest.approx(110))
    assert found["firm_mw_to_standard"] == pytest.approx(50 / 7, abs=1e-3)
    assert factor(found["credits"], "old", 3) == pytest.approx(0.3)
    # Outages take a fifth of its power, which limits only what would last the ten hours.
    assert [factor(found["credits"], "new", hours) for hours in (1, 2, 24)] == pytest.approx([0.1, 0.2, 0.8])
    assert found["derated_mw"] == pytest.approx({"plant": 80, "entrant": 0, "old": 9, "new": 0})
    assert found["requirement_mw"] == pytest.approx(80 + 9 + 50 / 7, abs=1e-3)


@pytest.mark.parametrize("years", [1, 2])
def test_a_new_year_brings_no_free_refill(years):
    """The weather's last hours drain the storage, and its first hours come next."""
    demand = with_peak([100, 100], at=0, years=years)
    demand[-2:] = 100
    found = adequacy_of(installed([PLANT], [storage("old", mw=20, hours=2)]), years_of(demand))
    assert found["as_is"]["eue_mwh"] == pytest.approx(40 / years)


def test_charging_pays_the_round_trip():
    """40 MWh go in the first peak. One hour's surplus of 10 MW puts back 10 x 0.8 x 0.5, so 36 of the next 40 are lost."""
    stores = [storage("old", mw=20, hours=2, charge=0.8, discharge=0.5)]
    found = adequacy_of(installed([PLANT], stores), years_of(with_peak([100, 100, 70, 100, 100])))
    assert found["as_is"]["eue_mwh"] == pytest.approx(36)


def test_a_shortage_that_ends_all_at_once_still_gives_factors_and_says_so():
    result = run_adequacy(installed([PLANT], [storage("new")]), years_of(with_peak([100] * 8)))
    assert result["adequacy"]["firm_mw_to_standard"] == pytest.approx(20, abs=1e-3)
    assert factor(result["adequacy"]["credits"], "new", 2) == pytest.approx(0.25)
    assert result["note_codes"] == ["few_simulated_shortages", "standard_not_hit"]


def test_a_fleet_of_nothing_must_buy_all_but_the_top_three_hours():
    found = adequacy_of(installed([]), years_of(with_peak([100, 97, 94, 91, 88])))
    assert found["as_is"]["lole_hours"] == 8760
    assert found["requirement_mw"] == pytest.approx(91, abs=1e-3)


def test_peak_basis_scales_the_highest_or_the_mean_yearly_peak():
    demand = with_peak([60], years=2)
    demand[9000] = 100
    fleet = installed([PLANT])
    assert adequacy_of(fleet, years_of(demand))["as_is"]["eue_mwh"] == pytest.approx(20 / 2)
    assert adequacy_of(fleet.replace(peak_basis="mean_annual"), years_of(demand))["as_is"]["eue_mwh"] == 45 / 2


def test_installed_is_the_maximum_of_what_has_no_capex_and_the_minimum_of_the_rest():
    plants = [
        Generator(name="old", max_mw=30, fom_per_kw=20),
        Generator(name="planned", capex_per_kw=900, min_mw=5, max_mw=50),
    ]
    stores = [storage("dam", mw=10, hours=6, discharge=0.5), storage("ordered", min_mw=2, min_hours=3), storage("new")]
    mix = installed_mix(installed(plants, stores))
    assert mix.capacity_mw == {"old": 30, "planned": 5, "entrant": 0, "dam": 10, "ordered": 2, "new": 0}
    assert mix.energy_mwh == {"dam": 120, "ordered": 6, "new": 0}
