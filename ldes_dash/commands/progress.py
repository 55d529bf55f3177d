"""Show the progress of a command that solves in its own process."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ldes_model.study.goals import COMPILING
from ldes_model.study.progress_bar import stage_progress

if TYPE_CHECKING:
    from ldes_model.study.runner import Progress


@contextmanager
def solving_progress() -> "Iterator[Progress]":
    """Yield a progress callback that shows each stage on the terminal.

    Its first call compiles the Numba kernels if need be, so that a command whose results are all stored never checks.
    """
    has_checked_kernels = False
    with stage_progress() as show:

        def progress(stage: str, share: float) -> None:
            nonlocal has_checked_kernels
            if not has_checked_kernels:
                from ldes_model.study.warm_up import is_first_start, warm_up

                has_checked_kernels = True
                if is_first_start():
                    show(COMPILING, 0.0)
                    warm_up()
            show(stage, share)

        yield progress
