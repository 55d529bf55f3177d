"""The download against the stand-in's faults. Its pauses run on a clock that skips them."""

import hashlib
import json
import logging
import random

import pytest

from benchmarks.mock_zenodo import Refusal, mock_archive
from ldes_dash.persistence import transfer
from ldes_dash.persistence.download import Download, DownloadFailed
from ldes_dash.persistence.transfer import retry_after_seconds
from ldes_model.importers.pecd.archive import FILES, PINNED_MD5

SIZE = 16 * transfer.CHUNK_BYTES
FIRST = FILES["demand"]


class Cancelled(Exception):
    pass


@pytest.fixture
def archive(tmp_path, monkeypatch, download_clock):
    """A stand-in with files of random bytes, whose checksums are the pinned ones."""
    (tmp_path / "archive").mkdir()
    for name in FILES.values():
        (tmp_path / "archive" / name).write_bytes(random.Random(name).randbytes(SIZE))
    with mock_archive(tmp_path / "archive") as server:
        for name, value in server.variables.items():
            monkeypatch.setenv(name, value)
        for name, md5 in server.checksums.items():
            monkeypatch.setitem(PINNED_MD5, name, md5)
        yield server


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "downloads").mkdir()
    return tmp_path / "downloads"


@pytest.fixture
def part(folder):
    return folder / f"{FIRST}.part"


@pytest.fixture
def download(archive, folder):
    """Return a function that downloads, checks that every file is right, and returns the steps that were reported."""

    def run(on_report=lambda step: None):
        steps = []

        def report(step, share):
            assert 0 <= share <= 1
            steps.append(step)
            on_report(step)

        Download(folder, "UK", report).run()
        for name in FILES.values():
            assert (folder / name).read_bytes() == (archive.folder / name).read_bytes()
        assert list(folder.glob("*.part")) == []
        return steps

    return run


def place_files(archive, folder):
    for name in FILES.values():
        (folder / name).write_bytes((archive.folder / name).read_bytes())


def test_four_files_take_four_requests(archive, download):
    download()
    assert archive.asked == [(name, 0) for name in FILES.values()]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_honoured_with_a_countdown(archive, download, download_clock, caplog, as_date):
    archive.faults = {FIRST: [Refusal(429, 61, as_date)]}
    with caplog.at_level(logging.INFO, "ldes_dash"):
        waits = [step for step in download() if "Trying again" in step]
    assert download_clock.slept == pytest.approx(61)
    assert waits[0] == "The archive is busy (error 429) · Trying again in 1 min 1 s (try 2 of 10)"
    assert len(set(waits)) == 61
    assert len(waits) >= 2 * 61  # each report is a chance to cancel
    assert "again in 1 min 1 s: the archive is busy (error 429)" in caplog.text


@pytest.mark.parametrize("text", ["", "soon", "-5", "nan", "inf", "²", "Thu, 01 Jan 1970 00:00:00 GMT", "9" * 400])
def test_a_retry_after_that_is_unreadable_or_past_asks_for_no_wait(text):
    assert retry_after_seconds({"Retry-After": text}) == 0


def test_a_wait_of_hours_is_left_to_the_user(archive, download, download_clock):
    archive.faults = {FIRST: [Refusal(429, 7200)]}
    with pytest.raises(DownloadFailed, match=r"busy \(error 429\), and asks for a wait of 120 min"):
        download()
    assert download_clock.slept == 0


def test_a_spell_of_nine_minutes_is_outlasted(archive, download, download_clock):
    archive.faults = {FIRST: ["dropped", "dropped", "dropped", Refusal(500), *[Refusal(504)] * 5]}
    download()
    assert download_clock.slept > 9 * 60


def test_a_refusal_that_will_not_pass_is_not_retried(archive, download):
    archive.faults = {FIRST: [Refusal(403)]}
    with pytest.raises(DownloadFailed, match=r"refused the request \(error 403\)"):
        download()
    assert len(archive.asked) == 1


