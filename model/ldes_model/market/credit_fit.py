"""A concave, piecewise linear curve through a store's credits."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import CreditCurve

SEED = 0
NEAR = 0.5  # in natural logarithms: how far from the baseline's duration a point still counts as near it
NEAR_WEIGHT = 8.0  # of a residual at the baseline's duration, over that of one far from it
GLOBAL_GENERATOR = threading.Lock()


def _weights(hours: Floats, baseline_hours: float | None) -> Floats:
    """The market builds near the baseline's duration, so that is where the fit must be close."""
    if not baseline_hours:
        return np.ones_like(hours)
    centre = np.clip(baseline_hours, hours[0], hours[-1])
    return np.asarray(1 + (NEAR_WEIGHT - 1) * np.exp(-((np.log(hours / centre) / NEAR) ** 2)))


def _breakpoints(hours: Floats, credit: Floats, weights: Floats, segments: int) -> Floats:
    """pwlf's breakpoints, after the origin."""
    if segments == 1:
        return hours[-1:]
    import pwlf

    with GLOBAL_GENERATOR:
        state = np.random.get_state()  # pwlf reseeds NumPy's global generator
        try:
            origin_weight = weights.max()
            fit = pwlf.PiecewiseLinFit(
                np.append(0, hours), np.append(0, credit), weights=np.append(origin_weight, weights), seed=SEED
            )
            return np.unique(fit.fit(segments, seed=SEED)[1:].clip(hours[0], hours[-1]))
        finally:
            np.random.set_state(state)


def concave_fit(hours: Floats, credit: Floats, weights: Floats, knots: Floats) -> CreditCurve:
    """Any sum of ramps min(hours, knot) with weights ≥ 0 starts at the origin, rises, is concave, and ends flat."""
    from scipy.optimize import nnls

    heights, _ = nnls(np.minimum.outer(hours, knots) * weights[:, None], credit * weights, maxiter=100 * len(knots))
    corners = np.append(0, knots)
    return CreditCurve(tuple(corners.tolist()), tuple((np.minimum.outer(corners, knots) @ heights).tolist()))


def fit_curve(
    hours: Sequence[float], credit: Sequence[float], segments: int, baseline_hours: float | None
) -> CreditCurve:
    """With no segments asked for, every duration is a knot."""
    x, y = np.array(hours), np.array(credit)
    weights = _weights(x, baseline_hours)
    return concave_fit(x, y, weights, _breakpoints(x, y, weights, segments) if segments else x)


def concave_envelope(hours: Sequence[float], credit: Sequence[float]) -> CreditCurve:
    """The lowest concave curve from the origin that no point lies above."""
    hull = [(0.0, 0.0)]
    for x, y in zip(hours, credit, strict=True):
        while len(hull) > 1 and hull[-1][1] <= np.interp(hull[-1][0], [hull[-2][0], x], [hull[-2][1], y]):
            hull.pop()
        hull.append((x, y))
    return CreditCurve(*zip(*hull, strict=True))


def describe_fit(curve: CreditCurve, hours: Sequence[float], credit: Sequence[float],
                 baseline_hours: float | None) -> dict[str, Any]:  # fmt: skip
    residual = np.interp(hours, curve.hours, curve.credit) - credit
    spread = float(np.var(credit))
    at_baseline = curve.at(baseline_hours) if baseline_hours else None
    measured = float(np.interp(baseline_hours or 0, [0, *hours], [0, *credit]))
    return {
        "hours": list(curve.hours),
        "credit": list(curve.credit),
        "points": {"hours": list(hours), "credit": list(credit)},
        "r_squared": 1 - float(np.mean(residual**2)) / spread if spread > 1e-12 else None,
        "baseline_hours": baseline_hours,
        "baseline_credit": at_baseline,
        "baseline_error": None if at_baseline is None else at_baseline - measured,
    }
