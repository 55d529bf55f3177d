"""Factorisation and solution of one year's normal equations, M = A theta A'.

The unknowns in each interval are the dual of the energy balance (the price) and the dual of each storage unit's
balance. Only the states of charge link one interval to the next. The price is eliminated first, which leaves a
block-tridiagonal system in the storage duals, with a block of n x n for n storage units.

Vectors have a row for the price and one per storage unit, and a column per interval. `factor` has these rows, in order:
the price's inverse pivot (1), each unit's coupling to the price over that pivot (n), each unit's link to the next
interval (n), and the entries of the inverse block pivot (n x n). Branches on n let the compiler unroll the usual sizes.
"""

import numba

from ldes_model.arrays import Floats, inlined, inner_kernel, kernel
from ldes_model.engines.chain.intrinsics import stack_block


@inner_kernel
def _eliminate_price(theta: Floats, hours: Floats, sign: Floats, gain: Floats, factor: Floats) -> None:
    """Eliminate the price from every interval's block.

    Each storage unit's diagonal entry is written as a sum of positive terms, since the textbook form loses its digits
    to cancellation.
    """
    n = len(sign) // 3
    steps = len(hours)
    pivot = factor[0]
    for i in range(n):
        others = factor[1 + 2 * n + i * n + i]
        for t in range(steps):
            others[t] = theta[0, t]
        for k in range(n):
            if k != i:
                charge = theta[1 + 3 * k]
                discharge = theta[2 + 3 * k]
                charge_sign = sign[3 * k] ** 2
                for t in range(steps):
                    others[t] += charge_sign * charge[t] + discharge[t]
        charge = theta[1 + 3 * i]
        discharge = theta[2 + 3 * i]
        coupling = factor[1 + i]
        charge_sign = sign[3 * i]
        charge_gain = gain[3 * i]
        discharge_gain = gain[3 * i + 1]
        loss = (charge_sign * discharge_gain - charge_gain) ** 2
        for t in range(steps):
            pivot[t] = 1 / (others[t] + charge_sign * charge_sign * charge[t] + discharge[t])
            coupling[t] = hours[t] * (charge_sign * charge_gain * charge[t] + discharge_gain * discharge[t]) * pivot[t]
            own = charge_gain * charge_gain * charge[t] + discharge_gain * discharge_gain * discharge[t]
            others[t] = hours[t] * hours[t] * (own * others[t] + loss * charge[t] * discharge[t]) * pivot[t]
        link = factor[1 + n + i]
        soc = theta[3 + 3 * i]
        for t in range(steps):
            link[t] = soc[t]
    if n == 0:
        for t in range(steps):
            pivot[t] = 1 / theta[0, t]


@inlined
def _factor(n: int, factor: Floats) -> None:
    """Run the block LDL' recursion forward in time, inverting each n x n pivot by Gauss-Jordan elimination."""
    unlinked = stack_block()
    carry = stack_block()
    inverse = stack_block()
    for a in range(n * n):
        carry[a] = 0.0
    for t in range(factor.shape[1]):
        price_pivot = 1 / factor[0, t]
        for a in range(n):
            for b in range(n):
                own = factor[1 + 2 * n + a * n + a, t] if a == b else -factor[1 + a, t] * factor[1 + b, t] * price_pivot
                unlinked[a * n + b] = inverse[a * n + b] = own + 0.5 * (carry[a * n + b] + carry[b * n + a])
            inverse[a * n + a] += factor[1 + n + a, t]
        for k in range(n):
            pivot = 1 / max(inverse[k * n + k], 1e-15 * (unlinked[k * n + k] + factor[1 + n + k, t]))
            inverse[k * n + k] = 1.0
            for b in range(n):
                inverse[k * n + b] *= pivot
            for a in range(n):
                if a != k:
                    multiple = inverse[a * n + k]
                    inverse[a * n + k] = 0.0
                    for b in range(n):
                        inverse[a * n + b] -= multiple * inverse[k * n + b]
        # The Schur complement for the next interval is formed as a product, never as a difference of large numbers.
        for a in range(n):
            for b in range(n):
                product = 0.0
                for k in range(n):
                    product += inverse[a * n + k] * unlinked[k * n + b]
                carry[a * n + b] = factor[1 + n + a, t] * product
        for a in range(n * n):
            factor[1 + 2 * n + a, t] = inverse[a]


