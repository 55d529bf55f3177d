"""`ldes-dash serve` and `ldes-dash worker`."""

import logging
import signal
import sys
import time
import webbrowser
from contextlib import suppress
from threading import Thread

import click

from ldes_dash.commands.options import data_option, find_data
from ldes_dash.jobs.pool import WorkerPool, default_workers
from ldes_dash.jobs.service import Service
from ldes_dash.store.store import Store
from ldes_model.errors import InputError

WORKERS_HELP = "Solves that run at once; they share the cores. Default: one for every four cores."


def _stop_on_sigterm() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8050, show_default=True, help="0 picks a free one.")
@click.option("--workers", type=click.IntRange(0, 64), default=default_workers, help=WORKERS_HELP)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@data_option
def serve(host: str, port: int, workers: int, no_browser: bool, data: str | None) -> None:
    """Open the dashboard. This is what runs when no command is given."""
    import waitress

    from ldes_dash.web import create_server

    store = Store()
    service = Service(store, find_data(store.datasets, data).name)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a room of browsers is no cause for warning
    try:
        server = waitress.create_server(create_server(service), host=host, port=port, threads=4)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot listen on {host}:{port} ({error}). Try another --host or --port.") from None
    port = getattr(server, "effective_port", port)
    shown_host = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown_host}:{port}/"
    _stop_on_sigterm()
    with WorkerPool(store.home, workers), suppress(KeyboardInterrupt):
        click.echo(f"ldes-dash is at {address}  (Ctrl-C stops it)", err=True)
        if not no_browser:
            Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        server.run()


@click.command()
@click.option("--workers", type=click.IntRange(1, 64), default=default_workers, help=WORKERS_HELP)
def worker(workers: int) -> None:
    """Work the queue for a dashboard that another server runs."""
    store = Store()
    _stop_on_sigterm()
    with WorkerPool(store.home, workers), suppress(KeyboardInterrupt):
        click.echo(f"Working the queue in {store.home}  (Ctrl-C stops it)", err=True)
        while True:
            time.sleep(3600)
