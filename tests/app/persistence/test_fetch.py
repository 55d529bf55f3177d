import json
import os
import shlex
import shutil
import threading
from pathlib import Path

import pytest
from requests.utils import get_environ_proxies

from benchmarks.mock_zenodo import Refusal
from benchmarks.serving import wait_for
from ldes_dash.persistence.fetch import download_folder, fetch_country
from ldes_dash.persistence.workspace import Workspace
from ldes_model.importers.pecd.archive import ADDRESS, FILES
from ldes_model.importers.weather.choices import Choices
from tests.helpers import run_cli
from tests.pecd import add_malta, assert_holds

pytestmark = pytest.mark.integration

SOLAR = FILES["solar"]


def files_here(home):
    return {path.name for path in download_folder(home).iterdir()} - {"lock", "checksums.json"}


def test_without_the_stand_in_https_goes_to_loopback():
    assert get_environ_proxies("https://archive.invalid/")["https"].startswith("http://127.0.0.1:")


def test_one_download_serves_every_country(capsys, archive, workspace):
    ran = run_cli(capsys, "data", "fetch", "UK")
    assert ran.code == 0
    assert "CC BY 4.0" in ran.out
    assert "Getting file 4 of 4" in ran.err
    assert_holds(workspace.datasets.load(workspace.datasets.named("pecd-uk")), "UK")
    archive.asked.clear()
    assert run_cli(capsys, "data", "fetch", "czechia", "--name", "ours").code == 0
    assert archive.asked == []
    assert_holds(workspace.datasets.load(workspace.datasets.named("ours")), "CZ")


def test_the_files_by_hand_give_the_same_data_set(capsys, archive, workspace):
    assert run_cli(capsys, "data", "add", *archive.folder.glob("*.parquet"), "--zone", "UK").code == 0
    assert archive.asked == []
    by_hand = workspace.datasets.named("pecd-uk")
    workspace.datasets.remove("pecd-uk")
    assert fetch_country(workspace, Choices(zone="UK"), lambda *_: None) == by_hand


def test_an_unknown_country_downloads_nothing(capsys, archive):
    ran = run_cli(capsys, "data", "fetch", "Atlantis")
    assert ran.code == 2
    assert "UA, UK, not 'Atlantis'" in ran.err
    assert archive.asked == []


def test_a_failed_download_says_how_to_go_on_and_keeps_the_complete_files(capsys, archive, workspace):
    archive.faults = {SOLAR: [Refusal(504)] * 10}
    ran = run_cli(capsys, "data", "fetch", "DE")
    assert ran.code == 2
    assert "The archive is busy (error 504) · Trying again in 3 min (try 10 of 10)" in ran.err
    assert ran.err.count("Trying again") == 9  # a line for each wait, and not for each second
    assert f"{ADDRESS} into {download_folder(workspace.home)}: {SOLAR}." in ran.err
    assert workspace.datasets.stored() == []
    assert files_here(workspace.home) == set(FILES.values()) - {SOLAR}
    assert run_cli(capsys, "data", "fetch", "DE").code == 0
    assert archive.downloads(FILES["demand"]) == 1


def test_files_that_cannot_be_verified_can_be_used_as_the_error_advises(capsys, archive, workspace):
    shutil.copytree(archive.folder, download_folder(workspace.home))
    archive.faults = {"listing": [Refusal(403)]}
    advice = run_cli(capsys, "data", "fetch", "DE").err.split("`")[1]
    assert run_cli(capsys, *shlex.split(advice)[1:]).code == 0
    assert_holds(workspace.datasets.load(workspace.datasets.named("pecd-de")), "DE")


def test_a_country_without_wind_is_announced_and_gets_a_command_that_solves(capsys, archive):
    add_malta(archive)
    ran = run_cli(capsys, "data", "fetch", "Malta", "--name", "our island")
    assert ran.err.startswith("Another user of this archive reports that it has no wind for Malta.")
    assert "Pick it" not in ran.out
    command = shlex.split(ran.out.splitlines()[-1])[1:]
    solved = run_cli(capsys, *command, "--steps", "24", "--json")
    assert solved.code == 0
    assert [each["name"] for each in json.loads(solved.out)["settings"]["generators"]] == ["ccgt", "solar"]

    edited = "ei = 5\n" + Path(command[-1]).read_text()
    Path(command[-1]).write_text(edited)
    assert "reports" not in run_cli(capsys, "data", "fetch", "MT").err  # the files now speak for themselves
    assert Path(command[-1]).read_text() == edited


def test_a_country_without_offshore_wind_solves_as_it_is(capsys, archive):
    ran = run_cli(capsys, "data", "fetch", "CZ")
    assert "no offshore wind for Czechia. We have not checked." in ran.err
    assert "pass it to --data" in ran.out
    assert run_cli(capsys, "solve", "--data", "pecd-cz", "--steps", "24").code == 0


def test_a_server_that_is_not_trusted_is_refused(capsys, archive, monkeypatch):
    monkeypatch.delenv("REQUESTS_CA_BUNDLE")
    assert "REQUESTS_CA_BUNDLE" in run_cli(capsys, "data", "fetch", "UK").err
    assert archive.asked == []


def test_a_proxy_that_is_down_is_named_without_its_password(capsys, archive, monkeypatch):
    archive.shutdown()
    archive.socket.close()
    monkeypatch.setenv("https_proxy", os.environ["https_proxy"].replace("//", "//me:secret@"))
    ran = run_cli(capsys, "data", "fetch", "UK")
    assert "the proxy did not connect" in ran.err
    assert "after 3 tries" in ran.err  # a machine that is offline does not wait for minutes
    assert "secret" not in ran.err


def test_damage_to_the_download_is_mended(capsys, archive, home):
    run_cli(capsys, "data", "fetch", "UK")
    folder = download_folder(home)
    (folder / SOLAR).write_bytes(b"garbled")
    (folder / "checksums.json").write_text(json.dumps({"format": 1}))
    (folder / "tmpleftover").touch()
    assert run_cli(capsys, "data", "fetch", "DE").code == 0
    assert [archive.downloads(name) for name in FILES.values()] == [1, 1, 1, 2]
    assert files_here(home) == set(FILES.values())


def test_two_fetches_at_once_share_the_download(archive, workspace):
    archive.faults = {SOLAR: ["held"]}
    first = threading.Thread(
        target=fetch_country, args=(Workspace(workspace.home), Choices(zone="UK"), lambda *_: None)
    )
    first.start()
    wait_for(lambda: archive.downloads(SOLAR))

    def report(doing, _):
        if doing.startswith("Waiting"):
            archive.go_on.set()

    fetch_country(workspace, Choices(zone="DE"), report)
    assert archive.go_on.is_set()
    first.join()
    assert [archive.downloads(name) for name in FILES.values()] == [1, 1, 1, 1]
    assert [info.name for info in workspace.datasets.stored()] == ["pecd-de", "pecd-uk"]
