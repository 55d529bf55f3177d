"""HTTP requests that outlast a busy archive: they resume, back off with a countdown, and can be cancelled at any time."""

import logging
import math
import queue
import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, suppress
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from pathlib import Path
from typing import TypeVar

import requests

from ldes_dash.persistence.files import remove_file, size_of
from ldes_model.progress import DETAIL_MARK

PAUSES = (2, 5, 15, 30, 60, 60, 120, 120, 180)  # seconds before each retry; a transfer that advances starts them again
TRIES_IF_UNREACHABLE = 3  # a machine that never got through is probably offline, and should not wait for minutes
MAX_RETRY_AFTER_SECONDS = 900
CONNECT_SECONDS = 30.0
READ_SECONDS = 180.0  # of silence; Zenodo is reported to exceed 30
REPORT_SECONDS = 0.2
CHUNK_BYTES = 1 << 15
QUEUED_CHUNKS = 64
BUSY_STATUSES = (408, 429, 502, 503, 504)
CUT_OFF = "the connection was cut off"

T = TypeVar("T")
log = logging.getLogger(__name__)


class TransferFailed(Exception):
    """A request has failed for good. The message is a clause that gives the cause."""


class NotFound(TransferFailed):
    """The archive has nothing at this address."""


class Setback(Exception):
    """A failure that may pass. The message is a clause that gives the cause."""

    def __init__(self, cause: str, retry_after: float = 0.0, is_unreachable: bool = False) -> None:
        super().__init__(cause)
        self.retry_after = retry_after  # the seconds that the archive asked for
        self.is_unreachable = is_unreachable


def duration_text(seconds: float) -> str:
    """Return a wait as "45 s", "2 min" or "2 min 5 s", rounded up to a second."""
    minutes, rest = divmod(math.ceil(seconds), 60)
    if not minutes:
        return f"{rest} s"
    return f"{minutes:,} min {rest} s" if rest else f"{minutes:,} min"


def _timestamp(http_date: str) -> float | None:
    with suppress(ValueError, OverflowError):
        if parsed := parsedate_tz(http_date):
            return mktime_tz(parsed)
    return None


def retry_after_seconds(headers: Mapping[str, str]) -> float:
    """Return the wait that a response asks for, or 0 if it names none that can be read.

    A date is measured from the response's own `Date`, since this machine's clock may be wrong.
    """
    asked = headers.get("Retry-After", "").strip()
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]+)?", asked):
        return float(asked)
    until = _timestamp(asked)
    if until is None:
        return 0.0
    now = _timestamp(headers.get("Date", "")) or time.time()
    return max(until - now, 0.0)


def _described(error: Exception) -> Setback | TransferFailed:
    """Return a request's error in our own words. Its text is never quoted, since it may hold a proxy's password."""
    if "RemoteDisconnected" in str(error) or "Connection aborted" in str(error):  # requests has no type for these
        return Setback(CUT_OFF)
    if isinstance(error, requests.exceptions.ProxyError):
        return Setback("the proxy did not connect (see HTTPS_PROXY)", is_unreachable=True)
    if isinstance(error, requests.exceptions.SSLError):
        cause = "no secure connection could be made (behind a company's proxy, see REQUESTS_CA_BUNDLE)"
        return Setback(cause, is_unreachable=True)
    if isinstance(error, requests.ReadTimeout):
        return Setback("the archive is too slow to answer")
    if isinstance(error, requests.ConnectionError):
        return Setback("the archive could not be reached (if you need a proxy, see HTTPS_PROXY)", is_unreachable=True)
    return TransferFailed(f"the request failed with {type(error).__name__} (see HTTPS_PROXY and REQUESTS_CA_BUNDLE)")


def _require_success(response: requests.Response) -> None:
    status = response.status_code
    if status in BUSY_STATUSES:
        raise Setback(f"the archive is busy (error {status})", retry_after_seconds(response.headers))
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR:
        raise Setback(f"the archive is out of service (error {status})", retry_after_seconds(response.headers))
    if status == HTTPStatus.NOT_FOUND:
        raise NotFound("the archive has nothing at the address that we know (error 404)")
    if status not in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
        raise TransferFailed(f"the archive refused the request (error {status})")
    if response.headers.get("Content-Type", "").startswith("text/html"):
        raise Setback("the archive, or a proxy, sent a web page in place of the data")


def _extent(response: requests.Response) -> tuple[int | None, int | None]:
    """Return where in the file a response's body starts, and the whole file's size. Either is None if not stated."""
    if response.status_code == HTTPStatus.PARTIAL_CONTENT:
        found = re.fullmatch(r"bytes ([0-9]+)-[0-9]+/([0-9]+|\*)", response.headers.get("Content-Range", "").strip())
        if found is None:
            return None, None
        return int(found[1]), None if found[2] == "*" else int(found[2])
    length = response.headers.get("Content-Length", "")
    return 0, int(length) if length.isdecimal() else None


