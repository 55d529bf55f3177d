"""Kill workers, and the whole app, at random during solves: `python -m benchmarks.faults [KILLS]`."""

import random
import sys
import time
from collections import Counter
from contextlib import ExitStack, suppress
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.serving import running_app, wait_for
from ldes_dash.jobs.pool import WorkerPool
from ldes_dash.jobs.queue import JobQueue
from ldes_dash.jobs.service import Service
from ldes_dash.persistence.workspace import Workspace
from ldes_model.study.cache import MemoryCache
from ldes_model.study.stages import STAGES

WHOLE_APP_EVERY = 10
# A kill falls anywhere in about one job's length. Were every worker killed sooner than the longest stage takes, no job
# could finish, and the queue would rightly fail them all.
JOB_SECONDS = 3.0


def busy_worker(server: psutil.Process, queue: JobQueue) -> psutil.Process | None:
    """Return one of the server's worker processes that is running a job, if any is."""
    for child in server.children():
        with suppress(psutil.Error, IndexError):  # it may be dying
            if queue.worker_state(child.cmdline()[-1]) not in ("starting", "idle"):
                return child
    return None


def has_ended(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return bool(process.status() == psutil.STATUS_ZOMBIE)
    return True


def kill_at_random(home: Path, kills: int, seed: int = 0) -> Counter[str]:
    """Kill a busy worker or the app `kills` times, and count the jobs by final state.

    A job counts as "done" only if its cost matches an undisturbed solve's, and otherwise as "wrong".
    """
    service = Service(Workspace(home))
    queue = service.queue
    chance = random.Random(seed)
    limits = (1 + k / 10 for k in count())
    requests = []
    with ExitStack() as stack:
        app = stack.enter_context(running_app(home, "--workers", 1))
        for kill in range(1, kills + 1):
            while len(queue.open_jobs()) < 3:
                requests.append(service.request({"ei": next(limits), "years": "1-4", "steps": 1500}))
                queue.submit(requests[-1], "faults", persistent=True)
            server = psutil.Process(app.process.pid)
            worker = wait_for(partial(busy_worker, server, queue))
            time.sleep(chance.uniform(0, JOB_SECONDS))
            if kill % WHOLE_APP_EVERY:
                worker.kill()
            else:
                server.kill()
                app = stack.enter_context(running_app(home, "--workers", 1))
            wait_for(partial(has_ended, worker))
        wait_for(lambda: not queue.open_jobs())
    endings: Counter[str] = Counter()
    for request in requests:
        ending = service.status(request).state
        if ending == "done":
            stored = service.workspace.result(request)["runs"]["e_cm"]["total_cost"]
            fresh = service.workspace.compute(request, cache=MemoryCache())["runs"]["e_cm"]["total_cost"]
            ending = "done" if abs(stored / fresh - 1) < 1e-6 else "wrong"
        endings[ending] += 1
    return endings


def cancel_seconds(home: Path, engine: str) -> float:
    """Return the seconds from cancelling a full-size solve until its worker is idle or has been killed."""
    service = Service(Workspace(home))
    request = service.request({"engine": engine, "ei": 3, "steps": 8760 if engine == "chain" else 3600})
    with WorkerPool(home, 1) as pool:
        service.replace_jobs("page", [request], request)
        wait_for(lambda: service.status(request).message == STAGES["baseline"].progress_message)
        time.sleep(1 if engine == "chain" else 8)
        worker = pool.workers[0]
        began = time.perf_counter()
        service.replace_jobs("page", [])
        wait_for(lambda: worker.process.poll() is not None or service.queue.worker_state(worker.name) == "idle")
        return time.perf_counter() - began


if __name__ == "__main__":
    times = int(sys.argv[1]) if sys.argv[1:] else 50
    with TemporaryDirectory() as folder:
        outcome = kill_at_random(Path(folder), times)
        print(f"{times} kills, {times // WHOLE_APP_EVERY} of them of the whole app: {dict(outcome)}")
        seconds = {engine: round(cancel_seconds(Path(folder), engine), 2) for engine in ("chain", "piqp")}
        print("Seconds to cancel:", seconds)
