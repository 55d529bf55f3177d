"""Take one measurement in its own process, to isolate its peak memory: `python -m benchmarks.measure NAME JSON`."""

import json
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ldes_dash.jobs.worker import preload
from ldes_dash.persistence.workspace import Workspace
from ldes_model import Scenario, SolveError, synthetic_weather
from ldes_model.engines import accounts
from ldes_model.engines.solve import solve
from ldes_model.inputs.clustering import cluster
from ldes_model.market.runs import investment_problem


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """Call `work`, and return the seconds that it took and its result."""
    began = time.perf_counter()
    outcome = work()
    return time.perf_counter() - began, outcome


def peak_bytes() -> int:
    """Return this process's peak resident memory. On Linux, `ru_maxrss` would be at least that of its parent."""
    if sys.platform == "linux":
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def invest(data: str, **settings: Any) -> dict[str, Any]:
    """Time one investment run with no price cap (EOM VOLL), with no warm start and including its certificate."""
    scenario = Scenario(**settings)
    datasets = Workspace().datasets
    weather = datasets.load(datasets.named(data)).select(scenario.years)
    clustering, intervals = timed(lambda: cluster(weather, scenario.series, scenario.steps, scenario.peak_mw))
    problem = investment_problem(scenario, intervals, scenario.voll)
    if scenario.engine != "chain":
        import cvxpy  # noqa: F401  (its import is not the peer's time)
    try:
        seconds, solution = timed(lambda: solve(problem, scenario.engine))
    except SolveError as error:
        return {"error": str(error)}
    found = {"cost": accounts.objective(problem, solution), "iterations": solution.iterations, **vars(solution.mix)}
    return {"seconds": seconds, "clustering": clustering, **found}


def study(data: str, **settings: Any) -> dict[str, Any]:
    """Time a whole study in an empty workspace, then a change of credit scaling, then one of the price cap."""
    workspace = Workspace()
    moves: dict[str, dict[str, float]] = {
        "study": {},
        "credit_scale": {"credit_scale": 0.8},
        "price_cap": {"price_cap": 5000},
    }
    requests = {name: workspace.request({**settings, **change}, data) for name, change in moves.items()}
    return {name: timed(partial(workspace.compute, request))[0] for name, request in requests.items()}


def successive_studies(data: str, changes: list[dict[str, Any]]) -> dict[str, Any]:
    """Time a study for each of `changes` in one workspace, so that each reuses the stages cached by those before it."""
    workspace = Workspace()
    requests = [workspace.request({"engine": "chain", **change}, data) for change in changes]
    return {"seconds": [timed(partial(workspace.compute, request))[0] for request in requests]}


def adequacy(data: str, **settings: Any) -> dict[str, Any]:
    """Time the adequacy study of gb-2027's installed fleet, from loading the weather to storing every factor."""
    workspace = Workspace()
    request = workspace.request({"preset": "gb-2027", **settings}, data, "adequacy_installed")
    seconds, result = timed(partial(workspace.compute, request))
    return {"seconds": seconds, "samples": result["adequacy"]["samples"]}


def years(count: int) -> dict[str, Any]:
    """Time a whole study on `count` years of synthetic weather."""
    from ldes_model import run_study

    weather = synthetic_weather(count)
    return {"seconds": timed(lambda: run_study(Scenario(engine="chain"), weather))[0]}


if __name__ == "__main__":
    preload()  # as a worker does before its first job
    measured = globals()[sys.argv[1]](**json.loads(sys.argv[2]))
    print(json.dumps({**measured, "peak_mb": peak_bytes() / 1e6}))
