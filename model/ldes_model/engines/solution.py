"""What every engine returns."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from typing import Any

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import Mix

Series = Mapping[str, Floats]


@dataclass(frozen=True)
class Certificate:
    """Errors of a solution, each as a share of its own scale."""

    infeasibility: float  # the worst broken constraint, over peak demand
    duality_gap: float  # what all participants together could gain by acting otherwise, over total cost
    break_even: float  # the worst profit or loss of a built technology, or profit of an entrant, over its cost


@dataclass(frozen=True, eq=False)
class Solution:
    """Arrays have a row per year and a column per interval. Prices are $/MWh, $/t and $/MW a year."""

    mix: Mix
    generation_mw: Series
    charge_mw: Series
    discharge_mw: Series
    level_mwh: Series  # at the end of each interval
    stored_value: Series  # of one more MWh in the store
    forgone_mw: Floats
    shed_mw: Floats
    price: Floats
    carbon_price: float
    capacity_price: float
    engine: str
    iterations: int
    certificate: Certificate | None = None


def join_years(parts: Sequence[Solution]) -> Solution:
    """One solution from those of independent years, with the worst of their certificates."""
    joined: dict[str, Any] = {
        "iterations": max(part.iterations for part in parts),
        "engine": "+".join(sorted({part.engine for part in parts})),
        "certificate": Certificate(*np.max([astuple(p.certificate) for p in parts if p.certificate], axis=0).tolist()),
    }
    for name in (field.name for field in fields(Solution)):
        values = [getattr(part, name) for part in parts]
        if isinstance(values[0], np.ndarray):
            joined[name] = np.concatenate(values)
        elif isinstance(values[0], Mapping):
            joined[name] = {key: np.concatenate([value[key] for value in values]) for key in values[0]}
    return replace(parts[0], **joined)
