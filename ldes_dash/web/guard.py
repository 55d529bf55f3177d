"""Access control: allowed host names, cross-site requests, the access token, and the content security policy."""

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
    """Who may use the server. With an empty `token`, anyone who can reach it may."""

    token: str = ""
    hosts: Sequence[str] = ()  # host names to answer to, besides the machine's own, localhost and IP addresses


def _is_allowed_host(host: str, access: Access) -> bool:
    """Return whether the server answers to this Host header, as a defence against DNS rebinding.

    Any IP address is allowed: another site can point its own name at this machine, but cannot take its address.
    """
    try:
        name = urlsplit(f"//{host}").hostname or ""
        own = socket.gethostname()
        if name not in {each.lower() for each in ("localhost", own, f"{own}.local", *access.hosts)}:
            ipaddress.ip_address(name)  # raises unless it is an IP address
    except ValueError:
        return False
    return True


def _is_cross_site() -> bool:
    request = flask.request
    if origin := request.headers.get("Origin"):
        return origin.partition("://")[2].lower() != request.host.lower()
    return request.headers.get("Sec-Fetch-Site", "same-origin") not in ("same-origin", "none")


def _digest(token: str) -> str:
    return hashlib.sha256(f"ldes-dash:{token}".encode(errors="surrogatepass")).hexdigest()


def _bearer_readings() -> list[str]:
    """Return the bearer token as read in Latin-1 and, if possible, in UTF-8.

    A header has no stated encoding: curl sends UTF-8, and Python's clients Latin-1, which is how WSGI reads it.
    """
    header = flask.request.headers.get("Authorization", "")
    readings = [re.sub(r"(?i)^Bearer +", "", header)]
    with suppress(UnicodeError):
        readings.append(readings[0].encode("latin-1").decode())
    return readings


def _sign_in(cookie: str, others: Sequence[tuple[str, str]]) -> ResponseReturnValue:
    """Set the access cookie, and redirect to the same page with only the `others` of its query's fields.

    The token thus leaves the address at once, so that it is not on the projector or in shared links.
    """
    request = flask.request
    address = quote(request.script_root + request.path)
    if others:
        address += f"?{urlencode(others)}"
    response = flask.redirect(address)
    path = request.script_root or "/"
    response.set_cookie(COOKIE, cookie, path=path, httponly=True, samesite="Lax", secure=request.is_secure)
    return response


def _check_token(token: str) -> ResponseReturnValue | None:
    """Return None if the request is authorised, a redirect if it is signing in, and otherwise a 401."""
    request = flask.request
    expected = _digest(token)
    others = [(name, value) for name, value in request.args.items(multi=True) if name != "token"]
    is_signing_in = "token" in request.args and request.method == "GET"
    if is_signing_in and hmac.compare_digest(_digest(request.args["token"]), expected):
        return _sign_in(expected, others)
    # A browser sends two cookies if another ldes-dash serves a path above this one.
    credentials = [*request.cookies.getlist(COOKIE), *map(_digest, _bearer_readings())]
    if any(hmac.compare_digest(each.encode(), expected.encode()) for each in credentials):
        return None
    if "text/html" in request.headers.get("Accept", ""):
        return render("sign_in", others=others, wrong="token" in request.args), 401
    return {"error": "This server needs its access token, as the header 'Authorization: Bearer TOKEN'."}, 401


def install_guard(server: flask.Flask, access: Access, script_hashes: Sequence[str]) -> None:
    """Check every request's host, origin and token before any route runs, and add security headers to responses.

    `script_hashes` are the hashes of the inline scripts that the content security policy allows.
    """
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; style-src 'self' 'unsafe-inline'; "
        "img-src 'self' data: blob:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
    )

    def check() -> ResponseReturnValue | None:
        request = flask.request
        if not _is_allowed_host(request.host, access):
            return {"error": "This server does not answer to that name. Start it with --allow-host NAME."}, 403
        mode = request.headers.get("Sec-Fetch-Mode", "navigate")
        is_navigation = request.method in ("GET", "HEAD") and mode == "navigate"
        if _is_cross_site() and not (is_navigation and "Origin" not in request.headers):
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
