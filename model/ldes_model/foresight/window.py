"""The dispatch of one rolling-horizon window, as a quadratic program over one flat vector y.

minimise    cost . y + curvature . y^2 / 2,    0 <= y <= limit
subject to  supply + discharge - charge = load                                           in each step
            soc before + hours (charge x efficiency - discharge / efficiency) - soc = 0    for each storage unit

y holds each supply's steps; then, for each storage unit, its charge, its discharge, and its state of charge (soc) in
all steps but the last. The final state of charge is the sum of the pieces that follow, whose costs are minus the
terminal value of stored energy.
"""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel

MIN_LIMIT = 1e-9  # bounds that coincide leave no interior
# Many plans cost the same, since storage can charge today or tomorrow at one price. The weather beyond the window then
# makes the choice matter. This reward, in $ per MWh held when the next plan is made, picks the most cautious of them.
HOLDING_REWARD = 0.005


class Fleet(NamedTuple):
    """A fixed mix and its load over the whole timeline, as arrays. The solver expects a peak near 100 MW."""

    hours: float  # of a step
    load: Floats
    supply_mw: Floats  # supply, step. Shed load and forgone demand count as supplies.
    supply_cost: Floats
    supply_curvature: Floats
    charge_mw: Floats  # this and the following have an entry for each storage unit
    discharge_mw: Floats
    discharge_cost: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats
    piece_mwh: Floats  # storage unit, piece: the slices of energy capacity, from empty to full


class Window(NamedTuple):
    """One window's program. `cost`, `curvature` and `limit` have an entry for each entry of y."""

    cost: Floats
    curvature: Floats
    limit: Floats
    rhs: Floats  # row, step: the energy balance, then each storage unit's balance
    gain: Floats  # storage unit, (charge, discharge): MWh added to the state of charge per MW
    supplies: int
    pieces: int


@kernel
def storage_offset(w: Window, storage: int) -> int:
    """Return the index in y at which a storage unit's entries begin."""
    steps: int = w.rhs.shape[1]
    return w.supplies * steps + storage * (3 * steps - 1 + w.pieces)


@kernel
def _fill(out: Floats, first: int, count: int, value: float) -> None:
    for k in range(first, first + count):
        out[k] = value


@allocating_kernel
def build_window(fleet: Fleet, first: int, steps: int, soc: Floats, terminal_values: Floats) -> Window:
    """Build the program for `steps` steps from step `first`, starting at each storage unit's `soc` in MWh.

    `terminal_values` are the $ that one more MWh left in each storage unit is worth, at each edge of its pieces. The
    marginal value is linear between edges.
    """
    supplies = len(fleet.supply_cost)
    storage_units, pieces = fleet.piece_mwh.shape
    size = supplies * steps + storage_units * (3 * steps - 1 + pieces)
    rhs = np.zeros((1 + storage_units, steps))
    w = Window(np.zeros(size), np.zeros(size), np.zeros(size), rhs, np.zeros((storage_units, 2)), supplies, pieces)
    for t in range(steps):
        rhs[0, t] = fleet.load[first + t]
    for j in range(supplies):
        _fill(w.cost, j * steps, steps, fleet.hours * fleet.supply_cost[j])
        _fill(w.curvature, j * steps, steps, fleet.hours * fleet.supply_curvature[j])
        for t in range(steps):
            w.limit[j * steps + t] = max(fleet.supply_mw[j, first + t], MIN_LIMIT)
    for i in range(storage_units):
        start = storage_offset(w, i)
        rhs[1 + i, 0] = -soc[i]
        w.gain[i, 0] = fleet.hours * fleet.charge_efficiency[i]
        w.gain[i, 1] = -fleet.hours / fleet.discharge_efficiency[i]
        energy = 0.0
        for k in range(pieces):
            energy += fleet.piece_mwh[i, k]
            w.limit[start + 3 * steps - 1 + k] = fleet.piece_mwh[i, k]
            w.cost[start + 3 * steps - 1 + k] = -terminal_values[i, k]
            w.curvature[start + 3 * steps - 1 + k] = (
                max(terminal_values[i, k] - terminal_values[i, k + 1], 0.0) / fleet.piece_mwh[i, k]
            )
        _fill(w.limit, start, steps, fleet.charge_mw[i])
        _fill(w.limit, start + steps, steps, fleet.discharge_mw[i])
        _fill(w.cost, start + steps, steps, fleet.hours * fleet.discharge_cost[i])
        _fill(w.limit, start + 2 * steps, steps - 1, energy)
    return w


@kernel
def reward_holding(w: Window, step: int) -> None:
    """Break ties between a window's plans towards the one with the most energy in storage at the end of `step`."""
    steps = w.rhs.shape[1]
    for i in range(len(w.gain)):
        first = storage_offset(w, i) + 2 * steps + min(step, steps - 1)
        entries = 1 if step < steps - 1 else w.pieces
        for k in range(first, first + entries):
            w.cost[k] -= HOLDING_REWARD


@kernel
def subtract_product(w: Window, y: Floats, out: Floats) -> None:
    """Subtract A y from `out`, where A is the window's constraint matrix."""
    steps = out.shape[1]
    balance = out[0]
    for j in range(w.supplies):
        supply = y[j * steps :]
        for t in range(steps):
            balance[t] -= supply[t]
    for i in range(len(w.gain)):
        charge = y[storage_offset(w, i) :]
        discharge = charge[steps:]
        soc = charge[2 * steps :]
        row = out[1 + i]
        following = row[1:]
        charge_gain, discharge_gain = w.gain[i, 0], w.gain[i, 1]
        for t in range(steps):
            balance[t] += charge[t] - discharge[t]
            row[t] += soc[t] - charge_gain * charge[t] - discharge_gain * discharge[t]
        for t in range(steps - 1):
            following[t] -= soc[t]
        for k in range(1, w.pieces):
            row[steps - 1] += soc[steps - 1 + k]


@kernel
def transpose_product(w: Window, duals: Floats, out: Floats) -> None:
    """Write A' duals to `out`: what one unit of each entry of y earns."""
    steps = duals.shape[1]
    price = duals[0]
    for j in range(w.supplies):
        supply = out[j * steps :]
        for t in range(steps):
            supply[t] = price[t]
    for i in range(len(w.gain)):
        charge = out[storage_offset(w, i) :]
        discharge = charge[steps:]
        soc = charge[2 * steps :]
        storage_dual = duals[1 + i]
        following = storage_dual[1:]
        charge_gain, discharge_gain = w.gain[i, 0], w.gain[i, 1]
        for t in range(steps):
            charge[t] = charge_gain * storage_dual[t] - price[t]
            discharge[t] = discharge_gain * storage_dual[t] + price[t]
        for t in range(steps - 1):
            soc[t] = following[t] - storage_dual[t]
        _fill(soc, steps - 1, w.pieces, -storage_dual[steps - 1])
