"""A mock of doi.org and Zenodo on loopback, and synthetic files in PECD's layout for it to serve.

pooch has those hosts' names built in, so the mock is an HTTPS proxy that answers for them itself and forwards nothing.
"""

import hashlib
import json
import ssl
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pandas as pd
import trustme

from ldes_model.importers.pecd.archive import DOI, FILES

RECORD = DOI.rpartition(".")[2]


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


class MockArchive(ThreadingHTTPServer):
    """The mock archive. A process that has `variables` in its environment reaches it in place of the real one."""

    def __init__(self, folder: Path) -> None:
        super().__init__(("127.0.0.1", 0), _Tunnel)
        self.folder = folder
        self.asked: list[str] = []  # every path requested, in order
        # By file name, or "listing": the faults of its next responses, each "busy", "cut", "corrupt" or "held".
        self.faults: dict[str, list[str]] = {}
        self.go_on = threading.Event()  # set it to release a "held" response
        authority = trustme.CA()
        authority.cert_pem.write_to_path(folder / "authority.pem")
        self.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert("doi.org", "zenodo.org").configure_cert(self.tls)
        self.variables = {**proxy_variables(self.server_port), "REQUESTS_CA_BUNDLE": str(folder / "authority.pem")}
        self.checksums = {name: hashlib.md5((folder / name).read_bytes()).hexdigest() for name in FILES.values()}

    def downloads(self, name: str) -> int:
        return sum(name in path for path in self.asked)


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
        self.server.asked.append(self.path)
        if self.path == f"/{DOI}":
            self.send_response(302)
            self.send_header("Location", f"https://zenodo.org/records/{RECORD}")
            self.send_header("Content-Length", "0")
            self.end_headers()
        elif self.path == f"/records/{RECORD}":
            self._send("page", b"<html></html>")
        elif self.path == f"/api/records/{RECORD}":
            files = [
                {"key": name, "checksum": f"md5:{md5}", "links": {"self": f"https://zenodo.org/files/{name}"}}
                for name, md5 in self.server.checksums.items()
            ]
            self._send("listing", json.dumps({"id": int(RECORD), "files": files}).encode())
        elif (name := self.path.removeprefix("/files/")) in FILES.values():
            self._send(name, (self.server.folder / name).read_bytes())
        else:
            self.send_error(404)

    def _send(self, name: str, content: bytes) -> None:
        faults = self.server.faults.get(name)
        fault = faults.pop(0) if faults else ""
        if fault == "busy":
            self.send_error(503)
            return
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        half = len(content) // 2
        self.wfile.write(content[:half])
        if fault == "held":
            self.server.go_on.wait()
        if fault == "corrupt":
            self.wfile.write(content[half:][::-1])
        elif fault != "cut":
            self.wfile.write(content[half:])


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
