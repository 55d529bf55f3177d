"""The perfectly firm capacity at which a fleet's LOLE meets the standard.

More firm capacity makes no new hour short, and leaves no storage emptier. So the sample years are run once with too
little of it, and from then on only their *tight stretches*: from when storage was last full, to the last lost hour.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ldes_model.adequacy.fleet import StorageFleet
from ldes_model.adequacy.operation import Shortages, operate
from ldes_model.adequacy.sampling import WARM_UP, Margins, Sampler
from ldes_model.arrays import Floats, Ints, parallel_map
from ldes_model.engines.memory import require_sample_memory
from ldes_model.inputs.weather_checks import COMMON_YEAR_HOURS
from ldes_model.progress import Tick, progress_between

PILOT_YEARS = 160  # sample years from which the search takes its start
WIDEST = 4.0  # the curve of LOLE starts at about this many times the standard
NARROWEST = 0.1  # and ends below this many times
STEPS_TO_STANDARD = 4
TOLERANCE = 1e-5  # of peak demand, on the firm capacity


class Stretches(NamedTuple):
    """Stretches of hours end to end, at the start of each of which all storage is full."""

    margin_mw: Margins
    starts: Ints  # followed by the number of hours
    chain_hour: Ints  # the hour of its chain at which each starts

    @classmethod
    def whole(cls, margin_mw: Margins) -> "Stretches":
        return cls(margin_mw, np.array([0, len(margin_mw)]), np.zeros(1, np.int64))

    @classmethod
    def joined(cls, parts: list["Stretches"]) -> "Stretches":
        lengths = np.concatenate([np.diff(part.starts) for part in parts])
        return cls(
            np.concatenate([part.margin_mw for part in parts]),
            np.append(0, np.cumsum(lengths)),
            np.concatenate([part.chain_hour for part in parts]),
        )

    def in_chain(self, hours: Ints) -> Ints:
        """Return the hour of its chain for each of these hours."""
        stretch = np.searchsorted(self.starts, hours, side="right") - 1
        return np.asarray(self.chain_hour[stretch] + hours - self.starts[stretch])

    def tight(self, shortages: Shortages) -> "Stretches":
        """Return the parts that lead up to these shortages."""
        is_last = np.diff(shortages.last_full, append=-1) != 0
        firsts = shortages.last_full[is_last]
        lengths = shortages.hour[is_last] + 1 - firsts
        starts = np.append(0, np.cumsum(lengths))
        hours = np.arange(starts[-1]) + np.repeat(firsts - starts[:-1], lengths)
        return Stretches(self.margin_mw[hours], starts, self.in_chain(firsts))


class Trial(NamedTuple):
    """The outcome of one amount of firm capacity."""

    firm_mw: float
    lost_hours: Floats  # by batch and weather year
    lole_hours: float
    tight: list[Stretches]  # of each batch: all that a trial with more capacity has to run


@dataclass(frozen=True)
class Search:
    """Tries amounts of firm capacity on `samples` sample years."""

    sampler: Sampler
    fleet: StorageFleet
    samples: int
    tolerance_mw: float
    tick: Tick

    def run(self, stretches: Stretches, firm_mw: float) -> tuple[Floats, Stretches]:
        """Return the lost hours in each weather year, and the tight parts of the stretches."""
        shortages = operate(stretches.margin_mw, firm_mw, self.fleet, stretches.starts)
        years = self.sampler.weather_year[stretches.in_chain(shortages.hour)]
        lost_hours = np.bincount(years[years != WARM_UP], minlength=self.sampler.years).astype(float)
        return lost_hours, stretches.tight(shortages)

    def collect(self, firm_mw: float, by_batch: list[tuple[Floats, Stretches]]) -> Trial:
        lost_hours = np.stack([hours for hours, _ in by_batch])
        return Trial(firm_mw, lost_hours, float(lost_hours.sum()) / self.samples, [tight for _, tight in by_batch])

    def trial(self, batches: list[Stretches], firm_mw: float) -> Trial:
        """Try an amount on stretches that were kept from a smaller one."""
        self.tick(1.0)
        return self.collect(firm_mw, parallel_map(lambda each: self.run(each, firm_mw), batches))

    def narrowed(self, short: Trial, enough: Trial, lole_hours: float, within_mw: float) -> tuple[Trial, Trial]:
        """Bisect between a trial whose LOLE is above `lole_hours` and one whose LOLE is not, and return the last two."""
        while enough.firm_mw - short.firm_mw > within_mw:
            middle = self.trial(short.tight, (short.firm_mw + enough.firm_mw) / 2)
            if middle.lole_hours > lole_hours:
                short = middle
            else:
                enough = middle
        return short, enough


class Calibration(NamedTuple):
    """The firm capacity that meets the standard, and the lost hours at other amounts."""

    firm_mw: float  # the least that meets it
    short_mw: float  # a hair less, which does not
    curve_mw: Floats
    curve_lost_hours: Floats  # by amount, batch and weather year


def _pilot(
    sampler: Sampler, fleet: StorageFleet, standard: float, tolerance_mw: float, tick: Tick
) -> tuple[float, float]:
    """Return where the curve of LOLE starts and its step, in firm MW, from the first few sample years."""
    years_in_chain = sampler.passes_in(0) * sampler.years
    chains = range(min(max(PILOT_YEARS // years_in_chain, 1), sampler.chains))
    margins = parallel_map(lambda chain: sampler.draw(chain).margin_mw, chains)
    search = Search(sampler, fleet, sampler.years * sum(map(sampler.passes_in, chains)), tolerance_mw, tick)
    # Storage can add no more than its discharge limit, and no less than nothing.
    tight_mw = np.quantile(np.concatenate(margins), 2 * WIDEST * standard / COMMON_YEAR_HOURS)
    lowest_mw = -float(tight_mw) - float(fleet.discharge_mw.sum()) - tolerance_mw
    highest_mw = -float(min(margin.min() for margin in margins))
    short = search.trial([Stretches.whole(margin) for margin in margins], lowest_mw)
    enough = search.trial(short.tight, highest_mw)
    wide, _ = search.narrowed(short, enough, WIDEST * standard, 30 * tolerance_mw)
    _, near = search.narrowed(wide, enough, standard, 30 * tolerance_mw)
    require_sample_memory(sum(each.margin_mw.nbytes for each in wide.tight) * sampler.samples / search.samples)
    return wide.firm_mw, (near.firm_mw - wide.firm_mw) / STEPS_TO_STANDARD


def _screen(search: Search, firm_mw: float, tick: Tick) -> Trial:
    """Draw every sample year, and try it with this much firm capacity."""

    def one_batch(chains: range) -> tuple[Floats, Stretches]:
        runs = [search.run(Stretches.whole(search.sampler.draw(chain).margin_mw), firm_mw) for chain in chains]
        return np.sum([hours for hours, _ in runs], axis=0), Stretches.joined([tight for _, tight in runs])

    return search.collect(firm_mw, search.sampler.by_batch(one_batch, tick))


def calibrate(sampler: Sampler, fleet: StorageFleet, standard: float, peak_mw: float, tick: Tick) -> Calibration:
    """Find the least perfectly firm capacity, to add or to take away, at which LOLE is at most `standard` hours a year."""
    tolerance_mw = TOLERANCE * peak_mw
    start_mw, step_mw = _pilot(sampler, fleet, standard, tolerance_mw, progress_between(tick, 0, 0))
    search = Search(sampler, fleet, sampler.samples, tolerance_mw, tick)
    trial = _screen(search, start_mw, tick)
    while trial.lole_hours <= standard:  # the pilot's years were unusually tight
        step_mw *= 2
        trial = _screen(search, trial.firm_mw - STEPS_TO_STANDARD * step_mw, progress_between(tick, 1, 1))
    curve = {trial.firm_mw: trial.lost_hours}
    while trial.lole_hours > NARROWEST * standard:
        earlier, trial = trial, search.trial(trial.tight, trial.firm_mw + step_mw)
        curve[trial.firm_mw] = trial.lost_hours
        if earlier.lole_hours > standard >= trial.lole_hours:
            short, enough = search.narrowed(earlier, trial, standard, tolerance_mw)
        if len(curve) > 3 * STEPS_TO_STANDARD:
            step_mw *= 2
    curve[enough.firm_mw] = enough.lost_hours
    amounts = sorted(curve)
    return Calibration(enough.firm_mw, short.firm_mw, np.array(amounts), np.stack([curve[mw] for mw in amounts]))
