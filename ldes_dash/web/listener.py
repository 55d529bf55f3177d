"""Serve the application with Waitress, on a port that no second server can share, and with its errors as JSON."""

import json
import logging
import socket
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple
from wsgiref.types import WSGIApplication

import waitress
from waitress import wasyncore
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer
from waitress.task import ErrorTask

from ldes_dash.web.server import MAX_REQUEST_BYTES, TOO_LARGE
from ldes_model.errors import InputError

MAX_CONNECTIONS = 400  # a browser keeps up to six open
DRAIN_SECONDS = 30


class Listener(NamedTuple):
    """A server that is bound to its port. `run` serves requests until it is interrupted."""

    port: int
    run: Callable[[], None]


class _Drain(wasyncore.dispatcher):
    """A reader that discards the rest of a refused request.

    Closing the connection at once would reset it before the client had read the reason.
    """

    def __init__(self, connection: socket.socket, socket_map: Any) -> None:
        super().__init__(connection, socket_map)
        self.deadline = time.monotonic() + DRAIN_SECONDS

    def readable(self) -> bool:
        if time.monotonic() < self.deadline:
            return True
        self.close()
        return False

    def writable(self) -> bool:
        return False

    def handle_read(self) -> None:
        self.recv(1 << 20)

    def handle_close(self) -> None:
        self.close()


class _Refusal(ErrorTask):
    """Waitress's own error response, such as for an oversized request, written in the JSON form of our API."""

    def execute(self) -> None:
        error = self.request.error
        message = TOO_LARGE if error.code == 413 else f"{error.reason}: {error.body}"
        body = json.dumps({"error": message}).encode()
        self.channel.has_refused = True
        self.status = f"{error.code} {error.reason}"
        self.response_headers.append(("Content-Type", "application/json"))
        self.set_close_on_finish()
        self.content_length = len(body)
        self.write(body)


class _Channel(HTTPChannel):
    """A connection that is drained, not reset, after a refusal."""

    error_task_class = _Refusal
    has_refused = False

    def handle_close(self) -> None:
        if self.has_refused and self.socket:
            with suppress(OSError):  # the client has gone
                self.socket.shutdown(socket.SHUT_WR)
                _Drain(self.socket.dup(), self._map)
        super().handle_close()


def bound_sockets(host: str, port: int) -> list[socket.socket]:
    """Bind a socket to each of the host's addresses, all on one port.

    Left to bind them itself, Waitress would set SO_REUSEADDR, which on Windows shares a busy port.
    """
    sockets = []
    with ExitStack() as on_failure:
        for family, kind, protocol, address in Adjustments(host=host, port=port).listen:
            each = on_failure.enter_context(socket.socket(family, kind, protocol))
            each.setsockopt(socket.SOL_SOCKET, getattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_REUSEADDR), 1)
            if family == socket.AF_INET6:
                each.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 1)
            each.bind((address[0], port, *address[2:]))
            port = each.getsockname()[1]  # with port 0, the other addresses take the port that the first was given
            sockets.append(each)
        on_failure.pop_all()
    return sockets


def listen(application: WSGIApplication, host: str, port: int) -> Listener:
    """Bind a Waitress server for the application, or raise `InputError`. Port 0 picks a free port."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a short backlog of requests is normal
    socket_map: dict[int, Any] = {}
    try:
        sockets = bound_sockets(host, port)
        server = waitress.create_server(
            application,
            map=socket_map,
            sockets=sockets,
            threads=4,
            connection_limit=MAX_CONNECTIONS,
            max_request_body_size=MAX_REQUEST_BYTES,
            clear_untrusted_proxy_headers=False,  # `Proxy` decides whose headers are trusted
        )
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot listen on {host}:{port} ({error}). Try another --host or --port.") from None
    for each in socket_map.values():
        if isinstance(each, BaseWSGIServer):
            each.channel_class = _Channel
    return Listener(sockets[0].getsockname()[1], server.run)
