"""The definition of a stage, and the context that its function receives. `stages.py` declares the stages themselves."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Protocol, TypeVar, cast, get_type_hints

from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.weather import Weather
from ldes_model.progress import Tick

Value = TypeVar("Value", covariant=True)
Wanted = TypeVar("Wanted")


class UndeclaredRead(RuntimeError):
    """A stage read what its key leaves out, which would give wrong cache hits."""


def always(_: Scenario) -> bool:
    return True


def never(_: Scenario) -> bool:
    return False


def no_stages(_: Scenario) -> tuple[Stage[Any], ...]:
    return ()


@dataclass(frozen=True, eq=False)
class Stage(Generic[Value]):
    """One cached step of a study: a function, with the settings and upstream stages that it may read."""

    name: str
    compute: Callable[[StageContext], Value]
    progress_message: str  # what the user is told while it runs
    version: int  # raise it whenever the same inputs would give another value
    settings: tuple[str, ...] = ()  # besides those of the stages that it reads
    reads: tuple[Stage[Any], ...] = ()  # solved before it, and reported with it
    also_reads: Callable[[Scenario], tuple[Stage[Any], ...]] = no_stages  # the same, but under some scenarios only
    may_read: tuple[Stage[Any], ...] = ()  # solved only if it asks
    is_series: bool = False  # its value is arrays for later stages, and no part of the result
    in_study: Callable[[Scenario], bool] = always  # if not, it is solved only as a goal of its own
    arguments: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The stage's name with its arguments, as in "dispatch:e_cm"."""
        return ":".join((self.name, *self.arguments))

    @cached_property
    def shape(self) -> type:
        """The declared return type of the stage's function, against which stored summaries are checked."""
        shape: type = get_type_hints(self.compute)["return"]
        return shape

    def upstream(self, scenario: Scenario) -> tuple[Stage[Any], ...]:
        """Return the stages that are solved before this one under a scenario."""
        return (*self.reads, *self.also_reads(scenario))

    def lineage(self, scenario: Scenario) -> set[Stage[Any]]:
        """Return this stage, and every upstream stage that its value can depend on under a scenario."""
        found: set[Stage[Any]] = set()
        waiting: list[Stage[Any]] = [self]
        while waiting:
            stage = waiting.pop()
            if stage not in found:
                found.add(stage)
                waiting += [*stage.upstream(scenario), *stage.may_read]
        return found

    def all_settings(self, scenario: Scenario) -> set[str]:
        """Return the settings that any stage of its lineage declares."""
        return {name for stage in self.lineage(scenario) for name in stage.settings}


class Source(Protocol):
    def value(self, stage: Stage[Wanted]) -> Wanted: ...
    def load_weather(self) -> Weather: ...


class _DeclaredOnly:
    """A stand-in for a scenario that raises UndeclaredRead for any setting outside the allowed ones."""

    def __init__(self, scenario: Scenario, allowed: Collection[str]) -> None:
        self._scenario = scenario
        self._allowed = allowed

    def __getattr__(self, name: str) -> Any:
        if name in self._allowed:
            return getattr(self._scenario, name)
        derived = vars(Scenario).get(name)
        if isinstance(derived, property) and derived.fget:
            return derived.fget(self)
        raise UndeclaredRead(f"A stage read the setting {name}, which it does not declare.")


class StageContext:
    """What a stage's function can reach: its declared settings and upstream stages, the weather, and a progress callback."""

    def __init__(self, stage: Stage[Any], scenario: Scenario, source: Source, tick: Tick) -> None:
        self.scenario = cast(Scenario, _DeclaredOnly(scenario, stage.all_settings(scenario)))
        self.arguments = stage.arguments
        self.tick = tick
        self.weather = source.load_weather
        self._stage = stage
        self._readable = (*stage.upstream(scenario), *stage.may_read)
        self._source = source

    def value(self, upstream: Stage[Wanted]) -> Wanted:
        """Return the value of an upstream stage that this one declares, solving it if need be."""
        if upstream not in self._readable:
            raise UndeclaredRead(f"The stage {self._stage.name} read {upstream.name}, which it does not declare.")
        return self._source.value(upstream)
