import io
import json
import math
import zipfile
from pathlib import Path

import pytest

from ldes_dash.commands.options import scenario_fields
from ldes_dash.jobs.service import Service
from ldes_dash.pages import tour
from ldes_dash.pages.library import heat_map_slot
from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.pages.tabs import TABS
from ldes_dash.pages.view import read_view
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.workspace import Workspace
from ldes_dash.sweeps.grid import scenarios_of
from ldes_model import InputError
from ldes_model.study.cache import MemoryCache
from tests.helpers import SMALL, hourly_table, run_cli

CACHE = Path(__file__).parents[3] / "cache"
GB = "gb-1980-2019"


def assert_same_study(stored, fresh):
    for name, run in fresh["runs"].items():
        assert stored["runs"][name].keys() == run.keys()
        for field in ("total_cost_rationed", "mean_price", "capacity_price", "eue_pct", "capacity_mw"):
            assert stored["runs"][name][field] == pytest.approx(
                run[field], rel=1e-6 if "cost" in field else 1e-3, abs=1e-6
            )
    assert stored["credits"]["ldes"]["credit"] == pytest.approx(fresh["credits"]["ldes"]["credit"], abs=1e-4)


@pytest.mark.parametrize(
    ("grid", "data", "count"),
    [
        ("synthetic", "synthetic", 270),
        ("gb", GB, 30),
        ("gb-2027", "synthetic", 1),
        ("gb-2030", "synthetic", 5),
        ("gb-2040", "synthetic", 135),
        ("synthetic-400", "synthetic-400", 4),
        *((grid, data, 4) for grid in ("risk", "risk-offered", "foresight") for data in ("synthetic", GB)),
    ],
)
@pytest.mark.integration
def test_the_library_holds_its_whole_grid(workspace, grid, data, count):
    scenarios, _ = scenarios_of(scenario_fields(str(CACHE / f"{grid}.toml"), {}))
    assert len(scenarios) == count
    assert all(workspace.is_done(workspace.request(dict(scenario), data)) for scenario in scenarios)


def test_the_library_is_small_and_holds_no_series():
    assert sum(file.stat().st_size for file in CACHE.glob("*.zip")) < 20e6
    archive = zipfile.ZipFile(CACHE / "gb.zip")
    assert max(member.file_size for member in archive.infolist() if member.filename != "manifest.json") < 40_000
    assert not [name for name in archive.namelist() if b"edges_hour" in archive.read(name)]


@pytest.mark.integration
def test_the_library_is_not_stale(workspace):
    request = workspace.request({"ei": 2, "price_cap": 5000, "voll": 35_000, "credit_scale": 0.8})
    assert_same_study(workspace.result(request), workspace.compute(request, cache=MemoryCache()))


def test_the_real_weathers_library_is_not_stale(workspace, real_study):
    assert_same_study(workspace.result(workspace.request({}, GB)), real_study("1"))


def test_the_library_of_risk_is_not_stale(workspace, real_study):
    settings = {"risk_aversion": 0.5, "contract": "cap_and_floor"}
    stored = workspace.result(workspace.request(settings, GB))["risk"]
    for group, runs in real_study("1", "contract_e_cm", **settings)["risk"].items():
        assert stored[group]["e_cm"]["capacity_mw"] == pytest.approx(runs["e_cm"]["capacity_mw"], rel=0.01)


def test_the_library_of_foresight_is_not_stale(workspace, real_study):
    stored = workspace.result(workspace.request({"look_ahead_hours": 168}, GB))["foresight"]["runs"]["eom_voll"]
    fresh = real_study("1", "foresight_eom_voll", look_ahead_hours=168)["foresight"]["runs"]["eom_voll"]
    assert stored["extra_cost_pct"] == pytest.approx(fresh["extra_cost_pct"], abs=0.01)


@pytest.mark.parametrize("read_only", [False, True])
@pytest.mark.parametrize("data", ["synthetic", GB])
@pytest.mark.integration
def test_a_new_install_shows_every_tab_and_the_whole_tour_without_a_solve(workspace, data, read_only):
    service = Service(workspace, read_only=read_only)
    steps = [tour.step_link(step + 1, {"data": data}).removeprefix("/tour") for step in range(len(tour.STEPS))]
    pages = [(path, f"?data={data}") for path in TABS] + [("/tour", query) for query in steps]
    pages += [("/foresight", f"?data={data}&ei={ei}&look_ahead_hours=168") for ei in (15, 5, 1, 0.1)]
    for path, query in [*pages, ("/", "?preset=gb-2030"), ("/limits", "?data=synthetic-400")]:
        screen = screen_at(service, path, query, "", "page", Shown())
        if data == GB and (path == "/stress" or "look_ahead_hours" in query):
            assert screen.bar.state == "partial"  # a shortage hour by hour would hold the weather itself
        else:
            assert (path, screen.bar.state, "Not solved" in screen.content.html) == (path, "done", False)
    assert service.queue.open_jobs() == []


