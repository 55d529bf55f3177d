"""A real nginx on loopback, configured by the example in docs/serving.md."""

import os
import re
import shutil
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from benchmarks.serving import wait_for

ROOT = Path(__file__).parents[1]
NGINX = shutil.which("nginx", path=os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"]))
needs_nginx = pytest.mark.skipif(
    not (NGINX and shutil.which("openssl")), reason="needs nginx and openssl, which .ci/install adds when run as root"
)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for_port(port, process):
    def is_open():
        assert process.poll() is None
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    wait_for(is_open)


def _make_certificate(folder):
    kind = ("-x509", "-nodes", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1")
    subject = ("-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1")
    files = ("-keyout", "key.pem", "-out", "certificate.pem")
    subprocess.run(["openssl", "req", *kind, *subject, *files], cwd=folder, check=True, capture_output=True)


def _configuration(folder, port, upstream):
    page = (ROOT / "docs/serving.md").read_text(encoding="utf-8")
    server = re.search(r"```nginx\n(.*?)```", page, re.DOTALL)[1]
    server = server.replace("listen 8443", f"listen 127.0.0.1:{port}")
    server = server.replace("http://127.0.0.1:8050", upstream)
    server = server.replace("/etc/ssl/ldes", folder.as_posix())
    scratch = " ".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    process = "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}"
    return f"{process} http {{ access_log off; {scratch} {server} }}"


@contextmanager
def running_nginx(folder, upstream):
    """Gives its origin. The certificate is `certificate.pem` in the folder."""
    port = free_port()
    _make_certificate(folder)
    (folder / "nginx.conf").write_text(_configuration(folder, port, upstream))
    with subprocess.Popen([NGINX, "-p", folder, "-c", folder / "nginx.conf"]) as process:
        try:
            wait_for_port(port, process)
            yield f"https://127.0.0.1:{port}"
        finally:
            process.terminate()
