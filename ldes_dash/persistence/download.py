"""Download the files of the Pan-European Climatic Database (PECD), once for all countries.

Nothing else in ldes-dash reaches the internet.
"""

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

from ldes_dash.persistence.files import read_file, remove_file, write_atomically
from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import ADDRESS, DOI, FILES
from ldes_model.progress import Tick, progress_between

CHECKSUMS_FORMAT = 1
CHECKSUMS = "checksums.json"
PAUSES = (1.0, 3.0)  # seconds before each retry
LOCK_SECONDS = 0.5
CHUNK_BYTES = 1 << 16
DOWNLOAD_ERRORS = (
    requests.RequestException,
    ValueError,
    KeyError,
)  # the last two: a bad checksum, or an unexpected response

# A progress callback: it takes the current step's description and the fraction done, and may raise to cancel.
ReportProgress = Callable[[str, float], None]


class DownloadFailed(InputError):
    """Every attempt has failed. The message gives the cause, and says how to get the files by hand."""

    def __init__(self, cause: str, code: str) -> None:
        super().__init__(
            f"The download failed {len(PAUSES) + 1} times: {cause}. Try again, or download these files from {ADDRESS} "
            f"into a folder, and run `ldes-dash data add FOLDER --zone {code}`: {', '.join(FILES.values())}."
        )


def _cause(error: Exception) -> str:
    """Describe why a download failed, without quoting the error, whose text may hold a proxy's password."""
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


class _ProgressAdapter:
    """An adapter with the interface of a tqdm bar, through which pooch reports its progress to `tick`."""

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
    """A download of PECD's files, each verified against the publisher's checksum.

    Parameters
    ----------
    folder
        Where the files are kept.
    code
        The country's code. It is used only in the advice that a failure gives.
    report
        Called with a description of the current step and the fraction done. It may raise to cancel the download.
    """

    def __init__(self, folder: Path, code: str, report: ReportProgress) -> None:
        self.folder = folder
        self.code = code
        self.report = report
        self.archive = pooch.create(folder, f"doi:{DOI}/")
        pooch.get_logger().setLevel(logging.WARNING)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Hold the folder's lock, waiting for any other download. The system frees the lock of a process that dies."""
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

    def _with_retries(self, action: Callable[[], None]) -> None:
        """Run an action, retrying after each pause. pooch's own retries would not cover the request for checksums."""
        for pause in PAUSES:
            with suppress(*DOWNLOAD_ERRORS):
                return action()
            time.sleep(pause)
        try:
            action()
        except DOWNLOAD_ERRORS as error:
            remove_file(self.folder / CHECKSUMS)  # in case the saved checksums are what is wrong
            raise DownloadFailed(_cause(error), self.code) from None

    def _load_checksums(self) -> None:
        """Load the publisher's checksums, which are saved so that a further country needs no connection."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            saved = json.loads(read_file(self.folder / CHECKSUMS))
            if saved["format"] == CHECKSUMS_FORMAT:
                self.archive.registry = {name: str(saved["files"][name]) for name in FILES.values()}
                return
        self.report("Asking the archive for its checksums", 0.0)
        self.archive.load_registry_from_doi()
        listed = {name: self.archive.registry[name] for name in FILES.values()}
        write_atomically(self.folder / CHECKSUMS, json.dumps({"format": CHECKSUMS_FORMAT, "files": listed}).encode())

    def _fetch_file(self, name: str, tick: Tick) -> None:
        tick(0.0)
        self.archive.fetch(
            name, downloader=pooch.DOIDownloader(progressbar=_ProgressAdapter(tick), chunk_size=CHUNK_BYTES)
        )

    def run(self) -> None:
        """Download every file that is missing or does not match its checksum."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with self._locked():
            for draft in self.folder.glob("tmp*"):  # what pooch was writing when its process was killed
                remove_file(draft)
            self._with_retries(self._load_checksums)
            for position, name in enumerate(FILES.values()):
                report_file = partial(self.report, f"Getting file {position + 1} of {len(FILES)}")
                tick = progress_between(report_file, position / len(FILES), (position + 1) / len(FILES))
                self._with_retries(partial(self._fetch_file, name, tick))
