"""Set up a command that computes one scenario in its own process: its weather, its cache and its progress."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from ldes_dash.commands.options import find_data, is_a_path
from ldes_dash.commands.progress import solving_progress
from ldes_dash.persistence.request import Request
from ldes_dash.persistence.workspace import Workspace
from ldes_model.inputs.scenario import Scenario
from ldes_model.results.result import Result
from ldes_model.study.cache import MemoryCache
from ldes_model.study.duration import LENGTHY_SECONDS, rough_time

no_cache_option = click.option("--no-cache", is_flag=True, help="Neither read nor write cached results.")


class Computation(NamedTuple):
    """A command's request, and the function that gives the result of that or of any related request."""

    workspace: Workspace
    request: Request
    compute: Callable[[Request], Result]

    def can_compute(self, request: Request) -> bool:
        """Return whether a request's result is stored, or its hourly weather is here."""
        return self.workspace.datasets.has_series(request.data) or bool(self.workspace.reader().any_record(request))


@contextmanager
def computing(data: str | None, scenario: Scenario, goal: str, no_cache: bool) -> Iterator[Computation]:
    """Find the weather that `--data` names, warn of a long wait, and show progress while the block computes."""
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))) if no_cache else None
        workspace = Workspace(scratch if not data or is_a_path(data) else None)
        request = Request(find_data(workspace.datasets, data), scenario, goal)
        for note in request.data.notes:
            click.echo(note, err=True)
        seconds = workspace.estimated_seconds(request)
        if seconds > LENGTHY_SECONDS:
            workspace.require_solvable(request)
            click.echo(f"This will take roughly {rough_time(seconds)}.", err=True)
        progress = stack.enter_context(solving_progress())
        cache = MemoryCache() if no_cache else None
        yield Computation(workspace, request, partial(workspace.compute, progress=progress, cache=cache))
