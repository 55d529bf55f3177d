"""`ldes-dash serve` and `ldes-dash worker`: run the dashboard, or only its worker pool."""

import os
import signal
import sys
import time
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from threading import Thread
from urllib.parse import urlencode

import click

from ldes_dash.commands.options import Command, data_option, find_data
from ldes_dash.jobs.pool import WorkerPool, default_workers
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.workspace import Workspace

LOOPBACK = ("127.0.0.1", "localhost", "::1")


def workers_option(minimum: int) -> Callable[[Command], Command]:
    """Return the `--workers` option, which accepts no fewer than `minimum`."""
    text = "Worker processes, each running one solve on its share of the cores. Default: one for every four cores."
    return click.option("--workers", type=click.IntRange(minimum, 64), default=default_workers, help=text)


def stop_on_sigterm() -> None:
    """Turn SIGTERM into `SystemExit`, so that the worker pool is shut down and jobs are released."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(128 + signal.SIGTERM))


def _origin(host: str, port: int) -> str:
    """Return the URL at which a browser on this machine reaches the server."""
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}"


def _open_browser(address: str, token: str) -> None:
    if token:
        address += f"?{urlencode({'token': token})}"
    Thread(target=webbrowser.open, args=(address,), daemon=True).start()


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8050, show_default=True, help="0 picks a free port.")
@workers_option(minimum=0)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option("--token", envvar="LDES_DASH_TOKEN", show_envvar=True, default="", help="Require this access token.")
@click.option(
    "--read-only",
    is_flag=True,
    envvar="LDES_DASH_READ_ONLY",
    show_envvar=True,
    help="Show stored results; change nothing.",
)
@click.option(
    "--allow-host",
    multiple=True,
    envvar="LDES_DASH_ALLOW_HOST",
    show_envvar=True,
    help="Another host name to answer to.",
)
@click.option(
    "--trusted-proxy",
    multiple=True,
    envvar="LDES_DASH_TRUSTED_PROXY",
    show_envvar=True,
    help="The address or network of a proxy whose X-Forwarded headers are trusted.",
)
@click.option(
    "--url-prefix", envvar="LDES_DASH_URL_PREFIX", show_envvar=True, default="", help="Serve under this path."
)
@data_option
def serve(
    host: str,
    port: int,
    workers: int,
    no_browser: bool,
    data: str | None,
    token: str,
    read_only: bool,
    allow_host: tuple[str, ...],
    trusted_proxy: tuple[str, ...],
    url_prefix: str,
) -> None:
    """Open the dashboard. This is what runs when no command is given."""
    from ldes_dash.web.guard import Access
    from ldes_dash.web.listener import listen
    from ldes_dash.web.proxy import Proxy
    from ldes_dash.web.server import create_server

    proxy = Proxy(trusted_proxy, url_prefix)
    workspace = Workspace()
    service = Service(
        workspace, find_data(workspace.datasets, data or os.environ.get("LDES_DASH_DATA")).name, read_only
    )
    server = listen(create_server(service, Access(token, (host, *allow_host)), proxy), host, port)
    address = f"{_origin(host, server.port)}{proxy.prefix}/"
    stop_on_sigterm()
    if host not in LOOPBACK and not (token or read_only):
        click.echo(
            "Anyone who can reach this address can solve, upload and delete. See --token and --read-only.", err=True
        )
    with WorkerPool(workspace.home, 0 if read_only else workers), suppress(KeyboardInterrupt):
        click.echo(f"ldes-dash is at {address}  (Ctrl-C stops it)", err=True)
        if not no_browser:
            _open_browser(address, token)
        server.run()


@click.command()
@workers_option(minimum=1)
def worker(workers: int) -> None:
    """Run a worker pool for a dashboard that another server, such as gunicorn, serves."""
    workspace = Workspace()
    stop_on_sigterm()
    with WorkerPool(workspace.home, workers, Service(workspace).queue), suppress(KeyboardInterrupt):
        click.echo(f"Running the jobs queued in {workspace.home}  (Ctrl-C stops it)", err=True)
        while True:
            time.sleep(3600)
