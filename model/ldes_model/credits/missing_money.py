"""The rent that the cap takes from each marginal unit: the secant, where a cut in unserved energy is the tangent."""

from collections.abc import Sequence

import numpy as np

from ldes_model.arrays import Floats, side_by_side
from ldes_model.credits.rents import Rents
from ldes_model.credits.units import Unit
from ldes_model.progress import Tick


def _best_rent(rents: Rents, unit: Unit) -> float:
    return float(rents.yearly(unit, rents.best_start(unit)).mean())


def rents_lost(uncapped: Rents, capped: Rents, units: Sequence[Unit], tick: Tick) -> Floats:
    """$ per MW a year."""
    finished = []

    def lost(unit: Unit) -> float:
        difference = _best_rent(uncapped, unit) - _best_rent(capped, unit)
        finished.append(unit)
        tick(len(finished) / len(units))
        return difference

    return np.array(side_by_side(lost, units))
