"""A mock of Zenodo on loopback, and synthetic files in PECD's layout for it to serve.

The archive's address is built into the product, so the mock is an HTTPS proxy that answers for it and forwards nothing.
"""

import hashlib
import json
import ssl
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import trustme

from ldes_model.importers.pecd.archive import FILES, RECORD

ORIGIN = "https://zenodo.org"
SLOW_SECONDS = 0.25
CLOCK_BEHIND_SECONDS = 3600  # so that a client must read a date in `Retry-After` by the archive's clock


def proxy_variables(port: int) -> dict[str, str]:
    variables = {"https_proxy": f"http://127.0.0.1:{port}", "no_proxy": "127.0.0.1,localhost"}
    return variables | {name.upper(): value for name, value in variables.items()}


def synthetic_values(part: str, country: str, year: int) -> np.ndarray:
    """Return 8,760 hourly values that differ for every series (`part`), country and year."""
    noise = np.random.default_rng([year, *f"{part}{country}".encode()]).random(8760)
    daily = np.sin((np.arange(8760) % 24 - 6) * np.pi / 12)
    if part == "demand":
        return 30_000 + 6_000 * daily + 4_000 * noise
    if part == "solar":
        return daily.clip(0) * (0.2 + 0.6 * noise)
    return noise


def synthetic_table(part: str, countries: Sequence[str], years: Sequence[int]) -> pd.DataFrame:
    """Return one series for several countries and years, in the layout of PECD's files."""
    hours = pd.date_range("2001-01-01", periods=8760, freq="h")
    blocks = [(country, year) for country in countries for year in years]
    columns = {
        "country": pd.Series([country for country, _ in blocks]).repeat(8760).array,
        "year": np.repeat([float(year) for _, year in blocks], 8760),
        **{name: np.tile(getattr(hours, name), len(blocks)).astype(float) for name in ("month", "day", "hour")},
        "dem_MW" if part == "demand" else "cf": np.concatenate([synthetic_values(part, *block) for block in blocks]),
    }
    return pd.DataFrame(columns)


class Refusal(NamedTuple):
    """An error response, which may ask for a wait with `Retry-After`: in seconds, or as a date that far ahead."""

    status: int
    wait_seconds: int | None = None
    as_date: bool = False


class Asked(NamedTuple):
    """A request that the mock received."""

    name: str  # a file's name, "listing", or an unknown path
    first_byte: int  # of its `Range`


class MockArchive(ThreadingHTTPServer):
    """The mock archive. A process that has `variables` in its environment reaches it in place of the real one.

    As Zenodo is reported to, it honours `Range` at a file's direct address, and not at the one that its API lists.

    Attributes
    ----------
    faults
        By file name, or "listing": the faults of its next responses. Each is a `Refusal` or one of these:

        - "cut": the connection closes half way through the body.
        - "dropped": it closes before any response.
        - "corrupt": the second half of the body is wrong.
        - "silent": nothing is sent until `go_on` is set.
        - "held": half of the body is sent, and the rest once `go_on` is set.
        - "slow": the body comes in four pieces, with `SLOW_SECONDS` before each.
        - "page": a web page comes in place of the data.
        - "misplaced": the body starts later in the file than was asked.
    honours_range
        Set it to False to have `Range` ignored everywhere, as some proxies do.
    asked
        Every request, in order.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), _Tunnel)
        self.folder = folder
        self.asked: list[Asked] = []
        self.faults: dict[str, list[str | Refusal]] = {}
        self.honours_range = True
        self.go_on = threading.Event()
        authority = trustme.CA()
        authority.cert_pem.write_to_path(folder / "authority.pem")
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert("zenodo.org").configure_cert(self.tls)
        self.variables = {**proxy_variables(self.server_port), "REQUESTS_CA_BUNDLE": str(folder / "authority.pem")}
        self.checksums = {name: hashlib.md5((folder / name).read_bytes()).hexdigest() for name in FILES.values()}

    def first_bytes(self, name: str) -> list[int]:
        """Return the byte from which each request for a file asked to start."""
        return [each.first_byte for each in self.asked if each.name == name]

    def downloads(self, name: str) -> int:
        return len(self.first_bytes(name))


class _Quiet(BaseHTTPRequestHandler):
    server: MockArchive

    def log_message(self, format: str, *args: object) -> None:
        pass


class _Tunnel(_Quiet):
    def do_CONNECT(self) -> None:
        self.send_response(200)
        self.end_headers()
        with suppress(OSError), self.server.tls.wrap_socket(self.connection, server_side=True) as secured:
            _Archive(secured, self.client_address, self.server)


class _Archive(_Quiet):
    def do_GET(self) -> None:
        path = urlsplit(self.path).path
        direct = {f"/records/{RECORD}/files/{name}": name for name in FILES.values()}
        listed = {f"/api{address}/content": name for address, name in direct.items()}
        name = {**direct, **listed, f"/api/records/{RECORD}": "listing"}.get(path, path)
        first_byte = int(self.headers.get("Range", "bytes=0-").removeprefix("bytes=").removesuffix("-"))
        faults = self.server.faults.get(name)
        fault = faults.pop(0) if faults else ""
        self.server.asked.append(Asked(name, first_byte))
        if isinstance(fault, Refusal):
            self._refuse(fault)
        elif name == "listing":
            files = [
                {"key": key, "checksum": f"md5:{self.server.checksums[key]}", "links": {"self": f"{ORIGIN}{address}"}}
                for address, key in listed.items()
            ]
            self._send(json.dumps({"id": int(RECORD), "files": files}).encode(), 0, fault)
        elif name in FILES.values():
            is_honoured = path in direct and self.server.honours_range
            self._send((self.server.folder / name).read_bytes(), first_byte if is_honoured else 0, fault)
        else:
            self.send_error(404)

    def _refuse(self, refusal: Refusal) -> None:
        now = time.time() - CLOCK_BEHIND_SECONDS
        self.send_response_only(refusal.status)
        self.send_header("Date", self.date_time_string(now))
        if refusal.wait_seconds is not None:
            date = self.date_time_string(now + refusal.wait_seconds)
            self.send_header("Retry-After", date if refusal.as_date else str(refusal.wait_seconds))
        self.send_header("Content-Length", "0")
        self.end_headers()

    def _send(self, content: bytes, start: int, fault: str) -> None:
        if fault == "dropped":
            return
        if fault == "silent":
            self.server.go_on.wait()
        if fault == "page":
            content, start = b"<html>Down for maintenance</html>", 0
        if fault == "misplaced":
            start += 100
        if start >= len(content):
            self._refuse(Refusal(416))
            return
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
        self.send_header("Content-Type", "text/html" if fault == "page" else "application/octet-stream")
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self._send_body(content[start:], fault)

    def _send_body(self, body: bytes, fault: str) -> None:
        for quarter in range(4):
            piece = body[len(body) * quarter // 4 : len(body) * (quarter + 1) // 4]
            if fault == "slow":
                time.sleep(SLOW_SECONDS)
            if quarter >= 2 and fault == "cut":
                return
            if quarter >= 2 and fault == "held":
                self.server.go_on.wait()
            self.wfile.write(piece[::-1] if quarter >= 2 and fault == "corrupt" else piece)


@contextmanager
def mock_archive(folder: Path) -> Iterator[MockArchive]:
    """Serve the four PECD files in `folder` from a mock archive for the duration of the context."""
    with MockArchive(folder) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.go_on.set()
            server.shutdown()
