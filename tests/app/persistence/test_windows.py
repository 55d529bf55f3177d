"""Windows' file locking, simulated: a file that is open elsewhere cannot be replaced or deleted."""

import errno
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from ldes_dash.persistence import files
from ldes_dash.persistence.bundle import make_bundle
from ldes_dash.persistence.collection import ScenarioCollection
from tests.helpers import two_years


@pytest.fixture
def refuse(monkeypatch):
    """Make a method of `Path` fail a number of times for each file."""
    monkeypatch.setattr(files, "OPEN_FILES_ARE_LOCKED", True)
    monkeypatch.setattr(files, "PAUSE_SECONDS", 0)

    def install(method, times):
        action = getattr(Path, method)
        tries = []

        def act(path, *given, **named):
            tries.append(path)
            if tries.count(path) <= times:
                raise PermissionError(errno.EACCES, "The file is being used by another process")
            return action(path, *given, **named)

        monkeypatch.setattr(Path, method, act)

    return install


def test_pins_and_data_wait_for_a_file_that_is_briefly_open(workspace, home, refuse):
    record = workspace.reader().current(workspace.request({}))
    for method in ("replace", "unlink", "read_bytes"):
        refuse(method, times=2)
    ScenarioCollection(workspace).pin(record, "Mine")
    (pin,) = ScenarioCollection(workspace).pins()
    workspace.bundles.pins.remove(pin.label)
    info = workspace.datasets.add(two_years(), "mine")
    assert workspace.datasets.load(workspace.datasets.named("mine")).fingerprint == info.fingerprint
    workspace.datasets.remove("mine")
    assert [*(home / "pins").iterdir(), *(home / "data").iterdir()] == []


def test_a_file_that_stays_open_is_an_error_and_keeps_its_content(tmp_path, refuse):
    files.write_atomically(tmp_path / "out/file", b"old")
    refuse("replace", times=10_000)
    with pytest.raises(PermissionError):
        files.write_atomically(tmp_path / "out/file", b"new")
    assert [file.read_bytes() for file in (tmp_path / "out").iterdir()] == [b"old"]


def test_a_pin_that_could_not_be_opened_is_tried_again(workspace, refuse):
    ScenarioCollection(workspace).pin(workspace.reader().current(workspace.request({})), "Mine")
    refuse("read_bytes", times=files.READ_TRIES)
    assert ScenarioCollection(workspace).pins() == []
    assert [pin.name for pin in ScenarioCollection(workspace).pins()] == ["Mine"]


def test_no_name_reaches_a_file_name_or_depends_on_the_code_page(workspace, home):
    names = ["CON", "con", 'a:b*?"<>|.', "Łódź 風"]
    for name in names:
        ScenarioCollection(workspace).pin(workspace.reader().current(workspace.request({})), name)
        workspace.datasets.add(two_years(), name)
    assert (
        {pin.name for pin in ScenarioCollection(workspace).pins()}
        == {info.name for info in workspace.datasets.stored()}
        == {*names}
    )
    for file in [*(home / "pins").iterdir(), *(home / "data").iterdir()]:
        assert set(file.stem) <= set("0123456789abcdef")
    assert all(file.read_bytes().isascii() for file in (home / "data").glob("*.json"))


def test_a_bundle_has_the_same_bytes_on_every_platform(workspace, monkeypatch):
    record = replace(workspace.reader().current(workspace.request({})), name="Łódź")
    here = make_bundle([record])
    monkeypatch.setattr(sys, "platform", "win32")
    assert make_bundle([record]) == here
