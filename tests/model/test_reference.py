"""The paper's size on the real 40 years, against an independent solution."""

import numpy as np
import pytest

every_limit = pytest.mark.parametrize("ei", ["15", "5", "1", "0.1"])


@every_limit
@pytest.mark.parametrize("name", ["eom_voll", "eom_pc"])
def test_energy_only_runs(real_study, reference, ei, name):
    ours, theirs = real_study(ei)["runs"][name], reference[ei]["runs"][name]
    assert ours["engine"] == "chain"
    assert ours["total_cost"] == pytest.approx(theirs["total_cost"], rel=1e-4)
    for field in ("capacity_mw", "energy_mwh"):
        assert ours[field] == pytest.approx(theirs[field], rel=0.01, abs=0.1)
    for field in ("mean_price", "carbon_price", "eue_pct"):
        assert ours[field] == pytest.approx(theirs[field], rel=0.01)


@every_limit
def test_credits(real_study, reference, ei):
    ours = real_study(ei)["credits"]
    for name, theirs in reference[ei]["credits"].items():
        if isinstance(theirs, dict):
            at_theirs = np.interp(theirs["hours"], ours[name]["hours"], ours[name]["credit"])
            assert at_theirs.tolist() == pytest.approx(theirs["credit"], abs=0.005)
            assert real_study(ei)["credit_curves"]["stores"][name]["r_squared"] > 0.99
        else:
            assert ours[name] == pytest.approx(theirs, abs=0.005)


@every_limit
def test_the_capacity_market(real_study, reference, ei):
    ours, theirs = real_study(ei), reference[ei]
    assert ours["runs"]["e_cm"]["capacity_mw"] == pytest.approx(theirs["runs"]["e_cm"]["capacity_mw"], rel=0.03, abs=1)
    assert ours["net_cone"] == pytest.approx(theirs["net_cone"], rel=1e-3)
    assert ours["capacity_target_mw"] == pytest.approx(theirs["capacity_target_mw"], rel=0.01)
