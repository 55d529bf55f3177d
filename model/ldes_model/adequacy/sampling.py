"""Sample years: the weather end to end, each pass with new forced outages.

Sample years are simulated in *chains*. A chain is one or more passes through the weather with no break, so no winter
starts with a free refill. Before them it runs the last weather year once more, uncounted, to set the state of charge.
"""

import math
import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ldes_model.arrays import Floats, Ints, allocating_kernel, parallel_map
from ldes_model.engines.problem import Mix
from ldes_model.inputs.scenario import Scenario
from ldes_model.inputs.technologies import Generator
from ldes_model.inputs.weather import Weather, require_series
from ldes_model.progress import Tick, split_progress

Outcome = TypeVar("Outcome")
Margins = NDArray[np.float32]  # supply before storage, less demand, in MW. Single precision halves what is kept
Counts = NDArray[np.int16]

BATCHES = 50  # the chains fall into this many batches, whose spread gives the standard errors
CHAIN_YEARS = 40  # short weather is repeated up to this length, so that the uncounted year costs little
WARM_UP = -1  # the weather year of the hours that are not counted


@allocating_kernel
def take_outages(
    random: np.random.Generator, units: int, rate: float, repair_hours: float, unit_mw: Floats, margin: Floats
) -> Counts:
    """Sample how many of a generator's units are down at the start of each hour, and take their output off `margin`.

    Each unit is a two-state Markov chain, which starts in its stationary state. `unit_mw` is one unit's output by hour.
    """
    hours = len(margin)
    down = np.zeros(hours + 1, np.int16)
    hours_to_failure = repair_hours * (1 - rate) / rate
    for _ in range(units):
        fails_at = 0.0 if random.random() < rate else hours_to_failure * random.standard_exponential()
        while fails_at < hours:
            repaired_at = fails_at + repair_hours * random.standard_exponential()
            down[math.ceil(fails_at)] += 1
            down[min(math.ceil(repaired_at), hours)] -= 1
            fails_at = repaired_at + hours_to_failure * random.standard_exponential()
    count = 0
    for hour in range(hours):
        count += down[hour]
        down[hour] = count
        margin[hour] -= count * unit_mw[hour]
    return down[:hours]


class Chain(NamedTuple):
    """One sampled chain, by hour: the margin, and the units that are down for each generator with sampled outages."""

    margin_mw: Margins
    units_down: dict[str, Counts]


def _streams(generators: Sequence[Generator]) -> list[tuple[int, int]]:
    """Return a key for each generator's random numbers: its outage parameters, and its place among those that share them.

    So neither a name, nor a capacity, nor adding a different technology changes a generator's outages.
    """
    keys = [zlib.crc32(repr((each.units, each.outage_rate, each.repair_hours)).encode()) for each in generators]
    return [(key, keys[:place].count(key)) for place, key in enumerate(keys)]


class Sampler:
    """Draws the sample years of one fleet. The same chain always has the same outages.

    Attributes
    ----------
    draws
        The number of passes through the weather. It is 1 if no outages are sampled.
    samples
        The number of sample years.
    chains, batches
        How many there are. Chain `c` belongs to batch `c % batches`.
    weather_hour
        For each hour of the longest chain, its index in the weather.
    weather_year
        For each such hour, the index of its weather year, or `WARM_UP`.
    """

    def __init__(self, scenario: Scenario, all_weather: Weather, mix: Mix) -> None:
        self.weather = all_weather.select(scenario.years)
        require_series(list(self.weather.availability), scenario.series)
        self.seed = scenario.outage_seed
        self.years = len(self.weather.years)
        sampled = [each for each in scenario.generators if each.drawn_outages]
        self.is_sampled = bool(sampled)
        self.draws = math.ceil(scenario.adequacy_samples / self.years) if sampled else 1
        self.samples = self.draws * self.years
        self._passes = max(min(self.draws // BATCHES, CHAIN_YEARS // self.years), 1)
        self.chains = math.ceil(self.draws / self._passes)
        self.batches = min(self.chains, BATCHES)

        self._pass_hours = sum(self.weather.hours)
        self._warm_up_hours = self.weather.hours[-1]
        self.weather_hour = np.arange(-self._warm_up_hours, self._passes * self._pass_hours) % self._pass_hours
        self.weather_year = np.repeat(np.arange(self.years), self.weather.hours)[self.weather_hour]
        self.weather_year[: self._warm_up_hours] = WARM_UP

        margin = -self.weather.scaled_demand(scenario.peak_mw, scenario.peak_basis)
        for generator in scenario.generators:
            in_service = 1.0 if generator.drawn_outages else 1 - generator.outage_rate
            margin += mix.capacity_mw[generator.name] * in_service * self._weather_share(generator)
        self._margin_with_all_up = margin[self.weather_hour]
        self._sampled = []
        for generator, stream in zip(sampled, _streams(sampled), strict=True):
            unit_mw = mix.capacity_mw[generator.name] / generator.units * self._weather_share(generator)
            self._sampled.append((generator, stream, unit_mw[self.weather_hour]))

    def _weather_share(self, generator: Generator) -> Floats:
        return self.weather.availability[generator.series] if generator.series else np.ones(self._pass_hours)

    def passes_in(self, chain: int) -> int:
        """Return how many passes through the weather a chain has. The last may have fewer than the others."""
        return min(self._passes, self.draws - chain * self._passes)

    @property
    def batch_draws(self) -> Floats:
        """The number of passes through the weather in each batch."""
        chains = np.arange(self.chains)
        return np.bincount(chains % self.batches, [self.passes_in(chain) for chain in chains.tolist()]).astype(float)

    def draw(self, chain: int) -> Chain:
        """Return the chain with this number."""
        hours = self._warm_up_hours + self.passes_in(chain) * self._pass_hours
        margin = self._margin_with_all_up[:hours].copy()
        units_down = {}
        for generator, stream, unit_mw in self._sampled:
            random = np.random.Generator(np.random.PCG64([self.seed, *stream, chain]))
            units_down[generator.name] = take_outages(
                random, generator.units, generator.outage_rate, generator.repair_hours, unit_mw, margin
            )
        return Chain(margin.astype(np.float32), units_down)

    def available(self, generator: Generator, chain: Chain, hours: Ints) -> Floats:
        """Return the share of a generator's capacity that is available in some hours of a chain."""
        share = np.full(len(hours), 1 - generator.outage_rate)
        if generator.drawn_outages:
            share = 1 - chain.units_down[generator.name][hours] / generator.units
        if generator.series:
            share *= self.weather.availability[generator.series][self.weather_hour[hours]]
        return share

    def by_batch(self, simulate: Callable[[range], Outcome], tick: Tick) -> list[Outcome]:
        """Call `simulate` with the numbers of each batch's chains, on all cores, and return its outcomes in order."""
        ticks = split_progress(tick, self.batches)

        def one_batch(batch: int) -> Outcome:
            outcome = simulate(range(batch, self.chains, self.batches))
            ticks[batch](1.0)
            return outcome

        return parallel_map(one_batch, range(self.batches))
