import json
import socket
from contextlib import closing, suppress
from http.client import HTTPConnection

import pytest

from benchmarks.serving import running_app
from ldes_dash.web.listener import bound_sockets, listen
from ldes_dash.web.server import MAX_REQUEST_BYTES, TOO_LARGE
from ldes_model.errors import InputError

MEGABYTE = bytes(1_000_000)


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with running_app(tmp_path_factory.mktemp("listener"), "--workers", 0) as app:
        yield app.url.removeprefix("http://")


@pytest.mark.parametrize("megabytes_sent", [0, 30])
def test_an_oversized_request_gets_our_error_even_while_it_is_being_sent(address, megabytes_sent):
    with closing(HTTPConnection(address, timeout=60)) as connection:
        body = [MEGABYTE] * megabytes_sent
        connection.request("POST", "/api/studies", body, {"Content-Length": MAX_REQUEST_BYTES + 1})
        response = connection.getresponse()
        assert (response.status, response.headers["Content-Type"]) == (413, "application/json")
        assert json.load(response) == {"error": TOO_LARGE}


def test_oversized_headers_get_json_too(address):
    with closing(HTTPConnection(address, timeout=60)) as connection:
        connection.request("GET", f"/?years={'1' * 300_000}")
        assert "Too Large" in json.load(connection.getresponse())["error"]


@pytest.fixture
def windows_sockets(monkeypatch):
    """On Windows SO_REUSEADDR shares a busy port, as SO_REUSEPORT does elsewhere. A harmless option plays the cure."""
    if not hasattr(socket, "SO_EXCLUSIVEADDRUSE"):
        monkeypatch.setattr(socket, "SO_REUSEADDR", socket.SO_REUSEPORT)
        monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)


@pytest.mark.usefixtures("windows_sockets")
def test_a_second_server_cannot_take_a_busy_port(client):
    (first,) = bound_sockets("127.0.0.1", 0)
    with first:
        with suppress(OSError):  # as Waitress does to every socket
            first.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        first.listen()
        with pytest.raises(InputError, match="Try another --host or --port"):
            listen(client.application, "127.0.0.1", first.getsockname()[1])
