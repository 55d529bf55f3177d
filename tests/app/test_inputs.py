import io

import pytest

from ldes_dash.pages.view import read_view
from ldes_model import InputError, Scenario
from ldes_model.inputs.scenario_file import read_toml, scenario_toml, with_technologies
from tests import publishers
from tests.helpers import hourly_table, run_cli
from tests.model.inputs import shapes

SCENARIO = """
format = 1
data = "mine.csv"
ei = 5
steps = 200

[generators.offshore]
[generators]
solar = false

[stores.ldes]
capex_per_kwh = 5

[stores."my flow"]
capex_per_kw = 300
capex_per_kwh = 20
charge_efficiency = 0.9
discharge_efficiency = 0.9
"""


@pytest.mark.integration
def test_a_data_set_is_added_listed_solved_and_removed(capsys, tmp_path, workspace):
    files = [make(tmp_path) for make in (publishers.neso, publishers.ninja_wind_country, publishers.ninja_solar_point)]
    assert run_cli(capsys, "data", "add", *files, "--dry-run").code == 0
    assert workspace.datasets.stored() == []
    added = run_cli(capsys, "data", "add", *files, "--name", "[b]../ours", "--column", "wind=national")
    assert "converted from Europe/London" in added.out
    assert "[b]../ours" in run_cli(capsys, "data", "list").out
    solved = run_cli(capsys, "solve", "--data", "[b]../ours", "--steps", 50, "--run", "eom_voll", "--json")
    assert solved.json["years"] == [2021]
    clash = run_cli(capsys, "data", "add", *files, "--name", "[b]../ours")
    assert clash.code == 2
    assert "already called" in clash.err
    assert run_cli(capsys, "data", "remove", "[b]../ours").code == 0
    assert list(workspace.datasets.folder.iterdir()) == []
    assert "built in" in run_cli(capsys, "data", "remove", "synthetic").err


def test_damaged_series_give_a_message_and_the_file_mends_them(tmp_path, workspace):
    hourly_table().to_csv(tmp_path / "mine.csv", index=False)
    info = workspace.datasets.add_file(tmp_path / "mine.csv")
    next(workspace.datasets.folder.glob("*.parquet")).write_bytes(b"PAR1")
    with pytest.raises(InputError, match="missing or damaged"):
        workspace.datasets.load(info)
    assert workspace.datasets.load(workspace.datasets.add_file(tmp_path / "mine.csv")).fingerprint == info.fingerprint


def test_a_scenario_file_changes_adds_and_removes_technologies(capsys, tmp_path):
    table = hourly_table()
    table.assign(offshore=table["wind"] ** 0.5).to_csv(tmp_path / "mine.csv", index=False)
    (tmp_path / "study.toml").write_text(SCENARIO)
    result = run_cli(
        capsys, "solve", "--scenario", tmp_path / "study.toml", "--ei", 2, "--run", "eom_voll", "--json"
    ).json
    assert list(result["runs"]["eom_voll"]["capacity_mw"]) == ["ccgt", "wind", "offshore", "battery", "ldes", "my flow"]
    assert result["runs"]["eom_voll"]["capacity_mw"]["my flow"] > 1
    assert (result["settings"]["ei"], result["settings"]["stores"][1]["capex_per_kwh"]) == (2, 5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("ei = ", "not valid TOML"),
        ("format = 9", "format"),
        ("[stores.ldes]\ncharge_efficiency = 60", "'ldes'.*0.05 to 1"),
        ("[stores]\nbatery = false", "cannot be removed"),
        ("stores = 3", "as a table"),
        ('[generators.offshore]\nseries = "tidal"', "series 'tidal'"),
        ("[stores.new]\ncapex_per_kw = 1", "capex_per_kwh"),
    ],
)
def test_a_bad_scenario_file_names_the_cause(tmp_path, workspace, text, cause):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        workspace.request(with_technologies(read_toml(tmp_path / "study.toml")))


def test_edits_survive_a_link_and_a_file_and_change_the_key(service, tmp_path):
    storage_units = [
        {"name": "ldes", "capex_per_kwh": 5},
        {"name": "iron-air"},
        {**dict(Scenario().stores[0]), "name": 'a "b" &c'},
    ]
    request = service.request({"stores": storage_units, "derating": "1:0.5"})
    assert read_view(service, request.query()).request == request
    assert request.stage_keys["eom_voll"] != service.request({}).stage_keys["eom_voll"]
    (tmp_path / "study.toml").write_text(scenario_toml(request.scenario, "synthetic"))
    assert service.request(with_technologies(read_toml(tmp_path / "study.toml"))) == request


def test_the_template_can_be_uploaded(client, workspace):
    template = client.get("/download/template.csv").data
    answer = client.post("/forms/add-data", data={"files": (io.BytesIO(template), "t.csv"), "name": "mine"})
    assert answer.status_code == 200
    assert workspace.datasets.named("mine").series == ("wind", "solar")


def test_solve_reads_a_folder_as_data_add_does(capsys, tmp_path, workspace):
    (tmp_path / "ours").mkdir()
    table = hourly_table()
    for name in ("demand", "wind", "solar"):
        table[["time", name]].to_csv(tmp_path / "ours" / f"{name}.csv", index=False)
    (tmp_path / "study.toml").write_text('data = "./ours"')
    quick = "--steps", 50, "--run", "eom_voll", "--json"
    solved = run_cli(capsys, "solve", "--data", tmp_path / "ours", *quick).json
    assert solved == run_cli(capsys, "solve", "--scenario", tmp_path / "study.toml", *quick).json
    assert run_cli(capsys, "data", "add", tmp_path / "ours", "--name", "added").code == 0
    assert (solved["data"]["name"], solved["data"]["fingerprint"]) == (
        "ours",
        workspace.datasets.named("added").fingerprint,
    )


def test_a_missing_series_says_how_to_add_it(capsys, tmp_path):
    hourly_table().drop(columns="solar").to_csv(tmp_path / "mine.csv", index=False)
    assert "data add FILES --column solar=COLUMN" in run_cli(capsys, "solve", "--data", tmp_path / "mine.csv").err


def test_the_preview_lists_the_zones_and_takes_the_answer(client):
    content = shapes.long(zones=("AA", "<b>")).to_csv(index=False).encode()

    def preview(**form):
        return client.post("/forms/preview-data", data={"files": (io.BytesIO(content), "all.csv"), **form}).json["html"]

    asking = preview()
    assert '<select name="zone" class="asked">' in asking
    assert '<option value="AA">' in asking
    assert "<b>" not in asking
    assert asking.count('name="zone"') == 1
    assert "1,040 MW" in preview(zone="<b>")


def test_the_command_lists_the_zones_and_takes_the_answer(capsys, tmp_path, workspace):
    files = shapes.write(tmp_path, {"load.csv": shapes.wide("demand"), "wind.csv": shapes.wide("wind")})
    assert "AA, BB, CC" in run_cli(capsys, "data", "add", *files).err
    assert run_cli(capsys, "data", "add", *files, "--zone", "BB", "--header-row", "load.csv=1").code == 0
    weather = workspace.datasets.load(workspace.datasets.named("load"))
    assert list(weather.availability["wind"]) == list(shapes.year(1)["wind"])
