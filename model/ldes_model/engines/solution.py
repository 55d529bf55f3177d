"""The solution that every engine returns, warm starts, and ways to combine solutions."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from typing import Any, Literal

import numpy as np

from ldes_model.arrays import Floats, Ints
from ldes_model.engines.certificate_limits import Certificate
from ldes_model.engines.problem import Mix

Series = Mapping[str, Floats]


@dataclass(frozen=True, eq=False)
class Solution:
    """The capacities, dispatch and prices that solve a `Problem`.

    Arrays have a row per year and a column per interval. Mappings are keyed by technology name.

    Attributes
    ----------
    mix
        The capacities and initial states of charge.
    generation_mw, charge_mw, discharge_mw
        Dispatch, measured at the grid.
    soc_mwh
        State of charge at the end of each interval.
    stored_value
        Marginal value of stored energy, in $/MWh: the dual of the storage balance.
    forgone_mw
        Flexible demand that is not consumed because of the price.
    shed_mw
        Load shed at the price cap.
    price, carbon_price, capacity_price
        The energy price in $/MWh, the carbon price in $/t, and the capacity price in $/MW a year.
    engine, iterations
        The engine that found the solution, and how many iterations it took.
    certificate
        The solution's measured errors, or None if it has not been checked.
    """

    mix: Mix
    generation_mw: Series
    charge_mw: Series
    discharge_mw: Series
    soc_mwh: Series
    stored_value: Series
    forgone_mw: Floats
    shed_mw: Floats
    price: Floats
    carbon_price: float
    capacity_price: float
    engine: str
    iterations: int
    certificate: Certificate | None = None


@dataclass(frozen=True)
class WarmStart:
    """The solution of a similar problem over the same intervals, from which the chain engine starts.

    A warm start changes how long a solve takes, but not the optimal cost. It can decide between tied optima.

    Attributes
    ----------
    solution
        The solution to start from.
    change
        How the problem differs from the one that was solved: "much" (a new price cap, say), "sliver" (a marginal
        change) or "costs" (only the costs of capacity). It sets how far inside the bounds the iterations begin.
    """

    solution: Solution
    change: Literal["much", "sliver", "costs"] = "much"

    def only(self, rows: Ints) -> "WarmStart":
        """Return the warm start for the years at the given row indices."""
        return replace(self, solution=with_series(self.solution, lambda values: values[rows]))


def _with_arrays(parts: Sequence[Solution], combine: Callable[[list[Floats]], Floats]) -> dict[str, Any]:
    """Return each array field of `Solution`, by name, with the arrays of all `parts` merged by `combine`."""
    combined: dict[str, Any] = {}
    for name in (field.name for field in fields(Solution)):
        values = [getattr(part, name) for part in parts]
        if isinstance(values[0], np.ndarray):
            combined[name] = combine(values)
        elif isinstance(values[0], Mapping):
            combined[name] = {key: combine([value[key] for value in values]) for key in values[0]}
    return combined


def with_series(solution: Solution, change: Callable[[Floats], Floats]) -> Solution:
    """Return the solution with `change` applied to each of its arrays."""
    return replace(solution, **_with_arrays([solution], lambda arrays: change(arrays[0])))


def convex_combination(parts: Sequence[Solution], shares: Floats) -> Solution:
    """Return the mean of the solutions, weighted by `shares`, with no certificate.

    The problem is convex, so a convex combination of its optima is also an optimum.
    """

    def mean(values: Sequence[Any]) -> Any:
        return sum(share * value for share, value in zip(shares.tolist(), values, strict=True))

    def sizes(field: str) -> dict[str, float]:
        each = [getattr(part.mix, field) for part in parts]
        return {name: mean([sized[name] for sized in each]) for name in each[0]}

    return replace(
        parts[-1],
        **_with_arrays(parts, mean),
        mix=Mix(sizes("capacity_mw"), sizes("energy_mwh"), sizes("initial_soc_mwh")),
        carbon_price=mean([part.carbon_price for part in parts]),
        capacity_price=mean([part.capacity_price for part in parts]),
        certificate=None,
    )


def join_years(parts: Sequence[Solution]) -> Solution:
    """Join the solutions of independent years into one, whose certificate has the worst of each error."""
    errors = [astuple(part.certificate) for part in parts if part.certificate]
    return replace(
        parts[0],
        **_with_arrays(parts, np.concatenate),
        iterations=max(part.iterations for part in parts),
        engine="+".join(sorted({part.engine for part in parts})),
        certificate=Certificate(*np.max(errors, axis=0).tolist()),
    )
