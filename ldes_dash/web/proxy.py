"""Serve behind a reverse proxy: trust its forwarded headers, and serve the site under a URL prefix."""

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
    """Validate a URL prefix, and return it with a leading slash and no trailing one, or as "" if it is empty."""
    segments = [segment for segment in text.split("/") if segment]
    if not all(PLAIN_SEGMENT.fullmatch(segment) for segment in segments):
        raise InputError(
            f"The URL prefix must be a path of letters, digits, - and _, such as /tools/ldes, not {text!r}."
        )
    return "".join(f"/{segment}" for segment in segments)


class Proxy:
    """The settings for serving behind a reverse proxy.

    Parameters
    ----------
    trusted
        The IP addresses or networks whose X-Forwarded-Proto, -Host and -Port headers are believed.
    prefix
        The path that the site is served under, such as `/tools/ldes`.
    """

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
        """Move the prefix from PATH_INFO to SCRIPT_NAME. A path without it is served too, as some proxies strip it."""
        path = environ.get("PATH_INFO", "")
        if path == self.prefix or path.startswith(f"{self.prefix}/"):
            path = path.removeprefix(self.prefix)
        environ["SCRIPT_NAME"] = self.prefix
        environ["PATH_INFO"] = path or "/"

    def wrap(self, application: WSGIApplication) -> WSGIApplication:
        """Wrap a WSGI application so that it sees each request as the browser made it, before the proxy."""
        forwarded = ProxyFix(application, x_for=0, x_proto=1, x_host=1, x_port=1)

        def respond(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
            if self.prefix:
                self._move_prefix(environ)
            if self._trusts(environ.get("REMOTE_ADDR", "")):
                return forwarded(environ, start_response)
            return application(environ, start_response)

        return respond
