import json
import re
import ssl
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPSConnection

import pytest

from benchmarks.serving import running_app
from ldes_dash.web.guard import Access
from ldes_dash.web.proxy import Proxy
from ldes_dash.web.server import MAX_REQUEST_BYTES, TOO_LARGE, create_server
from ldes_model.errors import InputError
from tests.nginx import ROOT, free_port, needs_nginx, running_nginx, wait_for_port

pytestmark = pytest.mark.integration

FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "localhost:8443", "X-Forwarded-Prefix": "/other"}


@pytest.mark.parametrize(
    ("trusted", "peer", "is_believed"),
    [
        ([], "127.0.0.1", False),
        (["10.0.0.1"], "127.0.0.1", False),
        (["::1", "10.0.0.0/8"], "10.2.3.4", True),
        (["10.0.0.1"], "::ffff:10.0.0.1", True),
        (["127.0.0.1"], "", True),
    ],
)
def test_forwarded_headers_count_only_from_a_trusted_proxy(service, trusted, peer, is_believed):
    client = create_server(service, Access("word"), Proxy(trusted)).test_client()
    client.environ_base["REMOTE_ADDR"] = peer
    signed_in = client.get("/?token=word", headers=FORWARDED)
    assert signed_in.headers["Location"] == "/"
    assert ("Secure" in signed_in.headers["Set-Cookie"]) == is_believed
    posted = client.post("/api/studies", json={}, headers={**FORWARDED, "Origin": "https://localhost:8443"})
    assert posted.status_code == (200 if is_believed else 403)


def test_a_forwarded_name_must_still_be_allowed(service):
    client = create_server(service, proxy=Proxy(["127.0.0.1"])).test_client()
    assert "--allow-host" in client.get("/healthz", headers={"X-Forwarded-Host": "other.test"}).json["error"]


@pytest.mark.parametrize("prefix", ["http://example.org/ldes", "/a b", "/../a", '/"><b>', "/a?b"])
def test_a_bad_prefix_is_explained(prefix):
    with pytest.raises(InputError, match="URL prefix"):
        Proxy(prefix=prefix)


def test_a_bad_proxy_is_explained():
    with pytest.raises(InputError, match=r"address or a network.*'nginx'"):
        Proxy(["nginx"])


@pytest.mark.parametrize(
    ("asked", "location"),
    [("/a/b?", "/a/b/"), ("/a/b/credits?ei=5&", "/a/b/credits?ei=5"), ("/credits?", "/a/b/credits")],
)
def test_signing_in_stays_under_the_prefix_whether_or_not_the_proxy_takes_it_off(service, asked, location):
    client = create_server(service, Access("word"), Proxy(prefix="a/b/")).test_client()
    response = client.get(f"{asked}token=word")
    assert response.headers["Location"] == location
    assert "Path=/a/b;" in response.headers["Set-Cookie"]
    assert client.get(location).status_code == 200


def test_nothing_goes_round_the_two_places_that_add_the_prefix():
    """Links are written from the site's root, as `href="/library"`, and scripts use `dash.address`."""
    ways_round = {
        "assets/*.js": r"(?<!address\.)\bfetch\(|\.pathname|(assign|replace|open)\([\"'`]/|(href|src) ?[=:] [\"'`]/",
        "assets/*.css": r"url\([\"']?/",
        "ldes_dash/templates/*.html": r"(src|action)=[\"']?/|url\([\"']?/",
    }
    for files, pattern in ways_round.items():
        paths = [path for path in ROOT.glob(files) if path.name != "address.js"]
        assert paths
        assert [path.name for path in paths if re.search(pattern, path.read_text(encoding="utf-8"))] == []


@contextmanager
def under_waitress(home):
    with running_app(home, "--workers", 0) as app:
        yield app.url


@contextmanager
def under_gunicorn(_home):
    port = free_port()
    flags = ("--bind", f"127.0.0.1:{port}", "--forwarded-allow-ips", "")
    with subprocess.Popen([sys.executable, "-m", "gunicorn", *flags, "app:server"], cwd=ROOT) as process:
        try:
            wait_for_port(port, process)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


@needs_nginx
@pytest.mark.parametrize("serving", [under_waitress, under_gunicorn])
def test_the_variables_serve_through_nginx(serving, home, tmp_path, monkeypatch):
    monkeypatch.setenv("LDES_DASH_TOKEN", "voilà")
    monkeypatch.setenv("LDES_DASH_TRUSTED_PROXY", "::1 127.0.0.0/8")
    monkeypatch.setenv("LDES_DASH_URL_PREFIX", "/ldes")
    with serving(home) as upstream, running_nginx(tmp_path, upstream) as origin:
        context = ssl.create_default_context(cafile=tmp_path / "certificate.pem")

        def ask(method, path, body=None, **headers):
            headers |= {"Authorization": "Bearer voilà".encode(), "Origin": origin}
            with closing(HTTPSConnection(origin.removeprefix("https://"), context=context, timeout=60)) as connection:
                connection.request(method, path, body, headers)
                response = connection.getresponse()
                return response, response.read().decode()

        signed_in, _ = ask("GET", "/ldes/?token=voil%C3%A0")
        assert signed_in.headers["Location"] == "/ldes/"
        assert "Secure" in signed_in.headers["Set-Cookie"]
        addresses = re.findall(r'(?:href|src)="(.*?)"', ask("GET", "/ldes/")[1])
        assert {ask("HEAD", address)[0].status for address in addresses} == {200}
        assert json.loads(ask("POST", "/ldes/api/studies", b"{}")[1])["state"] == "done"
        refused, text = ask("POST", "/ldes/api/studies", b"{}", **{"Content-Length": MAX_REQUEST_BYTES + 1})
        assert (refused.status, json.loads(text)) == (413, {"error": TOO_LARGE})
