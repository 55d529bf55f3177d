"""Compiles the numba kernels or loads them from disk, and does the slow imports, before a user has to wait for them.

numba compiles on one core, so on a first start a second process compiles half of the kernels into the kernel cache.
"""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import numpy as np
from numba.core import event

from ldes_model.analysis.book_value import cost_of_sales
from ldes_model.engines.chain.layout import Layout
from ldes_model.engines.chain.uncoupled import Uncoupled
from ldes_model.engines.price_taker import PriceTaker
from ldes_model.engines.problem import Problem
from ldes_model.engines.solution import WarmStart
from ldes_model.engines.solve import solve
from ldes_model.inputs.clustering import cluster_starts
from ldes_model.inputs.intervals import Intervals
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.synthetic import synthetic_weather
from ldes_model.kernel_cache import kernel_folder
from ldes_model.market.runs import investment_problem
from ldes_model.resources import cores


class _OnCompiling(event.Listener):
    def __init__(self, tell: Callable[[], None]) -> None:
        self.tell = tell

    def on_start(self, _: event.Event) -> None:
        self.tell()

    def on_end(self, _: event.Event) -> None:
        """Do nothing: the study's next progress report replaces the message."""


@contextmanager
def on_compile(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` whenever numba starts to compile a kernel within this block."""
    with event.install_listener("numba:compile", _OnCompiling(tell)):  # type: ignore[no-untyped-call]
        yield


def is_first_start() -> bool:
    """Return whether the kernel cache still lacks the solver's kernels."""
    with suppress(OSError):
        return not any(kernel_folder().glob("linearise-*"))
    return True


def _tiny_problem() -> Problem:
    scenario = Scenario()
    ramp = np.linspace(0.1, 0.9, 4)[None]
    intervals = Intervals((1,), np.full((1, 4), 2190.0), 100 * ramp, dict.fromkeys(scenario.series, ramp))
    return investment_problem(scenario, intervals, scenario.voll)


def _second_half() -> None:
    problem = _tiny_problem()
    Uncoupled(*Layout(problem).standard_form(), aggressive=False, warm_point=None).compile_steps()
    cluster_starts(np.ones((4, 2)), 2)
    cost_of_sales(*np.ones((4, 2)))
    PriceTaker(problem.load_mw, problem.intervals.hours).best_initial_soc(problem.stores[0], 4.0)


def warm_up() -> None:
    """Compile or load every kernel that the paper's study uses, by solving a tiny problem."""
    helper = None
    if cores() > 1 and is_first_start():
        with suppress(OSError):
            helper = subprocess.Popen([sys.executable, "-m", __name__], stdin=subprocess.DEVNULL)
    solve(_tiny_problem(), "chain", warm_start=WarmStart(solve(_tiny_problem(), "chain")))
    synthetic_weather(1)
    import pwlf  # noqa: F401  (slow to import)

    if helper:
        helper.wait()
    _second_half()


if __name__ == "__main__":
    _second_half()
