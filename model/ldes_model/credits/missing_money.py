"""The missing money of marginal units: the rent that the price cap takes from each.

A unit's rent is a function of the cap. Missing money is its secant from the cap to VOLL, where the unit's EUE
reduction is its tangent at the cap.
"""

from collections.abc import Sequence

import numpy as np

from ldes_model.arrays import Floats, parallel_map
from ldes_model.credits.marginal_units import MarginalUnit
from ldes_model.credits.rents import Rents
from ldes_model.engines.problem import Mix
from ldes_model.progress import Tick


def _initial_soc_share(unit: MarginalUnit, mix: Mix, uncapped: Rents) -> float:
    """Return the unit's initial state of charge, as a share: that of the built storage, or else the best with no cap.

    It is decided with the investment, so the price cap does not change it.
    """
    energy_mwh = mix.energy_mwh.get(unit.technology.name)
    if energy_mwh:
        return float(np.clip(mix.initial_soc_mwh[unit.technology.name] / energy_mwh, 0, 1))
    return uncapped.best_initial_soc(unit)


def marginal_missing_money(
    uncapped: Rents, capped: Rents, units: Sequence[MarginalUnit], mix: Mix, tick: Tick
) -> Floats:
    """Return each marginal unit's missing money: its rent with no price cap less its rent under the cap.

    The result is in $ per MW, with a row for each unit and a column for each weather year.
    """
    finished = []

    def lost(unit: MarginalUnit) -> Floats:
        start = _initial_soc_share(unit, mix, uncapped)
        finished.append(unit)
        tick(len(finished) / len(units))
        return uncapped.yearly(unit, start) - capped.yearly(unit, start)

    return np.array(parallel_map(lost, units))
