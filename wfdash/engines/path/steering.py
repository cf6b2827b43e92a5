"""One step of a guided path: the reference process, tilted toward where the later samples want the allele.

The ideal step has density Q0(y, ·)·exp(φ), with φ = log u + ρG + A0 − dt/2·V at the next node, and u from the backward
equation. Taking φ as quadratic gives another Bessel step, with a new centre and variance. Where u vanishes at the
boundary, as it does while a later sample still holds both alleles, Q0·u is written Q4·u/y², which is smooth there.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from wfdash.engines.jit import inner
from wfdash.engines.path import bessel
from wfdash.engines.path.weight import Cell, Point, distance, log_transition, point_at
from wfdash.results.posterior import Array


class Outlook(NamedTuple):
    """log u at the next node: a blend of two rows of one lane of the backward equation's solution."""

    log_u: NDArray[np.float32]
    lane: int
    younger: int
    older: int
    part: float  # of the way from the younger row to the older
    log_square: Array  # 2·log j


class Aim(NamedTuple):
    high: bool  # distances are from x = 1
    absorbing: bool  # Bessel(0), or else Bessel(4) with a separate chance of absorption
    centre: float
    variance: float
    log_absorption: float


@inner
def _log_u(outlook: Outlook, j: int, high: bool) -> float:
    node = outlook.log_u.shape[1] - 1 - j if high else j
    near = float(outlook.log_u[outlook.younger, node, outlook.lane])
    return near + outlook.part * (float(outlook.log_u[outlook.older, node, outlook.lane]) - near)


@inner
def aim(outlook: Outlook, cell: Cell, start: Point) -> Aim:
    alpha1, alpha2, rho, dt = cell
    high, tau, cells = start.y > math.pi / 2, dt / rho, outlook.log_u.shape[1] - 1
    y, sign, width = distance(start, high), (-1.0 if high else 1.0), math.pi / cells

    # The slope and curvature of ρG − dt/2·V + A0, here.
    spread, bend = start.x * start.rest, alpha2 - 2 * alpha1
    g, sine = alpha1 + bend * start.x, sign * math.sqrt(spread)
    in_x = rho * g - dt / 4 * ((start.rest - start.x) * (bend + rho * g * g) + 2 * spread * rho * g * bend)
    slope = in_x * sine + y / 6 + y**3 / 90
    curvature = rho * bend * spread + in_x * (start.rest - start.x) / 2 + 1 / 6 + y * y / 30

    # Those of log u, where the step is likely to end.
    ahead = math.sqrt((y + dt * g * sine) ** 2 + 3 * tau)
    j = max(1, min(int(ahead / width + 0.5), cells - 2))
    at_boundary, middle, above = _log_u(outlook, 0, high), _log_u(outlook, j, high), _log_u(outlook, j + 1, high)
    below = _log_u(outlook, j - 1, high)
    absorbing = y > 0 and at_boundary > middle - 1.5
    if not absorbing:
        middle, above = middle - outlook.log_square[j], above - outlook.log_square[j + 1]
        below = below - outlook.log_square[j - 1] if j > 1 else (4 * middle - above) / 3  # it is even in y
    u_curvature = (above - 2 * middle + below) / (width * width)
    u_slope = (above - below) / (2 * width)
    if absorbing and ahead < width:
        u_curvature = 2 * (middle - below) / (width * width)
        u_slope = u_curvature * width
    u_slope_ahead = u_slope + u_curvature * (ahead - j * width)

    curvature_sum = max(-9 / tau, min(curvature + u_curvature, 0.5 / tau))
    slope_ahead = slope + curvature * (ahead - y) + u_slope_ahead
    variance = tau / (1 - tau * curvature_sum)
    centre = ahead + variance * (slope_ahead - (ahead - y) / tau)
    if centre < 0.1 * y:  # too near the boundary to shift the centre: match the slope by narrowing instead
        variance = tau / (1 - min(tau * slope_ahead / ahead, 0.5))
        centre = y * variance / tau

    log_absorption = -math.inf
    if not absorbing and y > 0 and at_boundary > -600:
        fall = at_boundary - middle - outlook.log_square[j]
        log_absorption = min(log_transition(cell, start, point_at(0.0, high)) + fall, -0.7)
    return Aim(high, absorbing, centre, variance, log_absorption)


@inner
def draw(rng: Generator, aim: Aim) -> float:
    """A distance from the aim's boundary."""
    if aim.absorbing:
        return bessel.draw_q0(rng, aim.centre, aim.variance)
    if aim.log_absorption > -40 and rng.random() < math.exp(aim.log_absorption):
        return 0.0
    return bessel.draw_q4(rng, aim.centre, aim.variance)


@inner
def log_density(aim: Aim, end: float) -> float:
    if aim.absorbing:
        return bessel.log_q0(aim.centre, end, aim.variance)
    if end == 0:
        return aim.log_absorption
    survival = math.log1p(-math.exp(aim.log_absorption)) if aim.log_absorption > -40 else 0.0
    return survival + bessel.log_q4(aim.centre, end, aim.variance)
