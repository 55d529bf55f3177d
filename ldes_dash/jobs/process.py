"""Start, watch and stop one worker process, on behalf of the pool."""

import os
import subprocess
import sys
import threading
import time
import uuid
from contextlib import suppress
from typing import Any

COMMAND = (sys.executable, "-P", "-m", "ldes_dash.jobs.worker")  # -P keeps the user's folder off the import path
MAX_CAUSE_LENGTH = 300  # characters


def _own_process_group() -> dict[str, Any]:
    """Return the `Popen` options for a new process group, so that Ctrl-C reaches the pool and not the worker."""
    if sys.platform == "win32":  # which also has no `os.nice` for the worker to call
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.BELOW_NORMAL_PRIORITY_CLASS}
    return {
        "process_group": 0
    }  # not a new session, to which Linux gives its own share of the CPU, whatever its niceness


class WorkerProcess:
    """The pool's handle on one worker process, which starts when this is created."""

    def __init__(self, environment: dict[str, str], is_spare: bool = False) -> None:
        self.is_spare = is_spare
        self.name = uuid.uuid4().hex
        self.accounted_for_at = time.monotonic()  # when it was last seen starting, idle or holding a job
        self.ready_at: float | None = None
        self.proven = False  # once True, its death no longer counts as a failure to start
        self._last_line = ""
        self.process = subprocess.Popen(
            [*COMMAND, str(os.getpid()), self.name, *(["spare"] if is_spare else [])],
            stdin=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env={**environment, "PYTHONIOENCODING": "utf-8"},
            encoding="utf-8",
            errors="replace",
            **_own_process_group(),
        )
        self._listener = threading.Thread(target=self._forward_stderr, daemon=True)
        self._listener.start()

    def _forward_stderr(self) -> None:
        """Copy the worker's standard error to ours, and remember its last line for `cause_of_death`."""
        assert self.process.stderr is not None
        with self.process.stderr as lines:
            for line in lines:
                self._last_line = line.strip() or self._last_line
                with suppress(OSError, ValueError):  # the worker would block if we stopped reading
                    print(line, end="", file=sys.stderr)

    def stop(self) -> None:
        """Kill the process and wait for it to end."""
        self.process.kill()
        self.process.wait()
        self._listener.join()

    def cause_of_death(self) -> str:
        """Describe why the process ended, from its exit code and last line of error output. Call it after `stop`."""
        code = self.process.returncode
        if code == 1 and self._last_line:  # the end of a traceback
            return self._last_line[:MAX_CAUSE_LENGTH].rstrip(".")
        if code < 0:
            return f"killed by signal {-code}, perhaps for lack of memory"
        return f"exit code {code}"
