"""The rent that the cap takes from each marginal unit: the secant, where a cut in unserved energy is the tangent."""

from collections.abc import Sequence

import numpy as np

from ldes_model.arrays import Floats, side_by_side
from ldes_model.credits.rents import Rents
from ldes_model.credits.units import Unit
from ldes_model.engines.problem import Mix
from ldes_model.progress import Tick


def _start_share(unit: Unit, mix: Mix, uncapped: Rents) -> float:
    """A starting level is decided with the investment, so the cap finds it as it was: the built store's, if any."""
    energy_mwh = mix.energy_mwh.get(unit.technology.name)
    if energy_mwh:
        return float(np.clip(mix.start_mwh[unit.technology.name] / energy_mwh, 0, 1))
    return uncapped.best_start(unit)


def rents_lost(uncapped: Rents, capped: Rents, units: Sequence[Unit], mix: Mix, tick: Tick) -> Floats:
    """$ per MW, with a row for each unit and a column for each year."""
    finished = []

    def lost(unit: Unit) -> Floats:
        start = _start_share(unit, mix, uncapped)
        finished.append(unit)
        tick(len(finished) / len(units))
        return uncapped.yearly(unit, start) - capped.yearly(unit, start)

    return np.array(side_by_side(lost, units))
