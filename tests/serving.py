import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from tests.helpers import wait_for


class App(NamedTuple):
    url: str
    home: Path
    process: subprocess.Popen


@contextmanager
def running_app(home, *flags, command=(sys.executable, "-m", "ldes_dash")):
    """The dashboard as a user starts it, on a free loopback port."""
    home.mkdir(parents=True, exist_ok=True)
    log = home / "server.log"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*command, "--no-browser", "--port", "0", *map(str, flags)],
            env={**os.environ, "LDES_DASH_HOME": str(home)},
            cwd=home,
            stdout=output,
            stderr=output,
        )

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"http://[\d.:]+", log.read_text())

    try:
        yield App(wait_for(address)[0], home, process)
    finally:
        process.terminate()
        process.wait(30)
