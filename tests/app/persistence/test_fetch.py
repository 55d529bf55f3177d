import json
import os
import threading

import pytest
from requests.utils import get_environ_proxies

from benchmarks.serving import wait_for
from ldes_dash.persistence.fetch import download_folder, fetch_country
from ldes_dash.persistence.workspace import Workspace
from ldes_model.importers.pecd.archive import ADDRESS, FILES
from ldes_model.importers.weather.choices import Choices
from tests.helpers import run_cli
from tests.pecd import assert_holds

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


def test_temporary_faults_are_retried(capsys, archive, workspace):
    archive.faults = {"listing": ["busy", "cut"], SOLAR: ["cut", "corrupt"]}
    assert run_cli(capsys, "data", "fetch", "UK").code == 0
    assert archive.downloads(SOLAR) == 3
    assert_holds(workspace.datasets.load(workspace.datasets.named("pecd-uk")), "UK")


@pytest.mark.parametrize(("fault", "cause"), [("cut", "cut off"), ("corrupt", "checksum"), ("busy", "error 503")])
def test_a_failed_download_gives_the_address_and_keeps_the_complete_files(capsys, archive, workspace, fault, cause):
    archive.faults = {SOLAR: [fault] * 3}
    ran = run_cli(capsys, "data", "fetch", "DE")
    assert ran.code == 2
    assert all(text in ran.err for text in (cause, ADDRESS, "--zone DE", *FILES.values()))
    assert workspace.datasets.stored() == []
    assert files_here(workspace.home) == set(FILES.values()) - {SOLAR}
    assert run_cli(capsys, "data", "fetch", "DE").code == 0
    assert archive.downloads(FILES["demand"]) == 1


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
