"""The chain engine against committed results of the cvxpy statement of the model, on the built-in synthetic weather.

These need no outside data, so that any clone checks the economics at the paper's size. The tolerances are those of the
tests on the real weather.
"""

import pytest

from ldes_model import Scenario, run_study
from tests.synthetic_reference import CASES, stored


@pytest.fixture(scope="module", params=CASES)
def ours_and_reference(request):
    return run_study(Scenario(**CASES[request.param], engine="chain")), stored(request.param)


def test_energy_only_runs(ours_and_reference):
    result, reference = ours_and_reference
    least_mw = result["settings"]["peak_mw"] / 1000
    for name in ("eom_voll", "eom_pc"):
        ours, theirs = result["runs"][name], reference["runs"][name]
        assert (ours["engine"], theirs["engine"]) == ("chain", "piqp")
        assert ours["total_cost"] == pytest.approx(theirs["total_cost"], rel=1e-4)
        for field in ("capacity_mw", "energy_mwh"):
            assert ours[field] == pytest.approx(theirs[field], rel=0.01, abs=least_mw)
        for field in ("mean_price", "carbon_price", "eue_pct"):
            assert ours[field] == pytest.approx(theirs[field], rel=0.01)


def test_capacity_credits(ours_and_reference):
    result, reference = ours_and_reference
    for name, theirs in reference["credits"].items():
        if isinstance(theirs, dict):
            assert result["credits"][name]["hours"] == pytest.approx(theirs["hours"], rel=0.01)
            assert result["credits"][name]["credit"] == pytest.approx(theirs["credit"], abs=0.005)
        else:
            assert result["credits"][name] == pytest.approx(theirs, abs=0.005)


def test_the_capacity_market(ours_and_reference):
    result, reference = ours_and_reference
    least_mw = result["settings"]["peak_mw"] / 100
    built = reference["runs"]["e_cm"]["capacity_mw"]
    assert result["runs"]["e_cm"]["capacity_mw"] == pytest.approx(built, rel=0.03, abs=least_mw)
    assert result["net_cone"] == pytest.approx(reference["net_cone"], rel=1e-3)
    assert result["capacity_target_mw"] == pytest.approx(reference["capacity_target_mw"], rel=0.01)


@pytest.mark.parametrize("ours_and_reference", ["risk"], indirect=True)
def test_risk_averse_investors(ours_and_reference):
    result, reference = ours_and_reference
    assert set(reference["averse"]) == {"eom_voll", "eom_pc", "e_cm"}
    for name, theirs in reference["averse"].items():
        assert result["risk"]["runs"][name]["capacity_mw"] == pytest.approx(theirs["capacity_mw"], rel=0.03, abs=1)
