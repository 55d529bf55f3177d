"""What every engine returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from typing import Any, Literal

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.limits import Certificate
from ldes_model.engines.problem import Mix

Series = Mapping[str, Floats]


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


@dataclass(frozen=True)
class Near:
    """A solution to start from, over the same intervals. It changes how long a solve takes, and not its answer."""

    solution: Solution
    change: Literal["much", "sliver", "costs"] = "much"  # in the problem since; "costs" are those of capacity

    def only(self, rows: Ints) -> "Near":
        arrays = _with_arrays([self.solution], lambda arrays: arrays[0][rows])
        return replace(self, solution=replace(self.solution, **arrays))


def _with_arrays(parts: Sequence[Solution], combine: Callable[[list[Floats]], Floats]) -> dict[str, Any]:
    combined: dict[str, Any] = {}
    for name in (field.name for field in fields(Solution)):
        values = [getattr(part, name) for part in parts]
        if isinstance(values[0], np.ndarray):
            combined[name] = combine(values)
        elif isinstance(values[0], Mapping):
            combined[name] = {key: combine([value[key] for value in values]) for key in values[0]}
    return combined


def mixture(parts: Sequence[Solution], shares: Floats) -> Solution:
    """Their weighted mean, which has no certificate yet. That of two optima of one problem is another."""

    def mean(values: Sequence[Any]) -> Any:
        return sum(share * value for share, value in zip(shares.tolist(), values, strict=True))

    def sizes(field: str) -> dict[str, float]:
        each = [getattr(part.mix, field) for part in parts]
        return {name: mean([sized[name] for sized in each]) for name in each[0]}

    return replace(
        parts[-1],
        **_with_arrays(parts, mean),
        mix=Mix(sizes("capacity_mw"), sizes("energy_mwh"), sizes("start_mwh")),
        carbon_price=mean([part.carbon_price for part in parts]),
        capacity_price=mean([part.capacity_price for part in parts]),
        certificate=None,
    )


def join_years(parts: Sequence[Solution]) -> Solution:
    """One solution from those of independent years, with the worst of their certificates."""
    errors = [astuple(part.certificate) for part in parts if part.certificate]
    return replace(
        parts[0],
        **_with_arrays(parts, np.concatenate),
        iterations=max(part.iterations for part in parts),
        engine="+".join(sorted({part.engine for part in parts})),
        certificate=Certificate(*np.max(errors, axis=0).tolist()),
    )
