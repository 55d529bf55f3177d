"""One window's plan, as a program over one flat vector y.

minimise    cost . y + curvature . y^2 / 2,    0 <= y <= limit
subject to  supply + discharge - charge = load                           in each step
            level before + hours (charge x efficiency - discharge / efficiency) - level = 0    for each store

y holds each supply's steps; then for each store its charge, its discharge, and its level in all steps but the last. The
last level is the sum of the pieces that follow, whose costs are minus what stored energy is then worth.
"""

from typing import NamedTuple

import numpy as np

from ldes_model.arrays import Floats, allocating_kernel, kernel

THINNEST = 1e-9  # an empty box has no interior


class Fleet(NamedTuple):
    """A built mix over the whole record. Its peak is of the order of 100 MW."""

    hours: float  # of a step
    load: Floats
    supply_mw: Floats  # supply, step. Demand that gives way counts as supply.
    supply_cost: Floats
    supply_curvature: Floats
    charge_mw: Floats  # this and the following have an entry for each store
    discharge_mw: Floats
    discharge_cost: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats
    piece_mwh: Floats  # store, piece: from empty to full


class Window(NamedTuple):
    cost: Floats
    curvature: Floats
    limit: Floats
    right: Floats  # row, step: the balance, then each store
    gain: Floats  # store, (charge, discharge): MWh into the store for each MW
    supplies: int
    pieces: int


@kernel
def store_start(w: Window, store: int) -> int:
    """Where a store's entries begin in y."""
    steps: int = w.right.shape[1]
    return w.supplies * steps + store * (3 * steps - 1 + w.pieces)


@kernel
def _fill(out: Floats, first: int, count: int, value: float) -> None:
    for k in range(first, first + count):
        out[k] = value


@allocating_kernel
def window_of(fleet: Fleet, first: int, steps: int, levels: Floats, worth: Floats) -> Window:
    """`worth` is that of one more MWh left in each store, at each edge of its pieces. It is straight between them."""
    supplies = len(fleet.supply_cost)
    stores, pieces = fleet.piece_mwh.shape
    size = supplies * steps + stores * (3 * steps - 1 + pieces)
    right = np.zeros((1 + stores, steps))
    w = Window(np.zeros(size), np.zeros(size), np.zeros(size), right, np.zeros((stores, 2)), supplies, pieces)
    for t in range(steps):
        right[0, t] = fleet.load[first + t]
    for j in range(supplies):
        _fill(w.cost, j * steps, steps, fleet.hours * fleet.supply_cost[j])
        _fill(w.curvature, j * steps, steps, fleet.hours * fleet.supply_curvature[j])
        for t in range(steps):
            w.limit[j * steps + t] = max(fleet.supply_mw[j, first + t], THINNEST)
    for i in range(stores):
        start = store_start(w, i)
        right[1 + i, 0] = -levels[i]
        w.gain[i, 0] = fleet.hours * fleet.charge_efficiency[i]
        w.gain[i, 1] = -fleet.hours / fleet.discharge_efficiency[i]
        energy = 0.0
        for k in range(pieces):
            energy += fleet.piece_mwh[i, k]
            w.limit[start + 3 * steps - 1 + k] = fleet.piece_mwh[i, k]
            w.cost[start + 3 * steps - 1 + k] = -worth[i, k]
            w.curvature[start + 3 * steps - 1 + k] = max(worth[i, k] - worth[i, k + 1], 0.0) / fleet.piece_mwh[i, k]
        _fill(w.limit, start, steps, fleet.charge_mw[i])
        _fill(w.limit, start + steps, steps, fleet.discharge_mw[i])
        _fill(w.cost, start + steps, steps, fleet.hours * fleet.discharge_cost[i])
        _fill(w.limit, start + 2 * steps, steps - 1, energy)
    return w


@kernel
def subtract_rows(w: Window, y: Floats, out: Floats) -> None:
    """out -= A y."""
    steps = out.shape[1]
    balance = out[0]
    for j in range(w.supplies):
        supply = y[j * steps :]
        for t in range(steps):
            balance[t] -= supply[t]
    for i in range(len(w.gain)):
        charge = y[store_start(w, i) :]
        discharge = charge[steps:]
        level = charge[2 * steps :]
        row = out[1 + i]
        following = row[1:]
        stored, released = w.gain[i, 0], w.gain[i, 1]
        for t in range(steps):
            balance[t] += charge[t] - discharge[t]
            row[t] += level[t] - stored * charge[t] - released * discharge[t]
        for t in range(steps - 1):
            following[t] -= level[t]
        for k in range(1, w.pieces):
            row[steps - 1] += level[steps - 1 + k]


@kernel
def column_values(w: Window, duals: Floats, out: Floats) -> None:
    """out = A' duals: what one unit of each entry of y earns."""
    steps = duals.shape[1]
    price = duals[0]
    for j in range(w.supplies):
        supply = out[j * steps :]
        for t in range(steps):
            supply[t] = price[t]
    for i in range(len(w.gain)):
        charge = out[store_start(w, i) :]
        discharge = charge[steps:]
        level = charge[2 * steps :]
        worth = duals[1 + i]
        following = worth[1:]
        stored, released = w.gain[i, 0], w.gain[i, 1]
        for t in range(steps):
            charge[t] = stored * worth[t] - price[t]
            discharge[t] = released * worth[t] + price[t]
        for t in range(steps - 1):
            level[t] = following[t] - worth[t]
        _fill(level, steps - 1, w.pieces, -worth[steps - 1])
