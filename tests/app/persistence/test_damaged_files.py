"""Pins, imported bundles and data set descriptions that cannot be read."""

import io
import json
import zipfile

import pytest

from ldes_dash.pages.routes import screen_at
from ldes_dash.pages.screen import Shown
from ldes_dash.persistence.bundle import Bundle, make_bundle
from ldes_dash.persistence.collection import ScenarioCollection
from ldes_dash.persistence.saved_bundles import pin_label
from ldes_model import InputError
from tests.helpers import run_cli, two_years


def with_member(name, change):
    """Return a function that applies `change` to a bundle's last member whose name starts with `name`."""

    def spoil(content):
        source = zipfile.ZipFile(io.BytesIO(content))
        members = {each: json.loads(source.read(each)) for each in source.namelist()}
        change(members[max(each for each in members if each.startswith(name))])
        sink = io.BytesIO()
        with zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED) as archive:
            for each, value in members.items():
                archive.writestr(each, json.dumps(value))
        return sink.getvalue()

    return spoil


def with_scenario(part, **changes):
    return with_member("manifest", lambda manifest: manifest["scenarios"][0][part].update(changes))


def overwritten(content):
    middle = len(content) // 2
    return content[:middle] + bytes(50) + content[middle + 50 :]


def html(service, path):
    screen = screen_at(service, path, "", "", "page", Shown())
    assert screen.bar is None or screen.bar.state == "done"
    return screen.content.html


def record(service, ei):
    return service.workspace.reader().current(service.request({"ei": ei}))


@pytest.mark.parametrize(
    ("spoil", "name", "cause"),
    [
        (with_scenario("settings", colour="red"), "Spoilt", "colour"),
        (with_scenario("data", years="many"), "Spoilt", "cut short or garbled"),
        (with_member("manifest", lambda manifest: manifest.update(format=99)), "Spoilt", "newer format"),
        (with_member("manifest", lambda manifest: manifest.update(scenarios=[])), ".zip", "no scenario"),
        (with_member("stages", dict.clear), "Spoilt", "missing or garbled"),
        (overwritten, "Spoilt", "missing or garbled"),
        (lambda content: content[: len(content) // 2], "Spoilt", "cut short"),
        (lambda _: b"", ".zip", "cut short"),
    ],
)
@pytest.mark.integration
def test_a_damaged_pin_is_listed_and_stops_nothing(service, client, home, spoil, name, cause):
    collection = ScenarioCollection(service.workspace)
    collection.pin(record(service, 1), "Spoilt")
    file = home / "pins" / f"{pin_label('Spoilt')}.zip"
    file.write_bytes(spoil(file.read_bytes()))

    assert client.post("/forms/pin?ei=5", data={"name": "One"}).status_code == 200
    assert client.post("/forms/pin?ei=10", data={"name": "Two"}).status_code == 200
    (damaged,) = collection.damaged_pins()
    assert damaged.name.endswith(name)
    assert cause in damaged.cause
    page = html(service, "/compare")
    assert f'name="label" value="{file.stem}"' in page
    assert "compare-results" in page
    for path in ("/", "/library", "/data"):
        assert html(service, path)
    assert [each.name for each in Bundle(client.get("/download/bundle.zip").data, "").records] == ["One", "Two"]
    with pytest.raises(InputError, match="damaged pin"):  # a later release may read it
        collection.pin(record(service, 1), "Spoilt")

    client.post("/forms/unpin", data={"label": damaged.label})
    assert not file.exists()
    assert "damaged" not in html(service, "/compare")


def test_an_export_says_what_it_left_out(service, home, tmp_path, capsys):
    for ei, name in ((1, "Spoilt"), (5, "Sound")):
        ScenarioCollection(service.workspace).pin(record(service, ei), name)
    file = home / "pins" / f"{pin_label('Spoilt')}.zip"
    file.write_bytes(file.read_bytes()[:-100])
    ran = run_cli(capsys, "bundle", "export", tmp_path / "out.zip")
    assert ran.code == 0
    assert "'Spoilt'" in ran.err


def test_an_imported_bundle_keeps_what_is_intact_and_can_be_removed(service, client, home):
    collection = ScenarioCollection(service.workspace)
    collection.import_bundle(make_bundle([record(service, 1), record(service, 5)]), "two.zip")
    (file,) = (home / "bundles").iterdir()
    file.write_bytes(with_scenario("settings", colour="red")(file.read_bytes()))
    assert service.workspace.reader().pinned_or_imported(service.request({"ei": 5}))
    assert "1 of its 2 scenarios" in html(service, "/library")
    client.post("/forms/remove-bundle", data={"label": file.stem})
    assert not file.exists()


@pytest.mark.parametrize("spoil", [lambda text: text[:70], lambda text: text.replace('"mine"', '"mint"')])
def test_a_damaged_data_set_is_listed_mended_by_adding_it_and_can_be_removed(service, client, home, spoil):
    datasets = service.workspace.datasets
    datasets.add(two_years(), "mine")
    (file,) = (home / "data").glob("*.json")
    file.write_text(spoil(file.read_text()))
    assert f'name="label" value="{file.stem}"' in html(service, "/data")
    assert "is damaged" in client.post("/api/studies", json={"data": "mine"}).json["error"]

    assert datasets.load(datasets.add(two_years(), "mine")).fingerprint == two_years().fingerprint
    assert datasets.damaged() == []

    file.write_text(spoil(file.read_text()))
    client.post("/forms/remove-damaged-data", data={"label": file.stem})
    assert list((home / "data").iterdir()) == []


def test_only_a_file_that_is_listed_can_be_removed(client, home):
    for folder in ("pins", "bundles", "data"):
        (home / folder).mkdir()
    for name in ("other.zip", "other.json"):
        (home / name).touch()
    for route in ("unpin", "remove-bundle", "remove-damaged-data"):
        assert client.post(f"/forms/{route}", data={"label": "../other"}).status_code == 200
    assert len(list(home.glob("other.*"))) == 2
