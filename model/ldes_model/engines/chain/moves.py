"""Newton's step of one operating variable y, its slack s to its limit, and the duals low and high of those bounds."""

from ldes_model.arrays import Floats, inlined
from ldes_model.engines.chain.columns import column_value, fill_force
from ldes_model.engines.chain.form import Columns, State, Step
from ldes_model.engines.chain.machine import larger

# Curvature in the Newton step alone. It bounds how freely a variable between its limits may move, and with that the
# system's condition.
PROXIMAL = 1e-8

Move = tuple[float, float, float, float]


@inlined
def newton_move(
    low: float,
    high: float,
    per_y: float,
    per_s: float,
    own: float,
    ease: float,
    force: float,
    room: float,
    aim_y: float,
    aim_s: float,
) -> Move:
    """Newton's step of y, s and their duals, towards products of `aim_y` and `aim_s`, as the limit grows by `room`."""
    push = force + aim_y * per_y - aim_s * per_s
    # Neither step is taken as the other's difference from `room`: the smaller would lose all its digits.
    dy = ease * (high * per_s * room + push)
    ds = ease * ((own + low * per_y) * room - push)
    return dy, ds, (aim_y - low * dy) * per_y - low, (aim_s - high * ds) * per_s - high


@inlined
def _corrected_move(
    y: float,
    s: float,
    low: float,
    high: float,
    own: float,
    force: float,
    predicted: float,
    corrected: float,
    room_0: float,
    room_1: float,
    aim: float,
    trust: float,
) -> Move:
    both = 1 / (y * s)
    per_y, per_s = s * both, y * both
    ease = 1 / (own + low * per_y + high * per_s)
    dy, ds, dlow, dhigh = newton_move(low, high, per_y, per_s, own, ease, force + predicted, room_0, 0.0, 0.0)
    aim_y, aim_s = aim - trust * dy * dlow, aim - trust * ds * dhigh
    return newton_move(low, high, per_y, per_s, own, ease, force + corrected, room_1, aim_y, aim_s)


@inlined
def corrected_column(
    c: Columns, state: State, year: int, j: int, carbon: float, step: Step, take: bool, spare: Floats
) -> tuple[float, float]:
    """Take column j's corrected step or, if not `take`, return the inverse of the longest primal and dual steps."""
    point = state.point[year, j]
    duals = state.duals[year]
    weight = c.weight[year]
    scale = c.profiles[year, c.profile[j]]
    y, s, low, high = point[0], point[1], point[2], point[3]
    force = spare[0]
    fill_force(c, state, year, j, carbon, force)
    predicted = column_value(c, year, j, duals[1], step.carbon[0], spare[1])
    corrected = column_value(c, year, j, duals[2], step.carbon[1], spare[2])
    stiff = c.curvature[j] + PROXIMAL
    grow_0, grow_1 = step.x[0, c.limit[j]], step.x[1, c.limit[j]]
    target = step.target
    trust = step.trust
    primal = step.primal
    dual = step.dual
    worst_primal = worst_dual = 0.0
    floor = step.floor
    for t in range(len(y)):
        dy, ds, dlow, dhigh = _corrected_move(
            y[t],
            s[t],
            low[t],
            high[t],
            weight[t] * stiff,
            force[t],
            predicted[t],
            corrected[t],
            scale[t] * grow_0,
            scale[t] * grow_1,
            target * weight[t],
            trust,
        )
        if take:
            new_y, new_s = y[t] + primal * dy, s[t] + primal * ds
            # A variable that would pass its bound stops short of it, and its slack takes up the difference.
            least = floor * min((new_y + new_s) / (y[t] + s[t]), 1.0)
            lift_y, lift_s = larger(least * y[t] - new_y, 0.0), larger(least * s[t] - new_s, 0.0)
            y[t], s[t] = larger(new_y - lift_s, least * y[t]), larger(new_s - lift_y, least * s[t])
            low[t] = larger(low[t] + dual * dlow, floor * low[t])
            high[t] = larger(high[t] + dual * dhigh, floor * high[t])
        else:
            worst_primal = larger(worst_primal, larger(-dy * s[t], -ds * y[t]) / (y[t] * s[t]))
            worst_dual = larger(worst_dual, larger(-dlow * high[t], -dhigh * low[t]) / (low[t] * high[t]))
    return worst_primal, worst_dual
