"""Download the files of the Pan-European Climatic Database (PECD), once for all countries.

Nothing else in ldes-dash reaches the internet.
"""

import hashlib
import json
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import filelock

from ldes_dash.persistence.files import read_file, remove_file, replace_file, write_atomically
from ldes_dash.persistence.transfer import REPORT_SECONDS, ArchiveClient, NotFound, Setback, TransferFailed
from ldes_model.errors import InputError
from ldes_model.importers.pecd.archive import ADDRESS, FILES, LISTING_URL, PINNED_MD5, api_file_url, file_url

CHECKSUMS_FORMAT = 1
CHECKSUMS = "checksums.json"
MAX_COPIES = 3  # of one file, if each arrives damaged
HASHED_BYTES = 1 << 22  # between two progress reports

# A progress callback: it takes the current step's description and the fraction done, and may raise to cancel.
ReportProgress = Callable[[str, float], None]

log = logging.getLogger(__name__)


class DownloadFailed(InputError):
    """The download has been given up. The message gives the cause, and says how to get the files by hand."""

    def __init__(self, cause: str, folder: Path, code: str) -> None:
        missing = [name for name in FILES.values() if not (folder / name).is_file()]
        message = f"The download stopped: {cause}. Fetch again later, and it will go on from what has arrived."
        if missing:
            message += f" Or first put these files from {ADDRESS} into {folder}: {', '.join(missing)}."
        else:
            message += f' Or use the files unchecked: `ldes-dash data add "{folder}" --zone {code}`.'
        super().__init__(message)


class Listing(NamedTuple):
    """What the archive says of its files: the number of the record that holds them, and each one's MD5 by name."""

    record: int
    md5: dict[str, str]


def _bare_md5(checksum: str) -> str:
    return checksum.removeprefix("md5:").lower()


def _read_listing(content: bytes) -> Listing:
    """Parse the archive's description of its record, which names a file by `key` or by `filename`."""
    try:
        record = json.loads(content)
        entries = {entry.get("key") or entry["filename"]: entry for entry in record["files"]}
        return Listing(int(record["id"]), {name: _bare_md5(entries[name]["checksum"]) for name in FILES.values()})
    except (ValueError, KeyError, TypeError, AttributeError):
        raise Setback("the archive's answer is not the expected list of files") from None


def _saved_checksums(folder: Path) -> dict[str, str]:
    """Return the checksums that the archive gave on an earlier run, or none if their record is missing or damaged."""
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        saved = json.loads(read_file(folder / CHECKSUMS))
        if saved["format"] == CHECKSUMS_FORMAT:
            return {name: _bare_md5(saved["files"][name]) for name in FILES.values()}
    return {}


class Download:
    """A download of PECD's files, each verified by its checksum.

    A file is good if it matches the pinned checksum, or the one that the archive gave earlier. Otherwise the archive
    is asked before the file is blamed, since the pinned checksums are second-hand.

    Parameters
    ----------
    folder
        Where the files are kept. One that is still arriving is NAME.part.
    code
        The country's code. It is used only in the advice that a failure gives.
    report
        Called several times a second with a description of the current step and the fraction done. It may raise to
        cancel the download.
    """

    def __init__(self, folder: Path, code: str, report: ReportProgress) -> None:
        self.folder = folder
        self.code = code
        self.report = report
        self.client = ArchiveClient(self._report_within_file)
        self._files_done = 0
        self._share_of_file = 0.0
        self._archive_md5: dict[str, str] = {}
        self._listed: Listing | None = None

    def _report_within_file(self, step: str, share: float) -> None:
        self._share_of_file = share
        self.report(step, (self._files_done + share) / len(FILES))

    @property
    def _which_file(self) -> str:
        return f"file {self._files_done + 1} of {len(FILES)}"

    @contextmanager
    def _locked(self) -> Iterator[None]:
        """Hold the folder's lock, waiting for any other download. The system frees the lock of a process that dies."""
        lock = filelock.FileLock(self.folder / "lock", timeout=REPORT_SECONDS)
        while not lock.is_locked:
            try:
                lock.acquire()
            except filelock.Timeout:
                self.report("Waiting for another download of the same files", 0.0)
        try:
            yield
        finally:
            lock.release()

    def _md5(self, path: Path) -> str:
        digest = hashlib.md5(usedforsecurity=False)
        with path.open("rb") as file:
            while block := file.read(HASHED_BYTES):
                digest.update(block)
                self._report_within_file(f"Checking {self._which_file}", self._share_of_file)
        return digest.hexdigest()

    def _listing(self) -> Listing:
        """Ask the archive for its listing, once. Its checksums are saved, so that a further country needs no connection."""
        if self._listed is None:
            self._listed = self.client.read(LISTING_URL, "Asking the archive for its list of files", _read_listing)
            self._archive_md5 = self._listed.md5
            files = {name: f"md5:{md5}" for name, md5 in self._archive_md5.items()}
            write_atomically(self.folder / CHECKSUMS, json.dumps({"format": CHECKSUMS_FORMAT, "files": files}).encode())
        return self._listed

    def _is_known(self, md5: str, name: str) -> bool:
        return md5 in (PINNED_MD5[name], self._archive_md5.get(name))

    def _is_good(self, path: Path, name: str) -> bool:
        """Return whether `path` is a true copy of the archive's file `name`, asking the archive if in doubt."""
        md5 = self._md5(path)
        if self._is_known(md5, name):
            return True
        try:
            listed_md5 = self._listing().md5[name]
        except TransferFailed as error:
            raise TransferFailed(
                f"{name} differs from the checksum that we have on record, which may itself be wrong, and the archive "
                f"could not be asked for its own: {error}. The file is kept"
            ) from None
        log.info("%s differs from its pinned MD5. It has %s, and the archive lists %s.", path.name, md5, listed_md5)
        return md5 == listed_md5

    def _save(self, name: str, part: Path) -> None:
        step = f"Getting {self._which_file}"
        try:
            self.client.save(file_url(name), step, part)
        except NotFound:
            self.client.save(api_file_url(self._listing().record, name), step, part)

    def _get(self, name: str) -> None:
        """Make sure of one file. A copy that is here is replaced only once a good one has arrived."""
        path = self.folder / name
        part = self.folder / f"{name}.part"
        if path.is_file() and self._is_good(path, name):
            remove_file(part)
            return
        if part.is_file() and self._is_known(self._md5(part), name):  # it was stopped after its last byte
            replace_file(part, path)
            return
        for _ in range(MAX_COPIES):
            self._save(name, part)
            if self._is_good(part, name):
                replace_file(part, path)
                return
            remove_file(part)
        raise TransferFailed(f"{name} arrived {MAX_COPIES} times, and never matched the archive's own checksum")

    def run(self) -> None:
        """Download every file that is missing or damaged. Raise `DownloadFailed` if one cannot be had."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with self._locked():
            for draft in self.folder.glob("tmp*"):  # left by an earlier release that was killed
                remove_file(draft)
            self._archive_md5 = _saved_checksums(self.folder)
            for position, name in enumerate(FILES.values()):
                self._files_done = position
                self._share_of_file = 0.0
                try:
                    self._get(name)
                except TransferFailed as error:
                    raise DownloadFailed(str(error), self.folder, self.code) from None