@inlined
def _forward_step(n: int, factor: Floats, t: int, rhs: Floats, solved: Floats, carried: Floats, row: Floats) -> None:
    price = rhs[0, t]
    solved[0, t] = price * factor[0, t]
    for a in range(n):
        row[a] = rhs[1 + a, t] - factor[1 + a, t] * price + carried[a]
    for a in range(n):
        total = 0.0
        for b in range(n):
            total += factor[1 + 2 * n + a * n + b, t] * row[b]
        carried[a] = factor[1 + n + a, t] * total
        rhs[1 + a, t] = row[a]
        solved[1 + a, t] = total


@inlined
def _forward(n: int, factor: Floats, rhs: Floats, solved: Floats) -> None:
    carried, row = stack_block(), stack_block()
    for a in range(n):
        carried[a] = 0.0
    for t in range(factor.shape[1]):
        _forward_step(n, factor, t, rhs, solved, carried, row)


@inlined
def _forward_two(n: int, factor: Floats, rhs: Floats, solved: Floats, rhs_2: Floats, solved_2: Floats) -> None:
    """Run two forward substitutions at once. Each waits on its own last result, so the other fills its idle cycles."""
    carried = stack_block()
    carried_2 = stack_block()
    row = stack_block()
    for a in range(n):
        carried[a] = carried_2[a] = 0.0
    for t in range(factor.shape[1]):
        _forward_step(n, factor, t, rhs, solved, carried, row)
        _forward_step(n, factor, t, rhs_2, solved_2, carried_2, row)


@inlined
def _backward(n: int, factor: Floats, solved: Floats) -> None:
    later, linked = stack_block(), stack_block()
    for a in range(n):
        later[a] = 0.0
    for back in range(factor.shape[1]):
        t = numba.uintp(factor.shape[1] - 1 - back)
        for a in range(n):
            linked[a] = factor[1 + n + a, t] * later[a]
        price = solved[0, t]
        for a in range(n):
            total = solved[1 + a, t]
            for b in range(n):
                total += factor[1 + 2 * n + a * n + b, t] * linked[b]
            later[a] = solved[1 + a, t] = total
            price -= factor[1 + a, t] * total
        solved[0, t] = price


@kernel
def factorise(theta: Floats, hours: Floats, sign: Floats, gain: Floats, factor: Floats) -> None:
    """Factorise one year's normal equations into `factor`.

    `theta` has a row for each kind of column, summed over the columns of that kind. `sign` and `gain` have an entry for
    each kind but the first. Where the final state of charge is fixed, its theta must be zero.
    """
    _eliminate_price(theta, hours, sign, gain, factor)
    n = len(sign) // 3
    if n == 1:
        _factor(1, factor)
    elif n == 2:
        _factor(2, factor)
    elif n == 3:
        _factor(3, factor)
    elif n == 4:
        _factor(4, factor)
    else:
        _factor(n, factor)


@inner_kernel
def forward(factor: Floats, rhs: Floats, solved: Floats) -> None:
    """Run the forward substitution: `rhs` becomes L^-1 rhs, and `solved` becomes D^-1 L^-1 rhs, where M = L D L'.

    Afterwards the inner product of one vector's `rhs` with another's `solved` is a' M^-1 b for the original vectors.
    """
    n = len(rhs) - 1
    if n == 1:
        _forward(1, factor, rhs, solved)
    elif n == 2:
        _forward(2, factor, rhs, solved)
    elif n == 3:
        _forward(3, factor, rhs, solved)
    elif n == 4:
        _forward(4, factor, rhs, solved)
    else:
        _forward(n, factor, rhs, solved)


@inner_kernel
def forward_all(factor: Floats, vectors: Floats, solved: Floats) -> None:
    """Run `forward` on each of several vectors."""
    paired = len(vectors) // 2 * 2 if vectors.shape[1] == 3 else 0  # worth its compile time for the usual two units
    for k in range(0, paired, 2):
        _forward_two(2, factor, vectors[k], solved[k], vectors[k + 1], solved[k + 1])
    for k in range(paired, len(vectors)):
        forward(factor, vectors[k], solved[k])


@kernel
def solve(factor: Floats, rhs: Floats, solved: Floats) -> None:
    """Solve M `solved` = `rhs` by forward and back substitution. `rhs` is overwritten."""
    forward(factor, rhs, solved)
    n = len(rhs) - 1
    if n == 1:
        _backward(1, factor, solved)
    elif n == 2:
        _backward(2, factor, solved)
    elif n == 3:
        _backward(3, factor, solved)
    elif n == 4:
        _backward(4, factor, solved)
    else:
        _backward(n, factor, solved)
