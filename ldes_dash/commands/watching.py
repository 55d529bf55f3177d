"""The progress of a command that solves in its own process."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ldes_model.study.goals import COMPILING
from ldes_model.study.progress_bar import stage_progress

if TYPE_CHECKING:
    from ldes_model.study.runner import Progress


@contextmanager
def solving_progress() -> "Iterator[Progress]":
    """Only once something has to be solved does it look whether the kernels are compiled."""
    has_looked = False
    with stage_progress() as show:

        def progress(stage: str, share: float) -> None:
            nonlocal has_looked
            if not has_looked:
                from ldes_model.study.warm_up import is_first_start, warm_up

                has_looked = True
                if is_first_start():
                    show(COMPILING, 0.0)
                    warm_up()
            show(stage, share)

        yield progress
