"""One year's Newton system: a price and one value per store in each interval, linked in time by the stores' levels.

The price is eliminated first, which leaves a block-tridiagonal chain of the stores' values. Vectors have a row for
the price and one per store. A factor has a row per quantity, in this order: the price's inverse pivot, each store's
coupling to the price, each store's link to the next interval, and the entries of the inverse block pivot.
"""

import numba

from ldes_model.arrays import Floats, inlined, inner_kernel, kernel
from ldes_model.engines.chain.machine import stack_block


@inner_kernel
def _eliminate_price(ease: Floats, hours: Floats, sign: Floats, gain: Floats, factor: Floats) -> None:
    """Leave each store's own block entry on the diagonal, as a sum of positive terms: the textbook form cancels."""
    n = len(sign) // 3
    steps = len(hours)
    pivot = factor[0]
    for i in range(n):
        others = factor[1 + 2 * n + i * n + i]
        for t in range(steps):
            others[t] = ease[0, t]
        for k in range(n):
            if k != i:
                charge = ease[1 + 3 * k]
                discharge = ease[2 + 3 * k]
                draws = sign[3 * k] ** 2
                for t in range(steps):
                    others[t] += draws * charge[t] + discharge[t]
        charge = ease[1 + 3 * i]
        discharge = ease[2 + 3 * i]
        coupling = factor[1 + i]
        draws = sign[3 * i]
        stores = gain[3 * i]
        releases = gain[3 * i + 1]
        loss = (draws * releases - stores) ** 2
        for t in range(steps):
            pivot[t] = 1 / (others[t] + draws * draws * charge[t] + discharge[t])
            coupling[t] = hours[t] * (draws * stores * charge[t] + releases * discharge[t]) * pivot[t]
            own = stores * stores * charge[t] + releases * releases * discharge[t]
            others[t] = hours[t] * hours[t] * (own * others[t] + loss * charge[t] * discharge[t]) * pivot[t]
        link = factor[1 + n + i]
        level = ease[3 + 3 * i]
        for t in range(steps):
            link[t] = level[t]
    if n == 0:
        for t in range(steps):
            pivot[t] = 1 / ease[0, t]


@inlined
def _factor(n: int, factor: Floats) -> None:
    held = stack_block()
    carry = stack_block()
    inverse = stack_block()
    for a in range(n * n):
        carry[a] = 0.0
    for t in range(factor.shape[1]):
        total = 1 / factor[0, t]
        for a in range(n):
            for b in range(n):
                own = factor[1 + 2 * n + a * n + a, t] if a == b else -factor[1 + a, t] * factor[1 + b, t] * total
                held[a * n + b] = inverse[a * n + b] = own + 0.5 * (carry[a * n + b] + carry[b * n + a])
            inverse[a * n + a] += factor[1 + n + a, t]
        for k in range(n):
            pivot = 1 / max(inverse[k * n + k], 1e-15 * (held[k * n + k] + factor[1 + n + k, t]))
            inverse[k * n + k] = 1.0
            for b in range(n):
                inverse[k * n + b] *= pivot
            for a in range(n):
                if a != k:
                    multiple = inverse[a * n + k]
                    inverse[a * n + k] = 0.0
                    for b in range(n):
                        inverse[a * n + b] -= multiple * inverse[k * n + b]
        # The carry is a product, never a difference of large numbers.
        for a in range(n):
            for b in range(n):
                product = 0.0
                for k in range(n):
                    product += inverse[a * n + k] * held[k * n + b]
                carry[a * n + b] = factor[1 + n + a, t] * product
        for a in range(n * n):
            factor[1 + 2 * n + a, t] = inverse[a]


@inlined
def _forward_step(n: int, factor: Floats, t: int, right: Floats, solved: Floats, carried: Floats, row: Floats) -> None:
    price = right[0, t]
    solved[0, t] = price * factor[0, t]
    for a in range(n):
        row[a] = right[1 + a, t] - factor[1 + a, t] * price + carried[a]
    for a in range(n):
        total = 0.0
        for b in range(n):
            total += factor[1 + 2 * n + a * n + b, t] * row[b]
        carried[a] = factor[1 + n + a, t] * total
        right[1 + a, t] = row[a]
        solved[1 + a, t] = total


@inlined
def _forward(n: int, factor: Floats, right: Floats, solved: Floats) -> None:
    carried, row = stack_block(), stack_block()
    for a in range(n):
        carried[a] = 0.0
    for t in range(factor.shape[1]):
        _forward_step(n, factor, t, right, solved, carried, row)


@inlined
def _forward_two(n: int, factor: Floats, right: Floats, solved: Floats, right_2: Floats, solved_2: Floats) -> None:
    """A sweep waits on its own last result, so a second one fits in its gaps."""
    carried = stack_block()
    carried_2 = stack_block()
    row = stack_block()
    for a in range(n):
        carried[a] = carried_2[a] = 0.0
    for t in range(factor.shape[1]):
        _forward_step(n, factor, t, right, solved, carried, row)
        _forward_step(n, factor, t, right_2, solved_2, carried_2, row)


@inlined
def _backward(n: int, factor: Floats, solved: Floats) -> None:
    later, pulled = stack_block(), stack_block()
    for a in range(n):
        later[a] = 0.0
    for back in range(factor.shape[1]):
        t = numba.uintp(factor.shape[1] - 1 - back)
        for a in range(n):
            pulled[a] = factor[1 + n + a, t] * later[a]
        price = solved[0, t]
        for a in range(n):
            total = solved[1 + a, t]
            for b in range(n):
                total += factor[1 + 2 * n + a * n + b, t] * pulled[b]
            later[a] = solved[1 + a, t] = total
            price -= factor[1 + a, t] * total
        solved[0, t] = price


@kernel
def factorise(ease: Floats, hours: Floats, sign: Floats, gain: Floats, factor: Floats) -> None:
    """`ease` has a row for each kind of column; `sign` and `gain` leave out the first. A last level that is fixed has none."""
    _eliminate_price(ease, hours, sign, gain, factor)
    stores = len(sign) // 3
    if stores == 1:
        _factor(1, factor)
    elif stores == 2:
        _factor(2, factor)
    elif stores == 3:
        _factor(3, factor)
    else:
        _factor(stores, factor)


@inner_kernel
def forward(factor: Floats, right: Floats, solved: Floats) -> None:
    """Eliminate `right` in place. Afterwards one vector's `right` times another's `solved` is their coupling."""
    stores = len(right) - 1
    if stores == 1:
        _forward(1, factor, right, solved)
    elif stores == 2:
        _forward(2, factor, right, solved)
    elif stores == 3:
        _forward(3, factor, right, solved)
    else:
        _forward(stores, factor, right, solved)


@inner_kernel
def forward_all(factor: Floats, rights: Floats, solved: Floats) -> None:
    paired = len(rights) // 2 * 2 if rights.shape[1] == 3 else 0  # worth its compile time for the usual two stores
    for k in range(0, paired, 2):
        _forward_two(2, factor, rights[k], solved[k], rights[k + 1], solved[k + 1])
    for k in range(paired, len(rights)):
        forward(factor, rights[k], solved[k])


@kernel
def solve(factor: Floats, right: Floats, solved: Floats) -> None:
    """Solve the whole system; `right` is overwritten."""
    forward(factor, right, solved)
    stores = len(right) - 1
    if stores == 1:
        _backward(1, factor, solved)
    elif stores == 2:
        _backward(2, factor, solved)
    elif stores == 3:
        _backward(3, factor, solved)
    else:
        _backward(stores, factor, solved)
