"""Concave, piecewise linear curves of storage capacity credit against duration."""

import threading
from collections.abc import Sequence

import numpy as np

from ldes_model.arrays import Floats
from ldes_model.engines.problem import CreditCurve
from ldes_model.results.credits import Fit, Points

SEED = 0
SWEEPS = 3
EXACT = 1e-7  # a squared misfit this small ends the search, whose relative test an exact fit would never pass
NEAR = 0.5  # in natural logarithms: how far from the optimal mix's duration a point still counts as near it
NEAR_WEIGHT = 8.0  # of a residual at the optimal mix's duration, over that of one far from it
ROUNDING = 1e-5  # of a credit: so little moves no breakpoint
GLOBAL_RNG_LOCK = threading.Lock()


def _weights(hours: Floats, baseline_hours: float | None) -> Floats:
    """Weight the residuals most near the optimal mix's duration, since the market builds near it."""
    if not baseline_hours:
        return np.ones_like(hours)
    centre = np.clip(baseline_hours, hours[0], hours[-1])
    return np.asarray(1 + (NEAR_WEIGHT - 1) * np.exp(-((np.log(hours / centre) / NEAR) ** 2)))


def _breakpoints(hours: Floats, credit: Floats, weights: Floats, segments: int) -> Floats:
    """Return the inner breakpoints, in hours, of pwlf's unconstrained piecewise linear fit."""
    import pwlf

    with GLOBAL_RNG_LOCK:
        state = np.random.get_state()  # pwlf reseeds NumPy's global generator
        try:
            origin_weight = weights.max()
            fit = pwlf.PiecewiseLinFit(
                np.append(0, hours), np.append(0, credit), weights=np.append(origin_weight, weights), seed=SEED
            )
            return np.asarray(fit.fit(segments, seed=SEED, atol=EXACT)[1:-1].clip(hours[0], hours[-1]))
        finally:
            np.random.set_state(state)


def _ramps(hours: Floats, credit: Floats, weights: Floats, knots: Floats) -> tuple[Floats, float]:
    """Fit a sum of ramps min(hours, knot) by non-negative least squares, and return their coefficients and the misfit.

    Any such sum starts at the origin, rises, is concave, and ends flat.
    """
    from scipy.optimize import nnls

    heights, misfit = nnls(
        np.minimum.outer(hours, knots) * weights[:, None], credit * weights, maxiter=100 * len(knots)
    )
    return heights, misfit


def _refined_breakpoints(hours: Floats, credit: Floats, weights: Floats, inner: Floats) -> Floats:
    """Move each inner breakpoint to where it most improves the concave fit.

    pwlf may spend two breakpoints on a step that no concave curve can follow.
    """
    from scipy.optimize import minimize

    def misfit(knots: Floats) -> float:
        return _ramps(hours, credit, weights, np.append(knots.clip(hours[0], hours[-1]), hours[-1]))[1]

    def moved(knots: Floats, k: int, place: float) -> Floats:
        return np.where(np.arange(len(knots)) == k, place, knots)

    for _ in range(SWEEPS):
        for k in range(len(inner)):
            candidates = [inner, *(moved(inner, k, place) for place in hours)]
            inner = min(candidates, key=misfit)
    polished = minimize(
        lambda logs: misfit(np.exp(logs)), np.log(inner), method="Nelder-Mead", options={"xatol": 1e-5, "fatol": 1e-10}
    )
    return np.asarray(np.exp(polished.x).clip(hours[0], hours[-1]))


def _no_higher_than(curve: CreditCurve, top: float) -> CreditCurve:
    """Cut the curve off at `top`, the highest measured credit.

    A straight last piece overshoots points that level off. Once cut, it is still concave and no further from any point.
    """
    if curve.credit[-1] <= top + ROUNDING or top == 0:
        return CreditCurve(curve.hours, tuple(min(credit, top) for credit in curve.credit))
    below = sum(credit < top for credit in curve.credit)
    piece = slice(below - 1, below + 1)
    reached = float(np.interp(top, curve.credit[piece], curve.hours[piece]))
    return CreditCurve((*curve.hours[:below], reached), (*curve.credit[:below], top))


def fit_curve(
    hours: Sequence[float], credit: Sequence[float], segments: int, baseline_hours: float | None
) -> CreditCurve:
    """Fit a storage technology's credit curve: through the origin, rising, concave, and flat beyond the last duration.

    Parameters
    ----------
    hours, credit
        The measured durations, rising, and the capacity credit at each.
    segments
        The number of straight pieces. With 0, or too few durations to choose among, every duration is a knot.
    baseline_hours
        The technology's duration in the optimal mix, near which the fit is closest. None if it is not built.
    """
    if len(hours) <= segments + 1:
        segments = 0
    x, y = np.array(hours), np.array(credit)
    weights = _weights(x, baseline_hours)
    knots = x[-1:] if segments else x
    if segments > 1:
        # Where several placings fit equally well, the solver's rounding must not pick among them.
        steady = x, y.round(5), weights.round(3)
        knots = np.union1d(_refined_breakpoints(*steady, _breakpoints(*steady, segments)), knots)
    corners = np.append(0, knots)
    fitted = np.minimum.outer(corners, knots) @ _ramps(x, y, weights, knots)[0]
    return _no_higher_than(CreditCurve(tuple(corners.tolist()), tuple(fitted.tolist())), max(float(y.max()), 0.0))


def concave_envelope(hours: Sequence[float], credit: Sequence[float], from_origin: bool = True) -> CreditCurve:
    """Return the lowest concave curve that no point lies above."""
    hull = [(0.0, 0.0)] if from_origin else []
    for x, y in zip(hours, credit, strict=True):
        while len(hull) > 1 and hull[-1][1] <= np.interp(hull[-1][0], [hull[-2][0], x], [hull[-2][1], y]):
            hull.pop()
        hull.append((x, y))
    return CreditCurve(*zip(*hull, strict=True))


def describe_fit(curve: CreditCurve, points: Points, baseline_hours: float | None) -> Fit:
    """Return the curve as JSON values, with its points, its R² and its error at the optimal mix's duration."""
    hours = points["hours"]
    credit = points["credit"]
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