def test_the_apis_address_serves_if_the_direct_one_is_not_found(archive, download):
    archive.faults = {FIRST: [Refusal(404), "cut"]}
    download()
    assert archive.asked[:4] == [(FIRST, 0), ("listing", 0), (FIRST, 0), (FIRST, SIZE // 2)]


def test_a_cut_transfer_resumes(archive, download):
    archive.faults = {FIRST: ["cut", Refusal(504), "page", "cut"]}
    download()
    assert archive.first_bytes(FIRST) == [0, SIZE // 2, SIZE // 2, SIZE // 2, SIZE * 3 // 4]


def test_a_transfer_that_advances_is_not_given_up(archive, download):
    archive.faults = {FIRST: [*[Refusal(504)] * 6, "cut", *[Refusal(504)] * 6]}
    download()
    assert archive.downloads(FIRST) == 14


def test_where_range_is_ignored_the_file_starts_again(archive, download):
    archive.honours_range = False
    archive.faults = {FIRST: ["cut"]}
    download()
    assert archive.first_bytes(FIRST) == [0, SIZE // 2]
    assert archive.downloads("listing") == 0


def test_a_transfer_that_never_gets_further_is_given_up(archive, download, part):
    archive.honours_range = False
    archive.faults = {FIRST: ["cut"] * 20}
    with pytest.raises(DownloadFailed, match="cut off, after 10 tries"):
        download()
    assert part.stat().st_size == SIZE // 2


def test_the_wrong_range_is_not_joined_on(archive, download):
    archive.faults = {FIRST: ["cut", "misplaced"]}
    download()
    assert archive.first_bytes(FIRST) == [0, SIZE // 2, 0]
    assert archive.downloads("listing") == 0


def test_a_slow_transfer_may_take_longer_than_the_limit_on_silence(archive, download, monkeypatch):
    monkeypatch.setattr(transfer, "READ_SECONDS", 0.9)
    archive.faults = {FIRST: ["slow"]}
    download()
    assert archive.first_bytes(FIRST).count(0) == 1


@pytest.mark.parametrize(("fault", "cause", "kept"), [("silent", "too slow", 0), ("held", "cut off", SIZE // 2)])
def test_a_silent_connection_is_replaced(archive, download, monkeypatch, fault, cause, kept):
    monkeypatch.setattr(transfer, "READ_SECONDS", 0.5)
    archive.faults = {FIRST: [fault]}
    assert any(cause in step for step in download())
    assert archive.first_bytes(FIRST)[:2] == [0, kept]


@pytest.mark.parametrize(("fault", "kept"), [("silent", 0), ("held", SIZE // 2), (Refusal(429, 60), 0)])
def test_a_cancel_is_heard_during_any_wait_and_loses_nothing(archive, download, part, fault, kept):
    archive.faults = {FIRST: [fault]}
    stalled = []

    def cancel_once_stalled(step):
        if archive.asked and transfer.size_of(part) == kept:
            stalled.append(step)
        if len(stalled) == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        download(cancel_once_stalled)
    download()
    assert archive.first_bytes(FIRST) == [0, kept]


def test_a_part_file_that_is_whole_needs_no_request(archive, download, part):
    part.write_bytes((archive.folder / FIRST).read_bytes())
    download()
    assert archive.downloads(FIRST) == 0


@pytest.mark.parametrize("size", [100, SIZE, SIZE + 1])
def test_a_garbled_part_file_is_replaced(archive, download, part, size):
    part.write_bytes(bytes(size))
    download()
    assert archive.first_bytes(FIRST) == [size, 0]


def test_good_files_placed_by_hand_need_no_archive(archive, download, folder):
    place_files(archive, folder)
    download()
    assert archive.asked == []


def test_a_wrong_pin_costs_one_request_and_no_file(archive, download, folder, monkeypatch):
    for name in FILES.values():
        monkeypatch.setitem(PINNED_MD5, name, "0" * 32)
    place_files(archive, folder)
    archive.faults = {"listing": [Refusal(504), "cut", "corrupt"]}
    download()
    download()
    assert archive.asked == [("listing", 0)] * 4


def test_a_file_is_not_blamed_while_the_archive_cannot_be_asked(archive, download, part, monkeypatch):
    monkeypatch.setitem(PINNED_MD5, FIRST, "0" * 32)
    archive.faults = {"listing": [Refusal(504)] * 10}
    with pytest.raises(DownloadFailed, match=r"which may itself be wrong.*busy"):
        download()
    assert part.stat().st_size == SIZE
    download()
    assert archive.first_bytes(FIRST) == [0, SIZE]


def test_the_checksums_that_the_last_release_saved_are_used(archive, download, folder, monkeypatch):
    place_files(archive, folder)
    files = {name: f"md5:{hashlib.md5((folder / name).read_bytes()).hexdigest()}" for name in FILES.values()}
    (folder / "checksums.json").write_text(json.dumps({"format": 1, "files": files}))
    monkeypatch.setitem(PINNED_MD5, FIRST, "0" * 32)
    download()
    assert archive.asked == []


def test_a_damaged_file_stays_until_a_good_one_has_arrived(archive, download, folder):
    (folder / FIRST).write_bytes(b"mine")
    archive.faults = {FIRST: ["corrupt"] * 3}
    with pytest.raises(DownloadFailed, match="never matched the archive's own checksum"):
        download()
    assert (folder / FIRST).read_bytes() == b"mine"
    assert archive.downloads("listing") == 1
    download()