def test_a_new_solve_on_results_without_their_data_says_what_to_import(client):
    assert (
        "Import its hourly demand, wind and solar for 1980–2019"
        in client.post("/api/studies", json={"data": GB, "ei": 3}).json["error"]
    )


def test_the_heat_map_shows_stored_values_and_nothing_between(service):
    trace = heat_map_slot(read_view(service, "figure=capacity_price&across=price_cap&down=voll&ei=5")).card.figure[
        "data"
    ][0]
    assert (trace["x"], trace["y"]) == (["2,500", "5,000", "7,549"], ["10,000", "20,300", "35,000"])
    assert (
        trace["z"][2][0]
        == service.workspace.result(service.request({"ei": 5, "price_cap": 2500, "voll": 35_000}))["runs"]["e_cm"][
            "capacity_price"
        ]
        / 1000
    )
    assert heat_map_slot(read_view(service, "voll=12000")).card.figure is None


@pytest.fixture
def exported(workspace, tmp_path, capsys):
    hourly_table().to_csv(tmp_path / "mine.csv", index=False)
    request = workspace.request(
        {"steps": 400, "price_cap": 2000}, workspace.datasets.add_file(tmp_path / "mine.csv").name
    )
    result = workspace.compute(request)
    ScenarioCollection(workspace).pin(workspace.reader().current(request), "Ours")
    assert run_cli(capsys, "bundle", "export", tmp_path / "bundle.zip").code == 0
    return (tmp_path / "bundle.zip").read_bytes(), result


def test_one_person_computes_and_another_presents(exported, tmp_path):
    other = Workspace(tmp_path / "other")
    ScenarioCollection(other).import_bundle(exported[0], "bundle.zip")
    (pin,) = ScenarioCollection(other).pins()
    assert pin.name == "Ours"
    assert read_view(Service(other), pin.request.query()).result() == exported[1]


@pytest.mark.integration
def test_imported_results_never_pass_for_other_data_of_the_same_name(exported, tmp_path):
    other = Workspace(tmp_path / "other")
    hourly_table().assign(wind=0.2).to_csv(tmp_path / "mine.csv", index=False)
    other.datasets.add_file(tmp_path / "mine.csv")
    ScenarioCollection(other).import_bundle(exported[0], "bundle.zip")
    assert not other.is_done(other.request({"steps": 400, "price_cap": 2000}, "mine"))
    assert (
        read_view(Service(other), ScenarioCollection(other).pins()[0].request.query()).result()["runs"]
        == exported[1]["runs"]
    )


def rewritten(content, change):
    source, sink = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        for name in source.namelist():
            value = json.loads(source.read(name))
            change(value)
            archive.writestr(name, json.dumps(value))
    return sink.getvalue()


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda content: content[:-200], "damaged"),
        (lambda content: rewritten(content, lambda value: value.update(format=3)), "newer format"),
        (
            lambda content: rewritten(content, lambda value: value.get("run", {}).pop("revenues", 0)),
            "damaged or uncertified",
        ),
        (
            lambda content: rewritten(content, lambda v: v.get("run", {}).get("certificate", {}).update(duality_gap=1)),
            "uncertified",
        ),
        (lambda content: rewritten(content, lambda value: value.get("run", {}).update(eue_pct="low")), "damaged"),
        (lambda content: rewritten(content, lambda value: value.get("run", {}).update(price_cv=math.nan)), "damaged"),
    ],
)
@pytest.mark.integration
def test_a_bad_bundle_imports_nothing(exported, tmp_path, spoil, cause):
    other = Workspace(tmp_path / "other")
    with pytest.raises(InputError, match=cause):
        ScenarioCollection(other).import_bundle(spoil(exported[0]), "bundle.zip")
    assert list(other.bundles.imported) == list(other.bundles.pins) == []


def test_a_pin_outlives_the_cache_and_is_not_overwritten(workspace):
    request = workspace.request(SMALL)
    with pytest.raises(InputError, match="not solved yet"):
        ScenarioCollection(workspace).pin(workspace.reader().current(request), "a")
    workspace.compute(request)
    ScenarioCollection(workspace).pin(workspace.reader().current(request), "a")
    with pytest.raises(InputError, match="Another result"):
        ScenarioCollection(workspace).pin(workspace.reader().current(workspace.request({})), "a")
    workspace.results.summaries.cache.clear()
    assert workspace.is_done(request)
