import re

import pytest

from tests.helpers import SMALL, SMALL_FLAGS, hourly_table, run_cli

RUN_FIELDS = {
    "capacity_mw",
    "energy_mwh",
    "total_cost",
    "welfare_loss_pct",
    "eue_pct",
    "mean_price",
    "price_cv",
    "carbon_price",
    "capacity_price",
    "engine",
    "certificate",
}


def test_json_has_the_published_shape_and_fills_the_shared_cache(capsys, workspace):
    ran = run_cli(capsys, "solve", *SMALL_FLAGS, "--json")
    result = ran.json
    assert list(result["runs"]) == ["eom_voll", "eom_pc_opt_mix", "e_cm", "eom_pc"]
    assert all(run.keys() >= RUN_FIELDS for run in result["runs"].values())
    assert len(result["credits"]["ldes"]["credit"]) == 56
    assert result["data"]["synthetic"]
    assert result["runs"]["eom_pc"]["welfare_loss_pct"] < 0 < result["net_cone"]
    assert "Measuring capacity credits" in ran.err
    assert workspace.is_done(workspace.request(SMALL))
    assert run_cli(capsys, "solve", *SMALL_FLAGS, "--json") == (0, ran.out, "")


def test_one_run_from_a_file_without_the_cache_leaves_nothing_behind(capsys, tmp_path, home):
    hourly_table().to_csv(tmp_path / "mine.csv.gz", index=False)
    flags = "--data", tmp_path / "mine.csv.gz", "--steps", 50, "--run", "eom_voll", "--no-cache", "--json"
    result = run_cli(capsys, "solve", *flags).json
    assert (list(result["runs"]), result["years"], result["data"]["synthetic"]) == (["eom_voll"], [2021], False)
    assert not home.exists()


def test_a_file_is_then_known_by_name_and_a_changed_one_does_not_replace_it(capsys, tmp_path):
    def cost(data):
        return run_cli(capsys, "solve", "--data", data, "--steps", 50, "--run", "eom_voll", "--json").json["runs"]

    hourly_table().to_csv(tmp_path / "mine.csv", index=False)
    first = cost(tmp_path / "mine.csv")
    hourly_table().assign(wind=0.1).to_csv(tmp_path / "mine.csv", index=False)
    assert cost(tmp_path / "mine.csv") != first == cost("mine")


def test_the_table_says_that_the_weather_is_synthetic(capsys):
    out = run_cli(capsys, "solve", *SMALL_FLAGS, "--run", "eom_pc").out
    assert "Synthetic weather" in out
    assert "Welfare loss" in out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--ei", "0"), "(ei) must be a number from 0.1 to 1,000"),
        (("--voll", "lots"), "(voll) must be a number from 5,000 to 50,000"),
        (("--price-cap", "30000"), "from 500 to VOLL (20,300)"),
        (("--credit-scale", "-1"), "from 0.5 to 1.5"),
        (("--years", "1985-1990"), "from 1 to 40"),
        (("--data", "nowhere.csv"), "neither a file nor a stored data set"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(capsys, flags, message):
    ran = run_cli(capsys, "solve", *flags)
    assert (ran.code, ran.out, ran.err.count("\n")) == (2, "", 1)
    assert message in ran.err


def test_comparisons_and_a_checked_credit(capsys):
    result = run_cli(capsys, "solve", *SMALL_FLAGS, "--compare", "ei=1,5", "--check", "ldes:48", "--json").json
    assert [row["ei"] for row in result["comparisons"]["ei"]["prices"]] == [1] * 4 + [5] * 4
    points = result["credits"]["ldes"]
    assert result["credit_check"]["fast"] == pytest.approx(points["credit"][points["hours"].index(48)])
    assert result["credit_check"]["literal"] == pytest.approx(result["credit_check"]["fast"], abs=0.005)


def test_the_table_fits_80_columns_and_spells_out_its_abbreviations(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    printed = run_cli(capsys, "solve").out
    for label in ("EUE, %", "Simulated LOLE, h a year"):
        figures = r"( +[\d.]+){4}\n"
        assert re.search(rf"\n{label}{figures}  90% interval, from{figures}  to{figures}", printed)
    assert re.search(r"\nCapacity price, \$/MW a year( +[\d,]+){4}\n", printed)
    for term in ("expected unserved energy", "loss-of-load expectation"):
        assert term in " ".join(printed.split())


@pytest.mark.parametrize("columns", [80, 60])
@pytest.mark.integration
def test_a_narrow_terminal_cuts_no_figure_short(capsys, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    printed = run_cli(capsys, "solve", *SMALL_FLAGS, "--peak-mw", 900, "--flexible-mw", 18).out
    assert "Welfare" in printed
    assert "…" not in printed
