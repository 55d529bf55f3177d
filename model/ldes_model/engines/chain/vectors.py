"""Vector operations for kernels, which cannot use NumPy's because those allocate."""

from ldes_model.arrays import Floats, inner_kernel
from ldes_model.engines.chain.intrinsics import fast_max

TILE = 400  # intervals of the border that stay in cache together


@inner_kernel
def dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for t in range(len(left)):
        total += left[t] * right[t]
    return total


@inner_kernel
def clear(rows: Floats) -> None:
    for i in range(len(rows)):
        row = rows[i]
        for t in range(len(row)):
            row[t] = 0.0


@inner_kernel
def add(out: Floats, rows: Floats, multiple: float) -> None:
    """Add `multiple` times `rows` to `out`."""
    for i in range(len(rows)):
        total, row = out[i], rows[i]
        for t in range(len(row)):
            total[t] += multiple * row[t]


@inner_kernel
def max_abs(rows: Floats) -> float:
    """Return the largest absolute entry of a matrix."""
    found = 0.0
    for i in range(len(rows)):
        row = rows[i]
        for t in range(len(row)):
            found = fast_max(found, abs(row[t]))
    return found


@inner_kernel
def _add_two_by_four(left: Floats, right: Floats, a: int, b: int, row: int, first: int, gram: Floats) -> None:
    """Add a 2 x 4 block of inner products to `gram`, which takes six loads for eight products.

    Indices past the last vector repeat it, and their products are discarded.
    """
    last = len(left) - 1
    part = slice(first, first + TILE)
    p = left[a, row, part]
    q = left[min(a + 1, last), row, part]
    w = right[b, row, part]
    x = right[min(b + 1, last), row, part]
    y, z = right[min(b + 2, last), row, part], right[min(b + 3, last), row, part]
    pw = px = py = pz = qw = qx = qy = qz = 0.0
    for t in range(len(p)):
        pw, px, py, pz = pw + p[t] * w[t], px + p[t] * x[t], py + p[t] * y[t], pz + p[t] * z[t]
        qw, qx, qy, qz = qw + q[t] * w[t], qx + q[t] * x[t], qy + q[t] * y[t], qz + q[t] * z[t]
    for k, product in enumerate((pw, px, py, pz, qw, qx, qy, qz)):
        if a + k // 4 <= last and b + k % 4 <= last:
            gram[a + k // 4, b + k % 4] += product


@inner_kernel
def add_products(left: Floats, right: Floats, count: int, gram: Floats) -> None:
    """Add left[a] . right[b] to gram[a, b], at least for the first `count` vectors a and every b from a on."""
    for row in range(left.shape[1]):
        for first in range(0, left.shape[2], TILE):
            for a in range(0, count, 2):
                for b in range(a, len(right), 4):
                    _add_two_by_four(left, right, a, b, row, first, gram)
