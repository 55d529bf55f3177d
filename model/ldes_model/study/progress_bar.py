"""Shows a study's progress on standard error: a bar in a terminal, and otherwise a line for each stage."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from rich.console import Console
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as ProgressBar

from ldes_model.study.goals import progress_message

if TYPE_CHECKING:
    from ldes_model.study.runner import Progress


@contextmanager
def stage_progress() -> "Iterator[Progress]":
    console = Console(stderr=True)
    last_stage = ""
    columns = TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn()
    with ProgressBar(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Starting", total=1.0)

        def progress(stage: str, share: float) -> None:
            nonlocal last_stage
            if stage != last_stage and not console.is_terminal:
                print(progress_message(stage), file=sys.stderr)
            last_stage = stage
            bar.update(task, description=progress_message(stage), completed=min(share, 0.99))

        yield progress
