"""Serving behind a reverse proxy: whose forwarded headers count, and the path that the site lives under."""

import re
from collections.abc import Iterable, Sequence
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix

from ldes_model.errors import InputError

PLAIN_SEGMENT = re.compile(r"[\w~-][\w.~-]*", re.ASCII)  # needs no escaping in an address, a cookie or a page


def _network(text: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(text, strict=False)
    except ValueError:
        raise InputError(
            f"A trusted proxy must be an address or a network, such as 127.0.0.1 or 10.0.0.0/8, not {text!r}."
        ) from None


def _prefix(text: str) -> str:
    """Empty, or with a slash before it and none after."""
    segments = [segment for segment in text.split("/") if segment]
    if not all(PLAIN_SEGMENT.fullmatch(segment) for segment in segments):
        raise InputError(
            f"The URL prefix must be a path of letters, digits, - and _, such as /tools/ldes, not {text!r}."
        )
    return "".join(f"/{segment}" for segment in segments)


class Proxy:
    def __init__(self, trusted: Sequence[str] = (), prefix: str = "") -> None:
        self.networks = [_network(text) for text in trusted]
        self.prefix = _prefix(prefix)

    def _trusts(self, peer: str) -> bool:
        try:
            address = ip_address(peer or "127.0.0.1")  # a Unix socket has no address, and is on this machine
        except ValueError:
            return False
        address = getattr(address, "ipv4_mapped", None) or address
        return any(address in network for network in self.networks)

    def _move_prefix(self, environ: WSGIEnvironment) -> None:
        """A path without the prefix is served too, since some proxies take it off."""
        path = environ.get("PATH_INFO", "")
        if path == self.prefix or path.startswith(f"{self.prefix}/"):
            path = path.removeprefix(self.prefix)
        environ["SCRIPT_NAME"] = self.prefix
        environ["PATH_INFO"] = path or "/"

    def around(self, application: WSGIApplication) -> WSGIApplication:
        """The application, seeing each request as the browser made it."""
        forwarded = ProxyFix(application, x_for=0, x_proto=1, x_host=1, x_port=1)

        def respond(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            if self.prefix:
                self._move_prefix(environ)
            if self._trusts(environ.get("REMOTE_ADDR", "")):
                return forwarded(environ, start_response)
            return application(environ, start_response)

        return respond
