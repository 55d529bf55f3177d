"""One worker's process, as the pool sees it."""

import os
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from typing import Any

COMMAND = (sys.executable, "-P", "-m", "ldes_dash.jobs.worker")  # -P keeps the user's folder off the import path
LONGEST_CAUSE = 300


def _apart() -> dict[str, Any]:
    """In a group of its own, Ctrl-C reaches a worker only through us."""
    if sys.platform == "win32":  # which also has no `os.nice` for the worker to call
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    return {"start_new_session": True}


class Worker:
    def __init__(self, environment: dict[str, str]) -> None:
        self.name = uuid.uuid4().hex
        self.wanted_at = time.monotonic()
        self.ready_at: float | None = None
        self.proven = False  # able to work, so that its death is no failure to start
        self._last_line = ""
        self.process = subprocess.Popen(
            [*COMMAND, str(os.getpid()), self.name],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env={**environment, "PYTHONIOENCODING": "utf-8"},
            encoding="utf-8",
            errors="replace",
            **_apart(),
        )
        self._listener = threading.Thread(target=self._pass_on_errors, daemon=True)
        self._listener.start()

    def _pass_on_errors(self) -> None:
        assert self.process.stderr is not None
        with self.process.stderr as lines:
            for line in lines:
                self._last_line = line.strip() or self._last_line
                with suppress(OSError, ValueError):  # the worker would block if we stopped reading
                    print(line, end="", file=sys.stderr)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self._listener.join()

    def cause_of_death(self) -> str:
        """Call after `stop`."""
        code = self.process.returncode
        if code == 1 and self._last_line:  # the end of a traceback
            return self._last_line[:LONGEST_CAUSE].rstrip(".")
        if code < 0:
            return f"killed by signal {-code}, perhaps for lack of memory"
        return f"exit code {code}"
