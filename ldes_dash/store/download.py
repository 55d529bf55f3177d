"""The one download of PECD's files that all countries share. Nothing else in ldes-dash reaches the internet."""

import json
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import filelock
import pooch
import requests

from ldes_dash.store.files import read_file, remove_file, write_atomically
from ldes_model.errors import InputError
from ldes_model.inputs.pecd.archive import ADDRESS, DOI, FILES
from ldes_model.progress import Tick, part_of

CHECKSUMS_FORMAT = 1
CHECKSUMS = "checksums.json"
PAUSES = (1.0, 3.0)  # seconds before each further try
LOCK_SECONDS = 0.5
CHUNK_BYTES = 1 << 16
FAILURES = (requests.RequestException, ValueError, KeyError)  # the last two: a bad checksum, or a strange answer

Report = Callable[[str, float], None]  # hears what is being done and the share done, and may raise to stop it


class DownloadFailed(InputError):
    def __init__(self, cause: str, code: str) -> None:
        super().__init__(
            f"The download failed {len(PAUSES) + 1} times: {cause}. Try again, or download these files from {ADDRESS} "
            f"into a folder, and run `ldes-dash data add FOLDER --zone {code}`: {', '.join(FILES.values())}."
        )


def _cause(error: Exception) -> str:
    """In our own words, since the error's may quote a proxy's password."""
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy did not connect (see HTTPS_PROXY)"
    if isinstance(error, requests.exceptions.SSLError):
        return "no secure connection could be made (behind a company's proxy, see REQUESTS_CA_BUNDLE)"
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the archive answered with error {error.response.status_code}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was cut off"
    if isinstance(error, requests.ConnectionError | requests.Timeout):
        return "the archive did not answer (if you need a proxy, name it in HTTPS_PROXY)"
    if "hash of downloaded file" in str(error):
        return "what arrived does not match the publisher's checksum"
    return "the archive's answer is not the expected list of files"


class _Bar:
    """What pooch takes in place of a tqdm bar."""

    def __init__(self, tick: Tick) -> None:
        self.tick = tick
        self.total = 0
        self.done = 0

    def update(self, size: int) -> None:
        self.done += size
        self.tick(min(self.done / self.total, 1.0) if self.total else 0.0)

    def reset(self) -> None:
        self.done = 0

    def close(self) -> None:
        self.tick(1.0)


class Download:
    def __init__(self, folder: Path, code: str, report: Report) -> None:
        """`code` is only for the advice that a failure gives."""
        self.folder = folder
        self.code = code
        self.report = report
        self.archive = pooch.create(folder, f"doi:{DOI}/")
        pooch.get_logger().setLevel(logging.WARNING)

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """The system frees the lock of a process that dies."""
        lock = filelock.FileLock(self.folder / "lock", timeout=LOCK_SECONDS)
        while not lock.is_locked:
            try:
                lock.acquire()
            except filelock.Timeout:
                self.report("Waiting for another download of the same files", 0.0)
        try:
            yield
        finally:
            lock.release()

    def _patiently(self, action: Callable[[], None]) -> None:
        """pooch's own retries would leave out the listing."""
        for pause in PAUSES:
            with suppress(*FAILURES):
                return action()
            time.sleep(pause)
        try:
            action()
        except FAILURES as error:
            remove_file(self.folder / CHECKSUMS)  # in case the fault lies there
            raise DownloadFailed(_cause(error), self.code) from None

    def _list(self) -> None:
        """The checksums are kept, so that a further country needs no connection."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            kept = json.loads(read_file(self.folder / CHECKSUMS))
            if kept["format"] == CHECKSUMS_FORMAT:
                self.archive.registry = {name: str(kept["files"][name]) for name in FILES.values()}
                return
        self.report("Asking the archive for its checksums", 0.0)
        self.archive.load_registry_from_doi()
        listed = {name: self.archive.registry[name] for name in FILES.values()}
        write_atomically(self.folder / CHECKSUMS, json.dumps({"format": CHECKSUMS_FORMAT, "files": listed}).encode())

    def _get(self, name: str, tick: Tick) -> None:
        tick(0.0)
        self.archive.fetch(name, downloader=pooch.DOIDownloader(progressbar=_Bar(tick), chunk_size=CHUNK_BYTES))

    def run(self) -> None:
        """Files that are here and match their checksums are not fetched again."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with self._alone():
            for draft in self.folder.glob("tmp*"):  # what pooch was writing when its process was killed
                remove_file(draft)
            self._patiently(self._list)
            for place, name in enumerate(FILES.values()):
                doing = partial(self.report, f"Getting file {place + 1} of {len(FILES)}")
                tick = part_of(doing, place / len(FILES), (place + 1) / len(FILES))
                self._patiently(partial(self._get, name, tick))