class _Request:
    """One GET on a thread of its own, so that the caller can report progress, and be cancelled, while it blocks.

    The thread touches no file. After a cancel it may wait on its socket for minutes, and does no harm.
    """

    def __init__(self, url: str, first_byte: int, waiting: Callable[[], None]) -> None:
        self._waiting = waiting
        self._arrived: queue.Queue[requests.Response | bytes | Exception] = queue.Queue(QUEUED_CHUNKS)
        self._closed = threading.Event()
        headers = {"User-Agent": "ldes-dash", "Accept-Encoding": "identity"}  # a range counts the bytes as sent
        if first_byte:
            headers["Range"] = f"bytes={first_byte}-"
        threading.Thread(target=self._receive, args=(url, headers), daemon=True).start()

    def _hand_over(self, item: requests.Response | bytes | Exception) -> bool:
        """Pass an item to the caller's thread. Return False if the caller has gone."""
        while not self._closed.is_set():
            with suppress(queue.Full):
                self._arrived.put(item, timeout=REPORT_SECONDS)
                return True
        return False

    def _receive(self, url: str, headers: dict[str, str]) -> None:
        has_answered = False
        try:
            with requests.get(url, headers=headers, stream=True, timeout=(CONNECT_SECONDS, READ_SECONDS)) as response:
                has_answered = True
                self._hand_over(response)
                for chunk in response.iter_content(CHUNK_BYTES):
                    if not self._hand_over(chunk):
                        return
            self._hand_over(b"")
        except Exception as error:
            self._hand_over(Setback(CUT_OFF) if has_answered else _described(error))

    def _next(self, kind: type[T]) -> T:
        while True:
            try:
                item = self._arrived.get(timeout=REPORT_SECONDS)
            except queue.Empty:
                self._waiting()
                continue
            if isinstance(item, Exception):
                raise item
            assert isinstance(item, kind)
            return item

    def response(self) -> requests.Response:
        """Wait for the status and the headers."""
        return self._next(requests.Response)

    def chunks(self) -> Iterator[bytes]:
        """Yield the body as it arrives."""
        while chunk := self._next(bytes):
            yield chunk

    def close(self) -> None:
        self._closed.set()


class ArchiveClient:
    """Makes one download's requests, and retries each for about ten minutes.

    Parameters
    ----------
    report
        Called several times a second with a description of the current step, and the share of the current file
        that is here. It may raise to cancel.
    """

    def __init__(self, report: Callable[[str, float], None]) -> None:
        self.report = report
        self._has_got_through = False
        self._share = 0.0
        self._most_bytes = 0  # of the current file, in any try

    def _count_down(self, seconds: float, cause: str, next_try: int) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            countdown = f"Trying again in {duration_text(left)} (try {next_try} of {len(PAUSES) + 1})"
            self.report(f"{cause[0].upper()}{cause[1:]}{DETAIL_MARK}{countdown}", self._share)
            time.sleep(min(left, REPORT_SECONDS))

    def _pause_after(self, setback: Setback, failures: int) -> float:
        """Return the seconds to wait after so many failures in a row, or raise `TransferFailed` to give up."""
        if setback.retry_after > MAX_RETRY_AFTER_SECONDS:
            raise TransferFailed(f"{setback}, and asks for a wait of {duration_text(setback.retry_after)}")
        is_offline = setback.is_unreachable and not self._has_got_through
        if failures >= (TRIES_IF_UNREACHABLE if is_offline else len(PAUSES) + 1):
            raise TransferFailed(f"{setback}, after {failures} tries")
        return max(PAUSES[failures - 1], setback.retry_after)

    def _with_retries(self, url: str, attempt: Callable[[], T]) -> T:
        failures = 0
        while True:
            bytes_before = self._most_bytes
            try:
                return attempt()
            except Setback as setback:
                failures = 1 if self._most_bytes > bytes_before else failures + 1
                pause = self._pause_after(setback, failures)
                log.info("Trying %s again in %s: %s.", url, duration_text(pause), setback)
                self._count_down(pause, str(setback), failures + 1)

    def _response(self, request: _Request) -> requests.Response:
        response = request.response()
        self._has_got_through = True
        return response

    def read(self, url: str, step: str, parse: Callable[[bytes], T]) -> T:
        """Return a small document, as `parse` reads it. That may raise `Setback` to have it requested again."""

        def attempt() -> T:
            self.report(step, self._share)
            with closing(_Request(url, 0, lambda: self.report(step, self._share))) as request:
                _require_success(self._response(request))
                return parse(b"".join(request.chunks()))

        return self._with_retries(url, attempt)

    def save(self, url: str, step: str, part: Path) -> None:
        """Download a file to `part`, from the end of whatever that holds. What has arrived stays after any failure."""
        self._share = 0.0
        self._most_bytes = size_of(part)
        self._with_retries(url, lambda: self._append(url, step, part))

    def _append(self, url: str, step: str, part: Path) -> None:
        done = size_of(part)
        total: int | None = None

        def report() -> None:
            detail = f"{done / 1e6:.0f} MB" if done else "Waiting for the archive"
            if total:
                self._share = min(done / total, 1.0)
                detail = f"{done / 1e6:.0f} of {math.ceil(total / 1e6)} MB"
            self.report(f"{step}{DETAIL_MARK}{detail}", self._share)

        report()
        with closing(_Request(url, done, report)) as request:
            response = self._response(request)
            if done and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
                return  # nothing is left to get; the checksum will say whether the file is right
            _require_success(response)
            start, total = _extent(response)
            if start is None or start > done:
                remove_file(part)
                raise Setback("the archive sent the wrong part of the file")
            done = start  # 0 where the range was ignored
            with part.open("ab") as file:
                file.truncate(start)
                for chunk in request.chunks():
                    file.write(chunk)
                    file.flush()
                    done += len(chunk)
                    self._most_bytes = max(self._most_bytes, done)
                    report()
        if total and done < total:
            raise Setback(CUT_OFF)
