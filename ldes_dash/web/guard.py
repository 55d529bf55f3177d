"""Who may reach the server, and what a page may load."""

import hashlib
import hmac
import ipaddress
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import quote, urlencode, urlsplit

import flask
from flask.typing import ResponseReturnValue

from ldes_dash.cards.markup import render

COOKIE = "ldes_dash_access"


@dataclass(frozen=True)
class Access:
    token: str = ""
    hosts: Sequence[str] = ()  # names that the server answers to, besides its own and plain addresses


def _is_ours(host: str, access: Access) -> bool:
    """Another site can point a name of its own at this machine, but it cannot be served from a bare address."""
    try:
        name = urlsplit(f"//{host}").hostname or ""
        own = socket.gethostname()
        if name not in {each.lower() for each in ("localhost", own, f"{own}.local", *access.hosts)}:
            ipaddress.ip_address(name)  # raises unless it is a bare address
    except ValueError:
        return False
    return True


def _is_from_another_site() -> bool:
    request = flask.request
    if origin := request.headers.get("Origin"):
        return origin.partition("://")[2].lower() != request.host.lower()
    return request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")


def _digest(token: str) -> str:
    return hashlib.sha256(f"ldes-dash:{token}".encode(errors="surrogatepass")).hexdigest()


def _bearer_readings() -> list[str]:
    """A header has no stated encoding: curl sends UTF-8, and Python's clients Latin-1, which is how WSGI reads it."""
    header = flask.request.headers.get("Authorization", "")
    readings = [re.sub(r"(?i)^Bearer +", "", header)]
    with suppress(UnicodeError):
        readings.append(readings[0].encode("latin-1").decode())
    return readings


def _signed_in(cookie: str, others: Sequence[tuple[str, str]]) -> ResponseReturnValue:
    """The token leaves the address at once, so that it is not on the projector or in shared links."""
    request = flask.request
    address = quote(request.script_root + request.path)
    if others:
        address += f"?{urlencode(others)}"
    response = flask.redirect(address)
    path = request.script_root or "/"
    response.set_cookie(COOKIE, cookie, path=path, httponly=True, samesite="Lax", secure=request.is_secure)
    return response


def _check_token(token: str) -> ResponseReturnValue | None:
    request = flask.request
    expected = _digest(token)
    others = [(name, value) for name, value in request.args.items(multi=True) if name != "token"]
    is_signing_in = "token" in request.args and request.method == "GET"
    if is_signing_in and hmac.compare_digest(_digest(request.args["token"]), expected):
        return _signed_in(expected, others)
    # A browser sends two cookies if another ldes-dash serves a path above this one.
    offers = [*request.cookies.getlist(COOKIE), *map(_digest, _bearer_readings())]
    if any(hmac.compare_digest(offer.encode(), expected.encode()) for offer in offers):
        return None
    if "text/html" in request.headers.get("Accept", ""):
        return render("sign_in", others=others, wrong="token" in request.args), 401
    return {"error": "This server needs its access token, as the header 'Authorization: Bearer TOKEN'."}, 401


def install_guard(server: flask.Flask, access: Access, script_hashes: Sequence[str]) -> None:
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
    )

    def check() -> ResponseReturnValue | None:
        request = flask.request
        if not _is_ours(request.host, access):
            return {"error": "This server does not answer to that name. Start it with --allow-host NAME."}, 403
        mode = request.headers.get("Sec-Fetch-Mode", "navigate")
        is_navigation = request.method in ("GET", "HEAD") and mode == "navigate"
        if _is_from_another_site() and not (is_navigation and "Origin" not in request.headers):
            return {"error": "Requests from another site's page are refused. Behind a proxy, see --trusted-proxy."}, 403
        if access.token and request.path != "/healthz":
            return _check_token(access.token)
        return None

    server.before_request_funcs.setdefault(None, []).insert(0, check)

    @server.after_request
    def restrict(response: flask.Response) -> flask.Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "same-origin"
        return response
