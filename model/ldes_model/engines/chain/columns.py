"""Products of one year's constraint matrix with vectors, column by column."""

from ldes_model.arrays import Floats, exact_inner_kernel, inlined, inner_kernel
from ldes_model.engines.chain.form import Columns, State
from ldes_model.engines.chain.vectors import dot


@inner_kernel
def row_of(c: Columns, j: int) -> tuple[int, bool]:
    """The row of column j's store (0 if it has none), and whether the column is that store's level."""
    return (c.kind[j] + 2) // 3, c.kind[j] > 0 and c.kind[j] % 3 == 0


@inner_kernel
def add_column(c: Columns, year: int, j: int, amount: Floats, multiple: float, out: Floats) -> None:
    """out += multiple * A_j amount."""
    steps = len(amount)
    row, is_level = row_of(c, j)
    if is_level:
        # The last level is x[start], so the column's last entry takes part in no row.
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
        store = out[row]
        gain = multiple * c.gain[j]
        hours = c.hours[year]
        for t in range(steps):
            store[t] += gain * hours[t] * amount[t]


@exact_inner_kernel
def _fill_value(c: Columns, year: int, j: int, duals: Floats, carbon: float, cost: float, out: Floats) -> None:
    steps = len(out)
    row, is_level = row_of(c, j)
    price = duals[0]
    worth = duals[row]
    weight = c.weight[year]
    if is_level:
        following = duals[row, 1:]
        for t in range(steps - 1):
            out[t] = following[t] - worth[t]
        out[steps - 1] = 0.0
    elif row:
        sign = c.sign[j]
        gain = c.gain[j]
        hours = c.hours[year]
        for t in range(steps):
            out[t] = sign * price[t] + gain * hours[t] * worth[t] - cost * weight[t]
    else:
        taxed = cost + carbon * c.emission[j]
        for t in range(steps):
            out[t] = price[t] - taxed * weight[t]


@inlined
def column_value(c: Columns, year: int, j: int, duals: Floats, carbon: float, out: Floats) -> Floats:
    """A_j' duals: what one unit of column j earns. It is `out`, unless that would only copy the price."""
    if row_of(c, j)[0] == 0 and c.emission[j] == 0:
        return duals[0]
    _fill_value(c, year, j, duals, carbon, 0.0, out)
    return out


@exact_inner_kernel
def fill_force(c: Columns, state: State, year: int, j: int, carbon: float, out: Floats) -> None:
    """What one more unit of column j earns over its cost.

    Near the optimum this is mostly rounding, which a step multiplies by up to 1e8. The rows still balance only
    because every pass sees exactly the same rounding.
    """
    _fill_value(c, year, j, state.duals[year, 0], carbon, c.cost[j], out)
    if c.curvature[j]:
        weight = c.weight[year]
        curve = c.curvature[j]
        y = state.point[year, j, 0]
        for t in range(len(out)):
            out[t] -= curve * weight[t] * y[t]


@inner_kernel
def subtract_border(c: Columns, state: State, year: int, dx: Floats, carbon: float, out: Floats) -> None:
    """Take from `out` what the years' operations do when they merely follow a first-stage step."""
    for j in range(len(c.limit)):
        if c.slot[c.limit[j]] >= 0:
            add_column(c, year, j, state.share[year, j], -dx[c.limit[j]], out)
    balance = out[0]
    emitted = state.emitted[year]
    for t in range(len(balance)):
        balance[t] += carbon * emitted[t]
    for i in range(len(c.start)):
        out[1 + i, 0] -= dx[c.start[i]]
        out[1 + i, -1] += dx[c.start[i]]


@inner_kernel
def fold_border(c: Columns, state: State, year: int, solved: Floats, spare: Floats, out: Floats) -> None:
    """The transpose of `subtract_border`: `out` gains an entry per x, and last the carbon price's."""
    for j in range(len(c.limit)):
        if c.slot[c.limit[j]] >= 0:
            out[c.limit[j]] += dot(state.share[year, j], column_value(c, year, j, solved, 0.0, spare))
    out[-1] -= dot(state.emitted[year], solved[0])
    for i in range(len(c.start)):
        out[c.start[i]] += solved[1 + i, 0] - solved[1 + i, -1]
