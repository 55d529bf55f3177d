"""Products of one year's constraint matrix A, and of its border B, with vectors. Neither matrix is ever formed."""

from ldes_model.arrays import Floats, exact_inner_kernel, inlined, inner_kernel
from ldes_model.engines.chain.standard_form import Columns, State
from ldes_model.engines.chain.vectors import dot


@inner_kernel
def row_of(c: Columns, j: int) -> tuple[int, bool]:
    """Return the row of column j's storage unit (0 if it has none), and whether j is that unit's state of charge."""
    return (c.kind[j] + 2) // 3, c.kind[j] > 0 and c.kind[j] % 3 == 0


@inner_kernel
def add_column(c: Columns, year: int, j: int, amount: Floats, multiple: float, out: Floats) -> None:
    """Add `multiple` times A_j `amount` to `out`, where A_j is column j's block of the constraint matrix."""
    steps = len(amount)
    row, is_soc = row_of(c, j)
    if is_soc:
        # The final state of charge is x[initial_soc], so the column's last entry takes part in no row.
        this = out[row]
        following = out[row, 1:]
        for t in range(steps - 1):
            this[t] -= multiple * amount[t]
        for t in range(steps - 1):
            following[t] += multiple * amount[t]
        return
    balance = out[0]
    sign = multiple * c.sign[j]
    for t in range(steps):
        balance[t] += sign * amount[t]
    if row:
        storage_row = out[row]
        gain = multiple * c.gain[j]
        hours = c.hours[year]
        for t in range(steps):
            storage_row[t] += gain * hours[t] * amount[t]


@exact_inner_kernel
def _fill_earnings(c: Columns, year: int, j: int, duals: Floats, carbon: float, cost: float, out: Floats) -> None:
    steps = len(out)
    row, is_soc = row_of(c, j)
    price = duals[0]
    storage_dual = duals[row]
    weight = c.weight[year]
    if is_soc:
        following = duals[row, 1:]
        for t in range(steps - 1):
            out[t] = following[t] - storage_dual[t]
        out[steps - 1] = 0.0
    elif row:
        sign = c.sign[j]
        gain = c.gain[j]
        hours = c.hours[year]
        for t in range(steps):
            out[t] = sign * price[t] + gain * hours[t] * storage_dual[t] - cost * weight[t]
    else:
        taxed = cost + carbon * c.emission[j]
        for t in range(steps):
            out[t] = price[t] - taxed * weight[t]


@inlined
def column_earnings(c: Columns, year: int, j: int, duals: Floats, carbon: float, out: Floats) -> Floats:
    """Return A_j' duals less the carbon cost: what one unit of column j earns in each interval.

    The result is written to `out`, unless it equals the energy balance's dual, which is then returned uncopied.
    """
    if row_of(c, j)[0] == 0 and c.emission[j] == 0:
        return duals[0]
    _fill_earnings(c, year, j, duals, carbon, 0.0, out)
    return out


@exact_inner_kernel
def fill_neg_reduced_cost(c: Columns, state: State, year: int, j: int, carbon: float, out: Floats) -> None:
    """Write minus the reduced cost of column j to `out`: what one more unit earns over its marginal cost.

    Near the optimum this is mostly rounding error, which a step multiplies by up to 1e8. The rows still balance only
    because every pass sees exactly the same rounding, so this kernel must keep strict arithmetic.
    """
    _fill_earnings(c, year, j, state.duals[year, 0], carbon, c.cost[j], out)
    if c.curvature[j]:
        weight = c.weight[year]
        curvature = c.curvature[j]
        y = state.point[year, j, 0]
        for t in range(len(out)):
            out[t] -= curvature * weight[t] * y[t]


@inner_kernel
def subtract_border(c: Columns, state: State, year: int, dx: Floats, d_carbon: float, out: Floats) -> None:
    """Subtract B (dx, d_carbon) from `out`: the change in the year's rows as y follows a first-stage step."""
    for j in range(len(c.limit)):
        if c.slot[c.limit[j]] >= 0:
            add_column(c, year, j, state.limit_response[year, j], -dx[c.limit[j]], out)
    balance = out[0]
    carbon_response = state.carbon_response[year]
    for t in range(len(balance)):
        balance[t] += d_carbon * carbon_response[t]
    for i in range(len(c.initial_soc)):
        out[1 + i, 0] -= dx[c.initial_soc[i]]
        out[1 + i, -1] += dx[c.initial_soc[i]]


@inner_kernel
def add_border_transpose(c: Columns, state: State, year: int, solved: Floats, work: Floats, out: Floats) -> None:
    """Add B' `solved` to `out`, which has an entry for each x and a last one for the carbon price."""
    for j in range(len(c.limit)):
        if c.slot[c.limit[j]] >= 0:
            out[c.limit[j]] += dot(state.limit_response[year, j], column_earnings(c, year, j, solved, 0.0, work))
    out[-1] -= dot(state.carbon_response[year], solved[0])
    for i in range(len(c.initial_soc)):
        out[c.initial_soc[i]] += solved[1 + i, 0] - solved[1 + i, -1]
